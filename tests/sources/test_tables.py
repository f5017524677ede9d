"""CSV, text and workbooks, as people save them."""

import csv
import datetime
import gzip
import io
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from marie import Caption, limits

ROWS = [
    ["id", "caption", "date", "place"],
    ["007", "A café by the canal, at dusk", "c. 1930-1950", "Leeds"],
    ["008", 'The "Rocket" leaves;\nsteam everywhere', "1951-06-23", "York"],
    ["009", "Two goats", "", "Hull"],
]
CLEAN = [
    Caption("007", ROWS[1][1], date="c. 1930-1950", fields={"place": "Leeds"}),
    Caption("008", ROWS[2][1], date="1951-06-23", fields={"place": "York"}),
    Caption("009", "Two goats", fields={"place": "Hull"}),
]


def saved(rows=ROWS, **dialect):
    text = io.StringIO()
    csv.writer(text, **{"lineterminator": "\n"} | dialect).writerows(rows)
    return text.getvalue()


def workbook(edit=lambda book: None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    edit(book)
    book.save(file := io.BytesIO())
    return file.getvalue()


LAYOUTS = {
    "clean": ROWS,
    "title rows": [["Photographs of the North"], [], ["Date", "2020-01-05"], *ROWS],
    "groups above the names": [["Record", "", "Circumstances", ""], *ROWS],
    "empty rows": [ROWS[0], [], ROWS[1], ["", "", "", ""], *ROWS[2:], [], [" "]],
    "header's case and spaces": [[" ID", "CAPTION ", "Date", " Place "], *ROWS[1:]],
    "header repeated": [*ROWS[:2], ROWS[0], *ROWS[2:]],
    "totals": [*ROWS, ["Total", "3", "", ""]],
    "reversed": [row[::-1] for row in ROWS],
    "empty columns": [["", *row, ""] for row in ROWS],
    "padded": [[f" {cell}\xa0" for cell in row] for row in ROWS],
}
FORMS = {
    "mark": saved().encode("utf-8-sig"),
    "utf-16": saved(delimiter="\t").encode("utf-16"),
    "utf-16 without a mark": saved().encode("utf-16-be"),
    "utf-32": saved().encode("utf-32"),
    "cp1252": saved().encode("cp1252"),
    "mac": saved().replace("\n", "\r").encode("mac_roman"),
    "crlf": saved().replace("\n", "\r\n"),
    "decomposed": saved().replace("é", "e\u0301"),
    "entities": saved().replace("é", "&#233;"),
    "semicolons": saved(delimiter=";"),
    "pipes": saved(delimiter="|"),
    "sep line": "sep=:\n" + saved(delimiter=":"),
    "all quoted, with spaces": saved(quoting=csv.QUOTE_ALL).replace('","', '", "'),
    "fenced": f"```csv\n{saved()}```\n",
    "gzip": gzip.compress(saved().encode("utf-16")),
    "gzipped workbook": gzip.compress(workbook(Photos=ROWS)),
}


@pytest.mark.parametrize("name", ["photos.csv", "photos"])
@pytest.mark.parametrize("form", FORMS)
def test_each_saved_form_gives_what_the_clean_file_gives(read, form, name):
    assert read(FORMS[form], name).captions == CLEAN


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_what_the_clean_table_gives(read, layout):
    assert read(saved(LAYOUTS[layout])).captions == CLEAN
    assert read(workbook(Photos=LAYOUTS[layout]), "photos.xlsx").captions == CLEAN


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp1252", "The baker\u2019s “best” loaf: £2 at 20°"),
        ("cp1252", "Ærø and Åland à la carte"),
        ("cp1251", "A sign reads Старая Площадь"),
        ("cp932", "A sign reads 東京タワー"),
        ("cp949", "A sign reads 서울 시청"),
        ("gbk", "A sign reads 北京火车站"),
    ],
)
def test_a_code_page_is_recognised_and_named(read, encoding, text):
    result = read(f"id,caption\n1,{text}\n".encode(encoding))
    assert result.texts == [text]
    assert encoding in result.told and "--encoding" in result.told


def test_the_encoding_is_judged_on_the_whole_file_or_given(read):
    lines = "A plain line of words\n" * 4000
    assert read((lines + "Crème\n").encode("cp1252"), "a.txt").texts[-1] == "Crème"
    assert read("Łódź\n".encode() + b"Cr\xe8me\n", "a.txt").texts == ["Łódź", "Crème"]
    assert read("Αθήνα\n".encode("cp1253"), "a.txt", encoding="cp1253").texts == ["Αθήνα"]


@pytest.mark.parametrize(
    ("row", "why"),
    [
        ("2,A cat, a dog,1950", "4 cells for 3 columns"),
        ('2,"A cat,1950', "never closed"),
        ("2", "1 cell for 3 columns"),
        (f"2,{'cat ' * 20_000},1950", "the limit is 50,000"),
        (f"2,{'c' * limits.ROW_CHARACTERS},1950", "longer than the limit"),
        ("2" + ",c" * limits.COLUMNS, "more columns than the limit"),
    ],
    ids=range(6),
)
def test_a_bad_row_is_reported_by_number_and_the_rest_go_in(read, row, why):
    result = read(f'id,caption,date\n1,A hen,1950\n{row}\n3,A cow,1950\n4,"A pig, asleep",1950\n')
    assert result.ids == ["1", "3", "4"]
    assert "line 3" in result.told and why in result.told


