"""What every reader of a file of captions gives: rows of named values."""

from collections.abc import Iterator
from typing import Any, NamedTuple


class Row(NamedTuple):
    place: str  # such as "line 7"
    values: dict[str, Any]


class Skipped(NamedTuple):
    """A row that is left out."""

    place: str
    why: str
    damaged: bool = True  # False for what was never a record, such as a row of totals


class Table(NamedTuple):
    rows: Iterator[Row | Skipped]
    sheet: str = ""
