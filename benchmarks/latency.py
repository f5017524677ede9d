"""How soon an answer comes: a first page beside FTS5's and Whoosh's, a true count, and a whole command.

    python benchmarks/latency.py LIBRARY QUERIES [--peers FOLDER] [--engines marie fts5]
                                 [--this MARIE] [--earlier MARIE ITS_LIBRARY] [--only pages counts processes]

QUERIES is JSON Lines with a `query` in each. The peers index the library's own captions, and give their
top 20 by BM25 over any of the words. Each engine runs in a process of its own and is asked each query
once, after one warming query, so no answer comes from a cache of its own making.

--earlier names the `marie` command of an earlier release, and a library of the same captions that it made.
Its counts and its commands are timed in turn with this install's. --this names another command of
this release, such as one that was installed as the earlier one was, with no extras.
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
from typing import NamedTuple

from engines import Engine, Fts5, Marie, Whoosh
from samples import print_table

NAMES = {"marie": "MARIE, default mode", "fts5": "FTS5", "whoosh": "Whoosh"}
PAGE = 20
PROCESSES = 24  # whole `marie search` commands timed
WARMING = "quiet harbour at dawn"
BROAD = [
    "people near water",
    "man wearing something",
    "person on a street",
    "person holding something",
    "person with something",
    "person wearing clothing",
    "people outdoors",
    "two people",
]
# Run by each install's own Python: the search, its first page and its count, in a warm process.
COUNTING = """
import json, sys, time, marie
library, timed = marie.Library(sys.argv[1]), []
for query in sys.argv[2:]:
    started = time.perf_counter()
    total = library.search(query, "exact").total
    timed.append((total, 1000 * (time.perf_counter() - started)))
print(json.dumps(timed[1:]))
"""


class Install(NamedTuple):
    name: str
    command: Path
    library: Path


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


def first_pages(name: str, library: Path, peers: Path, queries: list[str]) -> tuple[float, ...]:
    """The median, the 95th percentile and the slowest in milliseconds, and the resident megabytes."""
    with get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        pool.apply(prepare, (name, library, peers))
        times, resident = pool.apply(measure, (name, library, peers, queries))
    return median(times), quantiles(times, n=20)[-1], max(times), resident


def counts(install: Install, queries: list[str]) -> list[tuple[int, float]]:
    """Each query's number of exact matches, and the milliseconds that it took."""
    python = install.command.with_name("python")
    return json.loads(run([python, "-c", COUNTING, install.library, WARMING, *queries], install.library))


def processes(installs: list[Install], queries: list[str]) -> list[list[float]]:
    """For each install, the seconds of `marie search` as a process: the best of three for each query."""
    times = [[[whole_process(each, query) for each in installs] for _ in range(3)] for query in queries]
    return [[min(turn[number] for turn in turns) for turns in times] for number in range(len(installs))]


def fills_page(library: Path, query: str) -> bool:
    import marie

    with marie.Library(library, create=False) as captions:
        return len(captions.search(query, "exact", PAGE + 1)) > PAGE


def whole_process(install: Install, query: str) -> float:
    started = time.perf_counter()
    run([install.command, "search", query, "--library", install.library], install.library, worst=1)
    return time.perf_counter() - started


def run(command: list[str | Path], folder: Path, worst: int = 0) -> bytes:
    """It runs in a folder that holds no checkout, whose package would hide the install's."""
    done = subprocess.run(command, capture_output=True, cwd=folder)
    if not 0 <= done.returncode <= worst:
        sys.exit(done.stderr.decode())
    return done.stdout


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("library", type=Path)
    parser.add_argument("queries", type=Path)
    parser.add_argument("--peers", type=Path, help="a folder in which to keep the peers' indexes")
    engines = list(NAMES)
    parser.add_argument("--engines", nargs="+", choices=engines, default=engines)
    parser.add_argument("--every", type=int, default=1, help="ask only every Nth query")
    parser.add_argument("--earlier", nargs=2, type=Path, metavar=("MARIE", "LIBRARY"))
    parser.add_argument("--this", type=Path, default=Path(sys.executable).with_name("marie"), metavar="MARIE")
    parts = ["pages", "counts", "processes"]
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    options = parser.parse_args()
    lines = options.queries.read_text(encoding="utf-8").splitlines()
    queries = [json.loads(line)["query"] for line in lines[:: options.every]]
    installs = [Install("This release", options.this.absolute(), options.library.absolute())]
    if options.earlier:
        installs.append(Install("Earlier release", *(path.absolute() for path in options.earlier)))

    if "pages" in options.only:
        with tempfile.TemporaryDirectory() as scratch:
            where = options.library, options.peers or Path(scratch)
            figures = ((name, first_pages(name, *where, queries)) for name in options.engines)
            print_table(
                "Engine | Median, ms | 95th percentile, ms | Slowest, ms | Resident, MB",
                ([NAMES[name], *(f"{t:.1f}" for t in row[:-1]), f"{row[-1]:.0f}"] for name, row in figures),
            )
    if "counts" in options.only and "marie" in options.engines:
        timed = zip(BROAD, *(counts(each, BROAD) for each in installs), strict=True)
        print_table(
            " | ".join(["Query", "Exact matches", *(f"{each.name}, ms" for each in installs)]),
            ([query, f"{row[0][0]:,}", *(f"{took:,.0f}" for _, took in row)] for query, *row in timed),
        )
    if "processes" in options.only and "marie" in options.engines:
        some = queries[:: -(-len(queries) // PROCESSES)]
        kinds = {
            "Exact matches fill the page": [query for query in some if fills_page(options.library, query)],
            "Broad queries": BROAD,
            "Likely matches are needed": [query for query in some if not fills_page(options.library, query)],
        }
        times = {name: processes(installs, queries) for name, queries in kinds.items() if queries}
        print_table(
            " | ".join(
                ["`marie search`", "Queries", *(f"{each.name}: median, s | Slowest, s" for each in installs)]
            ),
            (
                [name, len(each[0]), *(f"{f(seconds):.3f}" for seconds in each for f in (median, max))]
                for name, each in times.items()
            ),
        )


if __name__ == "__main__":
    main()
