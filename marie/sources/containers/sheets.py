"""What all workbooks share: which sheets are read, and what merged cells mean."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from marie import limits
from marie.errors import MarieError
from marie.sources.common.options import Options
from marie.sources.tables import column_names
from marie.sources.tables.headers import SAMPLE, Cells, named_header, named_rows
from marie.sources.tables.table import Skipped, Table

LAST_ROW = 1_048_576  # the limit of Excel and LibreOffice


class Merge(NamedTuple):
    """Cells that are one. Rows count from 1, and columns from 0."""

    first_row: int
    last_row: int
    column: int


class Sheet(NamedTuple):
    title: str
    visible: bool
    grid: Callable[[], Iterable[Cells]]
    merges: Sequence[Merge] = ()
    faults: Sequence[Skipped] = ()


def sheet_tables(sheets: Sequence[Sheet], options: Options) -> Iterator[Table]:
    """The sheet asked for; else the visible sheets with a column named for captions; else all visible."""
    if options.sheet:
        chosen = [sheet for sheet in sheets if sheet.title.casefold() == options.sheet.casefold()]
        if not chosen:
            titles = ", ".join(sheet.title for sheet in sheets)
            raise MarieError(f"it has no sheet {options.sheet!r}. Its sheets are: {titles}")
    else:
        visible = [sheet for sheet in sheets if sheet.visible]
        chosen = [sheet for sheet in visible if _has_captions(sheet, options)] or visible
    for sheet in chosen:
        rows = chain(sheet.faults, named_rows(_unmerged(sheet), options, unit="row"))
        yield Table(rows, f"sheet {sheet.title}" if len(sheets) > 1 else "")


def names_captions(
    labels: Iterable[str], options: Options, roles: Sequence[str] = ("caption", "title")
) -> bool:
    given = column_names.squashed(options.columns.get("caption", "")) or None
    return any(
        column_names.suggests(label, *roles) or column_names.squashed(label) == given for label in labels
    )


def _has_captions(sheet: Sheet, options: Options) -> bool:
    header = named_header([row for row in islice(_unmerged(sheet), SAMPLE) if row.filled], options)
    return names_captions(header.filled if header else [], options)


def _unmerged(sheet: Sheet) -> Iterator[Cells]:
    """A cell that spans rows holds for each of them that has anything of its own."""
    waiting = sorted(
        (m for m in sheet.merges if m.last_row > m.first_row and m.column < limits.COLUMNS), reverse=True
    )
    spanning: dict[Merge, str] = {}
    for number, cells in sheet.grid():
        while cells and not cells[-1]:  # cells that have only a style
            cells.pop()
        if not cells:
            continue
        spanning = {merge: text for merge, text in spanning.items() if merge.last_row >= number}
        for merge, text in spanning.items():
            cells += [""] * (merge.column + 1 - len(cells))
            cells[merge.column] = text
        while waiting and waiting[-1].first_row <= number:
            merge = waiting.pop()
            if merge.first_row == number and merge.column < len(cells) and cells[merge.column]:
                spanning[merge] = cells[merge.column]
        yield Cells(number, cells)


def whole_number(text: str, otherwise: int = 1) -> int:
    return int(text) if re.fullmatch(r"\d{1,9}", text) else otherwise
