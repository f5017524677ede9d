"""Evaluates sets of rows where each term's postings are at hand as a bitmap."""

from abc import abstractmethod
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager

from pyroaring import AbstractBitMap, BitMap, FrozenBitMap

from marie.store.selecting.rows import (
    EVERYTHING,
    NOTHING,
    AllOf,
    AtLeast,
    Bearing,
    Criterion,
    Listed,
    Rows,
    Without,
)
from marie.store.sqlite.bitsliced_sum import by_sum
from marie.store.store import Snapshot

_NONE = FrozenBitMap()


class BitmapView(Snapshot):
    """Each part of an expression is evaluated once, and keeps its bitmap."""

    library_id: str
    _live: FrozenBitMap

    def everything(self) -> BitMap:
        return BitMap(self._live)

    @abstractmethod
    def postings(self, term: str) -> FrozenBitMap:
        """The rows that bear a term."""

    @abstractmethod
    def _reading(self) -> AbstractContextManager[object]:
        """Within it, many calls of `postings` cost less."""

    def counts(self, sets: Iterable[Rows]) -> list[int]:
        with self._reading():
            return [len(self._evaluated(rows)) for rows in sets]

    def in_order(self, rows: Rows) -> Iterator[int]:
        return iter(self.bitmap(rows))

    def ranked(self, rows: Rows, criteria: Sequence[Criterion]) -> Iterator[tuple[int, int]]:
        within = self.bitmap(rows)
        earning: list[tuple[AbstractBitMap, int]] = []
        with self._reading():
            for criterion in criteria if within else ():
                left = within
                for part, weight in criterion:
                    if earned := left & self._evaluated(part):
                        earning.append((earned, weight))
                        left = left - earned
        return ((row, total) for band, total in by_sum(earning, within) for row in band)

    def in_term_order(self, rows: Rows, prefixes: Collection[str], reverse: bool) -> Iterator[int]:
        within = self.bitmap(rows)
        for prefix in sorted(prefixes, reverse=reverse):
            for term in sorted(self.terms(prefix), reverse=reverse):
                yield from within & self.postings(term)

    def spread(self, rows: Rows, size: int) -> list[int]:
        found = self.bitmap(rows)
        size = min(size, len(found))
        return [found[step * len(found) // size] for step in range(size)]

    def among(self, rows: Rows, some: Sequence[int]) -> set[int]:
        return set(filter(self.bitmap(rows).__contains__, some))

    def borne(self, terms: Iterable[str]) -> list[str]:
        with self._reading():
            return list(filter(self.postings, terms))

    def bitmap(self, rows: Rows) -> AbstractBitMap:
        if rows is NOTHING or rows is EVERYTHING or (rows.found and rows.found[0] is self):
            return self._evaluated(rows)
        with self._reading():
            return self._evaluated(rows)

    def _evaluated(self, rows: Rows) -> AbstractBitMap:
        if rows is EVERYTHING or rows is NOTHING:
            return _NONE if rows is NOTHING else self._live
        if not (rows.found and rows.found[0] is self):
            rows.found = self, self._evaluate(rows)
        found: AbstractBitMap = rows.found[1]
        return found

    def _evaluate(self, rows: Rows) -> AbstractBitMap:
        if isinstance(rows, Bearing):
            return _union(map(self.postings, rows.terms))
        if isinstance(rows, AllOf):
            found = self._evaluated(rows.parts[0])
            for part in rows.parts[1:]:
                found = found and found & self._evaluated(part)
            return found
        if isinstance(rows, AtLeast):
            parts = map(self._evaluated, rows.parts)
            return _union(parts) if rows.least == 1 else _at_least(rows.least, parts)
        if isinstance(rows, Without):
            kept = self._evaluated(rows.kept)
            return kept and kept - self._evaluated(rows.dropped)
        if isinstance(rows, Listed):
            return self._live & BitMap(rows.rows)
        raise TypeError(rows)


def _union(bitmaps: Iterable[AbstractBitMap]) -> AbstractBitMap:
    found = list(filter(None, bitmaps))
    return found[0].union(*found[1:]) if len(found) > 1 else found[0] if found else _NONE


def _at_least(least: int, bitmaps: Iterable[AbstractBitMap]) -> BitMap:
    levels = [BitMap() for _ in range(least)]  # the rows seen once or more, twice or more...
    for rows in filter(None, bitmaps):
        for level in reversed(range(1, least)):
            levels[level] |= levels[level - 1] & rows
        levels[0] |= rows
    return levels[-1]
