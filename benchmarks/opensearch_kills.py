"""Kill OpenSearch nodes and MARIE's writer with SIGKILL, and see that nothing is lost and no set is short.

    python benchmarks/opensearch_kills.py CAPTIONS [--captions 6000] [--writers 3]

CAPTIONS is JSON Lines with an `id` and a `text` in each. Three nodes are started on loopback. The truth is
an SQLite library of the same captions. A caption is acknowledged once `Library.add` has reported it as done.
"""

import argparse
import os
import random
import signal
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from samples import print_table, rows

import marie
from marie.store.opensearch import client

sys.path.append(str(Path(__file__).resolve().parent.parent))

from tests.opensearch import Cluster, Node

QUERIES = ("person", "dog running", "man wearing something", "child in water", "two people", "red shirt")
SEARCHING_SECONDS = 6  # after a kill

Sets = dict[str, set[str]]


def exact(library: marie.Library, query: str) -> set[str]:
    return {hit.id for hit in library.search(query, "exact", None)}


def address(cluster: Cluster, name: str, replicas: int) -> str:
    hosts = ",".join(node.url.removeprefix("http://") for node in cluster.nodes)
    return f"opensearch+http://{hosts}/{name}?shards=3&replicas={replicas}"


def verdict(place: str, captions: list[marie.Caption], truth: Sets) -> tuple[int, int]:
    """How many of the captions the library lacks, and how many other faults it has."""
    with marie.Library(place, create=False) as library:
        held = {caption.id: caption for caption in library}
        wrong = sum(exact(library, query) != ids for query, ids in truth.items())
        return sum(held.get(each.id) != each for each in captions), wrong + len(library.check())


def manager(cluster: Cluster) -> Node:
    """Its death costs an election as well as its shards."""
    name = cluster.request("GET", "/_cat/cluster_manager?format=json")[1][0]["node"]
    return next(node for node in cluster.nodes if node.name == name)


def revive(cluster: Cluster, node: Node) -> None:
    node.start()
    cluster.wait()


def node_killed_while_indexing(
    cluster: Cluster, place: str, captions: list[marie.Caption], truth: Sets, *, returns: bool
) -> list[object]:
    """A node that `returns` is started again while the job waits for it."""
    with marie.Library(place) as library:
        cluster.wait()
        victim, killed = manager(cluster), []

        def kill(done: int) -> None:
            if done >= len(captions) // 3 and not killed:
                victim.kill()
                killed.append(done)
                if returns:
                    threading.Timer(3, victim.start).start()

        started = time.monotonic()
        report = library.add(captions, progress=kill)
        seconds = time.monotonic() - started
    found = verdict(place, captions, truth)
    cluster.wait() if returns else revive(cluster, victim)
    return [f"{killed[0]:,}", f"{report.added:,}", f"{seconds:.0f}", *found]


def node_killed_while_searching(cluster: Cluster, place: str, truth: Sets) -> list[int]:
    """Each search is by a new snapshot, but for one whose results are half read when the node dies."""
    outcomes: Counter[str] = Counter()

    def judge(answer: Callable[[], object], right: object) -> None:
        try:
            outcomes["whole" if answer() == right else "wrong"] += 1
        except marie.MarieError:
            outcomes["error"] += 1

    def afresh(query: str) -> set[str]:
        with marie.Library(place, create=False) as library:
            return exact(library, query)

    victim = manager(cluster)
    with marie.Library(place, create=False) as library:
        begun = {query: library.search(query, "exact", 1) for query in truth}
        killer = threading.Timer(0.5, victim.kill)
        killer.start()
        end = time.monotonic() + SEARCHING_SECONDS
        while time.monotonic() < end:
            for query, ids in truth.items():
                judge(lambda: afresh(query), ids)  # noqa: B023
        killer.join()
        for query, results in begun.items():
            judge(lambda: results.total, len(truth[query]))  # noqa: B023
    revive(cluster, victim)
    return [outcomes[name] for name in ("whole", "error", "wrong")]


def write(place: str, captions: list[marie.Caption], done: Any) -> None:
    with marie.Library(place) as library:
        library.add(captions, progress=lambda count: setattr(done, "value", count))


def writers_killed(place: str, captions: list[marie.Caption], truth: Sets, kills: int) -> list[list[object]]:
    """The workers of each are left running, as a real kill leaves them."""
    context, chance, lines = get_context("spawn"), random.Random(0), []
    for run in range(kills + 1):
        done, started = context.RawValue("q"), time.monotonic()
        writer = context.Process(target=write, args=(place, captions, done))
        writer.start()
        moment = len(captions) * (run + chance.random()) / (kills + 1)
        while writer.is_alive() and done.value <= moment:
            time.sleep(0.01)
        if run < kills:
            os.kill(writer.pid, signal.SIGKILL)
        writer.join()
        seconds = time.monotonic() - started
        with marie.Library(place, create=False) as library:
            held, faults = len(library), len(library.check())
        lost = max(0, done.value - held)
        if run == kills:
            lost, faults = verdict(place, captions, truth)
        ending = "Killed" if writer.exitcode == -signal.SIGKILL else f"Exit {writer.exitcode}"
        lines.append([f"{run + 1}: {ending}", f"{seconds:.0f}", f"{done.value:,}", f"{held:,}", lost, faults])
    return lines


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("file", type=Path)
    parser.add_argument("--captions", type=int, default=6_000)
    parser.add_argument("--writers", type=int, default=3, help="how many are killed")
    options = parser.parse_args()
    os.environ["MARIE_WORKERS"] = "2"
    captions = [marie.Caption(row["id"], row["text"]) for row in rows(options.file)[: options.captions]]
    with TemporaryDirectory() as folder, marie.Library(folder) as library:
        library.add(captions)
        truth = {query: exact(library, query) for query in QUERIES}

    with Cluster(3, heap="512m") as cluster:
        copied, single = address(cluster, "copied", 1), address(cluster, "single", 0)
        writing = writers_killed(address(cluster, "resumed", 1), captions, truth, options.writers)
        indexing = [
            [
                "1, and the node stays down",
                *node_killed_while_indexing(cluster, copied, captions, truth, returns=False),
            ]
        ]
        searching = [[1, *node_killed_while_searching(cluster, copied, truth)]]
        indexing.append(
            [
                "0, and the node returns",
                *node_killed_while_indexing(cluster, single, captions, truth, returns=True),
            ]
        )
        client.READER_PATIENCE = 0.3  # each search will fail, and there are to be many
        searching.append([0, *node_killed_while_searching(cluster, single, truth)])

    print_table("Replicas | Done when a node was killed | Added | Seconds | Lost | Other faults", indexing)
    print_table("Replicas | Whole answers as a node was killed | Errors | Wrong answers", searching)
    print_table("Writer | Seconds | Acknowledged | In the library | Lost | Other faults", writing)
    if any(line[-1] or line[-2] for line in (*indexing, *writing)) or any(line[-1] for line in searching):
        raise SystemExit("Something was lost or wrong.")


if __name__ == "__main__":
    main()
