import json
import os
import sqlite3
from contextlib import closing

import pytest
from sqlite_utils import Database

import marie
from marie.display import sqlite_export

pytestmark = pytest.mark.each_store


@pytest.fixture
def exported(command, pets, tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite_export, "_BATCH", 2)
    pets.add([marie.Caption("dog", "A brown dog sleeps on a sofa"), marie.Caption("x'); --", "Owls")])
    assert "Exported 4 captions" in command(f"export --output {tmp_path}/pets.db", pets).stderr
    with closing(Database(tmp_path / "pets.db")) as database:
        yield database


def test_captions_are_whole_and_in_their_order(exported, pets):
    rows = list(exported["captions"].rows)
    assert [(row["id"], row["text"], row["title"]) for row in rows] == [(c.id, c.text, c.title) for c in pets]
    assert (json.loads(rows[1]["keywords"]), json.loads(rows[2]["fields"])) == (["garden"], {"box": 7})


def test_concepts_and_triples_are_those_of_the_meanings(exported, pets):
    for caption in pets:
        concepts = exported.execute("SELECT concept FROM concepts WHERE caption_id = ?", [caption.id])
        assert [each for (each,) in concepts] == [node.concept for node in pets.meaning(caption.id).nodes]
        rows = exported.execute("SELECT * FROM triples WHERE caption_id = ?", [caption.id])
        assert [tuple(filter(None, row[1:])) for row in rows] == pets.parse(caption.text).triples()
    assert exported.execute("SELECT field FROM concepts WHERE word = 'garden'").fetchall() == [("keywords",)]


def test_it_is_linked_indexed_and_searchable(exported):
    for table in exported["concepts"], exported["triples"]:
        assert [key.other_table for key in table.foreign_keys] == ["captions"]
        assert ["caption_id"] in [index.columns for index in table.indexes]
    assert exported.execute("PRAGMA foreign_key_check").fetchall() == []
    assert [row["id"] for row in exported["captions"].search("sleeping")] == ["dog"]


def test_a_failed_export_leaves_the_earlier_one(command, pets, tmp_path, monkeypatch):
    def disk_fills(*_):
        raise sqlite3.OperationalError("database or disk is full")

    (out := tmp_path / "out").mkdir()
    (out / "pets").write_text("earlier")
    monkeypatch.setattr(sqlite_export, "_insert", disk_fills)
    said = command(f"export --format sqlite -o {out}/pets", pets, code=2).stderr
    assert f"Cannot write a database in {out}" in said
    assert (os.listdir(out), (out / "pets").read_text()) == (["pets"], "earlier")


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--format sqlite", "--output"),
        ("-o a.db.gz", "plain file"),
        ("-o library/library.db", "part of the library"),
        ("-o open.db", "open in another program"),
    ],
)
@pytest.mark.folder_only
def test_what_cannot_be_a_database_is_refused(command, pets, tmp_path, monkeypatch, flags, said):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "open.db-wal").touch()
    assert said in command(f"export {flags}", pets, code=2).stderr


def test_an_empty_library_gives_empty_tables(command, library, tmp_path):
    command(f"export -o {tmp_path}/none.sqlite", library)
    with closing(Database(tmp_path / "none.sqlite")) as database:
        assert [database[name].count for name in ("captions", "concepts", "triples")] == [0, 0, 0]
