"""Which of a query's readings is searched for?"""

from collections.abc import Iterator
from itertools import chain

from marie.errors import MarieError
from marie.query.exact.matches import ExactMatches
from marie.query.read.readings import QueryReading


def choose(
    readings: Iterator[tuple[QueryReading, ExactMatches]], key: str | None
) -> tuple[QueryReading, ExactMatches]:
    """The reading asked for; else the best-ranked one that has a match; else the best-ranked."""
    first = next(readings)
    for reading, matches in chain([first], readings):
        if reading.key == str(key) if key else not reading.is_remote and matches.exists:
            return reading, matches
    if key:
        raise MarieError(f"This query has no reading {key!r}. Search without one to see its readings.")
    return first
