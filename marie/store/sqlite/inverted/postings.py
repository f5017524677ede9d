"""Which rows bear a term? Reads the segments that segments.py writes.

A segment is the run of a range of rows, cut into blocks that are filed under their last terms. Rows are
only ever added: a reader leaves out those that are no longer live. Each function takes `since`, the first
row that matters, and passes over the segments that end before it.
"""

from array import array
from collections.abc import Iterable, Iterator
from functools import reduce
from operator import ior
from sqlite3 import Connection, OperationalError

from pyroaring import BitMap

from marie.store.encoding import damaged_index, decode_rows
from marie.store.sqlite.inverted.runs import END, UNREADABLE, entry

try:
    from marie.store.sqlite.inverted._runs import entries
except ImportError:
    from marie.store.sqlite.inverted.runs import entries

CHUNK = 1 << 16  # formats 1 and 2 kept a bitmap for each term in each chunk of so many rows

_FIRST_BLOCK = "SELECT {} FROM postings WHERE segment = s.segment AND last >= {} ORDER BY last LIMIT 1"
_ONE_TERM = f"SELECT ({_FIRST_BLOCK.format('entries', '?1')}) FROM segments s WHERE stop > ?3"
_MANY_TERMS = f"""
    SELECT entries FROM segments s CROSS JOIN postings USING (segment)
    WHERE stop > ?3 AND last BETWEEN ?1 AND coalesce(({_FIRST_BLOCK.format("last", "?2")}), ?2)
"""


def find(connection: Connection, since: int, term: str) -> BitMap:
    """The rows that bear a term."""
    key = term.encode()
    parts = [as_rows(is_bitmap, rows) for _, is_bitmap, rows in _entries(connection, since, key, key)]
    return reduce(ior, parts) if parts else BitMap()


def scan(connection: Connection, since: int, prefix: str) -> Iterator[tuple[str, BitMap]]:
    """The terms that start with the prefix, and their rows. A term comes once for each of its segments."""
    key = prefix.encode()
    for term, is_bitmap, rows in _entries(connection, since, key, key + END):
        yield term, as_rows(is_bitmap, rows)


def terms(connection: Connection, since: int, prefix: str) -> set[str]:
    """The terms that start with the prefix."""
    key = prefix.encode()
    return {term for term, _, _ in _entries(connection, since, key, key + END)}


def as_rows(is_bitmap: bool, rows: bytes) -> BitMap:
    return decode_rows(rows) if is_bitmap else BitMap(array("I", rows), optimize=False)


def read_block(block: bytes, low: bytes = b"", high: bytes = END) -> list[tuple[str, bool, bytes]]:
    try:
        return entries(block, low, high)
    except (ValueError, TypeError, AttributeError) as error:
        raise damaged_index(UNREADABLE) from error


def _entries(
    connection: Connection, since: int, low: bytes, high: bytes
) -> Iterator[tuple[str, bool, bytes]]:
    blocks: Iterable[tuple[bytes | None]]
    try:
        blocks = connection.execute(_ONE_TERM if low == high else _MANY_TERMS, (low, high, since))
    except OperationalError as error:
        if "no such table: segments" not in str(error):
            raise
        blocks = _unmigrated(connection, since, low, high)
    for (block,) in blocks:
        if block is not None:
            yield from read_block(block, low, high)


def _unmigrated(connection: Connection, since: int, low: bytes, high: bytes) -> Iterator[tuple[bytes]]:
    """The postings of an older format, as blocks of one entry."""
    (last,) = connection.execute("SELECT coalesce(max(chunk), 0) FROM postings").fetchone()
    select = """
        SELECT CAST(term AS BLOB), CAST(rows AS BLOB) FROM postings
        WHERE chunk = ? AND term BETWEEN CAST(? AS TEXT) AND CAST(? AS TEXT)
    """
    for chunk in range(since // CHUNK, last + 1):
        for term, rows in connection.execute(select, (chunk, low, high)):
            yield (entry(term, True, rows),)
