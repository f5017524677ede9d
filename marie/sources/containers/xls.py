"""The xls of Excel 2003 and before. It has at most 65,536 rows a sheet, and is held in memory."""

import io
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import IO, Any

import xlrd

from marie import limits
from marie.errors import MarieError
from marie.sources.common.options import Options
from marie.sources.containers.number_formats import shown
from marie.sources.containers.sheets import Merge, Sheet, sheet_tables
from marie.sources.tables.headers import Cells
from marie.sources.tables.table import Table


def xls_tables(stream: IO[bytes], options: Options) -> Iterator[Table]:
    data = stream.read(limits.DECOMPRESSED_BYTES + 1)
    if len(data) > limits.DECOMPRESSED_BYTES:
        raise MarieError(
            f"it is larger than the limit of {limits.DECOMPRESSED_BYTES:,} bytes. Save it as xlsx"
        )
    try:
        book = xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            ragged_rows=True,
            logfile=io.StringIO(),
            encoding_override=options.encoding,
        )
    except Exception as error:  # xlrd lets through whatever damage causes
        if "encrypted" in str(error) or "EncryptedPackage".encode("utf-16-le") in data:
            raise MarieError("it is protected by a password. Save it without one") from error
        raise MarieError(
            "it is a damaged workbook, or another kind of Office file. Save it as xlsx"
        ) from error
    sheets = [
        Sheet(each.name, not each.visibility, partial(_grid, each), _merges(each)) for each in book.sheets()
    ]
    return sheet_tables(sheets, options)


def _merges(sheet: Any) -> list[Merge]:
    return [Merge(top + 1, bottom, left) for top, bottom, left, _ in sheet.merged_cells]


def _grid(sheet: Any) -> Iterator[Cells]:
    return (Cells(at + 1, [_shown(cell, sheet.book) for cell in sheet.row(at)]) for at in range(sheet.nrows))


def _shown(cell: Any, book: Any) -> str:
    value, code = cell.value, ""
    with suppress(LookupError):
        code = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
    if cell.ctype == xlrd.XL_CELL_DATE:
        with suppress(OverflowError, ValueError):
            moment = xlrd.xldate_as_datetime(value, book.datemode)
            value = moment if value >= 1 else moment.time()
    elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
        value = bool(value)
    elif cell.ctype == xlrd.XL_CELL_ERROR:
        value = xlrd.error_text_from_code.get(value)
    return shown(value, code)
