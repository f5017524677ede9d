"""Excel's xlsx: a table a sheet."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime, time
from itertools import islice
from typing import IO, Any
from zipfile import ZipFile

from openpyxl import load_workbook
from openpyxl.utils.escape import unescape

from marie.errors import MarieError
from marie.sources.common.options import Options
from marie.sources.common.streams import check_unpacked
from marie.sources.common.xml_limits import check_xml
from marie.sources.tables import column_names
from marie.sources.tables.headers import SAMPLE, Cells, named_header, named_rows
from marie.sources.tables.table import Table

_LAST_ROW = 1_048_576  # Excel's own limit


def workbook_tables(stream: IO[bytes], options: Options) -> Iterator[Table]:
    """The sheet asked for; else the visible sheets with a column named for captions; else all visible."""
    with _explained():
        _check_parts(stream)
        workbook = load_workbook(stream, read_only=True, data_only=True, keep_links=False)
    with closing(workbook):
        sheets = workbook.worksheets
        if options.sheet:
            chosen = [sheet for sheet in sheets if sheet.title.casefold() == options.sheet.casefold()]
            if not chosen:
                titles = ", ".join(sheet.title for sheet in sheets)
                raise MarieError(f"it has no sheet {options.sheet!r}. Its sheets are: {titles}")
        else:
            visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
            chosen = [sheet for sheet in visible if _has_captions(sheet, options)] or visible
        for sheet in chosen:
            yield Table(
                named_rows(_grid(sheet), options, unit="row"),
                f"sheet {sheet.title}" if len(sheets) > 1 else "",
            )


@contextmanager
def _explained() -> Iterator[None]:
    """openpyxl lets through whatever its ZIP and XML readers raise, and warns of styles that it drops."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except MarieError:
        raise
    except Exception as error:
        raise MarieError(
            "it is a damaged workbook, or a ZIP file of another kind. Save it as xlsx"
        ) from error


def _check_parts(stream: IO[bytes]) -> None:
    archive = ZipFile(stream)
    # zipfile reads no more of a part than the size declared here.
    check_unpacked(sum(part.file_size for part in archive.infolist()), stream.seek(0, io.SEEK_END))
    for part in archive.infolist():
        if part.filename.endswith((".xml", ".rels")) and not part.filename.startswith("customXml"):
            with archive.open(part) as contents:
                check_xml(contents)


def _has_captions(sheet: Any, options: Options) -> bool:
    header = named_header([row for row in islice(_grid(sheet), SAMPLE) if row.filled], options)
    given = column_names.squashed(options.columns.get("caption", ""))
    labels = header.filled if header else []
    return any(
        column_names.suggests(label, "caption", "title") or column_names.squashed(label) == given
        for label in labels
    )


def _grid(sheet: Any) -> Iterator[Cells]:
    sheet.reset_dimensions()  # some programs declare a size of one cell
    rows = enumerate(islice(sheet.iter_rows(), _LAST_ROW), 1)
    while True:
        with _explained():
            batch = [Cells(number, [_shown(cell) for cell in row]) for number, row in islice(rows, SAMPLE)]
        if not batch:
            return
        for row in batch:
            while row.cells and not row.cells[-1]:  # cells that have only a style
                row.cells.pop()
            if row.cells:
                yield row


def _shown(cell: Any) -> str:
    """A cell's value as it would be typed."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return str(unescape(value))
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(timespec="seconds")
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is int and re.fullmatch("0+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # 7, shown as 007
    return str(value)
