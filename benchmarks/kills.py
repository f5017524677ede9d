"""Kill writers at seeded random moments, and see that nothing is lost.

    python benchmarks/kills.py --kills 200 [--signal SIGINT]

Each round forks a process that does one job on the sample captions, and sends it SIGKILL. The library must
then open, pass `check`, and hold all that was committed; the same job, run again, must leave it equal to
one that was never interrupted. Batches are made tiny, so that many kills land inside a transaction.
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
from contextlib import closing, contextmanager
from pathlib import Path

from marie import Caption, Library
from marie.index import indexer
from marie.store.change import Change
from marie.store.store import Store
from marie.vocabulary import Vocabulary
from marie.words.definitions.statements import parse_definition

SAMPLES = Path(__file__).parent.parent / "captions" / "captions.jsonl"
INTERRUPTED = 130
Job = Callable[[Library], object]


def jobs(count: int) -> dict[str, Job]:
    """Each starts from the library that the one before it leaves."""
    rows = [json.loads(line) for line in SAMPLES.read_text(encoding="utf-8").splitlines()[:count]]
    captions = [Caption(row["id"], row["text"]) for row in rows]
    edited = [Caption(caption.id, f"{caption.text}. A zorbler waits.") for caption in captions[::2]]
    return {
        "add": lambda library: library.add(captions),
        "replace": lambda library: library.add(edited),
        "define": lambda library: Vocabulary(library.workspace).define(
            [parse_definition("zorbler: kind of bird-1")]
        ),
        "upgrade": upgrade,
        "reindex": lambda library: library.reindex(),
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
            with Library(folder) as library:
                job(library)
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
    change = Store.change

    @contextmanager
    def reported(store: Store) -> Iterator[Change]:
        with change(store) as made:
            yield made
        os.write(pipe, b"%d\n" % made.state.version)

    Store.change = reported  # type: ignore[method-assign, assignment]


def faults(job: Job, folder: Path, committed: int, before: Path, after: Path) -> Iterator[str]:
    with Library(folder) as library, Library(before) as old, Library(after) as new:
        yield from library.check()
        if library.workspace.snapshot().version < committed:
            yield "a commit was lost"
        if any(caption.id not in library for caption in old):
            yield "a caption was lost"
        if any(caption not in (old.get(caption.id), new.get(caption.id)) for caption in library):
            yield "a caption is neither as it was nor as it should be"
        job(library)
        if contents(library) != contents(new):
            yield "the job, run again, did not finish the work"


def experiment(scratch: Path, kills: int, captions: int, seed: int, blow: int) -> bool:
    stages = []
    before = scratch / "nothing"
    for name, job in jobs(captions).items():
        with Library(copy(before, scratch / name)) as library:
            job(library)
        started = time.monotonic()
        run(job, copy(before, scratch / "victim"), None)
        stages.append((name, job, before, scratch / name, time.monotonic() - started))
        before = scratch / name
    chance, killed, failed = random.Random(seed), Counter[str](), 0
    while killed.total() < kills:
        name, job, before, after, seconds = stages[killed.total() % len(stages)]
        victim = copy(before, scratch / "victim")
        interrupted, committed = run(job, victim, chance.uniform(0, seconds), blow)
        if interrupted:
            killed[name] += 1
            found = list(faults(job, victim, committed, copy(before, scratch / "old"), after))
            failed += bool(found)
            for fault in found:
                print(f"kill {killed.total()}, during {name}: {fault}")
    print(f"{kills} kills ({', '.join(f'{name} {n}' for name, n in killed.items())}), {failed} with faults")
    return not failed


def copy(source: Path, target: Path) -> Path:
    shutil.rmtree(target, ignore_errors=True)
    return shutil.copytree(source, target) if source.exists() else target


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--captions", type=int, default=30)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--signal", choices=["SIGKILL", "SIGINT"], default="SIGKILL")
    options = parser.parse_args()
    indexer.BATCH_WORK = 400
    os.environ["MARIE_WORKERS"] = "1"
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["MARIE_CACHE"] = os.path.join(scratch, "cache")
        blow = signal.Signals[options.signal]
        sound = experiment(Path(scratch), options.kills, options.captions, options.seed, blow)
    raise SystemExit(0 if sound else 1)


if __name__ == "__main__":
    main()
