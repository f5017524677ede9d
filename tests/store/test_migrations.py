"""An older library is migrated whole or not at all, and is read as it is where it cannot be written."""

import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from pyroaring import BitMap

from marie import Library, MarieError
from marie.store.sqlite import migrations
from marie.store.sqlite.folder import FORMAT, LOCK, STORE, WriterLock


@pytest.fixture(params=range(1, FORMAT))
def format(request):
    return request.param


@pytest.fixture
def old(tmp_path, format):
    return shutil.copytree(Path(__file__).with_name(f"format-{format}"), tmp_path / "old")


@pytest.fixture
def first(tmp_path):
    return shutil.copytree(Path(__file__).with_name("format-1"), tmp_path / "first")


def postings(library):
    snapshot = library.workspace.snapshot()
    return {term: list(snapshot.postings(term)) for term in snapshot.terms("")}


def layout(folder):
    """The format, each table's columns, the indexes and the triggers."""
    with closing(sqlite3.connect(folder / STORE)) as connection:
        names = [name for (name,) in connection.execute("SELECT name FROM sqlite_master")]
        columns = {name: connection.execute(f"PRAGMA table_info({name})").fetchall() for name in names}
        statements = connection.execute(
            "SELECT sql FROM sqlite_master WHERE type != 'table' AND sql NOT NULL"
        )
        others = {" ".join(statement.split()) for (statement,) in statements}
        return connection.execute("PRAGMA user_version").fetchone()[0], columns, others


def test_every_format_has_its_step():
    assert list(migrations.STEPS) == list(range(2, FORMAT + 1))


def test_a_migrated_library_is_laid_out_as_a_new_one(old, format, library):
    assert layout(old)[0] == format
    Library(old).close()
    assert layout(old) == layout(library.folder)


def test_its_postings_are_the_same_before_and_after(old, format):
    with closing(sqlite3.connect(old / STORE)) as connection:
        live = BitMap.deserialize(connection.execute("SELECT live FROM state").fetchone()[0])
        stored = connection.execute("SELECT term, rows FROM postings").fetchall()
    expected = {term: list(rows) for term, bitmap in stored if (rows := BitMap.deserialize(bitmap) & live)}
    with WriterLock(old).held(), Library(old) as library:
        assert (library.stats()["format"], postings(library)) == (format, expected)
    with Library(old) as library:
        assert (library.stats()["format"], postings(library)) == (FORMAT, expected)
    assert len(expected) > 50


def test_damaged_postings_do_not_stop_it(old, tamper):
    tamper(old, "UPDATE postings SET rows = x'0102', term = term || x'ff' WHERE term < 'w'")
    with Library(old) as library:
        library.reindex()
        assert (library.stats()["format"], library.check()) == (FORMAT, [])


@pytest.mark.parametrize("where", ["migrations.STEPS[3]", "migrations.segments.fill"])
def test_a_kill_half_way_leaves_the_old_format_whole(old, python, where):
    script = f"""
        import os, sys
        import marie
        from marie.store.sqlite import migrations

        step = {where}
        {where} = lambda *arguments: (step(*arguments), os._exit(9))
        marie.Library(sys.argv[1])
    """
    before = layout(old)
    assert python(script, old).wait() == 9
    assert layout(old) == before
    with Library(old) as library:
        assert (len(library) > 2, library.check(), layout(old)[0]) == (True, [], FORMAT)


def test_a_read_only_old_library_is_searched_as_it_is(old, format, found, monkeypatch):
    before, access, word = (old / STORE).read_bytes(), os.access, {1: "truck", 2: "kite"}[format]
    monkeypatch.setattr(os, "access", lambda path, mode: Path(path) != old and access(path, mode))
    with Library(old) as library:
        scene = {1: "red truck on a bridge", 2: "boy flying a green kite"}[format]
        assert found(library, word) == found(library, scene) == {word}
        assert library.workspace.store.held([word])[word].record.id == word
        with pytest.raises(MarieError, match="read-only"):
            library.remove([word])
    assert (os.listdir(old), (old / STORE).read_bytes()) == ([STORE], before)


def test_a_busy_old_library_opens_and_is_migrated_by_its_first_write(first):
    with WriterLock(first).held():
        library = Library(first)
        assert (len(library), layout(first)[0]) == (4, 1)
    with library:
        assert (library.remove(["truck"]), layout(first)[0]) == (1, FORMAT)


def test_a_library_is_not_migrated_under_a_writer_of_the_first_release(first):
    with closing(sqlite3.connect(first / LOCK, isolation_level=None)) as its_lock:
        its_lock.execute("BEGIN IMMEDIATE")
        library = Library(first)
        with pytest.raises(MarieError, match="Another program is writing"):
            library.remove(["truck"])
        assert (len(library), layout(first)[0]) == (4, 1)
    with library:
        assert library.remove(["truck"]) == 1
