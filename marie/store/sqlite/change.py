"""One write transaction: the captions, and all that is derived from them, change together."""

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from sqlite3 import Connection
from typing import Any

from msgspec import msgpack
from pyroaring import BitMap

from marie.errors import MarieError
from marie.store.lessons import Lesson, Pinned, Statement
from marie.store.records import COLUMNS, Origin, Record, digest, storable, storable_path
from marie.store.selecting.rows import Rows
from marie.store.sqlite.connections import among
from marie.store.sqlite.courier import Parcel
from marie.store.sqlite.database import Database
from marie.store.sqlite.inverted import segments
from marie.store.sqlite.snapshot import FolderSnapshot, rows_with_text
from marie.store.sqlite.state import State
from marie.store.store import Change

_MOST_ROWS = 1 << 32  # what a roaring bitmap can hold
_PUT = f"""
    INSERT INTO captions ({COLUMNS}, digest, row, source, fingerprint, mark)
    VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12)
    ON CONFLICT (id) DO UPDATE SET ({COLUMNS}, digest, row) = (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9),
        source = coalesce(?10, source), fingerprint = coalesce(?11, fingerprint), mark = coalesce(?12, mark)
"""


class Transaction(Change):
    """Made by `Store.change`."""

    def __init__(self, database: Database, connection: Connection) -> None:
        self._database = database
        self.connection = connection
        self.state = State.load(connection)
        self.state.version += 1
        self._sources: dict[str, int] = {}

    def put(
        self, records: Mapping[int, Record], parcels: Iterable[bytes], origins: Mapping[str, Origin]
    ) -> int:
        if not records:
            return 0
        rows = range(self.state.next_row, self.state.next_row + max(records) + 1)
        if rows.stop > _MOST_ROWS:
            raise MarieError("This library has used up its row numbers. Export it, and index that afresh.")
        self.state.next_row = rows.stop
        replaced = self._retire([record.id for record in records.values()])
        values = [
            (*record, digest(record.text), rows[place], *self._columns(origins.get(record.id)))
            for place, record in records.items()
        ]
        self.connection.executemany(_PUT, values)
        unpacked = [msgpack.decode(parcel, type=Parcel) for parcel in parcels]
        meanings = sorted((rows[place], meaning) for parcel in unpacked for place, meaning in parcel.meanings)
        self.connection.executemany("INSERT OR REPLACE INTO meanings VALUES (?, ?)", meanings)
        segments.append(self.connection, rows, [parcel.run for parcel in unpacked])
        self.state.live.update(rows[place] for place in records)
        return len(records) - replaced

    def remove(self, ids: Collection[str]) -> int:
        removed = self._retire(list(set(ids)))
        self.connection.executemany("DELETE FROM captions WHERE id = ?", zip(ids))
        return removed

    def set_origins(self, origins: Mapping[str, Origin]) -> None:
        values = [(*self._columns(origin), id) for id, origin in origins.items()]
        update = "UPDATE captions SET (source, fingerprint, mark) = (?, ?, ?) WHERE id = ?"
        self.connection.executemany(update, values)

    def remember(self, source: str, options: Mapping[str, Any]) -> None:
        self.connection.execute(
            "INSERT INTO sources (name, options) VALUES (?1, ?2) "
            "ON CONFLICT (name) DO UPDATE SET options = ?2",
            (storable_path(source), json.dumps(options) if options else None),
        )

    def outdate(self, rows: Rows) -> None:
        if outdated := FolderSnapshot(self._database, self.state).bitmap(rows):
            self.state.stale |= outdated
            self.state.meanings_kept = False

    def lesson(self) -> Lesson:
        self.state.lessons = self.state.version
        return _Lesson(self)

    def forget(self, *, keep: int) -> None:
        """Drop what is left of retired rows, but for the latest `keep`."""
        execute = self.connection.execute
        newest = "SELECT version FROM retired ORDER BY version DESC LIMIT 1 OFFSET ?"
        if found := execute(newest, (keep,)).fetchone():
            self.state.horizon = max(self.state.horizon, found[0])
            execute("DELETE FROM meanings WHERE row IN (SELECT row FROM retired WHERE version <= ?)", found)
            execute("DELETE FROM retired WHERE version <= ?", found)
            retired = BitMap(row for (row,) in execute("SELECT row FROM retired"))
            segments.keep_only(self.connection, self.state.live | retired)

    def start_afresh(self, stamp: str, *, keep_meanings: bool = False) -> None:
        """The new rows start a segment, so the old postings can be dropped whole."""
        self.state.meanings_kept = keep_meanings and (self.state.meanings_kept or not self.state.stale)
        self.state.stamp = stamp
        self.state.stale = self.state.live.copy()
        segments.seal(self.connection)

    def purge(self) -> None:
        """Drop all derived data but that of the captions as they are now."""
        self.state.horizon = self.state.version
        self.connection.execute("DELETE FROM retired")
        self.connection.execute("DELETE FROM meanings WHERE row NOT IN (SELECT row FROM captions)")
        segments.keep_only(self.connection, self.state.live)

    def _retire(self, ids: Sequence[str]) -> int:
        found = list(among(self.connection, "SELECT row FROM captions WHERE id IN ({})", ids))
        copy = f"SELECT row, {self.state.version}, {COLUMNS} FROM captions WHERE row = ?"
        self.connection.executemany(f"INSERT OR REPLACE INTO retired {copy}", found)
        rows = BitMap(row for (row,) in found)
        self.state.live -= rows
        self.state.stale -= rows
        return len(found)

    def _columns(self, origin: Origin | None) -> tuple[int | None, str | None, int | None]:
        if origin is None:
            return None, None, None
        if origin.source not in self._sources:
            execute, name = self.connection.execute, (storable_path(origin.source),)
            execute("INSERT OR IGNORE INTO sources (name) VALUES (?)", name)
            (self._sources[origin.source],) = execute(
                "SELECT source FROM sources WHERE name = ?", name
            ).fetchone()
        return self._sources[origin.source], storable(origin.fingerprint), origin.mark


class _Lesson(Lesson):
    def __init__(self, change: Transaction) -> None:
        self._change = change
        self._execute = change.connection.execute

    def undefine(self, line: str) -> bool:
        return bool(self._execute("DELETE FROM definitions WHERE line = ?", (storable(line),)).rowcount)

    def undo(self, text: str) -> bool:
        self.touch(rows_with_text(self._change.connection, text))
        return bool(self._execute("DELETE FROM accepted WHERE text = ?", (storable(text),)).rowcount)

    def touch(self, rows: Rows) -> None:
        self._change.outdate(rows)

    def touch_all(self) -> None:
        self._change.start_afresh(self._change.state.stamp)

    def _define(self, statement: Statement) -> None:
        self._execute(
            "INSERT INTO definitions (line, status, note) VALUES (?1, ?2, ?3) "
            "ON CONFLICT (line) DO UPDATE SET status = ?2, note = ?3",
            statement,
        )

    def _accept(self, reading: Pinned) -> None:
        self._execute("INSERT OR REPLACE INTO accepted (text, meaning, counts) VALUES (?, ?, ?)", reading)
        self.touch(rows_with_text(self._change.connection, reading.text))

    def _learn(self, name: str, value: bytes) -> None:
        self._execute("INSERT OR REPLACE INTO learned VALUES (?, ?)", (name, value))
