"""Which record does a row of a table give? For a row that was read before, the library says.

A row's mark is a hash of all that decides its record: its values, where its picture is now, the columns and
flags with which it is read, and the code that reads it. The mark is stored with the caption, and goes if
anything else changes that. So a caption that has a row's mark is what the row would give, but for its id.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from hashlib import blake2b
from pathlib import Path
from typing import NamedTuple

from msgspec import Struct

from marie.caption import Caption
from marie.errors import MarieError
from marie.index.stamp import stamp
from marie.sources.common.report import reason
from marie.sources.sync.identity import MADE_UP_LENGTH, content_id
from marie.sources.tables.rows import MappedRows
from marie.sources.tables.table import Row, Skipped
from marie.store.records import Record, storable
from marie.store.store import Held, Store

_STEP_ROWS, _STEP_CHARACTERS = 500, 1_000_000  # looked up in the library at once
_READERS = ("sources", "caption.py", "limits.py", "store/records.py")


class Taken(Struct, gc=False):
    """A row's record, under the id that it asks for."""

    record: Record
    made_up: bool  # the row has no id of its own
    mark: int | None
    caption: Caption | None  # unless the library had the record


class Step(NamedTuple):
    """Some rows: the place of each, and what it gave, which is None if it has no words."""

    outcomes: list[tuple[str, Taken | Skipped | None]]
    held: dict[str, Held]  # the captions that had their marks, by id


# A row, its mark, its own id, its image as written, and where that is.
_Marked = tuple[Row | Skipped, int | None, str, str, str | None]


class Marker:
    """Takes the rows of one table. Without a store, each is read in full."""

    def __init__(self, reading: MappedRows, prefix: str, store: Store | None, *, piped: bool) -> None:
        self._reading = reading
        self._prefix = prefix
        self._store = store
        self._piped = piped
        self._columns = -1  # how many had been chosen when the hash was begun
        self._hash = blake2b()

    def steps(self) -> Iterator[Step]:
        """If the table breaks off, the rows before that are given first."""
        rows: list[_Marked] = []
        size = 0
        try:
            for row in self._reading.rows():
                written = repr(row.values) if isinstance(row, Row) else ""
                rows.append(self._marked(row, written))
                if len(rows) == _STEP_ROWS or (size := size + len(written)) > _STEP_CHARACTERS:
                    yield self._step(rows)
                    rows, size = [], 0
        except (MarieError, OSError):
            yield self._step(rows)
            raise
        yield self._step(rows)

    def _marked(self, row: Row | Skipped, written: str) -> _Marked:
        if isinstance(row, Skipped):
            return row, None, "", "", None
        try:
            id, image, place = self._reading.names(row.values)
        except MarieError as error:
            return Skipped(row.place, reason(error)), None, "", "", None
        if self._columns != len(self._reading.columns):
            self._columns = len(self._reading.columns)
            manner = _readers(), self._reading.manner(), self._prefix, self._piped
            self._hash = blake2b(ascii(manner).encode(), digest_size=8)
        hash = self._hash.copy()
        hash.update(f"{written}{place!r}".encode())
        return row, int.from_bytes(hash.digest(), "little", signed=True), id, image, place

    def _step(self, rows: list[_Marked]) -> Step:
        found = self._store.marked([row[1] for row in rows if row[1] is not None]) if self._store else {}
        outcomes = [(each[0].place, self._take(each, found.get(each[1]))) for each in rows]
        return Step(outcomes, {held.record.id: held for held in found.values()})

    def _take(self, marked: _Marked, held: Held | None) -> Taken | Skipped | None:
        row, mark, own_id, image, place = marked
        if isinstance(row, Skipped):
            return row
        # A picture's name outlasts an edit of its caption. Piped rows have no file to be edited in.
        name = own_id or ("" if self._piped else image)
        if held:
            record = held.record
            id = self._prefix + name if name else record.id[: len(self._prefix) + MADE_UP_LENGTH]
            return Taken(
                record if id == record.id else record._replace(id=storable(id)), not own_id, mark, None
            )
        try:
            caption = self._reading.caption(row.values)
            if not (caption.text or caption.keywords or (own_id and self._reading.is_exported(row.values))):
                return None
            id = self._prefix + (name or content_id(caption))
            if (id, place) != (caption.id, caption.image):
                caption = replace(caption, id=id, image=place)
            return Taken(Record.of(caption), not own_id, mark, caption)
        except MarieError as error:
            return Skipped(row.place, reason(error))


@cache
def _readers() -> str:
    """A fingerprint of the code and data that turn a row into a record."""
    hash = blake2b(stamp().encode())
    for top in (Path(__file__).parents[2] / name for name in _READERS):
        for file in sorted([*top.rglob("*.py"), *top.rglob("*.txt")]) if top.is_dir() else [top]:
            hash.update(file.read_bytes())
    return hash.hexdigest()
