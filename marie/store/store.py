"""The captions, and all that is derived from them, changed together in one transaction."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from sqlite3 import Connection
from typing import Any, NamedTuple
from zlib import crc32

from pyroaring import BitMap

from marie.errors import MarieError
from marie.store import postings
from marie.store.database import Database
from marie.store.records import COLUMNS, Record, storable, storable_path
from marie.store.snapshot import Snapshot
from marie.store.state import State, read_state

RETIRED_KEPT = 10_000  # results stay readable until this many captions have been replaced or removed
_MOST_ROWS = 1 << 32  # what a roaring bitmap can hold
_PAGE = 500


class Origin(NamedTuple):
    """The file or folder that a caption was read from, and a fingerprint of what was read."""

    source: str
    fingerprint: str


class Derived(NamedTuple):
    """A record with its encoded meaning and its terms."""

    record: Record
    meaning: bytes
    terms: Sequence[str]


class Change:
    """One write transaction."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.state = State.load(connection)
        self.state.version += 1

    def put(self, entries: Sequence[Derived]) -> None:
        """Add records, or replace those of the same id, which keep their position and origin."""
        rows = range(self.state.next_row, self.state.next_row + len(entries))
        if rows.stop > _MOST_ROWS:
            raise MarieError("This library has used up its row numbers. Export it, and index that afresh.")
        self.state.next_row = rows.stop
        columns, values = f"{COLUMNS}, digest, row", "?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9"
        for row, (record, meaning, _) in zip(rows, entries, strict=True):
            self._retire(record.id)
            self.connection.execute(
                f"INSERT INTO captions ({columns}) VALUES ({values}) "
                f"ON CONFLICT (id) DO UPDATE SET ({columns}) = ({values})",
                (*record, digest(record.text), row),
            )
            self.connection.execute("INSERT OR REPLACE INTO meanings VALUES (?, ?)", (row, meaning))
            self.state.live.add(row)
        inverted = postings.invert((row, entry.terms) for row, entry in zip(rows, entries, strict=True))
        for chunk, posted in inverted.items():
            postings.add(self.connection, chunk, posted)

    def remove(self, id: str) -> bool:
        self._retire(id)
        return bool(self.connection.execute("DELETE FROM captions WHERE id = ?", (id,)).rowcount)

    def set_origin(self, id: str, origin: Origin) -> None:
        name = storable_path(origin.source)
        self.connection.execute("INSERT OR IGNORE INTO sources (name) VALUES (?)", (name,))
        self.connection.execute(
            "UPDATE captions SET source = (SELECT source FROM sources WHERE name = ?), fingerprint = ? "
            "WHERE id = ?",
            (name, storable(origin.fingerprint), id),
        )

    def remember(self, source: str, options: Mapping[str, Any]) -> None:
        """Keep the flags with which a source was read."""
        self.connection.execute(
            "INSERT INTO sources (name, options) VALUES (?1, ?2) "
            "ON CONFLICT (name) DO UPDATE SET options = ?2",
            (storable_path(source), json.dumps(options) if options else None),
        )

    def outdate(self, rows: Iterable[int]) -> None:
        """Mark rows to be derived again."""
        if outdated := BitMap(rows) & self.state.live:
            self.state.stale |= outdated
            self.state.meanings_kept = False

    def forget(self, *, keep: int) -> None:
        """Drop what is left of retired rows, but for the latest `keep`."""
        execute = self.connection.execute
        newest = "SELECT version FROM retired ORDER BY version DESC LIMIT 1 OFFSET ?"
        if found := execute(newest, (keep,)).fetchone():
            self.state.horizon = max(self.state.horizon, found[0])
            execute("DELETE FROM meanings WHERE row IN (SELECT row FROM retired WHERE version <= ?)", found)
            execute("DELETE FROM retired WHERE version <= ?", found)
            retired = BitMap(row for (row,) in execute("SELECT row FROM retired"))
            postings.keep_only(self.connection, postings.chunks_of(self.state.live | retired))

    def start_afresh(self, stamp: str, *, keep_meanings: bool = False) -> None:
        """Outdate every row. The new ones start a chunk, so the old postings can be dropped whole."""
        self.state.meanings_kept = keep_meanings and (self.state.meanings_kept or not self.state.stale)
        self.state.stamp = stamp
        self.state.stale = self.state.live.copy()
        self.state.next_row += -self.state.next_row % postings.CHUNK

    def purge(self) -> None:
        """Drop all derived data but that of the captions as they are now."""
        self.state.horizon = self.state.version
        self.connection.execute("DELETE FROM retired")
        self.connection.execute("DELETE FROM meanings WHERE row NOT IN (SELECT row FROM captions)")
        postings.keep_only(self.connection, postings.chunks_of(self.state.live))

    def _retire(self, id: str) -> None:
        if found := self.connection.execute("SELECT row FROM captions WHERE id = ?", (id,)).fetchone():
            self.connection.execute(
                f"INSERT OR REPLACE INTO retired SELECT row, ?, {COLUMNS} FROM captions WHERE id = ?",
                (self.state.version, id),
            )
            self.state.live.discard(found[0])
            self.state.stale.discard(found[0])


