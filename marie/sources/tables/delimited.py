"""CSV with any separator, and plain text with a caption a line."""

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice

from marie import limits
from marie.sources.common.cells import is_picture
from marie.sources.common.options import Options
from marie.sources.common.streams import Text, too_long
from marie.sources.tables import column_names
from marie.sources.tables.headers import SAMPLE, Cells, named_header, named_rows, usual_width
from marie.sources.tables.table import Row, Skipped

Line = tuple[int, str | None]

_DELIMITERS = "\t,;|^~"
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t]*\s*', re.IGNORECASE)  # Excel's
_HEADINGS = ("caption", "captions", "description", "descriptions", "text")
_RETRIED_LINES = 50
_WHOLE_LINE = "\udc01"  # a separator that decoded text cannot hold, for a table of one column
_NUL = "\udc00"  # stands in for NUL, which Python 3.10's csv refuses


def delimited_rows(text: Text, options: Options, *, tabular: bool) -> Iterator[Row | Skipped]:
    """`tabular` is for a file whose name says that it is a table; any other has to look like one."""
    start = list(islice(text.lines(), SAMPLE * 4))
    declared = _DECLARATION.fullmatch(start[0][1] or "") if start else None
    delimiter = options.delimiter or (declared[1] if declared else _delimiter(start, options, tabular))
    lines = islice(text.lines(), 1 if declared else 0, None)
    if delimiter or tabular:
        return named_rows(_grid(lines, delimiter or _WHOLE_LINE), options, unit="line", delimited=True)
    return _plain_rows(lines)


def _plain_rows(lines: Iterable[Line]) -> Iterator[Row | Skipped]:
    for number, line in lines:
        if line is None:
            yield Skipped(f"line {number}", too_long())
        elif line.strip() and not (number == 1 and line.strip().lower() in _HEADINGS):
            yield Row(f"line {number}", {"text": line})


def _delimiter(lines: list[Line], options: Options, tabular: bool) -> str | None:
    """The separator that yields a header, or else the most regular rows. None for a single column."""
    best, most = None, 0.0
    for delimiter in (*_DELIMITERS, _WHOLE_LINE):
        if delimiter != _WHOLE_LINE and not any(delimiter in line for _, line in lines if line):
            continue
        rows = [row for row in _grid(lines, delimiter) if isinstance(row, Cells) and row.filled][:SAMPLE]
        header = named_header(rows, options)
        if delimiter == _WHOLE_LINE:
            return None if header and header is rows[0] and most < 2 else best
        width = usual_width(rows) or max((len(row.cells) for row in rows), default=0)
        score = sum(len(row.cells) == width for row in rows) / len(rows) if width > 1 else 0
        if header and len(header.cells) > 1 and (tabular or _convinces(header, rows[0], width)):
            score += 2 + len(header.filled) / 100
        elif score < 0.7 or not (_separates(rows, delimiter) or (tabular and not _punctuates(rows))):
            continue
        if score > most:
            best, most = delimiter, score
    return best


def _convinces(header: Cells, first: Cells, width: int) -> bool:
    """Whether this is a header, and not a caption such as "Image, taken at dusk"."""
    spaced = header.cells[1].startswith(" ") and sum(map(column_names.suggests, header.filled)) < 2
    return not spaced and (header is first or len(header.cells) == width)


def _separates(rows: list[Cells], delimiter: str) -> bool:
    """Whether the separator is one that sentences lack, or sets off the names of pictures."""
    return delimiter in "\t|" or all(is_picture(row.cells[0].strip()) for row in rows[1:] or rows)


def _punctuates(rows: list[Cells]) -> bool:
    """Whether the supposed separator is only the comma of sentences."""
    return all(" " in row.cells[0] and all(cell.startswith(" ") for cell in row.cells[1:]) for row in rows)


def _grid(lines: Iterable[Line], delimiter: str) -> Iterator[Cells | Skipped]:
    """The rows. A stray quotation mark costs at most its own line, not those that it would swallow."""
    csv.field_size_limit(max(csv.field_size_limit(), limits.ROW_CHARACTERS))
    feed = _Feed(lines)
    reader = csv.reader(feed, delimiter=delimiter, strict=True)
    while (first := feed.begin()) is not None:
        number, line = first
        if line is None:
            yield Skipped(f"line {number}", too_long())
            feed.drop_first()
            continue
        try:
            if f'{delimiter} "' in line:
                cells = next(csv.reader(feed, delimiter=delimiter, strict=True, skipinitialspace=True))
            else:
                cells = next(reader)
            if len(cells) > limits.COLUMNS and not any(cells[limits.COLUMNS :]):
                del cells[limits.COLUMNS :]  # a spreadsheet may save all its empty columns
            yield Cells(number, [cell.replace(_NUL, "\0") for cell in cells] if feed.had_nul else cells)
        except csv.Error:
            feed.drop_first()
            yield _loose_cells(number, line.rstrip("\r\n"), delimiter)


def _loose_cells(number: int, line: str, delimiter: str) -> Cells | Skipped:
    """A line whose quotation marks are not CSV's, as in: 7,"Big Ben" at dusk."""
    end = re.escape(delimiter)
    quoted = re.compile(rf' *"(.*?)" *(?={end}|$)')
    cells, at = [], 0
    while at <= len(line):
        stop = stop if (stop := line.find(delimiter, at)) >= 0 else len(line)
        cell = line[at:stop]
        if cell.lstrip().startswith('"') and (cell.count('"') % 2 or cell.rstrip().endswith('"')):
            if not (match := quoted.match(line, at)):
                return Skipped(f"line {number}", "a quotation mark is never closed")
            cell, stop = match[1].replace('""', '"'), match.end()
        cells.append(cell)
        at = stop + 1
    return Cells(number, cells)


class _Feed:
    """Lines for csv.reader. It remembers those of the row being read, so that they can be read again."""

    def __init__(self, lines: Iterable[Line]) -> None:
        self._lines = iter(lines)
        self._waiting: deque[Line] = deque()
        self._taken: list[Line] = []
        self._size = 0
        self.had_nul = False
        self._spoilt = 0  # the last line that a failed row reached

    def begin(self) -> Line | None:
        """Start a row, and return its first line."""
        self._taken, self._size = [], 0
        if not self._waiting:
            self._waiting.extend(islice(self._lines, 1))
        return self._waiting[0] if self._waiting else None

    def drop_first(self) -> None:
        if self._taken:
            self._spoilt = max(self._spoilt, self._taken[-1][0])
        self._waiting.extendleft(reversed(self._taken))
        self._waiting.popleft()

    def __iter__(self) -> "_Feed":
        return self

    def __next__(self) -> str:
        self._taken.append(self._waiting.popleft() if self._waiting else next(self._lines))
        number, line = self._taken[-1]
        # Lines that are read again get less rope, or stray quotation marks would take quadratic time.
        retried = number <= self._spoilt and len(self._taken) > _RETRIED_LINES
        if line is None or retried or self._size > limits.ROW_CHARACTERS:
            raise StopIteration
        self._size += len(line)
        if "\0" not in line:
            return line
        self.had_nul = True
        return line.replace("\0", _NUL)