def test_quotation_marks_inside_a_cell_are_kept(read):
    result = read('id,caption\n1,"Big Ben" at dusk\n2,A 6" nail\n3,"Ann, "the Fox" to us"\n')
    assert result.texts == ['"Big Ben" at dusk', 'A 6" nail', 'Ann, "the Fox" to us']


def test_commas_of_sentences_do_not_cut_captions_short(read):
    lines = ["A dog, asleep", "A cat, awake", "[Untitled] hen, brown", '"Rex", a dog']
    assert read("Image, taken at dusk\nA cat, awake", "a.txt").texts[0] == "Image, taken at dusk"
    assert read("\n\n".join(lines), "a.txt").texts == lines
    assert read("\n".join(["caption", *lines])).texts == lines
    assert read("\n".join(lines[:3])).texts == lines[:3]
    assert not read("id,caption\n1,A dog, asleep\n2,A cat, awake\n3,A hen, brown\n").captions


def test_tables_without_a_header_lose_no_row(read):
    assert read("1,A dog on a wall\n2,A cat in a tree\n").ids == ["1", "2"]
    assert read("a.jpg,A dog\nb.jpg,A cat\n", "list.txt").ids == ["a.jpg", "b.jpg"]
    assert read("a.jpg#0\tA dog, wet\na.jpg#1\tA wet dog\n", "a.token").texts == ["A dog, wet", "A wet dog"]


def test_flags_settle_the_layout(read):
    text = "title:text\nx:y\n1:A dog\n"
    assert read(text, delimiter=":", header_row=2, columns={"caption": "Y", "id": "1"}).ids == ["1"]
    assert read(text, delimiter=":", header_row=0, columns={"caption": "2"}).texts == ["text", "y", "A dog"]


def test_cells_read_as_they_are_shown(read):
    def pad(book):
        book["Photos"]["A2"].number_format = "000"

    rows = [["No.", "Caption", "Taken"], [7, "A dog", datetime.date(1950, 3, 4)], [8.0, "A cat", 1961]]
    captions = read(workbook(pad, Photos=rows), "a.xlsx").captions
    assert [(caption.id, caption.date) for caption in captions] == [("007", "1950-03-04"), ("8", "1961")]


def test_every_sheet_of_captions_is_read_and_no_other(read):
    book = workbook(About=[["This list was typed up in the spring"]], A=ROWS[:2], B=[ROWS[0], *ROWS[2:]])
    assert read(book, "a.xlsx").captions == CLEAN
    assert read(book, "a.xlsx", sheet="b").captions == CLEAN[1:]
    assert "Its sheets are: About, A, B" in read(book, "a.xlsx", sheet="C").told


def zipped(content):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", content)
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "why"),
    [
        (workbook(Photos=ROWS)[:900], "damaged workbook"),
        (zipped("<a>" * 500), "nested deeper"),
        (zipped('<!DOCTYPE a [<!ENTITY b "c">]><a/>'), "entities"),
        (zipped(" " * 2_000_000), "unpacks to more"),
        (gzip.compress(b" " * 2_000_000), "unpacks to more"),
        (b"\xd0\xcf\x11\xe0" + bytes(50), "Save it as xlsx"),
        (b"<!DOCTYPE html><html><body>A dog</body></html>", "web page"),
        (bytes(range(256)), "neither text"),
        (b"\n" * 2_000, "more empty lines"),
    ],
    ids=range(9),
)
def test_a_file_that_cannot_be_read_is_refused_with_the_reason(read, monkeypatch, content, why):
    monkeypatch.setattr(limits, "DECOMPRESSED_BYTES", 1_000_000)
    monkeypatch.setattr(limits, "EMPTY_LINES", 1_000)
    result = read(content)
    assert (result.captions, result.report.errors) == ([], 1)
    assert why in result.told


def test_a_gzip_file_that_is_cut_short_gives_its_whole_rows(read):
    packed = gzip.compress("".join(f"Dog number {n * n}\n" for n in range(20_000)).encode())
    result = read(packed[: len(packed) // 2], "a.txt.gz")
    assert len(result.texts) > 5_000 and "cut short" in result.told
    assert result.texts == [f"Dog number {n * n}" for n in range(len(result.texts))]


@settings(max_examples=150)
@given(
    st.lists(
        st.sampled_from([*',;\t"\n\r[]{}:\\\0 é1', "id", "caption", '"text"', "a.jpg", "sep=", "A dog"])
    ),
    st.sampled_from(["a.csv", "a.json", "a.txt"]),
)
def test_no_file_crashes_a_reader_or_goes_unremarked(read, parts, name):
    result = read("".join(parts), name)
    assert result.captions or result.told
    assert len(set(result.ids)) == len(result.ids)
