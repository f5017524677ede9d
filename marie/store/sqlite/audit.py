"""Verifies the file, and the captions, meanings and postings in it against each other. It changes nothing."""

from array import array
from collections.abc import Iterator
from itertools import pairwise
from sqlite3 import Connection, DatabaseError

import numpy as np
from pyroaring import BitMap

from marie.errors import Damaged, MarieError
from marie.store.encoding import damaged_index, decode_meaning
from marie.store.records import COLUMNS, Record, digest
from marie.store.sqlite.database import Database
from marie.store.sqlite.inverted import postings
from marie.store.sqlite.lessons import FolderLessons
from marie.store.sqlite.state import State
from marie.store.store import Terms

_EXAMPLES = 3
_REMEDY = "Run `marie reindex`."
_POSTINGS_AT_ONCE = 1 << 20
_MISTYPED = """
    SELECT 1 FROM captions WHERE (typeof(id), typeof(text), typeof(row)) != ('text', 'text', 'integer')
    UNION ALL SELECT 1 FROM definitions WHERE typeof(line) != 'text'
"""


def check_file(database: Database) -> None:
    """Raises Damaged for a fault in SQLite's pages, or in what the user gave: `reindex` can mend neither."""
    with database.reading() as connection:
        found = [line for (line,) in connection.execute(f"PRAGMA integrity_check({_EXAMPLES})")]
        if found != ["ok"]:
            raise DatabaseError(" ".join("; ".join(found).split()))
        if connection.execute(_MISTYPED).fetchone():
            raise DatabaseError("a value has the wrong type")
        FolderLessons(database).dialect()
        for (meaning,) in connection.execute("SELECT meaning FROM accepted"):
            try:
                decode_meaning(meaning)
            except Damaged as error:
                raise DatabaseError("an accepted reading cannot be read") from error


def check_contents(database: Database, terms: Terms | None) -> Iterator[str]:
    """Give `terms` if this release derived the postings, so that they can be worked out again to compare."""
    with database.reading() as connection:
        state = State.load(connection)
        yield from _check_rows(connection, state)
        if terms:
            if database.format >= 3:
                _check_blocks(connection)
            yield from _check_postings(connection, state, terms)


def _check_rows(connection: Connection, state: State) -> Iterator[str]:
    rows = _rows(connection, "captions")
    if rows != state.live or not state.stale <= rows or (rows and rows.max() >= state.next_row):
        yield f"The list of searchable rows does not match the captions. {_REMEDY}"
    meanings = _rows(connection, "meanings")
    retired = _rows(connection, "retired")
    if strays := meanings - rows - retired:
        yield f"Meanings that belong to no caption: {len(strays):,}. {_REMEDY}"


def _rows(connection: Connection, table: str) -> BitMap:
    try:
        return BitMap(row for (row,) in connection.execute(f"SELECT row FROM {table}"))
    except (TypeError, OverflowError) as error:
        raise DatabaseError("a row's number cannot be read") from error


def _check_blocks(connection: Connection) -> None:
    """A term that is out of order would be missed by a search, though a scan finds it."""
    before: dict[int, str] = {}
    for segment, last, block in connection.execute(
        "SELECT segment, last, entries FROM postings ORDER BY 1, 2"
    ):
        terms = [before.get(segment, ""), *(term for term, _, _ in postings.read_block(block))]
        if terms[-1].encode() != last or any(term >= following for term, following in pairwise(terms)):
            raise damaged_index("a block of postings is out of order")
        before[segment] = terms[-1]
    spans = connection.execute("SELECT start, stop FROM segments ORDER BY start")
    bounds = [0, *(bound for span in spans for bound in span)]
    if not all(isinstance(bound, int) for bound in bounds) or bounds != sorted(bounds):
        raise damaged_index("a segment of postings is wrongly described")


def _check_postings(connection: Connection, state: State, terms: Terms) -> Iterator[str]:
    """Compare, for each row, the sum of the hashes of its terms with that of the terms that it is under."""
    select = (
        f"SELECT row, digest, meaning, {COLUMNS} FROM captions LEFT JOIN meanings USING (row) ORDER BY row"
    )
    faults: dict[str, list[int]] = {}
    rows, sums = array("I"), array("Q")
    for row, stored_digest, meaning, *columns in connection.execute(select):
        record = Record(*columns)
        if stored_digest != digest(record.text):
            faults.setdefault("whose text has changed since it was parsed", []).append(row)
        elif row in state.live and row not in state.stale:
            try:
                sums.append(sum(map(hash, terms(record.caption(), decode_meaning(meaning)))) % (1 << 64))
                rows.append(row)
            except (MarieError, LookupError, ValueError):
                faults.setdefault("whose meaning is missing or unreadable", []).append(row)
    if rows and (wrong := _wrongly_posted(connection, rows, sums)):
        faults["whose postings do not match their meaning"] = wrong
    for fault, culprits in faults.items():
        select = "SELECT id FROM captions WHERE row = ?"
        ids = [connection.execute(select, (row,)).fetchone()[0] for row in culprits[:_EXAMPLES]]
        yield f"Captions {fault}: {len(culprits):,}, such as {', '.join(map(repr, ids))}. {_REMEDY}"


def _wrongly_posted(connection: Connection, rows: "array[int]", sums: "array[int]") -> list[int]:
    checked, known, rest = BitMap(rows), np.array(rows), np.array(sums).view(np.int64)
    posted, hashes = array("I"), array("q")

    def subtract() -> None:
        np.subtract.at(rest, known.searchsorted(np.array(posted)), np.array(hashes))
        del posted[:], hashes[:]

    for term, bearers in postings.scan(connection, rows[0], ""):
        found = (bearers & checked).to_array()
        posted += found
        hashes += array("q", [hash(term)]) * len(found)
        if len(posted) > _POSTINGS_AT_ONCE:
            subtract()
    subtract()
    return [int(row) for row in known[rest != 0]]
