"""Workbooks that are one document of XML: OpenDocument's, zipped or flat, and that of Excel 2003."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from tempfile import TemporaryFile
from typing import IO, NamedTuple

from marie import limits
from marie.errors import MarieError
from marie.sources.common.options import Options
from marie.sources.common.streams import too_long
from marie.sources.containers.sheets import LAST_ROW, Merge, Sheet, sheet_tables, whole_number
from marie.sources.formats.tree import Node
from marie.sources.formats.xml_stream import elements, events
from marie.sources.tables.headers import Cells
from marie.sources.tables.table import Skipped, Table

_REPEATS = 1_000  # of one row that is not empty; more only fill a sheet to its end


class _Cell(NamedTuple):
    column: int
    text: str
    rows: int  # that it spans


class _Dialect(NamedTuple):
    sheet: str
    row: str
    cells: Callable[[Node], Iterator[_Cell]]


def is_workbook(root: Node) -> bool:
    flat = root.local_name == "document" and root.attribute("mimetype").endswith("spreadsheet")
    return flat or (
        root.local_name == "Workbook" and any(node.local_name == "Row" for node in root.descend())
    )


def xml_sheet_tables(chunks: Iterable[str], root_name: str, options: Options) -> Iterator[Table]:
    """The document is gone through once, and its rows wait in a temporary file."""
    dialect = _EXCEL if root_name == "Workbook" else _OPEN_DOCUMENT
    with TemporaryFile() as spool:
        yield from sheet_tables(list(_sheets(chunks, dialect, spool)), options)


def _sheets(chunks: Iterable[str], dialect: _Dialect, spool: IO[bytes]) -> Iterator[Sheet]:
    wanted, hidden = (dialect.sheet, dialect.row, "style"), set()
    start, number, merges, faults = 0, 0, list[Merge](), list[Skipped]()
    for node, _, whole in elements(events(chunks), lambda node: node.local_name in wanted):
        if node.local_name == "style":
            if any(child.attribute("display") == "false" for child in node.elements):
                hidden.add(node.attribute("name"))
        elif node.local_name == dialect.sheet:
            concealed = any(
                each.local_name == "Visible" and "Hidden" in each.value for each in node.descend()
            )
            visible = not concealed and node.attribute("style-name") not in hidden
            title = node.attribute("name") or node.attribute("Name")
            yield Sheet(title, visible, partial(_spooled, spool, start, spool.tell()), merges, faults)
            start, number, merges, faults = spool.tell(), 0, [], []
        else:
            number = whole_number(node.attribute("Index"), number + 1)
            repeats = whole_number(node.attribute("number-rows-repeated"))
            cells = [cell for cell in dialect.cells(node) if cell.text]
            if not whole or sum(len(cell.text) for cell in cells) > limits.ROW_CHARACTERS:
                faults.append(Skipped(f"row {number}", too_long()))
            elif cells and number <= LAST_ROW:
                merges += [
                    Merge(number, number + cell.rows - 1, cell.column) for cell in cells if cell.rows > 1
                ]
                spool.write(json.dumps([number, min(repeats, _REPEATS), cells]).encode() + b"\n")
                if spool.tell() > limits.DECOMPRESSED_BYTES * 10:
                    raise MarieError("its cells hold more than a workbook can. Save it as CSV")
            number += repeats - 1


def _spooled(spool: IO[bytes], start: int, end: int) -> Iterator[Cells]:
    while start < end:
        spool.seek(start)
        number, repeats, cells = json.loads(line := spool.readline())
        start += len(line)
        texts = {column: text for column, text, _ in cells}
        for offset in range(repeats):
            yield Cells(number + offset, [texts.get(column, "") for column in range(max(texts) + 1)])


def _open_document_cells(row: Node) -> Iterator[_Cell]:
    column = 0
    for cell in row.elements:
        repeats = whole_number(cell.attribute("number-columns-repeated"))
        if cell.local_name == "table-cell" and (text := _open_document_text(cell)):
            rows = whole_number(cell.attribute("number-rows-spanned"))
            yield from (
                _Cell(at, text, rows) for at in range(column, min(column + repeats, limits.COLUMNS + 1))
            )
        column += repeats


def _open_document_text(cell: Node) -> str:
    """A cell has its text as it is shown. A whole date is made year-month-day, which cannot be misread."""
    text = "\n".join(_paragraph(child) for child in cell.elements if child.local_name in ("p", "h"))
    if (day := cell.attribute("date-value")) and len(re.findall(r"\d+|[^\W\d]+", text)) not in (1, 2):
        return day.removesuffix("T00:00:00")
    return text if text.strip("#") else cell.attribute("string-value") or cell.attribute("value") or text


def _paragraph(node: Node) -> str:
    spaces = {"s": " ", "tab": "\t", "line-break": "\n"}
    parts = [re.sub(r"\s*\n\s*", " ", node.value)]
    for child in node.elements:
        if child.local_name != "annotation":
            parts.append(spaces.get(child.local_name) or _paragraph(child))
        parts.append(re.sub(r"\s*\n\s*", " ", child.tail))
    return "".join(parts)


def _excel_cells(row: Node) -> Iterator[_Cell]:
    column = 0
    for cell in row.elements:
        column = min(whole_number(cell.attribute("Index"), column + 1), limits.COLUMNS + 1)
        for data in (child for child in cell.elements if child.local_name == "Data"):
            text = _paragraph(data) if data.elements else data.value
            if data.attribute("Type") == "DateTime":
                text = text.partition(".")[0].removesuffix("T00:00:00")
            yield _Cell(max(column - 1, 0), text, whole_number(cell.attribute("MergeDown"), 0) + 1)
        column += whole_number(cell.attribute("MergeAcross"), 0)


_OPEN_DOCUMENT = _Dialect("table", "table-row", _open_document_cells)
_EXCEL = _Dialect("Worksheet", "Row", _excel_cells)
