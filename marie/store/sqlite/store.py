"""The store of a library in a folder. What only a writer needs is imported by its first write."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pyroaring import BitMap

from marie.meaning import Meaning
from marie.store.encoding import decode_meaning
from marie.store.records import COLUMNS, Origin, Record, digest, storable_path
from marie.store.selecting.rows import Rows, listed
from marie.store.sqlite.connections import among
from marie.store.sqlite.database import Database
from marie.store.sqlite.lessons import FolderLessons
from marie.store.sqlite.snapshot import FolderSnapshot, rows_with_text
from marie.store.sqlite.state import State, read_state
from marie.store.store import Held, NoRoom, Store, Terms, Waybills

if TYPE_CHECKING:
    from marie.store.sqlite.change import Transaction

RETIRED_KEPT = 10_000  # results stay readable until this many captions have been replaced or removed
_PAGE = 500


class FolderStore(Store):
    unasked = inf

    def __init__(self, folder: Path, *, create: bool) -> None:
        self.place = folder
        self.database = Database(folder, create=create)
        self.lessons = FolderLessons(self.database)
        self._latest: FolderSnapshot | None = None

    @property
    def closed(self) -> bool:
        return self.database.closed

    def close(self, *, keep_results: bool = True) -> None:
        self.database.close()

    def reading(self) -> AbstractContextManager[object]:
        return self.database.reading()

    def sole_writer(self, *, wait: bool = True) -> AbstractContextManager[None]:
        return self.database.sole_writer(wait=wait)

    def snapshot(self) -> FolderSnapshot:
        latest = self._latest
        with self.database.reading() as connection:
            if not latest or read_state(connection, "identity, version") != (
                latest.library_id,
                latest.version,
            ):
                latest = self._latest = FolderSnapshot(self.database, State.load(connection))
        return latest

    @contextmanager
    def change(self) -> Iterator[Transaction]:
        from marie.store.sqlite.change import Transaction

        with self.database.writing() as connection:
            change = Transaction(self.database, connection)
            change.forget(keep=RETIRED_KEPT)
            yield change
            change.state.save(connection)

    def consign(self, size: int, origins: Mapping[str, Origin]) -> Waybills:
        return lambda ids: b""

    def settle(self, *, rederived: int | None = None) -> None:
        from marie.store.sqlite.inverted import segments

        if rederived and rederived > RETIRED_KEPT:
            with self.change() as change:
                change.forget(keep=0)
        if rederived is None or rederived * 2 > self.snapshot().size:
            with suppress(NoRoom), self.database.writing() as connection:
                segments.combine(connection, segments.due(connection, segments.AT_REST))

    def last_lesson(self) -> int:
        with self.database.reading() as connection:
            return int(read_state(connection, "lessons")[0])

    def held(self, ids: Sequence[str]) -> dict[str, Held]:
        return {held.record.id: held for held in self._held("id", ids)}

    def marked(self, marks: Sequence[int]) -> dict[int | None, Held]:
        found = self._held("mark", marks) if self.database.format >= 3 else ()
        return {held.origin.mark: held for held in found if held.origin}

    def records(self) -> Iterator[Record]:
        return (Record(*columns) for columns in self._paged(COLUMNS, "TRUE"))

    def contents(self) -> Iterator[tuple[Record, Meaning]]:
        select = f"SELECT meaning, {COLUMNS} FROM captions LEFT JOIN meanings USING (row) ORDER BY position"
        with self.database.reading() as connection:
            for meaning, *columns in connection.execute(select):
                yield Record(*columns), decode_meaning(meaning)

    def outdated_records(self) -> Iterator[Record]:
        stale = self.snapshot().stale
        for at in range(0, len(stale), _PAGE):
            yield from self.snapshot().records(stale[at : at + _PAGE])

    def ids_from(self, source: str) -> Iterator[str]:
        condition = "source = (SELECT source FROM sources WHERE name = ?)"
        return (id for (id,) in self._paged("id", condition, storable_path(source)))

    def count_from(self, source: str) -> int:
        select = "SELECT count(*) FROM captions WHERE source = (SELECT source FROM sources WHERE name = ?)"
        with self.database.reading() as connection:
            return int(connection.execute(select, (storable_path(source),)).fetchone()[0])

    def rows_of(self, ids: Sequence[str]) -> Rows:
        select = "SELECT row FROM captions WHERE id IN ({})"
        with self.database.reading() as connection:
            return listed(row for (row,) in among(connection, select, ids))

    def rows_with_text(self, text: str) -> Rows:
        with self.database.reading() as connection:
            return rows_with_text(connection, text)

    def meanings_by_id(self, ids: Sequence[str]) -> dict[str, bytes]:
        select = "SELECT id, meaning FROM captions JOIN meanings USING (row) WHERE id IN ({})"
        with self.database.reading() as connection:
            return dict(among(connection, select, ids))

    def meanings_by_text(self, texts: Sequence[str]) -> dict[str, bytes]:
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
        select = "SELECT name FROM sources s WHERE EXISTS (SELECT 1 FROM captions WHERE source = s.source)"
        with self.database.reading() as connection:
            return [os.fsdecode(name) for (name,) in connection.execute(select)]

    def remembered(self) -> dict[str, Any]:
        if self.database.format == 1:
            return {}
        with self.database.reading() as connection:
            found = connection.execute("SELECT name, options FROM sources WHERE json_valid(options)")
            return {os.fsdecode(name): json.loads(options) for name, options in found}

    def fingerprints(self, source: str) -> dict[str, str]:
        select = "SELECT id, fingerprint FROM captions JOIN sources USING (source) WHERE name = ?"
        with self.database.reading() as connection:
            return dict(connection.execute(select, (storable_path(source),)))

    def footprint(self) -> dict[str, int]:
        return {"bytes": self.database.size(), "format": self.database.format}

    def faults(self, terms: Callable[[], Terms | None]) -> Iterator[str]:
        from marie.store.sqlite.audit import check_contents, check_file
        from marie.store.sqlite.whoosh_index import WhooshIndex

        with self.database.reading():
            check_file(self.database)
            yield from check_contents(self.database, terms())
            yield from WhooshIndex(self.database.folder).check(self.snapshot())

    @contextmanager
    def rebuilding(self, stamp: str) -> Iterator[None]:
        from marie.store.sqlite.audit import check_file
        from marie.store.sqlite.whoosh_index import WhooshIndex

        check_file(self.database)
        self._recount()
        with self.change() as change:
            change.start_afresh(stamp)
        yield
        with self.change() as change:
            change.purge()
        WhooshIndex(self.database.folder).discard()
        self.database.compact()

    def _recount(self) -> None:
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
