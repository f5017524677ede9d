"""The library at one point in time. Each question is a request, so answers are asked for early and kept."""

import re
import weakref
from base64 import b64decode
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import cached_property, lru_cache
from itertools import takewhile
from typing import TYPE_CHECKING, Any, TypeVar

from marie.meaning import Meaning
from marie.store.encoding import damaged_index, decode_meaning
from marie.store.opensearch.documents import HELD, KEPT, LONGEST, Stored, document_id, listing, token
from marie.store.opensearch.reading import sampling
from marie.store.opensearch.reading.point import PointInTime
from marie.store.opensearch.reading.queries import (
    ALL,
    MOST_CLAUSES,
    NONE,
    Compiler,
    Query,
    among,
    between,
    both,
    stale_rows,
)
from marie.store.opensearch.reading.reader import MOST_DOCUMENTS, MOST_HITS, SORT_KEYS, Body, Hit, Reader
from marie.store.opensearch.state import State
from marie.store.records import Record, storable
from marie.store.selecting.rows import EVERYTHING, NOTHING, AllOf, Criterion, Rows, all_of, bearing, listed
from marie.store.selecting.view import LISTED
from marie.store.store import RECENT_ROWS, Snapshot

if TYPE_CHECKING:
    from marie.store.keywords.index import KeywordIndex

T = TypeVar("T")

_MEANINGS: Body = {**SORT_KEYS, "docvalue_fields": ["meaning"]}
_FIRST_PAGE, _LARGEST_RANKED = 160, 2_560
_READ_AHEAD = 24  # rows of the same page that are fetched with one that is asked for
_KEPT_ROWS, _KEPT_RECORDS, _KEPT_LISTINGS = 10_000, 500, 64
_FILTERS = 200  # of one aggregation
_LISTED_AT_ONCE = 40_000  # terms; the engine gives 65,535 buckets
_STEMS = 10_000  # of one query


