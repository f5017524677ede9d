"""An older library is migrated whole or not at all, and is read as it is where it cannot be written."""

import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from marie import Library, MarieError
from marie.store import migrations
from marie.store.folder import FORMAT, LOCK, STORE, WriterLock


@pytest.fixture
def old(tmp_path):
    return shutil.copytree(Path(__file__).with_name("format-1"), tmp_path / "old")


def layout(folder):
    """The format, each table's columns, and the indexes."""
    with closing(sqlite3.connect(folder / STORE)) as connection:
        names = [name for (name,) in connection.execute("SELECT name FROM sqlite_master")]
        columns = {name: connection.execute(f"PRAGMA table_info({name})").fetchall() for name in names}
        return connection.execute("PRAGMA user_version").fetchone()[0], columns


def test_every_format_has_its_step():
    assert list(migrations.STEPS) == list(range(2, FORMAT + 1))


def test_a_migrated_library_is_laid_out_as_a_new_one(old, library):
    assert layout(old)[0] == 1
    Library(old).close()
    assert layout(old) == layout(library.folder)


def test_a_kill_half_way_leaves_the_old_format_whole(old, python):
    script = """
        import os, sys
        import marie
        from marie.store import migrations

        step = migrations.STEPS[2]
        migrations.STEPS[2] = lambda database: (step(database), os._exit(9))
        marie.Library(sys.argv[1])
    """
    before = layout(old)
    assert python(script, old).wait() == 9
    assert layout(old) == before
    with Library(old) as library:
        assert (len(library), library.check(), layout(old)[0]) == (4, [], FORMAT)


def test_a_read_only_old_library_is_searched_as_it_is(old, found, monkeypatch):
    before, access = (old / STORE).read_bytes(), os.access
    monkeypatch.setattr(os, "access", lambda path, mode: Path(path) != old and access(path, mode))
    with Library(old) as library:
        assert found(library, "truck") == {"truck"}
        with pytest.raises(MarieError, match="read-only"):
            library.remove(["truck"])
    assert (os.listdir(old), (old / STORE).read_bytes()) == ([STORE], before)


def test_a_busy_old_library_opens_and_is_migrated_by_its_first_write(old):
    with WriterLock(old).held():
        library = Library(old)
        assert (len(library), layout(old)[0]) == (4, 1)
    with library:
        assert (library.remove(["truck"]), layout(old)[0]) == (1, FORMAT)


def test_a_library_is_not_migrated_under_a_writer_of_the_first_release(old):
    with closing(sqlite3.connect(old / LOCK, isolation_level=None)) as its_lock:
        its_lock.execute("BEGIN IMMEDIATE")
        library = Library(old)
        with pytest.raises(MarieError, match="Another program is writing"):
            library.remove(["truck"])
        assert (len(library), layout(old)[0]) == (4, 1)
    with library:
        assert library.remove(["truck"]) == 1
