"""Do OpenSearch and SQLite give the same answers? Each collection is indexed in both, and asked its queries.

    python benchmarks/opensearch_agreement.py COLLECTION... [--asked 300] [--cluster HOST:PORT]

A COLLECTION is a folder with captions.jsonl and queries.jsonl. The run fails if any exact set differs.
"""

import argparse
import random
import sys
from contextlib import ExitStack
from pathlib import Path
from secrets import token_hex
from tempfile import TemporaryDirectory

from samples import print_table, rows

import marie

sys.path.append(str(Path(__file__).resolve().parent.parent))

from tests.opensearch import Cluster

MODES = ("exact", "likely", "keyword")


def found(library: marie.Library, query: str, mode: str) -> set[str] | str:
    try:
        return {hit.id for hit in library.search(query, mode, None)}
    except marie.MarieError as error:
        return str(error)


def agreement(collection: Path, host: str, asked: int) -> list[object]:
    captions = [marie.Caption(row["id"], row["text"]) for row in rows(collection / "captions.jsonl")]
    queries = sorted({row["query"] for row in rows(collection / "queries.jsonl")})
    queries = random.Random(0).sample(queries, min(asked, len(queries)))
    address = f"opensearch+http://{host}/agreement-{token_hex(4)}?shards=3&replicas=0"
    with TemporaryDirectory() as folder, marie.Library(folder) as one, marie.Library(address) as other:
        one.add(captions)
        other.add(captions)
        equal = [
            sum(found(one, each, mode) == found(other, each, mode) for each in queries) for mode in MODES
        ]
    return [collection.name, f"{len(captions):,}", len(queries), *equal]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("collections", type=Path, nargs="+")
    parser.add_argument("--asked", type=int, default=300, help="the most queries of a collection")
    parser.add_argument("--cluster", metavar="HOST:PORT", help="a throwaway one that is running")
    options = parser.parse_args()
    with ExitStack() as stack:
        host = options.cluster or stack.enter_context(Cluster(1, heap="512m")).url.removeprefix("http://")
        lines = [agreement(collection, host, options.asked) for collection in options.collections]
    print_table(
        "Collection | Captions | Queries | Equal exact sets | Equal likely sets | Equal keyword sets", lines
    )
    if any(line[2] != line[3] for line in lines):
        raise SystemExit("Some exact sets differ.")


if __name__ == "__main__":
    main()
