"""Flags that are remembered, and the dry run."""

import sqlite3
from contextlib import closing
from pathlib import Path

import openpyxl
import pytest

pytestmark = pytest.mark.each_store

CARDS = "no,front,back\n1,A tram on a hill,Sent from the coast\n"


def held(library):
    return {caption.id: caption.text for caption in library}


def test_flags_are_remembered_until_they_are_replaced_or_forgotten(run, library):
    Path("a.csv").write_text(CARDS)
    run("index", "a.csv", "--caption", "front", "--id-prefix", "c")
    told = run("index", "a.csv").stderr
    assert "using --caption front --id-prefix c, as before" in told and "1 unchanged" in told
    run("index", "a.csv", "--caption", "back")
    run("index", "a.csv", "--caption", "missing", code=2)
    run("index", ".")
    assert held(library) == {"c1": "Sent from the coast"}
    assert "could be in" in run("index", "a.csv", "--forget-flags", code=2).stderr
    run("index", "a.csv", "--forget-flags", "--caption", "front")
    run("index", "a.csv")
    assert held(library) == {"1": "A tram on a hill"}


def test_a_folder_lends_its_flags_to_new_files_and_photos(run, library, make, monkeypatch):
    Path("box").mkdir()
    Path("box/a.csv").write_text("no,front,back,file\n1,A tram on a hill,Sent from the coast,t.jpg\n")
    run("index", "box", "--caption", "front", "--iptc-encoding", "mac_roman", "--images", "scans")
    Path("box/b.csv").write_text(CARDS.replace("1,", "2,"))
    Path("box/c.jpg").write_bytes(make.picture(iptc=make.iptc((120, "A café".encode("mac_roman")))))
    scan = Path("scans/t.jpg").absolute()
    monkeypatch.chdir("box")
    run("index", ".")
    assert sorted(held(library).values()) == ["A café", "A tram on a hill", "A tram on a hill"]
    assert library.get("1").image == str(scan)


def test_pruning_is_never_remembered_nor_are_the_flags_of_a_source_that_has_gone(run, library):
    Path("a.csv").write_text(CARDS)
    run("index", "a.csv", "--caption", "front", "--prune")
    Path("a.csv").write_text("")
    run("index", "a.csv")
    assert len(library) == 1
    run("remove", "1")
    Path("a.csv").write_text("caption\nA barge\n")
    assert "as before" not in run("index", "a.csv").stderr


def test_each_table_of_a_database_is_read_again_in_its_own_way(run, library):
    def change(script):
        with closing(sqlite3.connect("a.db")) as database:
            database.executescript(script)

    change("""
        CREATE TABLE prints (id, front, back); INSERT INTO prints VALUES (1, 'A mill', 'A note');
        CREATE TABLE slides (id, caption); INSERT INTO slides VALUES (1, 'A weir'), (2, 'A lock');
    """)
    run("index", "a.db", "--table", "prints", "--caption", "front")
    run("index", "a.db", "--table", "slides", "--id-prefix", "s")
    change("UPDATE prints SET front = 'A barn'; DELETE FROM slides WHERE id = 2")
    assert "1 changed, 1 unchanged, 1 removed" in run("index", "a.db").stderr
    assert held(library) == {"1": "A barn", "s1": "A weir"}
    assert "1 unchanged" in run("index", "a.db", "--table", "PRINTS").stderr
    run("index", "a.db", "--query", "SELECT id, back AS caption FROM prints")
    change("UPDATE prints SET back = 'A stamp'")
    run("index", "a.db")
    assert held(library) == {"1": "A stamp"}


def test_a_sheet_is_remembered_only_if_all_the_captions_are_from_it(run, library):
    book = openpyxl.Workbook()
    for name, rows in {"A": [(1, "A mill"), (2, "A weir")], "B": [(3, "A lock")]}.items():
        sheet = book.create_sheet(name)
        for row in [("id", "caption"), *rows]:
            sheet.append(row)
    book.save("a.xlsx")
    run("index", "a.xlsx", "--sheet", "A")
    book["A"].delete_rows(3)
    book.save("a.xlsx")
    run("index", "a.xlsx")
    assert held(library) == {"1": "A mill"}
    run("index", "a.xlsx", "--sheet", "B")
    assert "2 unchanged" in run("index", "a.xlsx").stderr


def test_a_dry_run_shows_the_mapping_and_records_and_makes_no_library(run, tmp_path):
    Path("a.csv").write_text("id,caption,date\n" + "".join(f"{n},Barge {n},soon\n" for n in range(9)))
    result = run("index", "a.csv", "--dry-run", folder=tmp_path / "none")
    assert "caption = caption" in result.stderr and "9 dates were not understood" in result.stderr
    assert "9 added" in result.stderr and "Barge 2" in result.stdout and "Barge 3" not in result.stdout
    assert "A pier" in run("index", "--text", "A pier", "--dry-run", folder=tmp_path / "none").stdout
    assert not (tmp_path / "none").exists()


def test_a_dry_run_changes_neither_captions_nor_flags(run, library):
    Path("a.csv").write_text(CARDS + "2,A bus in a lane,Found in a drawer\n")
    run("index", "a.csv", "--caption", "front")
    before = held(library), library.workspace.store.remembered()
    Path("a.csv").write_text(CARDS)
    told = run("index", "a.csv", "--dry-run", "--caption", "back").stderr
    assert "0 added, 1 changed" in told and "1 of the ids" in told
    assert (held(library), library.workspace.store.remembered()) == before
