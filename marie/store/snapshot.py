"""The library as it was at one moment.

What a row stands for never changes: a caption that is replaced or parsed again gets a new row. So a snapshot
is just the set of rows that were live. It holds no connection and no lock, and still answers after
later writes and after the library is closed.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from sqlite3 import Connection

from pyroaring import BitMap, FrozenBitMap

from marie.caption import Caption
from marie.errors import MarieError
from marie.meaning import Meaning
from marie.store import postings
from marie.store.database import Database
from marie.store.encoding import damaged_index, decode_meaning
from marie.store.records import COLUMNS, Record, storable
from marie.store.selecting.bitmaps import BitmapView
from marie.store.state import State, read_state

_CACHE_BYTES = 64 << 20
RECENT_ROWS = 200_000
_ENTRY_BYTES = 300  # what Python spends on a term and an empty bitmap
_NO_ROWS = FrozenBitMap()


class Snapshot(BitmapView):
    """One consistent view of captions, meanings and postings."""

    def __init__(self, database: Database, state: State) -> None:
        self.library_id = state.identity
        self.version = state.version
        self.stamp = state.stamp
        self.stale = FrozenBitMap(state.stale)
        self.meanings_kept = state.meanings_kept
        self.size = len(state.live)
        self._database = database
        self._live = FrozenBitMap(state.live)
        self._since = state.live.min() if state.live else state.next_row
        self._cache: dict[str, FrozenBitMap] = {}
        self._families: dict[str, dict[str, list[BitMap]]] = {}
        self._cached_bytes = 0

    def everything(self) -> BitMap:
        return BitMap(self._live)

    def postings(self, term: str) -> FrozenBitMap:
        """The rows that bear a term."""
        rows = self._cache.get(term)
        if rows is None:
            if self._cached_bytes > _CACHE_BYTES:
                self._cache, self._families, self._cached_bytes = {}, {}, 0
            family, at, _ = term.rpartition("@")
            if not at:
                with self._reading() as connection:
                    rows = self._live & postings.find(connection, self._since, storable(term))
            elif parts := self._family(family + at).get(storable(term)):
                rows = self._live & BitMap.union(*parts, BitMap())
            else:
                return _NO_ROWS
            self._cache[term] = rows
            self._cached_bytes += _ENTRY_BYTES + len(term) + min(2 * len(rows), self.size // 8 + 8192)
        return rows

    def any_of(self, terms: Iterable[str]) -> BitMap:
        """The rows that bear any of the terms."""
        return BitMap().union(BitMap(), *filter(None, map(self.postings, terms)))

    def posted(self, prefix: str) -> list[str]:
        """As `terms`, and sooner, but perhaps with terms that only removed captions bore."""
        with self._reading() as connection:
            return sorted(postings.terms(connection, self._since, storable(prefix)))

    def frequencies(self, prefix: str, *, recent: bool = False) -> Counter[str]:
        """For each term that starts with the prefix, how many rows bear it.

        With `recent`, only a large library's latest rows count, so that the cost does not grow with it.
        """
        counts: Counter[str] = Counter()
        live = self._live[-RECENT_ROWS:] if recent and self.size > RECENT_ROWS else self._live
        with self._reading() as connection:
            for term, rows in postings.scan(connection, live.min(), storable(prefix)) if live else ():
                if count := rows.intersection_cardinality(live):
                    counts[term] += count
        return counts

    def meanings(self, rows: Iterable[int]) -> list[Meaning]:
        """The meaning of each row, in the order asked."""
        with self._reading() as connection:
            return [_meaning(connection, row) for row in rows]

    def records(self, rows: Iterable[int]) -> list[Record]:
        with self._reading() as connection:
            return [_record(connection, row) for row in rows]

    def captions(self, rows: Iterable[int]) -> list[Caption]:
        """The caption of each row, in the order asked."""
        return [record.caption() for record in self.records(rows)]

    def row(self, id: str) -> int | None:
        select = "SELECT row FROM captions WHERE id = ?1 UNION ALL SELECT row FROM retired WHERE id = ?1"
        with self._reading() as connection:
            rows = connection.execute(select, (storable(str(id)),))
            return next((row for (row,) in rows if row in self._live), None)

    def _family(self, prefix: str) -> dict[str, list[BitMap]]:
        """Terms that differ only after an @ are asked for together, so one scan reads them all."""
        family = self._families.get(prefix)
        if family is None:
            family, size = {}, _ENTRY_BYTES
            with self._reading() as connection:
                for term, rows in postings.scan(connection, self._since, storable(prefix)):
                    family.setdefault(term, []).append(rows)
                    size += _ENTRY_BYTES + 2 * len(rows)
            self._families[prefix] = family
            self._cached_bytes += size
        return family

    @contextmanager
    def _reading(self) -> Iterator[Connection]:
        with self._database.reading() as connection:
            identity, horizon = read_state(connection, "identity, horizon")
            if identity != self.library_id or horizon > self.version:
                raise MarieError("The library has changed too much since this search. Search again.")
            yield connection


def _meaning(connection: Connection, row: int) -> Meaning:
    found = connection.execute("SELECT meaning FROM meanings WHERE row = ?", (row,)).fetchone()
    if found is None:
        raise damaged_index(f"row {row} has no meaning")
    return decode_meaning(found[0])


def _record(connection: Connection, row: int) -> Record:
    for table in ("captions", "retired"):
        if found := connection.execute(f"SELECT {COLUMNS} FROM {table} WHERE row = ?", (row,)).fetchone():
            return Record(*found)
    raise damaged_index(f"row {row} has no caption")
