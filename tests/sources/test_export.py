"""An export reads back to the same captions, and holds no formula."""

import csv
import io
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from marie import Caption, Library
from marie.display.records import caption_record
from marie.sources.tables.export import write_csv

pytestmark = pytest.mark.each_store

AWKWARD = [
    Caption("007", "=SUM(A1) dog\r\n &amp; cat ", "", ("a; b", "-c"), "03/04/1950", "p/a.jpg", {"id": [1]}),
    Caption("-1", "", "'@home", fields={"Text": "NA", "deep": {"a": None}}),
    Caption("NA", "\x1b[31m e\u0301\0"),
]
TEXT = st.lists(st.sampled_from([*"a'\"=+-@,;|[]\\ \t\r\n\0é\ufeff\u2028", "NA", "&amp;"]), max_size=6).map(
    "".join
)
CAPTIONS = st.builds(
    Caption,
    TEXT.map("{}x".format),
    TEXT,
    st.none() | TEXT,
    st.lists(TEXT, max_size=3),
    st.none() | TEXT,
    st.none() | TEXT,
    st.dictionaries(TEXT, TEXT | st.integers() | st.none() | st.lists(TEXT, max_size=2), max_size=2),
)


@settings(max_examples=120)
@given(st.lists(CAPTIONS, min_size=1, max_size=4, unique_by=lambda caption: caption.id))
def test_any_captions_read_back(read, captions):
    write_csv(captions, text := io.StringIO(newline=""))
    assert read(text.getvalue()).captions == captions
    assert read("\n".join(json.dumps(caption_record(c)) for c in captions), "a.jsonl").captions == captions
    cells = [
        cell
        for row in csv.reader(io.StringIO(text.getvalue().replace("\0", "0"), newline=""))
        for cell in row
    ]
    assert not any(cell.startswith(tuple("=+-@\t\r")) for cell in cells)


@pytest.mark.parametrize("name", ["out.csv", "out.jsonl", "out.CSV.gz"])
def test_a_file_reads_back_into_this_library_and_another(run, library, tmp_path, name):
    library.add(AWKWARD)
    assert "Exported 3 captions" in run("export", "-o", name).stderr
    assert "0 added, 0 changed, 3 unchanged." in run("index", name).stderr
    run("index", name, folder=tmp_path / "copy")
    with Library(tmp_path / "copy") as copy:
        assert list(copy) == AWKWARD


@pytest.mark.parametrize("format", ["json", "csv"])
def test_a_pipe_reads_back(run, library, tmp_path, format):
    library.add(AWKWARD)
    run("index", "-", input=run("export", "--format", format).stdout_bytes, folder=tmp_path / "copy")
    with Library(tmp_path / "copy") as copy:
        assert list(copy) == AWKWARD


@pytest.mark.folder_only
def test_the_library_is_never_the_output(run, library):
    assert "library itself" in run("export", "-o", library.folder / "library.db", code=2).stderr
    assert "no folder" in run("export", "-o", "nowhere/a.csv", code=2).stderr
