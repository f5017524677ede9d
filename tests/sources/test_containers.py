"""Workbooks, databases, Parquet and zips."""

import datetime
import gzip
import io
import json
import os
import sqlite3
import sys
import zipfile
import zlib
from contextlib import closing
from pathlib import Path

import openpyxl
import pyarrow
import pyarrow.parquet
import pytest
import xlwt

from marie import limits
from marie.sources.containers.number_formats import shown

NEW_YEAR = datetime.datetime(1950, 1, 1)
# The first caption is merged down over both rows, and the title across all columns.
EXPECTED = [("N-007", "A café at dusk", "1950"), ("N-008", "A café at dusk", "1950-01-01")]
HEADER = ["id", "caption", "date"]


def zipped(files):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def xlsx(caption="A café at dusk"):
    sheet = (book := openpyxl.Workbook()).active
    for row in (["Harbour negatives"], HEADER, [7, caption, NEW_YEAR], [8, None, NEW_YEAR]):
        sheet.append(row)
    sheet["A3"].number_format = sheet["A4"].number_format = '"N-"000'
    sheet["C3"].number_format = "yyyy"
    sheet.merge_cells("A1:C1")
    sheet.merge_cells("B3:B4")
    book.save(file := io.BytesIO())
    return file.getvalue()


def strict_xlsx():
    archive, files = zipfile.ZipFile(io.BytesIO(xlsx())), {}
    for name in archive.namelist():
        files[name] = archive.read(name)
        for part in (b"spreadsheetml", b"officeDocument"):
            ordinary = b"http://schemas.openxmlformats.org/%s/2006/" % part
            files[name] = files[name].replace(ordinary, b"http://purl.oclc.org/ooxml/%s/" % part)
    return zipped(files)


def xls():
    sheet = (book := xlwt.Workbook()).add_sheet("Photos")
    sheet.write_merge(0, 0, 0, 2, "Harbour negatives")
    for column, name in enumerate(HEADER):
        sheet.write(1, column, name)
    sheet.write_merge(2, 3, 1, 1, "A café at dusk")
    for row, code in ((2, "yyyy"), (3, "dd/mm/yyyy")):
        sheet.write(row, 0, row + 5, xlwt.easyxf(num_format_str='"N-"000'))
        sheet.write(row, 2, NEW_YEAR, xlwt.easyxf(num_format_str=code))
    book.save(file := io.BytesIO())
    return file.getvalue()


def cell(text, more=""):
    return f"<table:table-cell {more}><text:p>{text}</text:p></table:table-cell>"


DATED = 'office:date-value="1950-01-01"'
OPEN_DOCUMENT = f"""<office:document office:mimetype="application/vnd.oasis.opendocument.spreadsheet">
<style:style style:name="h"><style:table-properties table:display="false"/></style:style>
<table:table table:name="Old" table:style-name="h">
<table:table-row>{cell("caption")}</table:table-row><table:table-row>{cell("A draft")}</table:table-row></table:table>
<table:table table:name="Photos">
<table:table-header-rows><table:table-row>{"".join(map(cell, HEADER))}</table:table-row></table:table-header-rows>
<table:table-row table:number-rows-repeated="3"><table:table-cell table:number-columns-repeated="16384"/></table:table-row>
<table:table-row>{cell("N-007", 'office:value="7"')}<table:table-cell table:number-rows-spanned="2">
<office:annotation><text:p>Check this</text:p></office:annotation><text:p>A <text:span>caf</text:span>é<text:s/>at dusk</text:p>
</table:table-cell>{cell("1950", DATED)}</table:table-row>
<table:table-row>{cell("N-008")}<table:covered-table-cell/>{cell("01/01/50", DATED)}</table:table-row>
<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>
</table:table></office:document>"""  # noqa: E501
EXCEL_XML = """<?xml version="1.0"?><Workbook><Worksheet ss:Name="Photos"><Table>
<Row><Cell><Data>id</Data></Cell><Cell><Data>caption</Data></Cell><Cell><Data>date</Data></Cell></Row>
<Row ss:Index="4"><Cell><Data>N-007</Data></Cell><Cell ss:MergeDown="1"><Data>A café at dusk</Data></Cell>
<Cell><Data ss:Type="Number">1950</Data></Cell></Row>
<Row><Cell><Data>N-008</Data></Cell>
<Cell ss:Index="3"><Data ss:Type="DateTime">1950-01-01T00:00:00.000</Data></Cell></Row>
</Table></Worksheet></Workbook>"""


