"""A set of rows, described and not listed: `bearing("c:dog-1") - bearing("c:cat-1")`.

A search only ever builds these. A View counts and iterates them, in whatever way suits its index.
An expression may use one part in many places.
"""

from collections.abc import Iterable, Sequence
from typing import Any


class Rows:
    """`&`, `|` and `-` combine them."""

    found: Any = None  # a view may keep its result here

    def __and__(self, other: "Rows") -> "Rows":
        return all_of([self, other])

    def __or__(self, other: "Rows") -> "Rows":
        return any_of([self, other])

    def __sub__(self, other: "Rows") -> "Rows":
        if self is other or other is EVERYTHING:
            return NOTHING
        return self if self is NOTHING or other is NOTHING else Without(self, other)


class Bearing(Rows):
    """The rows that bear any of the terms."""

    def __init__(self, terms: Sequence[str]) -> None:
        self.terms = terms


class Listed(Rows):
    """Rows that were found some other way, such as by reading them."""

    def __init__(self, rows: Sequence[int]) -> None:
        self.rows = rows


class AllOf(Rows):
    """The first parts are the cheapest: the others need not be looked at if those leave nothing."""

    def __init__(self, parts: Sequence[Rows]) -> None:
        self.parts = parts


class AtLeast(Rows):
    """The rows that are in so many of the parts. With 1, it is their union."""

    def __init__(self, least: int, parts: Sequence[Rows]) -> None:
        self.least = least
        self.parts = parts


class Without(Rows):
    def __init__(self, kept: Rows, dropped: Rows) -> None:
        self.kept = kept
        self.dropped = dropped


EVERYTHING: Rows = AllOf(())
NOTHING: Rows = AtLeast(1, ())

# A row earns the weight of the first of these sets that holds it, or nothing. The weights never rise.
Criterion = Sequence[tuple[Rows, int]]


def bearing(*terms: str) -> Rows:
    return Bearing(terms) if terms else NOTHING


def bearing_all(terms: Iterable[str]) -> Rows:
    return all_of(map(bearing, terms))


def listed(rows: Iterable[int]) -> Rows:
    found = list(rows)
    return Listed(found) if found else NOTHING


def all_of(parts: Iterable[Rows]) -> Rows:
    kept = [part for part in parts if part is not EVERYTHING]
    if NOTHING in kept:
        return NOTHING
    return AllOf(kept) if len(kept) > 1 else kept[0] if kept else EVERYTHING


def any_of(parts: Iterable[Rows]) -> Rows:
    kept = [part for part in parts if part is not NOTHING]
    if EVERYTHING in kept:
        return EVERYTHING
    return AtLeast(1, kept) if len(kept) > 1 else kept[0] if kept else NOTHING


def at_least(least: int, parts: Iterable[Rows]) -> Rows:
    kept = [part for part in parts if part is not NOTHING]
    return AtLeast(least, kept) if len(kept) >= least else NOTHING
