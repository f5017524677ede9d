"""From a grid of cells, as in CSV or a sheet, to rows of named values. The header need not be on top."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, repeat
from statistics import mean
from typing import NamedTuple

from marie import limits
from marie.errors import MarieError
from marie.sources.common.cells import is_address, is_number, is_picture, word_count
from marie.sources.common.options import Options
from marie.sources.common.text import tidy
from marie.sources.tables import column_names
from marie.sources.tables.table import Row, Skipped

SAMPLE = 60  # rows in which the header is sought
_TOTAL = re.compile(r"(?:grand |sub)?totals?:?|sum:?", re.IGNORECASE)
_UNIT = re.compile(r"[(\[].{0,20}[)\]]|:?-{3,}:?")


class Cells(NamedTuple):
    number: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [text for cell in self.cells if (text := cell.strip().lstrip("\ufeff"))]


def named_rows(
    grid: Iterable[Cells | Skipped], options: Options, *, unit: str, delimited: bool = False
) -> Iterator[Row | Skipped]:
    """`unit` is the user's word for a row. Only `delimited` text can have cells in the wrong column."""
    rest = (_within_limit(row, unit) for row in grid if isinstance(row, Skipped) or _has_text(row))
    start = list(islice(rest, SAMPLE + (options.header_row or 0)))
    sample = [row for row in start if isinstance(row, Cells)]
    header = find_header(sample, options)
    body = [row for row in sample if row.number > header.number]
    # Rows may all be wider than the header, but not through the commas of their sentences.
    wide = [row for row in body if not "".join(row.cells[len(header.cells) :]).startswith(" ")]
    columns = _column_names(header.cells, max(len(header.cells), usual_width(wide)))
    labels = header.filled
    for row in chain(start, rest):
        if isinstance(row, Skipped):
            yield row
            continue
        place, filled = f"{unit} {row.number}", row.filled
        if row.number < header.number:
            if len(filled) >= max(3, len(labels)) and not _could_be_labels(row):
                yield Skipped(place, "it is above the header. See --header-row", damaged=False)
        elif filled == labels:
            continue  # the header, which joined files repeat
        elif len(columns) > 1 and _TOTAL.fullmatch(filled[0]) and all(map(is_number, filled[1:])):
            yield Skipped(place, "it is a row of totals", damaged=False)
        elif len(columns) > 1 and body and row is body[0] and all(map(_UNIT.fullmatch, filled)):
            yield Skipped(place, "it belongs to the header", damaged=False)
        elif delimited and (fault := _misfit(row.cells, columns)):
            yield Skipped(place, fault)
        else:
            if len(row.cells) > len(columns):
                columns = columns if delimited else _column_names(header.cells, len(row.cells))
            yield Row(place, dict(zip(columns, chain(row.cells, repeat("")), strict=False)))


def _has_text(row: Cells) -> bool:
    return bool((row.cells and row.cells[0][:1].isalnum()) or row.filled)


def _within_limit(row: Cells | Skipped, unit: str) -> Cells | Skipped:
    wide = isinstance(row, Cells) and len(row.cells) > limits.COLUMNS
    return Skipped(f"{unit} {row[0]}", too_wide()) if wide else row


def too_wide() -> str:
    return f"it has more columns than the limit of {limits.COLUMNS:,}"


def _misfit(cells: list[str], columns: list[str]) -> str | None:
    if len(cells) > len(columns) and any(cell.strip() for cell in cells[len(columns) :]):
        return f"it has {len(cells)} cells for {len(columns)} columns. Put quotes around its text"
    if len(cells) == 1 < len(columns) and not column_names.suggests(columns[0], "caption", "title"):
        return f"it has 1 cell for {len(columns)} columns"
    return None


def usual_width(rows: Sequence[Cells]) -> int:
    widths = Counter(len(row.cells) for row in rows)
    return max(widths, key=lambda width: (widths[width], -width)) if len(rows) > 2 else 0


def find_header(rows: Sequence[Cells], options: Options) -> Cells:
    """The row of column names; where there is none, a row 0 of blanks."""
    none = Cells(0, [""] * (usual_width(rows) or max((len(row.cells) for row in rows), default=0)))
    if options.header_row == 0 or not rows:
        return none
    if options.header_row:
        for row in rows:
            if row.number == options.header_row:
                return row
        raise MarieError(f"its row {options.header_row} is empty, so --header-row cannot be that")
    if named := named_header(rows, options):
        return named
    full = max(len(row.filled) for row in rows)
    first, *below = rows[next(at for at, row in enumerate(rows) if len(row.filled) * 2 > full) :]
    return first if full > 1 and _could_be_labels(first) and _stands_out(first, below) else none


def named_header(rows: Sequence[Cells], options: Options) -> Cells | None:
    """The row with the most names that are usual for columns, or that the user gave."""
    given = {column_names.squashed(name) for name in options.columns.values() if name and not name.isdigit()}
    repeats = Counter(cell for row in {tuple(row.filled) for row in rows} for cell in set(row))
    best, most, records = None, 0.0, 0
    for row in rows:
        labels = [cell for cell in row.filled if len(cell) < 60 and repeats[cell] <= 2]
        sure = sum(
            column_names.squashed(cell) in given or column_names.suggests(cell, exact=True) for cell in labels
        )
        likely = sum(column_names.suggests(cell) and not is_picture(cell) for cell in labels)
        if not _could_be_labels(row, some_numbers=sure > 1):
            records += 1
        # Below other rows it takes more to be a header, since a caption too may be the word "Photo".
        elif sure > (records > 2) or (likely > 1 and not records):
            score = sure + likely + len(row.filled) / 100
            if score > most and (len(row.filled) > 1 or _heads_one_column(row, rows, given)):
                best, most = row, score
    return best


def _heads_one_column(row: Cells, rows: Sequence[Cells], given: set[str]) -> bool:
    name = row.filled[0]
    is_caption = column_names.squashed(name) in given or column_names.suggests(
        name, "caption", "title", exact=True
    )
    return is_caption and row in rows[:3]


def _could_be_labels(row: Cells, *, some_numbers: bool = False) -> bool:
    return some_numbers or not any(
        is_number(cell) or is_picture(cell) or is_address(cell) or word_count(cell) > 7 for cell in row.filled
    )


def _stands_out(first: Cells, below: Sequence[Cells]) -> bool:
    """Whether some column holds values of another shape than its first."""
    for at, label in enumerate(first.cells):
        values = [row.cells[at] for row in below if at < len(row.cells) and row.cells[at].strip()]
        if values and label.strip():
            coded = all(re.search(r"\d", value) or is_picture(value) for value in values)
            if coded and not re.search(r"\d", label):
                return True
            if word_count(label) <= 2 and mean(map(word_count, values)) >= word_count(label) + 2.5:
                return True
    return False


def _column_names(labels: list[str], width: int) -> list[str]:
    """Distinct names, which are the same whatever the header's case and spacing."""
    columns: dict[str, None] = {}
    for number, label in enumerate(labels + [""] * (width - len(labels)), 1):
        name = " ".join(tidy(label).lower().split()) or f"column {number}"
        while name in columns:
            name = f"{name} {number}"
        columns[name] = None
    return list(columns)
