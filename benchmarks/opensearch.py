"""A library in three OpenSearch nodes beside one in SQLite: the cost of indexing, and the time of a search.

    python benchmarks/opensearch.py CAPTIONS QUERIES SQLITE_LIBRARY [--shards 3] [--replicas 0] [--dask]

CAPTIONS is a file for `marie index`, and QUERIES is JSON Lines with a `query` in each. SQLITE_LIBRARY holds
the same captions; if it does not exist, it is made, and timed too. The nodes are started here, on loopback,
so they share this machine's cores with the workers. With --folder their data is kept, and a later run with
that folder only searches.

Each store is searched by a process of its own. The first queries only warm it and the nodes; each of the
others is asked once. The run fails if any exact count differs between the stores.
"""

import argparse
import os
import random
import resource
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing import get_context
from pathlib import Path
from statistics import median, quantiles
from typing import NamedTuple, TypeVar

import psutil
from samples import print_table, rows

sys.path.append(str(Path(__file__).resolve().parent.parent))

from tests.opensearch import Cluster

T = TypeVar("T")

NAME = "benchmark"
WARMING = 40  # queries


class Search(NamedTuple):
    page: float  # milliseconds
    requests: int  # for the page
    total: int
    counting: float  # milliseconds, for a search in exact mode and its total
    ids: list[str]


def apart(function: Callable[..., T], *arguments: object) -> T:
    """Run it in a new process."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def index(arguments: list[str]) -> tuple[float, float]:
    """The CPU seconds of `marie index` itself, and of its local workers."""
    from marie.cli import main

    main(["index", *arguments], standalone_mode=False)
    own, workers = (
        sum(resource.getrusage(who)[:2]) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    return own, workers


def size_of(place: str) -> tuple[int, int]:
    import marie

    with marie.Library(place, create=False) as library:
        stats = library.stats()
    return stats["captions"], stats["bytes"]


def seconds_of(pids: list[int]) -> float:
    return sum(sum(psutil.Process(pid).cpu_times()[:2]) for pid in pids)


def compiling_seconds(pids: list[int]) -> float:
    """Those of Java's JIT compilers, which is a cost of starting and not of a caption. Only Linux tells."""
    seconds = 0.0
    for pid in pids:
        for thread in psutil.Process(pid).threads():
            with suppress(OSError):
                if "Compiler" in Path(f"/proc/{pid}/task/{thread.id}/comm").read_text():
                    seconds += thread.user_time + thread.system_time
    return seconds


@contextmanager
def dask(workers: int) -> Iterator[tuple[list[str], list[int]]]:
    """The flags that use a cluster of local processes, and their ids."""
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=workers, **options) as cluster:
        yield ["--scheduler", cluster.scheduler_address], [nanny.pid for nanny in cluster.workers.values()]


def indexing(name: str, place: str, options: argparse.Namespace, nodes: list[int]) -> list[str]:
    with ExitStack() as stack:
        flags, remote = stack.enter_context(dask(options.workers)) if options.dask else ([], [])
        before = time.perf_counter(), seconds_of(remote), seconds_of(nodes), compiling_seconds(nodes)
        own, local = apart(index, [str(options.captions), "--library", place, *flags])
        after = time.perf_counter(), seconds_of(remote), seconds_of(nodes), compiling_seconds(nodes)
    wall, far, servers, compiling = (end - start for start, end in zip(before, after, strict=True))
    count, size = apart(size_of, place)
    costs = (
        f"{1e6 * seconds / count:,.0f}" for seconds in (own, local + far, servers - compiling, compiling)
    )
    return [name, f"{count:,}", f"{wall:,.0f}", f"{count / wall:,.0f}", *costs, f"{size / count:,.0f}"]


def searching(place: str, queries: list[str]) -> list[Search]:
    import marie
    from marie.store.opensearch.client import Client

    requests, once = [], Client.once
    Client.once = lambda *given, **more: requests.append(1) or once(*given, **more)
    with marie.Library(place, create=False) as library:
        pages, counts = [], []
        for query in queries:
            started, asked = time.perf_counter(), len(requests)
            ids = [hit.id for hit in library.search(query)]
            pages.append((1000 * (time.perf_counter() - started), len(requests) - asked, ids))
    with marie.Library(place, create=False) as library:  # which remembers nothing of those pages
        for query in queries:
            started = time.perf_counter()
            counts.append((library.search(query, "exact").total, 1000 * (time.perf_counter() - started)))
    found = [Search(ms, asked, *count, ids) for (ms, asked, ids), count in zip(pages, counts, strict=True)]
    return found[WARMING:]


def times(milliseconds: list[float]) -> list[str]:
    return [f"{median(milliseconds):,.1f}", f"{quantiles(milliseconds, n=20)[-1]:,.0f}"]


def report_searches(stores: dict[str, list[Search]], queries: list[str]) -> None:
    print_table(
        "Store | First page, median ms | 95th percentile | Median requests | "
        "Exact count, median ms | 95th percentile",
        (
            [
                name,
                *times([each.page for each in found]),
                f"{median(each.requests for each in found):.0f}",
                *times([each.counting for each in found]),
            ]
            for name, found in stores.items()
        ),
    )
    pairs = list(zip(*stores.values(), strict=True))
    wrong = [query for query, (one, other) in zip(queries, pairs, strict=True) if one.total != other.total]
    same = sum(one.ids == other.ids for one, other in pairs)
    heading = "Queries | With equal exact counts | With equal first pages"
    print_table(heading, [[len(pairs), len(pairs) - len(wrong), same]], labels=0)
    if wrong:
        raise SystemExit(f"The stores' exact counts differ for: {wrong}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("captions", type=Path)
    parser.add_argument("queries", type=Path)
    parser.add_argument("sqlite", type=Path)
    parser.add_argument("--shards", type=int, default=3)
    parser.add_argument("--replicas", type=int, default=0)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--dask", action="store_true", help="the workers are a local Dask cluster's")
    parser.add_argument("--heap", default="2g", help="of each node")
    parser.add_argument("--folder", type=Path, help="keep the nodes' data here")
    parser.add_argument("--asked", type=int, default=100, help="how many queries are timed")
    options = parser.parse_args()
    os.environ["MARIE_WORKERS"] = str(options.workers)
    distinct = sorted({row["query"] for row in rows(options.queries)})
    queries = random.Random(0).sample(distinct, min(len(distinct), WARMING + options.asked))
    if len(queries) < WARMING + 2:
        parser.error(f"{options.queries} must have more than {WARMING + 1} queries")

    lines = [] if options.sqlite.exists() else [indexing("SQLite", str(options.sqlite), options, [])]
    stores = {"SQLite": apart(searching, str(options.sqlite), queries)}
    with Cluster(3, heap=options.heap, folder=options.folder, full_speed=True) as cluster:
        hosts = ",".join(node.url.removeprefix("http://") for node in cluster.nodes)
        place = f"opensearch+http://{hosts}/{NAME}?shards={options.shards}&replicas={options.replicas}"
        if cluster.request("GET", f"/{NAME}")[0] == 404:
            lines.append(indexing("OpenSearch", place, options, [node.pid for node in cluster.nodes]))
        print_table(
            "Store | Captions | Seconds | Captions a second | Writer, CPU µs a caption | Workers | Servers | "
            "Servers' JIT | Bytes a caption",
            lines,
        )
        stores["OpenSearch"] = apart(searching, place, queries)
    report_searches(stores, queries[WARMING:])


if __name__ == "__main__":
    main()
