"""What `marie train --auto` does to exact search on archive captions.

    python benchmarks/adapting.py DATA

Only the captions that DATA/archive/queries.jsonl judges for a query count towards its precision and recall.
"""

import argparse
import tempfile
from pathlib import Path

from samples import rows

from marie import Caption, Library
from marie.training import Trainer


def report(name: str, library: Library, queries: list[dict]) -> None:
    right = wrong = 0
    for query in queries:
        found = {hit.id for hit in library.search(query["query"], mode="exact", limit=None)}
        right += len(found.intersection(query["find"]))
        wrong += len(found.intersection(query["avoid"]))
    precision, recall = right / (right + wrong), right / sum(len(query["find"]) for query in queries)
    f = 2 * precision * recall / (precision + recall)
    print(f"| {name} | {100 * precision:.1f} | {100 * recall:.1f} | {100 * f:.1f} |", flush=True)


def readings(library: Library) -> list[str]:
    return [str(library.meaning(caption.id)) for caption in library]


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    options.add_argument("data", type=Path)
    suite = options.parse_args().data / "archive"
    queries = rows(suite / "queries.jsonl")

    with tempfile.TemporaryDirectory() as folder, Library(folder) as library:
        library.add(Caption(row["id"], row["text"]) for row in rows(suite / "captions.jsonl"))
        print("| Counts | Precision | Recall | F |\n|---|---|---|---|")
        report("shipped", library, queries)
        before = readings(library)
        Trainer(library.workspace).adapt()
        report("adapted", library, queries)
        changed = sum(old != new for old, new in zip(before, readings(library), strict=True))
        print(f"\nThe best reading changed for {changed:,} of {len(before):,} captions.")


if __name__ == "__main__":
    main()
