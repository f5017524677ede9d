"""Sets of rows as the engine's query objects. A user's text is only ever a value in one.

The engine takes 1,024 clauses in a whole query, and an expression that shares its parts has far more once
it is written out. The largest parts are then asked for first, and stand in the query as lists of rows.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Any

from msgspec import Raw, json

from marie.store.opensearch.documents import token
from marie.store.opensearch.state import State
from marie.store.selecting.rows import (
    NOTHING,
    AllOf,
    AtLeast,
    Bearing,
    Criterion,
    Listed,
    Rows,
    Without,
    any_of,
)

MOST_CLAUSES = 1_000
MOST_VALUES = 65_536  # of one clause

_NUMERIC = 2  # the clauses that one on a number counts as: it has two ways to run
_LISTS_KEPT = 16


class Query(Rows):
    """A set of rows in the engine's own terms."""

    def __init__(self, body: Any, clauses: int = 1) -> None:
        self.json = json.encode(body)
        self.clauses = clauses

    @property
    def raw(self) -> Raw:
        """To be put in another JSON body."""
        return Raw(self.json)


ALL, NONE = Query({"match_all": {}}), Query({"match_none": {}})


def among(field: str, values: Sequence[int] | Sequence[str]) -> Query:
    """The documents with any of the values in a field."""
    clauses = _NUMERIC if values and isinstance(values[0], int) else 1
    parts = range(0, len(values), MOST_VALUES)
    return either([Query({"terms": {field: values[at : at + MOST_VALUES]}}, clauses) for at in parts])


def between(first: int, stop: int) -> Query:
    return Query({"range": {"row": {"gte": first, "lt": stop}}}, _NUMERIC)


def both(parts: Sequence[Query]) -> Query:
    kept = [part for part in parts if part is not ALL]
    return _boolean(filter=kept) if len(kept) > 1 else kept[0] if kept else ALL


def either(parts: Sequence[Query], least: int = 1) -> Query:
    """To the engine, a choice among nothing would match everything."""
    if len(parts) < least:
        return NONE
    return _boolean(least, should=parts) if len(parts) > 1 else parts[0]


def stale_rows(state: State) -> Rows:
    return Query(Raw(state.stale), state.stale_clauses) if state.stale else NOTHING


class Compiler:
    """`rows_of` lists the rows that a query matches, and must give the same each time."""

    def __init__(self, rows_of: Callable[[Query], Iterable[int]]) -> None:
        self._rows = lru_cache(_LISTS_KEPT)(lambda encoded: list(rows_of(Query(Raw(encoded)))))

    def query(self, rows: Rows, room: int = MOST_CLAUSES) -> Query:
        """The set in at most so many clauses."""
        if isinstance(rows, Query):
            found = rows
        elif isinstance(rows, AllOf | AtLeast) and not rows.parts:
            found = NONE if rows is NOTHING else ALL
        elif rows.found and rows.found[0] is self:
            found = rows.found[1]
        else:
            found = self._compile(rows)
            rows.found = self, found
        return found if found.clauses <= room else self._listed(found)

    def ranking(self, rows: Rows, criteria: Sequence[Criterion]) -> Query:
        """The set, with the sum of what each row earns as its score. Small whole numbers add up exactly."""
        criteria = _coarsened(criteria, MOST_CLAUSES // 2)
        room = max(1, MOST_CLAUSES // 2 // max(1, sum(map(len, criteria))))
        earnings = []
        for criterion in filter(None, criteria):
            levels = [(self.query(part, max(room, _NUMERIC)), weight) for part, weight in criterion]
            constants = [{"constant_score": {"filter": each.raw, "boost": weight}} for each, weight in levels]
            earnings.append(
                Query({"dis_max": {"queries": constants}}, sum(each.clauses for each, _ in levels))
            )
        within = self.query(rows, MOST_CLAUSES - _size(earnings))
        return _boolean(0, filter=[within], should=earnings)

    def _compile(self, rows: Rows) -> Query:
        if isinstance(rows, Bearing):
            return among("terms", sorted(set(map(token, rows.terms))))
        if isinstance(rows, Listed):
            return among("row", list(rows.rows))
        if isinstance(rows, AllOf):
            return self._fitted(both, rows.parts)
        if isinstance(rows, AtLeast) and rows.least == 1:
            terms = [term for part in rows.parts if isinstance(part, Bearing) for term in part.terms]
            others = [part for part in rows.parts if not isinstance(part, Bearing)]
            return self._fitted(either, [Bearing(terms), *others] if terms else others)
        if isinstance(rows, AtLeast):
            return self._at_least(rows.least, [self.query(part) for part in rows.parts])
        if isinstance(rows, Without):
            kept, dropped = self.query(rows.kept), self.query(rows.dropped)
            if kept.json == dropped.json:
                return NONE
            if kept.clauses > dropped.clauses:
                kept = self.query(kept, MOST_CLAUSES - dropped.clauses)
            dropped = self.query(dropped, MOST_CLAUSES - kept.clauses)
            return _boolean(filter=[self.query(kept, MOST_CLAUSES - dropped.clauses)], must_not=[dropped])
        raise TypeError(rows)

    def _fitted(self, join: Callable[[Sequence[Query]], Query], sets: Sequence[Rows]) -> Query:
        """While the parts are too many, the largest is listed, joined with as many small ones as fit."""
        parts = [self.query(rows) for rows in sets]
        while _size(parts) > MOST_CLAUSES:
            parts.sort(key=lambda part: -part.clauses)
            group = [parts.pop(0)]
            room = MOST_CLAUSES - group[0].clauses
            while parts and (room := room - parts[-1].clauses) >= 0:
                group.append(parts.pop())
            parts.append(self._listed(join(group)))
        return join(parts)

    def _at_least(self, least: int, parts: list[Query]) -> Query:
        if _size(parts) <= MOST_CLAUSES:
            return either(parts, least)
        seen: Counter[int] = Counter()
        for encoded, times in Counter(part.json for part in parts).items():
            seen.update(dict.fromkeys(self._rows(encoded), times))
        return among("row", [row for row, times in seen.items() if times >= least])

    def _listed(self, query: Query) -> Query:
        return among("row", self._rows(query.json))


def _size(parts: Iterable[Query]) -> int:
    return sum(part.clauses for part in parts)


def _boolean(least: int | None = None, **occurrences: Sequence[Query]) -> Query:
    body: dict[str, Any] = {name: [part.raw for part in parts] for name, parts in occurrences.items()}
    if least is not None:
        body["minimum_should_match"] = least
    return Query({"bool": body}, sum(map(_size, occurrences.values())))


def _coarsened(criteria: Sequence[Criterion], most: int) -> list[Criterion]:
    """Merge neighbouring levels of the longest criteria, until there are few enough."""
    found = list(criteria)
    while sum(map(len, found)) > most and len(levels := max(found, key=len)) > 1:
        pairs = (levels[at : at + 2] for at in range(0, len(levels), 2))
        found[found.index(levels)] = [
            (any_of(rows for rows, _ in pair), sum(weight for _, weight in pair) // len(pair))
            for pair in pairs
        ]
    return found
