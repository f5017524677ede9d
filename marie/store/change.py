"""One write transaction: the captions, and all that is derived from them, change together."""

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from sqlite3 import Connection
from typing import Any

from msgspec import msgpack
from pyroaring import BitMap

from marie.errors import MarieError
from marie.store.connections import among
from marie.store.courier import Parcel
from marie.store.inverted import segments
from marie.store.records import COLUMNS, Origin, Record, digest, storable, storable_path
from marie.store.state import State

_MOST_ROWS = 1 << 32  # what a roaring bitmap can hold
_PUT = f"""
    INSERT INTO captions ({COLUMNS}, digest, row, source, fingerprint, mark)
    VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12)
    ON CONFLICT (id) DO UPDATE SET ({COLUMNS}, digest, row) = (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9),
        source = coalesce(?10, source), fingerprint = coalesce(?11, fingerprint), mark = coalesce(?12, mark)
"""


class Change:
    """Made by `Store.change`."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.state = State.load(connection)
        self.state.version += 1
        self._sources: dict[str, int] = {}

    def put(
        self, records: Mapping[int, Record], parcels: Iterable[bytes], origins: Mapping[str, Origin]
    ) -> int:
        """Add a batch of records, by place, with what the couriers delivered. Returns how many are new.

        One that replaces another keeps its position, and its origin unless it is given one.
        """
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
        """Returns how many of them there were."""
        removed = self._retire(list(set(ids)))
        self.connection.executemany("DELETE FROM captions WHERE id = ?", zip(ids))
        return removed

    def set_origins(self, origins: Mapping[str, Origin]) -> None:
        """Say where some captions, by id, are now from."""
        values = [(*self._columns(origin), id) for id, origin in origins.items()]
        update = "UPDATE captions SET (source, fingerprint, mark) = (?, ?, ?) WHERE id = ?"
        self.connection.executemany(update, values)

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
            segments.keep_only(self.connection, self.state.live | retired)

    def start_afresh(self, stamp: str, *, keep_meanings: bool = False) -> None:
        """Outdate every row. The new ones start a segment, so the old postings can be dropped whole."""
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