class ClusterSnapshot(Snapshot):
    """Rows from `settled` on are still being written by this process's workers."""

    def __init__(self, point: PointInTime, state: State, settled: int) -> None:
        self.point = point
        self.stamp = state.stamp
        self.meanings_kept = state.meanings_kept
        self.stale = stale_rows(state)
        self._settled = settled
        self._compiler = Compiler(point.rows)
        self._listings = lru_cache(_KEPT_LISTINGS)(lambda prefix: _frequencies(point, ALL, prefix))
        self._recent: dict[str, Counter[str]] = {}
        self._pages: dict[int, tuple[bytes, list[int]]] = {}  # the set and the page that a row last came in
        self._meanings: dict[int, str] = {}
        self._records: dict[int, Record] = {}
        weakref.finalize(self, point.abandon).atexit = False

    @cached_property
    def size(self) -> int:  # type: ignore[override]
        return self.count(EVERYTHING)

    @cached_property
    def outdated(self) -> int:  # type: ignore[override]
        return self.count(self.stale)

    @cached_property
    def overhead(self) -> int:  # type: ignore[override]
        return 10 + self.size // 20_000

    def query(self, rows: Rows, room: int = MOST_CLAUSES) -> Query:
        return self._compiler.query(rows, room)

    def counts(self, sets: Iterable[Rows]) -> list[int]:
        """What all the sets share is the query, and the rest of each is a filter of its matches."""
        factors = [list(_factors(rows)) for rows in sets]
        if len(factors) < 2:
            queries = (self.query(all_of(each)) for each in factors)
            return [0 if query is NONE else self.point.count(query) for query in queries]
        shared = [part for part in factors[0] if all(part in each for each in factors)]
        within = self.query(all_of(shared))
        rests = [self.query(all_of(part for part in each if part not in shared)).raw for each in factors]
        asked = ({"filters": {"filters": rests[at : at + _FILTERS]}} for at in range(0, len(rests), _FILTERS))
        return [
            bucket["doc_count"] for each in asked for bucket in self.point.aggregate(within, each)["buckets"]
        ]

    def in_order(self, rows: Rows) -> Iterator[int]:
        query = self.query(rows)
        return (row for [row] in self._scan(query, query, ["row"], SORT_KEYS, MOST_HITS))

    def ranked(self, rows: Rows, criteria: Sequence[Criterion]) -> Iterator[tuple[int, int]]:
        ranking = self._compiler.ranking(rows, criteria)
        found = self._scan(self.query(rows), ranking, ["_score", "row"], _MEANINGS, _LARGEST_RANKED)
        return ((row, round(score)) for score, row in found)

    def in_term_order(self, rows: Rows, prefixes: Collection[str], reverse: bool) -> Iterator[int]:
        if prefixes:
            field, query = _field(min(prefixes)), self.query(rows, MOST_CLAUSES - 1)
            order = [{field: "desc" if reverse else "asc"}, "row"]
            having = both([query, Query({"exists": {"field": field}})])
            yield from (row for _, row in self._scan(query, having, order, SORT_KEYS, MOST_HITS))

    def spread(self, rows: Rows, size: int) -> list[int]:
        query = self.query(rows, MOST_CLAUSES - sampling.CLAUSES)
        total = self.count(query)
        ranks = [step * total // min(size, total) for step in range(min(size, total))]
        return sampling.at_ranks(self.point, query, total, ranks) if ranks else []

    def among(self, rows: Rows, some: Sequence[int]) -> set[int]:
        if not some or (query := self.query(rows)) is NONE:
            return set()
        known = {row for row in some if self._pages.get(row, (b"",))[0] == query.json}
        if (others := listed(row for row in some if row not in known)) is not NOTHING:
            known.update(self.point.rows(self.query(others & query), len(some) + 1))
        return known

    def borne(self, terms: Iterable[str]) -> list[str]:
        body = {"size": 0, "track_total_hits": True, "terminate_after": 1}
        return [
            term
            for term in terms
            if self.point.search(self.query(bearing(term)), body)["hits"]["total"]["value"]
        ]

    def perhaps_borne(self, terms: Iterable[str]) -> list[str]:
        """Asks the dictionary of listed terms, which visits no document but remembers removed ones."""
        asked = list(terms)
        if len({term[:2] for term in asked}) != 1 or not asked[0].startswith(LISTED):
            return asked
        wanted = {"field": _field(asked[0]), "include": list(map(listing, asked)), "size": len(asked)}
        buckets = self.point.aggregate(NONE, {"terms": {**wanted, "min_doc_count": 0}})["buckets"]
        found = {bucket["key"] for bucket in buckets}
        return [term for term in asked if listing(term) in found or len(term) > LONGEST]

    def frequencies(self, prefix: str) -> Counter[str]:
        return self._listings(prefix).copy()

    def recent_frequencies(self, prefix: str) -> Counter[str]:
        """A whole family is one pass over the rows, as each initial would be."""
        family = prefix[:2]
        if family not in self._recent:
            # These rows hold still while workers write, so they need no point in time that could be lost.
            rows = between(self._settled - RECENT_ROWS, self._settled)
            self._recent[family] = _frequencies(Reader(self.point.client), rows, family)
        return Counter({term: n for term, n in self._recent[family].items() if term.startswith(prefix)})

    def completions(self, stems: Collection[str], rows: Rows) -> list[str]:
        asked, found = list(stems), list[str]()
        for at in range(0, len(asked), _STEMS):
            some = set(asked[at : at + _STEMS])
            values = self.point.values(self.query(bearing(*some) & rows), _field(asked[0]))
            found += (value[:-1] for value, _ in values if value[: value.rindex(":") + 1] in some)
        return found

    def keywords(self) -> "AbstractContextManager[KeywordIndex]":
        from marie.store.opensearch.reading.keywords import ClusterKeywords

        return nullcontext(ClusterKeywords(self, self.point, self._compiler))

    def meanings(self, rows: Iterable[int]) -> list[Meaning]:
        found = self._fetched(list(rows), self._meanings, _KEPT_ROWS, _MEANINGS, _meaning)
        return [decode_meaning(b64decode(each + "==")) for each in found]  # they come without padding

    def records(self, rows: Iterable[int]) -> list[Record]:
        fetched = {"_source": HELD}
        return self._fetched(
            list(rows), self._records, _KEPT_RECORDS, fetched, lambda hit: Stored.of(hit).held().record
        )

    def row(self, id: str) -> int | None:
        query = Query({"ids": {"values": [document_id(storable(str(id)))]}})
        return next(self.in_order(query), None)

    def _scan(
        self, rows: Query, query: Query, sort: list[Any], fetched: Body, most: int
    ) -> Iterator[list[Any]]:
        """The sort keys of each hit of a query, all of which are in the set `rows`."""
        for hits in () if rows is NONE else self.point.pages(query, sort, fetched, _FIRST_PAGE, most):
            page = [hit["sort"][-1] for hit in hits]
            _keep(self._pages, dict.fromkeys(page, (rows.json, page)), _KEPT_ROWS)
            if fetched is _MEANINGS:
                _keep(self._meanings, dict(zip(page, map(_meaning, hits), strict=True)), _KEPT_ROWS)
            yield from (hit["sort"] for hit in hits)

    def _fetched(
        self, rows: list[int], kept: dict[int, T], room: int, fetched: Body, read: Callable[[Hit], T]
    ) -> list[T]:
        found = {row: value for row in rows if (value := kept.get(row)) is not None}
        missing = [row for row in dict.fromkeys(rows) if row not in found]
        if missing and len(rows) < _READ_AHEAD // 2 and (came := self._pages.get(missing[-1])):
            missing += came[1][came[1].index(missing[-1]) + 1 :][:_READ_AHEAD]
        for at in range(0, len(missing), MOST_DOCUMENTS):
            some = missing[at : at + MOST_DOCUMENTS]
            hits = self.point.search(among("row", some), {"size": len(some), "sort": ["row"], **fetched})[
                "hits"
            ]["hits"]
            _keep(kept, new := {hit["sort"][0]: read(hit) for hit in hits}, room)
            found |= new
        if lacking := set(rows) - found.keys():
            raise damaged_index(f"row {min(lacking)} has no caption")
        return [found[row] for row in rows]


def _factors(rows: Rows) -> Iterator[Rows]:
    """The sets of which this is the intersection."""
    if isinstance(rows, AllOf) and not rows.found:
        for part in rows.parts:
            yield from _factors(part)
    else:
        yield rows


def _field(prefix: str) -> str:
    if not prefix.startswith(LISTED):
        raise ValueError(f"The terms that start with {prefix!r} are not listed.")
    return f"listed.{prefix[0]}"


def _frequencies(reader: Reader, within: Query, prefix: str) -> Counter[str]:
    prefix = storable(prefix)
    if len(prefix) > len(LISTED[0]):
        within = both([within, Query({"prefix": {"terms": token(prefix)[:KEPT]}})])
    plain = re.split("[^a-z0-9:]", prefix)[0][:KEPT]  # what a regular expression takes literally
    at_once = {"field": _field(prefix), "include": f"{plain}.*", "size": _LISTED_AT_ONCE}
    found = reader.aggregate(within, {"terms": at_once})
    values: Iterable[tuple[str, int]] = ((each["key"], each["doc_count"]) for each in found["buckets"])
    if found["sum_other_doc_count"]:  # some were left out; page by page is whole, but far slower
        values = takewhile(
            lambda each: each[0].startswith(prefix), reader.values(within, _field(prefix), prefix)
        )
    return Counter({value[:-1]: count for value, count in values if value.startswith(prefix)})


def _meaning(hit: Hit) -> str:
    return str(hit.get("fields", {}).get("meaning", [""])[0])


def _keep(kept: dict[int, T], new: dict[int, T], room: int) -> None:
    if len(kept) > room:
        kept.clear()
    kept.update(new)
