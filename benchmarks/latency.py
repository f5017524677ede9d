"""How soon the first page comes: MARIE's default mode beside FTS5 and Whoosh, in one run.

    python benchmarks/latency.py LIBRARY QUERIES [--peers FOLDER] [--engines marie fts5]

QUERIES is JSON Lines with a `query` in each. The peers index the library's own captions, and give their
top 20 by BM25 over any of the words. Each engine runs in a process of its own and is asked each query
once, after one warming query, so no answer comes from a cache of its own making.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from multiprocessing import get_context
from pathlib import Path
from statistics import median, quantiles

from engines import Engine, Fts5, Marie, Whoosh

PAGE = 20
PROCESSES = 15  # whole `marie search` commands timed
WARMING = "quiet harbour at dawn"


def texts(library: Path) -> Iterator[tuple[str, str]]:
    import marie

    with marie.Library(library, create=False) as captions:
        yield from ((caption.id, caption.text) for caption in captions)


def engine(name: str, library: Path, peers: Path) -> Engine:
    if name == "marie":
        return Marie(library, {})
    return {"fts5": Fts5, "whoosh": Whoosh}[name](peers / name, texts(library))


def prepare(name: str, library: Path, peers: Path) -> None:
    engine(name, library, peers).ranking(WARMING, PAGE)


def measure(name: str, library: Path, peers: Path, queries: list[str]) -> tuple[list[float], float]:
    """The milliseconds of each query, and the process's peak resident megabytes."""
    searcher = engine(name, library, peers)
    searcher.ranking(WARMING, PAGE)
    times = []
    for query in queries:
        started = time.perf_counter()
        searcher.ranking(query, PAGE)
        times.append(1000 * (time.perf_counter() - started))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return times, peak / (1e6 if sys.platform == "darwin" else 1e3)


def whole_process(*arguments: str) -> float:
    started = time.perf_counter()
    run = subprocess.run([Path(sys.executable).with_name("marie"), *arguments], capture_output=True)
    if run.returncode > 1:
        sys.exit(run.stderr.decode())
    return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("library", type=Path)
    parser.add_argument("queries", type=Path)
    parser.add_argument("--peers", type=Path, help="a folder in which to keep the peers' indexes")
    engines = ["marie", "fts5", "whoosh"]
    parser.add_argument("--engines", nargs="+", choices=engines, default=engines)
    parser.add_argument("--every", type=int, default=1, help="ask only every Nth query")
    options = parser.parse_args()
    lines = options.queries.read_text(encoding="utf-8").splitlines()
    queries = [json.loads(line)["query"] for line in lines[:: options.every]]
    print("| Engine | Median, ms | 95th percentile, ms | Slowest, ms | Resident, MB |")
    print("|---|---:|---:|---:|---:|")
    with tempfile.TemporaryDirectory() as scratch, get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for name in options.engines:
            where = name, options.library, options.peers or Path(scratch)
            pool.apply(prepare, where)
            times, resident = pool.apply(measure, (*where, queries))
            figures = median(times), quantiles(times, n=20)[-1], max(times)
            print(f"| {name} |", *(f"{each:.1f} |" for each in figures), f"{resident:.0f} |", flush=True)
    if "marie" in options.engines:
        some = queries[:: -(-len(queries) // PROCESSES)]
        searches = [whole_process("search", query, "--library", str(options.library)) for query in some]
        print(
            f"\n`marie search` as a process: median {median(searches):.2f} s, slowest {max(searches):.2f} s."
        )
        print(f"`marie --help`: median {median(whole_process('--help') for _ in some):.2f} s.")


if __name__ == "__main__":
    main()
