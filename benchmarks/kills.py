"""Kill writers at seeded random moments, and see that nothing is lost.

    python benchmarks/kills.py --kills 1000 [--signal SIGINT] [--lanes 2]

Each round forks a process that does one job on the sample captions, and sends it SIGKILL. The library must
then open, pass `check`, and hold all that was committed; the same job, run again, must leave it equal to
one that was never interrupted. Batches and windows are made tiny, so that many kills land inside a
transaction or a merge. The libraries that are migrated are those that the tests keep.
"""

import argparse
import json
import os
import random
import shutil
import signal
import sqlite3
import tempfile
import time
import traceback
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing, contextmanager
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

from samples import print_table

from marie import Caption, Library
from marie.index import indexer, intake, pipeline
from marie.sources.common.options import Options
from marie.sources.common.report import Report
from marie.sources.sync.sync import sync
from marie.store.sqlite.change import Transaction
from marie.store.sqlite.store import FolderStore
from marie.vocabulary import Vocabulary
from marie.words.definitions.statements import parse_definition

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "captions" / "captions.jsonl"
INTERRUPTED = 130


class Job(NamedTuple):
    do: Callable[[Library], object]
    start: Path | None = None  # the library that it starts from, if not the one that the job before leaves
    workers: int = 1


class Stage(NamedTuple):
    """A job, and what it does when it is left alone."""

    name: str
    job: Job
    start: Path
    seconds: float
    before: dict[str, Caption]
    after: dict[str, Caption]
    contents: object


class Figures(NamedTuple):
    kills: Counter[str]  # by job
    faults: list[str]


def jobs(count: int, scratch: Path) -> dict[str, Job]:
    rows = [json.loads(line) for line in SAMPLES.read_text(encoding="utf-8").splitlines()]
    captions = [Caption(row["id"], row["text"]) for row in rows]
    edited = [Caption(caption.id, f"{caption.text}. A zorbler waits.") for caption in captions[:count:2]]
    table = scratch / "table.jsonl"
    lines = (json.dumps({"id": row["id"], "text": row["text"]}) for row in rows[count // 2 : count * 3 // 2])
    table.write_text("\n".join(lines), encoding="utf-8")
    zorbler = parse_definition("zorbler: kind of bird-1")
    return {
        "add": Job(lambda library: library.add(captions[:count]), scratch / "nothing"),
        "replace": Job(lambda library: library.add(edited)),
        "define": Job(lambda library: Vocabulary(library.workspace).define([zorbler])),
        "upgrade": Job(upgrade),
        "reindex": Job(Library.reindex),
        "sync": Job(lambda library: sync(library, [str(table)], Options(), Report())),
        "pooled add": Job(lambda library: library.add(captions[: count * 3]), scratch / "nothing", workers=2),
        "migrate 1": Job(len, ROOT / "tests" / "store" / "format-1"),  # to open it is to migrate it
        "migrate 2": Job(len, ROOT / "tests" / "store" / "format-2"),
    }


def upgrade(library: Library) -> None:
    with closing(sqlite3.connect(library.folder / "library.db")) as connection, connection:
        connection.execute("UPDATE state SET stamp = 'an older release', version = version + 1")
    library.refresh()


def contents(library: Library) -> object:
    """Captions, words, meanings and postings, apart from the numbering of rows."""
    snapshot = library.workspace.snapshot()
    rows = snapshot.everything()
    meanings = zip(snapshot.records(rows), snapshot.meanings(rows), strict=True)
    return (
        list(library),
        library.workspace.lessons.statements(),
        dict(meanings),
        snapshot.frequencies(""),
        library.outdated,
    )


def run(job: Job, folder: Path, seconds: float | None, blow: int = signal.SIGKILL) -> tuple[bool, int]:
    """Whether the job was still running when its time came, and the last version that it had committed."""
    reader, writer = os.pipe()
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])  # until the child is ready to catch it
    if (child := os.fork()) == 0:
        status = 1
        try:
            signal.signal(signal.SIGINT, signal.default_int_handler)
            signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
            report_commits(writer)
            os.environ["MARIE_WORKERS"] = str(job.workers)
            with Library(folder) as library:
                job.do(library)
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            status = 0
        except KeyboardInterrupt:
            status = INTERRUPTED
        except Exception:
            traceback.print_exc()
        finally:
            os._exit(status)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
    os.close(writer)
    if seconds is not None:
        time.sleep(seconds)
        os.kill(child, blow)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if status not in (0, INTERRUPTED, -signal.SIGKILL):
        raise SystemExit(f"A job failed by itself in {folder}.")
    with open(reader) as commits:
        return status != 0, max(map(int, commits), default=0)