def parquet(rows=None):
    rows = rows or [dict(zip(HEADER, row, strict=True)) for row in EXPECTED]
    pyarrow.parquet.write_table(pyarrow.Table.from_pylist(rows), file := io.BytesIO())
    return file.getvalue()


def database(script=""):
    rows = ", ".join(map(repr, EXPECTED))
    Path("made.db").unlink(missing_ok=True)
    with closing(sqlite3.connect("made.db")) as connection:
        connection.executescript(script or f"CREATE TABLE p(id, caption, date); INSERT INTO p VALUES {rows}")
    content = Path("made.db").read_bytes()
    os.remove("made.db")
    return content


KINDS = {
    "a.xlsx": xlsx,
    "strict.xlsx": strict_xlsx,
    "a.xls": xls,
    "a.ods": lambda: zipped({"mimetype": "", "content.xml": OPEN_DOCUMENT}),
    "a.fods": OPEN_DOCUMENT.encode,
    "a.xml": EXCEL_XML.encode,
    "a.parquet": parquet,
    "a.db": database,
}
PACKINGS = {
    "bare": lambda name, content: content,
    "gzip": lambda name, content: gzip.compress(content),
    "zip": lambda name, content: zipped({f"x/{name}": content, f"__MACOSX/x/._{name}": "\0"}),
}


@pytest.mark.parametrize("packing", PACKINGS)
@pytest.mark.parametrize("name", KINDS)
def test_each_container_gives_its_cells_as_they_are_shown(read, name, packing):
    result = read(PACKINGS[packing](name, KINDS[name]()), "export")
    assert [(c.id, c.text, c.date) for c in result.captions] == EXPECTED
    assert not result.report.skipped


