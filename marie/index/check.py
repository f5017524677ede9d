"""Verifies the file, and the captions, meanings and postings in it against each other. It changes nothing."""

from collections.abc import Iterator
from sqlite3 import Connection, DatabaseError

from pyroaring import BitMap

from marie.errors import Damaged, MarieError
from marie.index.terms import terms
from marie.store import postings
from marie.store.encoding import decode_meaning
from marie.store.lessons import LessonLog
from marie.store.records import COLUMNS, Record
from marie.store.snapshot import Snapshot
from marie.store.state import State
from marie.store.store import Store, digest
from marie.words.lexicon import Lexicon

_EXAMPLES = 3
_REMEDY = "Run `marie reindex`."
_MISTYPED = """
    SELECT 1 FROM captions WHERE (typeof(id), typeof(text), typeof(row)) != ('text', 'text', 'integer')
    UNION ALL SELECT 1 FROM definitions WHERE typeof(line) != 'text'
"""


def check_file(store: Store) -> None:
    """Raises Damaged for a fault in SQLite's pages, or in what the user gave: `reindex` can mend neither."""
    with store.database.reading() as connection:
        found = [line for (line,) in connection.execute(f"PRAGMA integrity_check({_EXAMPLES})")]
        if found != ["ok"]:
            raise DatabaseError(" ".join("; ".join(found).split()))
        if connection.execute(_MISTYPED).fetchone():
            raise DatabaseError("a value has the wrong type")
        LessonLog(store).dialect()
        for (meaning,) in connection.execute("SELECT meaning FROM accepted"):
            try:
                decode_meaning(meaning)
            except Damaged as error:
                raise DatabaseError("an accepted reading cannot be read") from error


def check_contents(store: Store, lexicon: Lexicon, *, current: bool) -> Iterator[str]:
    """`current` says that this release derived the postings, so it can work them out again to compare."""
    with store.database.reading() as connection:
        snapshot = store.snapshot()
        yield from _check_rows(connection)
        if current:
            for chunk in postings.chunks_of(snapshot.everything()):
                yield from _check_chunk(connection, snapshot, chunk, lexicon)


def _check_rows(connection: Connection) -> Iterator[str]:
    state = State.load(connection)
    rows = BitMap(row for (row,) in connection.execute("SELECT row FROM captions"))
    if rows != state.live or not state.stale <= rows or (rows and rows.max() >= state.next_row):
        yield f"The list of searchable rows does not match the captions. {_REMEDY}"
    meanings = BitMap(row for (row,) in connection.execute("SELECT row FROM meanings"))
    retired = BitMap(row for (row,) in connection.execute("SELECT row FROM retired"))
    if strays := meanings - rows - retired:
        yield f"Meanings that belong to no caption: {len(strays):,}. {_REMEDY}"


def _check_chunk(connection: Connection, snapshot: Snapshot, chunk: int, lexicon: Lexicon) -> Iterator[str]:
    """Work out the postings from the stored meanings, and compare them with the stored postings."""
    select = f"SELECT row, digest, {COLUMNS} FROM captions WHERE row >= ? AND row < ?"
    expected: dict[str, BitMap] = {}
    ids: dict[int, str] = {}
    faults: dict[str, list[str]] = {}
    span = chunk * postings.CHUNK, (chunk + 1) * postings.CHUNK
    for row, stored_digest, *columns in connection.execute(select, span):
        record = Record(*columns)
        if stored_digest != digest(record.text):
            faults.setdefault("whose text has changed since it was parsed", []).append(record.id)
        elif row not in snapshot.stale:
            try:
                found = terms(record.caption(), snapshot.meanings([row])[0], lexicon)
            except (MarieError, LookupError, ValueError):
                faults.setdefault("whose meaning is missing or unreadable", []).append(record.id)
                continue
            ids[row] = record.id
            for term in found:
                expected.setdefault(term, BitMap()).add(row)
    if wrong := _differences(connection, chunk, expected) & BitMap(ids):
        faults["whose postings do not match their meaning"] = [ids[row] for row in wrong]
    for fault, culprits in faults.items():
        examples = ", ".join(map(repr, culprits[:_EXAMPLES]))
        yield f"Captions {fault}: {len(culprits):,}, such as {examples}. {_REMEDY}"


def _differences(connection: Connection, chunk: int, expected: dict[str, BitMap]) -> BitMap:
    wrong = BitMap()
    for term, rows in postings.scan(connection, chunk, ""):
        wrong |= rows ^ expected.pop(term, BitMap())
    return BitMap.union(wrong, *expected.values())
