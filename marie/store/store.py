"""The captions as they are now. What is asked of many captions is asked in one call."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from typing import TYPE_CHECKING, Any

from msgspec import Struct
from pyroaring import BitMap

from marie.store.connections import among
from marie.store.database import Database
from marie.store.folder import NoRoom
from marie.store.records import COLUMNS, Origin, Record, digest, storable, storable_path
from marie.store.snapshot import Snapshot
from marie.store.state import State, read_state

if TYPE_CHECKING:
    from marie.store.change import Change
    from marie.store.courier import Courier

RETIRED_KEPT = 10_000  # results stay readable until this many captions have been replaced or removed
_PAGE = 500


class Held(Struct, gc=False):
    """What the library has under an id."""

    record: Record
    origin: Origin | None


class Store:
    """Reads, snapshots and changes. What only a writer needs is imported by its first write."""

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
        from marie.store.change import Change

        with self.database.writing() as connection:
            change = Change(connection)
            change.forget(keep=RETIRED_KEPT)
            yield change
            change.state.save(connection)

    def courier(self) -> Courier:
        """What takes derived records from a worker to this store."""
        from marie.store.courier import Courier

        return Courier()

    def settle(self) -> None:
        """After a job of writing, arrange the postings for searches. It changes no answer, so it can wait."""
        from marie.store.inverted import segments

        with suppress(NoRoom), self.database.writing() as connection:
            segments.combine(connection, segments.due(connection, segments.AT_REST))

    def last_lesson(self) -> int:
        """The version at which the library was last taught something."""
        with self.database.reading() as connection:
            return int(read_state(connection, "lessons")[0])

    def recount(self) -> None:
        """Work out the live rows from the captions alone, whatever has become of the stored set."""
        with self.database.writing() as connection:
            live = BitMap(row for (row,) in connection.execute("SELECT row FROM captions"))
            connection.execute(
                "DELETE FROM segments WHERE (typeof(start), typeof(stop), typeof(size)) != (?1, ?1, ?1) "
                "OR min(start, stop, size) < 0 OR stop > (SELECT next_row FROM state)",
                ("integer",),
            )
            connection.execute("DELETE FROM postings WHERE segment NOT IN (SELECT segment FROM segments)")
            connection.execute(
                "UPDATE state SET live = ?1, stale = ?1, version = version + 1, next_row = max(next_row, ?2)",
                (live.serialize(), live.max() + 1 if live else 0),
            )

    def record(self, id: str) -> Record | None:
        with self.database.reading() as connection:
            found = connection.execute(f"SELECT {COLUMNS} FROM captions WHERE id = ?", (storable(id),))
            return next((Record(*columns) for columns in found), None)

    def origin(self, id: str) -> Origin | None:
        return next((held.origin for held in self._held("id", [storable(id)])), None)

    def held(self, ids: Sequence[str]) -> dict[str, Held]:
        """Those of the captions that the library has, by id."""
        return {held.record.id: held for held in self._held("id", ids)}

    def marked(self, marks: Sequence[int]) -> dict[int | None, Held]:
        """A caption for each of the marks that some caption's origin has."""
        found = self._held("mark", marks) if self.database.format >= 3 else ()
        return {held.origin.mark: held for held in found if held.origin}

    def records(self) -> Iterator[Record]:
        """All, in order of arrival."""
        return (Record(*columns) for columns in self._paged(COLUMNS, "TRUE"))

    def ids_from(self, source: str) -> Iterator[str]:
        """The ids of the captions that came from a source."""
        condition = "source = (SELECT source FROM sources WHERE name = ?)"
        return (id for (id,) in self._paged("id", condition, storable_path(source)))

    def count_from(self, source: str) -> int:
        """How many captions came from a source."""
        select = "SELECT count(*) FROM captions WHERE source = (SELECT source FROM sources WHERE name = ?)"
        with self.database.reading() as connection:
            return int(connection.execute(select, (storable_path(source),)).fetchone()[0])

    def rows_of(self, ids: Sequence[str]) -> BitMap:
        with self.database.reading() as connection:
            return BitMap(
                row for (row,) in among(connection, "SELECT row FROM captions WHERE id IN ({})", ids)
            )

    def rows_with_text(self, text: str) -> BitMap:
        select = "SELECT row FROM captions WHERE digest = ? AND text = ?"
        with self.database.reading() as connection:
            return BitMap(row for (row,) in connection.execute(select, (digest(text), storable(text))))

    def meanings_by_id(self, ids: Sequence[str]) -> dict[str, bytes]:
        """The encoded meanings of some captions, however old."""
        select = "SELECT id, meaning FROM captions JOIN meanings USING (row) WHERE id IN ({})"
        with self.database.reading() as connection:
            return dict(among(connection, select, ids))

    def meanings_by_text(self, texts: Iterable[str]) -> dict[str, bytes]:
        """For each text, the encoded meaning of some caption that has it and is up to date."""
        select = "SELECT row, meaning FROM captions JOIN meanings USING (row) WHERE digest = ? AND text = ?"
        found = {}
        with self.database.reading() as connection, closing(connection.cursor()) as cursor:
            stale = self.snapshot().stale
            for text in texts:
                for row, meaning in cursor.execute(select, (digest(text), text)):
                    if row not in stale:
                        found[text] = meaning
                        break
        return found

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

    def _held(self, column: str, values: Sequence[object]) -> list[Held]:
        mark = "mark" if self.database.format >= 3 else "NULL"
        select = f"SELECT {COLUMNS}, source, fingerprint, {mark} FROM captions WHERE {column} IN ({{}})"
        with self.database.reading() as connection:
            found = list(among(connection, select, values))
            sources = list({row[7] for row in found})
            named = among(connection, "SELECT source, name FROM sources WHERE source IN ({})", sources)
            names = {source: os.fsdecode(name) for source, name in named}
        new = tuple.__new__  # a sync makes these for every row, and their constructors are Python
        return [
            Held(new(Record, row[:7]), new(Origin, (names[row[7]], *row[8:])) if row[7] in names else None)
            for row in found
        ]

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