def report_commits(pipe: int) -> None:
    change = FolderStore.change

    @contextmanager
    def reported(store: FolderStore) -> Iterator[Transaction]:
        with change(store) as made:
            yield made
        os.write(pipe, b"%d\n" % made.state.version)

    FolderStore.change = reported  # type: ignore[method-assign, assignment]


def faults(stage: Stage, folder: Path, committed: int) -> Iterator[str]:
    with Library(folder) as library:
        yield from library.check()
        found = {caption.id: caption for caption in library}
        if library.workspace.snapshot().version < committed:
            yield "a commit was lost"
        if stage.before.keys() - found.keys():
            yield "a caption was lost"
        if any(caption not in (stage.before.get(id), stage.after.get(id)) for id, caption in found.items()):
            yield "a caption is neither as it was nor as it should be"
        stage.job.do(library)
        if contents(library) != stage.contents:
            yield "the job, run again, did not finish the work"


def stages(scratch: Path, captions: int) -> Iterator[Stage]:
    left = scratch / "nothing"
    for name, job in jobs(captions, scratch).items():
        start, left = job.start or left, scratch / name
        with Library(copy(start, left)) as library:
            before = {caption.id: caption for caption in library}
            job.do(library)
            after, whole = {caption.id: caption for caption in library}, contents(library)
        victim, started = copy(start, scratch / "victim"), time.monotonic()
        run(job, victim, None)
        yield Stage(name, job, start, time.monotonic() - started, before, after, whole)


def lane(kills: int, seed: int, captions: int, blow: int) -> Figures:
    """One process's share of the kills."""
    indexer.BATCH_WORK = pipeline.TASK_WORK = pipeline.POOL_WORK = 400
    intake.WINDOW_CAPTIONS = captions // 2
    chance, figures = random.Random(seed), Figures(Counter(), [])
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(MARIE_WORKERS="1", MARIE_CACHE=os.path.join(scratch, "cache"))
        every = list(stages(Path(scratch), captions))
        while figures.kills.total() < kills:
            stage = every[figures.kills.total() % len(every)]
            victim = copy(stage.start, Path(scratch, "victim"))
            interrupted, committed = run(stage.job, victim, chance.uniform(0, stage.seconds), blow)
            if interrupted:
                figures.kills[stage.name] += 1
                where = f"seed {seed}, kill {figures.kills.total()}, during {stage.name}"
                figures.faults.extend(f"{where}: {fault}" for fault in faults(stage, victim, committed))
    return figures


def experiment(
    kills: int, captions: int = 24, seed: int = 1, blow: int = signal.SIGKILL, lanes: int = 2
) -> Figures:
    """Each lane is a process of its own, with a seed of its own."""
    shares = [len(range(number, kills, lanes)) for number in range(lanes)]
    with ProcessPoolExecutor(lanes, get_context("fork")) as pool:
        found = list(pool.map(partial(lane, captions=captions, blow=blow), shares, range(seed, seed + lanes)))
    return Figures(sum((each.kills for each in found), Counter()), [f for each in found for f in each.faults])


def copy(source: Path, target: Path) -> Path:
    shutil.rmtree(target, ignore_errors=True)
    return shutil.copytree(source, target) if source.exists() else target


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--captions", type=int, default=24)
    parser.add_argument("--lanes", type=int, default=2)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--signal", choices=["SIGKILL", "SIGINT"], default="SIGKILL")
    options = parser.parse_args()
    figures = experiment(
        options.kills, options.captions, options.seed, signal.Signals[options.signal], options.lanes
    )
    lines = [
        (job, kills, sum(f"during {job}:" in fault for fault in figures.faults))
        for job, kills in figures.kills.items()
    ]
    print_table("Job | Kills | Faults", [*lines, ("all", f"{figures.kills.total():,}", len(figures.faults))])
    raise SystemExit("\n".join(figures.faults) or None)


if __name__ == "__main__":
    main()
