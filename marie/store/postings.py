"""Which rows bear a term? One roaring bitmap for each term in each chunk of 65,536 rows.

The table is ordered by chunk first, so a write touches only the last chunk, however large the library.
Rows are only ever added: a reader leaves out those that are no longer live.
"""

from collections.abc import Iterable, Iterator, Mapping
from sqlite3 import Connection

from pyroaring import AbstractBitMap, BitMap

from marie.store.encoding import decode_rows, encode_rows

CHUNK = 1 << 16
_LAST_CHARACTER = "\U0010ffff"


def chunks_of(rows: AbstractBitMap) -> list[int]:
    """The chunks that hold any of the rows."""
    spanned = range(rows.min() // CHUNK, rows.max() // CHUNK + 1) if rows else ()
    return [chunk for chunk in spanned if rows.range_cardinality(chunk * CHUNK, (chunk + 1) * CHUNK)]


def invert(terms_by_row: Iterable[tuple[int, Iterable[str]]]) -> dict[int, dict[str, list[int]]]:
    """For each chunk, the rows of each term."""
    chunks: dict[int, dict[str, list[int]]] = {}
    for row, terms in terms_by_row:
        posted = chunks.setdefault(row // CHUNK, {})
        for term in terms:
            if term in posted:
                posted[term].append(row)
            else:
                posted[term] = [row]
    return chunks


def add(connection: Connection, chunk: int, posted: Mapping[str, list[int]]) -> None:
    # Not merged by an SQL function: sqlite3 would report a Ctrl-C inside one as a failure of the database.
    select = "SELECT rows FROM postings WHERE chunk = ? AND term = ?"
    for term in sorted(posted):
        rows = BitMap(posted[term])
        if stored := connection.execute(select, (chunk, term)).fetchone():
            rows |= decode_rows(stored[0])
        connection.execute("REPLACE INTO postings VALUES (?, ?, ?)", (chunk, term, encode_rows(rows)))


def find(connection: Connection, chunks: Iterable[int], term: str) -> BitMap:
    rows = BitMap()
    select = f"SELECT rows FROM postings WHERE chunk IN ({','.join(map(str, chunks))}) AND term = ?"
    for (stored,) in connection.execute(select, (term,)):
        rows |= decode_rows(stored)
    return rows


def scan(connection: Connection, chunk: int, prefix: str) -> Iterator[tuple[str, BitMap]]:
    """The terms of one chunk that start with the prefix, and their rows."""
    select = "SELECT term, rows FROM postings WHERE chunk = ? AND term BETWEEN ? AND ?"
    for term, stored in connection.execute(select, (chunk, prefix, prefix + _LAST_CHARACTER)):
        yield term, decode_rows(stored)


def terms(connection: Connection, chunk: int, prefix: str) -> list[str]:
    """The terms of one chunk that start with the prefix."""
    select = "SELECT term FROM postings WHERE chunk = ? AND term BETWEEN ? AND ?"
    return [term for (term,) in connection.execute(select, (chunk, prefix, prefix + _LAST_CHARACTER))]


def keep_only(connection: Connection, chunks: Iterable[int]) -> None:
    """Delete the other chunks."""
    keep, chunk = set(chunks), -1
    following = "SELECT min(chunk) FROM postings WHERE chunk > ?"
    while (chunk := connection.execute(following, (chunk,)).fetchone()[0]) is not None:
        if chunk not in keep:
            connection.execute("DELETE FROM postings WHERE chunk = ?", (chunk,))