class Store:
    """Reads of the captions as they are now, snapshots, and changes."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self._latest: Snapshot | None = None

    def snapshot(self) -> Snapshot:
        """The present. Until the next write it is the same object, with its cache of postings."""
        latest = self._latest
        with self.database.reading() as connection:
            if not latest or read_state(connection, "identity, version") != (
                latest.library_id,
                latest.version,
            ):
                latest = self._latest = Snapshot(self.database, State.load(connection))
        return latest

    @contextmanager
    def change(self) -> Iterator[Change]:
        with self.database.writing() as connection:
            change = Change(connection)
            change.forget(keep=RETIRED_KEPT)
            yield change
            change.state.save(connection)

    def last_lesson(self) -> int:
        """The version at which the library was last taught something."""
        with self.database.reading() as connection:
            return int(read_state(connection, "lessons")[0])

    def recount(self) -> None:
        """Work out the live rows from the captions alone, whatever has become of the stored set."""
        with self.database.writing() as connection:
            live = BitMap(row for (row,) in connection.execute("SELECT row FROM captions"))
            connection.execute(
                "UPDATE state SET live = ?1, stale = ?1, version = version + 1, next_row = max(next_row, ?2)",
                (live.serialize(), live.max() + 1 if live else 0),
            )

    def record(self, id: str) -> Record | None:
        with self.database.reading() as connection:
            found = connection.execute(f"SELECT {COLUMNS} FROM captions WHERE id = ?", (storable(id),))
            return next((Record(*columns) for columns in found), None)

    def records(self) -> Iterator[Record]:
        """All, in order of arrival."""
        return (Record(*columns) for columns in self._paged(COLUMNS, "TRUE"))

    def ids_from(self, source: str) -> Iterator[str]:
        """The ids of the captions that came from a source."""
        condition = "source = (SELECT source FROM sources WHERE name = ?)"
        return (id for (id,) in self._paged("id", condition, storable_path(source)))

    def rows_with_text(self, text: str) -> BitMap:
        select = "SELECT row FROM captions WHERE digest = ? AND text = ?"
        with self.database.reading() as connection:
            return BitMap(row for (row,) in connection.execute(select, (digest(text), storable(text))))

    def stored_meaning(self, text: str) -> bytes | None:
        """The encoded meaning of some caption that has this text and is up to date."""
        select = "SELECT row, meaning FROM captions JOIN meanings USING (row) WHERE digest = ? AND text = ?"
        with self.database.reading() as connection:
            stale = self.snapshot().stale
            with closing(connection.execute(select, (digest(text), text))) as found:
                return next((meaning for row, meaning in found if row not in stale), None)

    def origin(self, id: str) -> Origin | None:
        select = "SELECT name, fingerprint FROM captions JOIN sources USING (source) WHERE id = ?"
        with self.database.reading() as connection:
            found = connection.execute(select, (storable(id),)).fetchone()
        return Origin(os.fsdecode(found[0]), found[1]) if found else None

    def sources(self) -> list[str]:
        """The names of the sources that still have captions."""
        select = "SELECT name FROM sources s WHERE EXISTS (SELECT 1 FROM captions WHERE source = s.source)"
        with self.database.reading() as connection:
            return [os.fsdecode(name) for (name,) in connection.execute(select)]

    def remembered(self) -> dict[str, Any]:
        """The flags of each source that was read with some."""
        if self.database.format == 1:
            return {}
        with self.database.reading() as connection:
            found = connection.execute("SELECT name, options FROM sources WHERE json_valid(options)")
            return {os.fsdecode(name): json.loads(options) for name, options in found}

    def fingerprints(self, source: str) -> dict[str, str]:
        """The fingerprint of each caption that came from a source, by id."""
        select = "SELECT id, fingerprint FROM captions JOIN sources USING (source) WHERE name = ?"
        with self.database.reading() as connection:
            return dict(connection.execute(select, (storable_path(source),)))

    def _paged(self, columns: str, condition: str, *values: object) -> Iterator[tuple[Any, ...]]:
        """No transaction stays open between pages, so the caller may write."""
        select = (
            f"SELECT position, {columns} FROM captions WHERE {condition} AND position > ? "
            f"ORDER BY position LIMIT {_PAGE}"
        )
        position = 0
        while True:
            with self.database.reading() as connection:
                page = connection.execute(select, (*values, position)).fetchall()
            if not page:
                return
            position = page[-1][0]
            yield from (found[1:] for found in page)


def digest(text: str) -> int:
    return crc32(storable(text).encode())
