"""The library as it was at one moment.

What a row stands for never changes: a caption that is replaced or parsed again gets a new row. So a snapshot
is just the set of rows that were live. It holds no connection and no lock, and still answers after
later writes and after the library is closed.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from sqlite3 import Connection
from typing import TYPE_CHECKING

from pyroaring import BitMap, FrozenBitMap

from marie.errors import MarieError
from marie.meaning import Meaning
from marie.store.encoding import damaged_index, decode_meaning
from marie.store.records import COLUMNS, Record, digest, storable
from marie.store.selecting.rows import Rows, listed
from marie.store.sqlite.bitmaps import BitmapView
from marie.store.sqlite.database import Database
from marie.store.sqlite.inverted import postings
from marie.store.sqlite.state import State, read_state
from marie.store.store import RECENT_ROWS

if TYPE_CHECKING:
    from marie.store.keywords.index import KeywordIndex

_CACHE_BYTES = 64 << 20
_ENTRY_BYTES = 300  # what Python spends on a term and an empty bitmap
_NO_ROWS = FrozenBitMap()


class FolderSnapshot(BitmapView):
    """One consistent view of captions, meanings and postings."""

    def __init__(self, database: Database, state: State) -> None:
        self.library_id = state.identity
        self.version = state.version
        self.stamp = state.stamp
        self.stale = FrozenBitMap(state.stale)
        self.outdated = len(state.stale)
        self.meanings_kept = state.meanings_kept
        self.size = len(state.live)
        self._database = database
        self._live = FrozenBitMap(state.live)
        self._since = state.live.min() if state.live else state.next_row
        self._cache: dict[str, FrozenBitMap] = {}
        self._families: dict[str, dict[str, list[BitMap]]] = {}
        self._cached_bytes = 0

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

    def completions(self, stems: Collection[str], rows: Rows) -> list[str]:
        with self._reading() as connection:
            terms = [term for stem in stems for term in postings.terms(connection, self._since, stem)]
            return [term for term in terms if self.postings(term).intersect(self.bitmap(rows))]

    def frequencies(self, prefix: str) -> Counter[str]:
        return self._frequencies(prefix, self._live)

    def recent_frequencies(self, prefix: str) -> Counter[str]:
        return self._frequencies(prefix, self._live[-RECENT_ROWS:] if self.size > RECENT_ROWS else self._live)

    @contextmanager
    def keywords(self) -> Iterator["KeywordIndex"]:
        from marie.store.sqlite.whoosh_index import WhooshIndex
        from marie.store.sqlite.whoosh_search import WhooshSearch

        with WhooshIndex(self._database.folder).searcher(self) as searcher:
            yield WhooshSearch(self, searcher)

    def meanings(self, rows: Iterable[int]) -> list[Meaning]:
        with self._reading() as connection:
            return [_meaning(connection, row) for row in rows]

    def records(self, rows: Iterable[int]) -> list[Record]:
        with self._reading() as connection:
            return [_record(connection, row) for row in rows]

    def row(self, id: str) -> int | None:
        select = "SELECT row FROM captions WHERE id = ?1 UNION ALL SELECT row FROM retired WHERE id = ?1"
        with self._reading() as connection:
            rows = connection.execute(select, (storable(str(id)),))
            return next((row for (row,) in rows if row in self._live), None)

    def _frequencies(self, prefix: str, live: FrozenBitMap) -> Counter[str]:
        counts: Counter[str] = Counter()
        with self._reading() as connection:
            for term, rows in postings.scan(connection, live.min(), storable(prefix)) if live else ():
                if count := rows.intersection_cardinality(live):
                    counts[term] += count
        return counts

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


def rows_with_text(connection: Connection, text: str) -> Rows:
    select = "SELECT row FROM captions WHERE digest = ? AND text = ?"
    return listed(row for (row,) in connection.execute(select, (digest(text), storable(text))))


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
