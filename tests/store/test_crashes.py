"""Real processes that are killed, interrupted, or run out of disk."""

import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from marie import Caption, Library, MarieError
from marie.index import indexer
from marie.store.sqlite import connections
from marie.store.sqlite.inverted import segments

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")

# Stops midway, its workers started and some batches committed, until it is signalled.
STALLING = """
    import os, sys, time
    import marie
    from marie.index import indexer, pipeline

    os.environ["MARIE_WORKERS"] = "2"
    indexer.BATCH_WORK = pipeline.TASK_WORK = pipeline.POOL_WORK = 200

    def stall(done):
        if done == 20:
            print(len(library), flush=True)
            time.sleep(60)

    try:
        with marie.Library(sys.argv[1]) as library:
            library.add((marie.Caption(str(n), f"{n} dogs") for n in range(40)), progress=stall)
    except KeyboardInterrupt:
        sys.exit(130)
"""


def test_kills_at_random_moments_lose_nothing():
    script = Path(__file__).parents[2] / "benchmarks" / "kills.py"
    run = subprocess.run(
        [sys.executable, script, "--kills=10", "--captions=12", "--lanes=1"], capture_output=True, text=True
    )
    assert run.returncode == 0, run.stdout + run.stderr
    assert "| all | 10 | 0 |" in run.stdout


@pytest.mark.parametrize("stop", ["SIGKILL", "SIGINT"])
def test_a_stopped_run_leaves_no_workers_and_can_be_finished(tmp_path, python, stop):
    run = python(
        STALLING, tmp_path / "library", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    )
    committed = int(run.stdout.readline())
    assert len(psutil.Process(run.pid).children()) == 2
    run.send_signal(getattr(signal, stop))
    assert run.communicate(timeout=50)[1] == ""  # the workers share this pipe, so it ends only when they have
    with Library(tmp_path / "library") as library:
        assert 0 < committed == len(library) < 40
        report = library.add(Caption(str(n), f"{n} dogs") for n in range(40))
        assert (report.unchanged, report.added, library.check()) == (committed, 40 - committed, [])


def test_a_full_disk_loses_nothing(library, many, monkeypatch):
    monkeypatch.setattr(indexer, "BATCH_WORK", 500)
    room = library.stats()["bytes"] // 8192 + 6
    library.close()
    with monkeypatch.context() as patch:
        patch.setattr(connections, "_SETTINGS", f"{connections._SETTINGS} PRAGMA max_page_count = {room};")
        with Library(library.folder) as cramped, pytest.raises(MarieError, match=r"disk is full.*Make room"):
            cramped.add(many(200))
    with Library(library.folder) as roomy:
        kept = len(roomy)
        assert (0 < kept < 200, roomy.check()) == (True, [])
        assert roomy.add(many(200)).added == 200 - kept


def test_writes_that_the_system_refuses_lose_nothing(pets, python, contents):
    script = """
        import resource, sys
        import marie

        sys.dont_write_bytecode = True
        resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))
        try:
            marie.Library(sys.argv[1]).add(marie.Caption(str(n), "a red barn") for n in range(500))
        except marie.MarieError as error:
            print(error)
    """
    before = contents(pets)
    assert "Make room" in python(script, pets.folder).communicate()[0]
    assert (contents(pets), pets.check()) == (before, [])


def test_a_library_is_read_while_the_disk_is_still_full(pets, python, tamper):
    script = """
        import resource, sys
        import marie

        sys.dont_write_bytecode = True
        resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))
        library = marie.Library(sys.argv[1])
        print([hit.id for hit in library.search("dog", "exact")])
        try:
            library.remove(["dog"])
        except marie.MarieError as error:
            print(error)
    """
    pets.close()
    tamper(pets.folder, "UPDATE state SET stale = live")
    hits, refusal = python(script, pets.folder).communicate()[0].splitlines()
    assert (hits, "Make room" in refusal) == ("['dog']", True)


def test_ctrl_c_while_postings_are_merged_is_not_taken_for_damage(pets, contents, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    before = contents(pets)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(segments, "encode_rows", interrupt)
        patch.setattr(segments, "_MOST_PLAIN_ROWS", 0)
        pets.add([Caption("pup", "A dog")])
    assert contents(pets) == before
