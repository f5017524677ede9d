"""A sync passes over the rows that the library has, and over no others."""

import json
import random

import pytest

from marie import Caption, Library
from marie.sources.common import dates
from marie.sources.common.options import Options
from marie.sources.common.report import Report
from marie.sources.sync import marks, spilling
from marie.sources.sync.sync import sync
from marie.sources.tables.rows import MappedRows
from marie.words.formats.dates import read_date

pytestmark = pytest.mark.each_store

TABLE = "id,caption,date,image\n1,A dog,03/04/1950,dog.jpg\n2,A cat,whenever,cat.jpg\n"


@pytest.fixture
def table(tmp_path, run):
    """A file that has been indexed."""
    (tmp_path / "work").mkdir(exist_ok=True)
    path = tmp_path / "work" / "photos.csv"
    path.write_text(TABLE)
    run("index", path)
    return path


@pytest.fixture
def mapped(monkeypatch):
    """The rows that are turned into captions from now on."""
    rows, caption = [], MappedRows.caption
    monkeypatch.setattr(MappedRows, "caption", lambda self, row: rows.append(row["id"]) or caption(self, row))
    return rows


def test_only_the_changed_row_is_read_in_full_and_the_warnings_stay(table, mapped, run, library):
    snapshot = library.workspace.snapshot()
    said = run("index", table).output
    assert ("2 unchanged" in said, "'whenever'" in said) == (True, True)
    assert (mapped, library.workspace.snapshot()) == ([], snapshot)  # which any write would replace
    table.write_text(TABLE.replace("A cat", "A hen"))
    assert "1 changed, 1 unchanged" in run("index", table).output
    assert (mapped, library.get("2").text) == (["2"], "A hen")


def test_marks_outlast_a_reindex(table, mapped, run):
    run("reindex")
    assert ("2 unchanged" in run("index", table).output, mapped) == (True, [])


@pytest.mark.folder_only
def test_a_change_to_the_library_is_undone(table, run, library, tamper):
    sound = list(library)
    library.add([Caption("1", "A goat")])
    tamper(library.folder, "UPDATE captions SET title = 'Puss' WHERE id = '2'")
    assert ("2 changed" in run("index", table).output, list(library)) == (True, sound)
    library.remove(["2"])
    assert ("1 added" in run("index", table).output, list(library)) == (True, sound)


def test_a_picture_that_comes_or_goes_is_noticed(table, run, library):
    (picture := table.with_name("dog.jpg")).touch()
    assert ("1 changed" in run("index", table).output, library.get("1").image) == (True, str(picture))
    picture.unlink()
    assert ("1 changed" in run("index", table).output, library.get("1").image) == (True, "dog.jpg")


@pytest.mark.parametrize(
    ("flags", "part", "value"),
    [
        (["--date-order", "dmy"], "date", "1950-04-03"),
        (["--title", "caption"], "title", "A dog"),
        (["--images", "https://photos.example"], "image", "https://photos.example/dog.jpg"),
        (["--id-prefix", "p"], "id", "p1"),
    ],
)
def test_other_flags_give_other_captions(table, run, library, flags, part, value):
    run("index", table, *flags)
    assert getattr(next(iter(library)), part) == value


def test_a_row_that_shows_how_to_read_the_others_changes_them(table, run, library):
    table.write_text(TABLE + "3,A hen,25/04/1950,hen.jpg\n")
    run("index", table)
    assert library.get("1").date == "1950-04-03"


def test_another_reader_reads_every_row_once(table, mapped, run, monkeypatch):
    monkeypatch.setattr(marks, "_readers", lambda: "another release")
    assert ["2 unchanged" in run("index", table).output for _ in range(2)] == [True, True]
    assert mapped == ["1", "2"]


@pytest.mark.parametrize("seed", range(3))
def test_any_history_gives_what_reading_every_row_would(library, tmp_path, monkeypatch, seed):
    """The reference has no marks to go by. The other also has a ledger that is for ever spilling."""

    def synced(library, paths):
        told = []
        sync(library, paths, Options(), report := Report(*[told.append] * 5))
        origins = [library.workspace.store.origin(caption.id) for caption in library]
        return report.summary(), told, list(library), [origin and origin[:2] for origin in origins]

    def row():
        values = {"id": chance.choice("12345"), "image": chance.choice(["a.jpg", "b.jpg"])}
        return {"text": chance.choice(["A dog", "A cat", ""])} | {
            name: value for name, value in values.items() if chance.random() < 0.6
        }

    chance, files = random.Random(seed), {str(tmp_path / f"{name}.jsonl"): [] for name in "ab"}
    with library as quick, Library(tmp_path / "plain") as plain:
        for _ in range(25):
            for path, rows in files.items():
                rows[:] = [each for each in rows if chance.random() < 0.9] + [row()]
                rows.insert(chance.randrange(len(rows)), rows.pop())
                with open(path, "w") as file:
                    file.writelines(json.dumps(each) + "\n" for each in rows)
            paths, edit = (
                chance.sample(list(files), chance.choice([1, 2])),
                Caption(chance.choice("123"), "A hen"),
            )
            if chance.random() < 0.3:
                assert quick.add([edit]) == plain.add([edit])
            with monkeypatch.context() as patch:
                patch.setattr(type(plain.workspace.store), "marked", lambda *_: {})
                patch.setattr("marie.sources.sync.identity.Ledger.has_all_of", lambda *_: False)
                patch.setattr(marks, "_readers", chance.random)
                expected = synced(plain, paths)
            with monkeypatch.context() as patch:
                patch.setattr(spilling, "IN_MEMORY", 2)
                patch.setattr(marks, "_STEP_ROWS", 2)
                assert synced(quick, paths) == expected


def test_a_date_that_passes_the_quick_test_is_understood():
    days = [
        f"{year}-{month:02}-{day:02}"
        for year in (1500, 1943, 2099)
        for month in range(14)
        for day in range(33)
    ]
    passed = [text for day in days for text in (day, f"{day}T10:30:00Z") if dates.is_iso_day(text)]
    assert len(passed) > 2_000
    assert [text for text in passed if not read_date(text)] == []
