"""Excel's xlsx, in its ordinary and its strict form."""

import re
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from itertools import islice
from tempfile import TemporaryFile
from typing import IO, Any
from zipfile import ZipFile

from openpyxl import load_workbook
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.escape import unescape

from marie.errors import MarieError
from marie.sources.common.options import Options
from marie.sources.common.xml_limits import check_xml
from marie.sources.containers.number_formats import shown
from marie.sources.containers.sheets import LAST_ROW, Merge, Sheet, sheet_tables
from marie.sources.tables.headers import SAMPLE, Cells
from marie.sources.tables.table import Skipped, Table

_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_ORDINARY = rb"http://schemas.openxmlformats.org/\1/2006/"
_CHUNK = 1 << 20


def xlsx_tables(stream: IO[bytes], options: Options) -> Iterator[Table]:
    with ExitStack() as stack:
        with _explained():
            archive = ZipFile(stream)
            notes = {name: _Notes(archive, name) for name in archive.namelist() if _is_xml(name)}
            if _STRICT.search(archive.read("_rels/.rels")):
                stream = _as_ordinary(archive, stack.enter_context(TemporaryFile()))
            book = stack.enter_context(
                closing(load_workbook(stream, read_only=True, data_only=True, keep_links=False))
            )
            found = [(sheet, notes[sheet._worksheet_path]) for sheet in book.worksheets]
        sheets = [
            Sheet(
                sheet.title, sheet.sheet_state == "visible", partial(_grid, sheet), own.merges, own.faults()
            )
            for sheet, own in found
        ]
        yield from sheet_tables(sheets, options)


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
        raise MarieError("it is a damaged workbook. Open it, and save it again") from error


def _is_xml(name: str) -> bool:
    return name.endswith((".xml", ".rels")) and not name.startswith("customXml")


class _Notes:
    """Checks a part, and notes what openpyxl does not tell of a sheet that it streams."""

    def __init__(self, archive: ZipFile, name: str) -> None:
        self.merges: list[Merge] = []
        self._unsaved = 0  # formulas without values
        self._first = self._cell = self._within = ""
        self._may_be_empty = self._awaited = False
        with archive.open(name) as contents:
            check_xml(contents, self._enter, self._text)
        self._enter("c", {})

    def faults(self) -> list[Skipped]:
        place = f"cell {self._first}" + (f" and {self._unsaved - 1:,} more" if self._unsaved > 1 else "")
        why = "a formula has no saved value. Open the workbook in Excel or LibreOffice, and save it"
        return [Skipped(place, why)] if self._unsaved else []

    def _enter(self, tag: str, attributes: dict[str, str]) -> None:
        self._within = name = tag.rpartition(":")[2]
        if name == "c":
            if self._awaited:
                self._unsaved, self._first = self._unsaved + 1, self._first or self._cell
            self._cell, self._may_be_empty, self._awaited = (
                attributes.get("r", ""),
                attributes.get("t") == "str",
                False,
            )
        elif name == "f":
            self._awaited = bool(self._cell)
        elif name == "v" and self._may_be_empty:
            self._awaited = False
        elif name == "mergeCell":
            column, first, _, last = range_boundaries(attributes["ref"])
            self.merges.append(Merge(first, last, column - 1))

    def _text(self, _: str) -> None:
        if self._within in ("v", "t"):
            self._awaited = False


def _as_ordinary(archive: ZipFile, file: IO[bytes]) -> IO[bytes]:
    """For a reader of cells, Strict Open XML differs only in the namespaces at the start of each part."""
    with ZipFile(file, "w") as copy:
        for name in filter(_is_xml, dict.fromkeys(archive.namelist())):
            with archive.open(name) as part, copy.open(name, "w", force_zip64=True) as written:
                written.write(_STRICT.sub(_ORDINARY, part.read(_CHUNK)))
                while chunk := part.read(_CHUNK):
                    written.write(chunk)
    return file


def _grid(sheet: Any) -> Iterator[Cells]:
    sheet.reset_dimensions()  # some programs declare a size of one cell
    rows = enumerate(islice(sheet.iter_rows(), LAST_ROW), 1)
    while True:
        with _explained():
            batch = [Cells(number, list(map(_shown, row))) for number, row in islice(rows, SAMPLE)]
        if not batch:
            return
        yield from batch


def _shown(cell: Any) -> str:
    return (
        str(unescape(cell.value))
        if isinstance(cell.value, str)
        else shown(cell.value, cell.number_format or "")
    )