@pytest.mark.parametrize("name", KINDS)
def test_a_container_that_is_cut_short_is_an_error(read, name):
    content = KINDS[name]()
    assert read(content[: len(content) * 3 // 5], name).report.failed


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [
        (2002.04, "0.000", "2002.040"),
        (51.50731, "0.00", "51.50731"),
        (195012, r"0000\-00", "1950-12"),
        (12345, "[Red]000;-0", "12345"),
        (1234, "#,##0", "1234"),
        (7, '"No. "General', "No. 7"),
        (0.1 + 0.2, "General", "0.3"),
        (1e15, "General", "1000000000000000"),
        (0.5, "0%", "50%"),
        (-3, "000", "-3"),
        (NEW_YEAR, "[$-409]mmm\\-yy;@", "1950-01"),
        (NEW_YEAR, "d-mmm", "1 January"),
        (NEW_YEAR, '"day in "yyyy', "1950"),
    ],
)
def test_number_formats(value, code, text):
    assert shown(value, code) == text


def test_a_formula_without_a_value_is_named_and_loses_no_caption(run, library):
    for caption in ("A café at dusk", '=UPPER("a café")'):
        Path("a.xlsx").write_bytes(xlsx(caption))
        told = run("index", "a.xlsx", code=0 if caption[0] == "A" else 2).stderr
    assert "cell B3: a formula has no saved value" in told and len(library) == 2


def test_parquet_keeps_lists_and_leaves_out_pixels(read, monkeypatch):
    row = {
        "text": "A tug",
        "tags": ["fog"],
        "date": NEW_YEAR.date(),
        "image": {"bytes": b"\0", "path": "1.jpg"},
    }
    (caption,) = read(parquet([row]), "a.parquet").captions
    assert (caption.keywords, caption.date, caption.image) == (("fog",), "1950-01-01", "1.jpg")
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    assert "marie[parquet]" in read(b"PAR1\x15", "a.parquet").told


TWO_TABLES = """PRAGMA journal_mode = WAL;
CREATE TABLE "old prints"(id, caption); INSERT INTO "old prints" VALUES (1, 'A tug'), (2, 'A barge');
CREATE TABLE slides(id, caption, thumb);
INSERT INTO slides VALUES (3, CAST(x'4120636166e9' AS TEXT), x'ffd800');
"""


def test_a_database_is_read_by_table_or_query_and_left_as_it_was(read):
    content = database(TWO_TABLES)
    assert "--table or --query. Its tables are: old prints, slides" in read(content, "a.db").told
    assert read(content, "a.db", table="Old Prints").texts == ["A tug", "A barge"]
    assert [(c.text, c.fields) for c in read(content, "a.db", table="slides").captions] == [("A café", {})]
    assert read(content, "a.db", query='SELECT * FROM "old prints" WHERE id > 1').ids == ["2"]
    for query in (
        "DELETE FROM slides",
        "VACUUM INTO 'b.db'",
        "ATTACH 'b.db' AS b",
        "SELECT 1; SELECT 2",
        "SELEC",
    ):
        assert "--query" in read(content, "a.db", query=query).told
    assert os.listdir() == ["a.db"] and Path("a.db").read_bytes() == content


def test_tables_of_one_database_do_not_remove_each_others_captions(run, library):
    Path("a.db").write_bytes(database(TWO_TABLES))
    run("index", "a.db", "--table", "old prints")
    run("index", "a.db", "--table", "slides")
    Path("a.db").write_bytes(database(TWO_TABLES + 'DELETE FROM "old prints" WHERE id = 1'))
    run("index", "a.db", "--table", "old prints")
    assert [caption.id for caption in library] == ["2", "3"]


def test_digikam(read):
    script = """
    CREATE TABLE AlbumRoots(id, identifier, specificPath); INSERT INTO AlbumRoots VALUES (1, 'volumeid:?path=%2Fmy%20photos', '/');
    CREATE TABLE Albums(id, albumRoot, relativePath); INSERT INTO Albums VALUES (1, 1, '/docks');
    CREATE TABLE Images(id, album, name, status); INSERT INTO Images VALUES (1, 1, '1.jpg', 1), (2, 1, 'binned.jpg', 3);
    CREATE TABLE ImageInformation(imageid, creationDate); INSERT INTO ImageInformation VALUES (1, '2004-05-06T10:00:00.000');
    CREATE TABLE ImageComments(imageid, type, language, comment);
    INSERT INTO ImageComments VALUES (1, 1, 'de-DE', 'Schlepper'), (1, 1, 'x-default', 'A tug'), (1, 3, '', 'Fog'), (2, 1, '', 'Blur');
    CREATE TABLE Tags(id, pid, name);
    INSERT INTO Tags VALUES (1, 0, '_Digikam_Internal_Tags_'), (2, 1, 'Pick Label None'), (3, 0, 'boats'), (4, 3, 'tugs'), (5, 0, 'Ada');
    CREATE TABLE TagProperties(tagid, property); INSERT INTO TagProperties VALUES (5, 'person');
    CREATE TABLE ImageTags(imageid, tagid); INSERT INTO ImageTags VALUES (1, 2), (1, 4), (1, 5);
    """  # noqa: E501
    (caption,) = read(database(script), "digikam4.db").captions
    assert (caption.text, caption.title, caption.date) == ("A tug", "Fog", "2004-05-06")
    assert (caption.image, set(caption.keywords)) == ("/my photos/docks/1.jpg", {"boats", "tugs"})
    assert caption.fields == {"people": ["Ada"]}


def test_lightroom(read, make):
    packet = make.xmp(more="<dc:title><rdf:Alt><rdf:li>Fog</rdf:li></rdf:Alt></dc:title>")
    script = f"""
    CREATE TABLE AgLibraryRootFolder(id_local, absolutePath); INSERT INTO AgLibraryRootFolder VALUES (1, '/photos/');
    CREATE TABLE AgLibraryFolder(id_local, rootFolder, pathFromRoot); INSERT INTO AgLibraryFolder VALUES (1, 1, 'docks/');
    CREATE TABLE AgLibraryFile(id_local, folder, baseName, extension); INSERT INTO AgLibraryFile VALUES (1, 1, '1', 'NEF');
    CREATE TABLE Adobe_images(id_local, rootFile, captureTime, masterImage);
    INSERT INTO Adobe_images VALUES (1, 1, '2004-05-06T10:00:00', NULL), (2, 1, NULL, 1);
    CREATE TABLE AgLibraryIPTC(image, caption); INSERT INTO AgLibraryIPTC VALUES (1, 'A tug'), (2, 'A tug');
    CREATE TABLE Adobe_AdditionalMetadata(image, xmp);
    INSERT INTO Adobe_AdditionalMetadata VALUES (1, x'{(len(packet).to_bytes(4, "big") + zlib.compress(packet)).hex()}');
    CREATE TABLE AgLibraryKeyword(id_local, name, parent); INSERT INTO AgLibraryKeyword VALUES (1, NULL, NULL), (2, 'boats', 1), (3, 'tugs', 2);
    CREATE TABLE AgLibraryKeywordImage(image, tag); INSERT INTO AgLibraryKeywordImage VALUES (1, 3);
    """  # noqa: E501
    (caption,) = read(database(script), "a.lrcat").captions
    assert (caption.text, caption.title, caption.date) == ("A tug", "Fog", "2004-05-06")
    assert (caption.image, set(caption.keywords)) == ("/photos/docks/1.NEF", {"boats", "tugs"})


def test_a_takeout_is_read_in_its_zip(read, make):
    def sidecar(title, text):
        return json.dumps(
            {"title": title, "description": text, "photoTakenTime": {"timestamp": "1083837600"}}
        )

    files = {
        "1.jpg": make.picture(),
        "1.jpg.supplemental-metadata.json": sidecar("1.jpg", "A tug"),
        "2.jpg": make.picture(xmp=make.xmp("A barge")),
        "3.jpg": make.picture(),
        "4.jpg.json": sidecar("4.jpg", "A ferry in another zip"),
        "5.mp4.json": sidecar("5.mp4", "A film"),
        "metadata.json": '{"title": "Docks"}',
    }
    result = read(zipped({f"Takeout/Docks/{name}": content for name, content in files.items()}), "a.zip")
    assert {c.id.removeprefix("Takeout/Docks/"): c.text for c in result.captions} == {
        "1.jpg": "A tug",
        "2.jpg": "A barge",
        "4.jpg": "A ferry in another zip",
    }
    assert (result.report.uncaptioned, result.report.skipped) == (1, 0)


def test_one_bad_file_of_a_zip_costs_only_itself(read):
    files = {
        "a.xlsx": xlsx()[:900],
        "b.csv": "x,y\n1,2",
        "c.csv": zipped({"d.csv": ""}),
        "C:\\e.csv": "caption\nA tug",
    }
    result = read(zipped(files), "a.zip")
    assert (result.texts, result.report.skipped, os.listdir()) == (["A tug"], 3, ["a.zip"])


def test_the_files_of_a_zip_share_the_limit_on_unpacked_size(read, monkeypatch):
    monkeypatch.setattr(limits, "DECOMPRESSED_BYTES", 100_000)
    monkeypatch.setattr(limits, "DECOMPRESSED_RATIO", 1)
    files = {f"{n}.csv.gz": gzip.compress(f"caption\nTug {n}".encode() + b" " * 60_000) for n in range(3)}
    result = read(zipped(files), "a.zip")
    assert result.texts == ["Tug 0"] and "unpacks to more" in result.told
    assert "unpacks to more" in read(zipped({"a.csv": " " * 200_000}), "a.zip").told


def test_a_folder_gives_its_exports_but_not_its_caches_backups_or_originals(run, library, make):
    files = {
        "1.jpg": make.picture(),
        "a.xls": xls(),
        "b.ods": KINDS["a.ods"]().replace(b"x", b"y"),
        "b.csv": b"id,caption\nb,A tug",
        "c.xml": b"<mods><identifier>c</identifier><abstract>A barge</abstract></mods>",
        "settings.xml": b"<a><title>Slide show</title></a>",
        "thumbs.db": database(),
        "backup.zip": zipped({"old.csv": "caption\nA draft"}),
    }
    for name, content in files.items():
        Path(name).write_bytes(content)
    told = run("index", ".").stderr
    assert {caption.id for caption in library} == {"N-007", "N-008", "b", "c"}
    assert all(f"1 {suffix}" in told for suffix in (".ods", ".xml", ".db", ".zip"))
