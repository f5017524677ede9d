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
    part: str = ""  # of its file, such as "sheet Harbour"
    format: str = ""  # if it is a known one. Its rows then have their values under the names of the roles
    aside: bool = False  # the format is known to describe no photo, as an album's record is
    packed: bool = False  # it is one of a zip's files, and may fail alone
    markup: bool = False  # it is XML
    name: str = ""  # in its database, whose other tables may be indexed as well
