"""Writes postings as a log-structured merge tree does: a batch is a new segment, and segments are merged.

A write thus reads nothing for each term, and a posting is copied only a few times in its life. Only the
latest segments are merged, so each holds a range of rows. One that is sealed is never merged again.
"""

from array import array
from collections.abc import Iterable, Sequence
from sqlite3 import Connection
from typing import NamedTuple

from pyroaring import AbstractBitMap, BitMap

from marie.store.encoding import damaged_index, decode_rows, encode_rows
from marie.store.sqlite.inverted.runs import END, UNREADABLE

try:
    from marie.store.sqlite.inverted._runs import merge, seek
except ImportError:
    from marie.store.sqlite.inverted.runs import merge, seek

# A segment is merged with all after it once they are together so many times its size.
WHILE_WRITING = 8  # which copies little
AT_REST = 2  # which leaves a search few segments to look in
SEALED_BYTES = 128 << 20  # this bounds a merge, and so a transaction
BLOCK_BYTES = 4000  # two to a page
_MOST_PLAIN_ROWS = 32
_BLOCKS_AT_ONCE = 256  # of each segment in a merge, which bounds its memory


class Segment(NamedTuple):
    number: int
    start: int
    stop: int
    size: int


def append(connection: Connection, rows: range, runs: Sequence[bytes]) -> None:
    """Add a segment for some new rows, from runs that number them from 0."""
    number = create(connection, rows)
    fill(connection, number, runs, rows.start)
    combine(connection, due(connection, WHILE_WRITING))


def create(connection: Connection, rows: range) -> int:
    insert = "INSERT INTO segments (start, stop) VALUES (?, ?)"
    return connection.execute(insert, (rows.start, rows.stop)).lastrowid or 0


def fill(connection: Connection, segment: int, runs: Sequence[bytes], shift: int = 0) -> None:
    """Add to a segment some runs whose terms follow all that it has."""
    try:
        blocks = merge(runs, shift, _MOST_PLAIN_ROWS, _bitmap, BLOCK_BYTES)
    except ValueError as error:
        raise damaged_index(UNREADABLE) from error
    connection.executemany(f"INSERT INTO postings (segment, last, entries) VALUES ({segment}, ?, ?)", blocks)
    size = sum(len(block) for _, block in blocks)
    connection.execute("UPDATE segments SET size = size + ? WHERE segment = ?", (size, segment))


def due(connection: Connection, growth: int) -> list[Segment]:
    """The latest segments, if some are due to be merged."""
    latest = _segments(connection, "NOT sealed")
    total = sum(segment.size for segment in latest)
    for at, segment in enumerate(latest[:-1]):
        if total >= min(growth * segment.size, SEALED_BYTES):
            return latest[at:]
        total -= segment.size
    return []


def combine(connection: Connection, segments: Sequence[Segment]) -> None:
    """Replace some segments by one. Their blocks go as they are read, so the new ones reuse their pages."""
    if not segments:
        return
    merged = create(connection, range(segments[0].start, segments[-1].stop))
    readers = [_Reader(connection, segment.number) for segment in segments]
    while readers := [reader for reader in readers if reader.read_on()]:
        reached = min(reader.reached for reader in readers)
        fill(connection, merged, [reader.take(reached) for reader in readers])
    _delete(connection, segments)
    if sum(segment.size for segment in segments) >= SEALED_BYTES:
        seal(connection)


def seal(connection: Connection) -> None:
    """Keep the segments that there are apart from all later ones."""
    connection.execute("UPDATE segments SET sealed = TRUE WHERE NOT sealed")


def keep_only(connection: Connection, rows: AbstractBitMap) -> None:
    """Delete the segments that hold none of the rows."""
    every = _segments(connection, "TRUE")
    _delete(connection, (each for each in every if not rows.range_cardinality(each.start, each.stop)))


class _Reader:
    """Empties a segment, in the order of its terms."""

    def __init__(self, connection: Connection, segment: int) -> None:
        self._connection = connection
        self._segment = segment
        self._run = b""
        self.reached = b""  # every entry up to this term has been read

    def read_on(self) -> bool:
        """Whether there is anything more to take."""
        if self.reached != END and len(self._run) < _BLOCKS_AT_ONCE * BLOCK_BYTES // 2:
            select = """
                SELECT block, CAST(last AS BLOB), CAST(entries AS BLOB) FROM postings
                WHERE segment = ? ORDER BY last LIMIT ?
            """
            blocks = self._connection.execute(select, (self._segment, _BLOCKS_AT_ONCE)).fetchall()
            self._connection.executemany("DELETE FROM postings WHERE block = ?", (row[:1] for row in blocks))
            self._run += b"".join(entries for _, _, entries in blocks)
            self.reached = blocks[-1][1] if len(blocks) == _BLOCKS_AT_ONCE else END
        return bool(self._run) or self.reached != END

    def take(self, last: bytes) -> bytes:
        """The entries up to and including a term."""
        try:
            at = seek(self._run, last + b"\0")
        except ValueError as error:
            raise damaged_index(UNREADABLE) from error
        if last == self.reached and at < len(self._run):  # or the merge would never get further
            raise damaged_index("a block of postings is out of order")
        taken, self._run = self._run[:at], self._run[at:]
        return taken


def _bitmap(plain: bytes, bitmaps: list[bytes]) -> bytes:
    rows = BitMap(array("I", plain), optimize=False)
    for bitmap in bitmaps:
        rows |= decode_rows(bitmap)
    return encode_rows(rows)


def _segments(connection: Connection, condition: str) -> list[Segment]:
    select = f"SELECT segment, start, stop, size FROM segments WHERE {condition} ORDER BY start"
    found = [Segment(*columns) for columns in connection.execute(select)]
    if not all(isinstance(value, int) and value >= 0 for segment in found for value in segment):
        raise damaged_index("a segment of postings is wrongly described")
    return found


def _delete(connection: Connection, segments: Iterable[Segment]) -> None:
    for segment in segments:
        connection.execute("DELETE FROM postings WHERE segment = ?", (segment.number,))
        connection.execute("DELETE FROM segments WHERE segment = ?", (segment.number,))
