"""Which of a query's readings is searched for?"""

from collections.abc import Iterator
from itertools import chain, islice

from marie.errors import MarieError
from marie.query.exact.matches import ExactMatches
from marie.query.read.readings import QueryReading
from marie.words.data import fold

_EXAMINED = 50  # matches


def choose(
    readings: Iterator[tuple[QueryReading, ExactMatches]], key: str | None
) -> tuple[QueryReading, ExactMatches]:
    """The reading asked for; else the best-ranked one that has a match; else the best-ranked."""
    first = next(readings)
    for reading, matches in chain([first], readings):
        if reading.key == str(key) if key else _is_taken(reading, matches):
            return reading, matches
    if key:
        raise MarieError(f"This query has no reading {key!r}. Search without one to see its readings.")
    return first


def _is_taken(reading: QueryReading, matches: ExactMatches) -> bool:
    """Keywords have no ties, so even an unlikely list is taken if a record has it as keywords."""
    if not reading.is_remote:
        return matches.exists
    if not reading.word_list:
        return False
    asked = {fold(item.words).removesuffix("s") for group in reading.word_list.groups for item in group}
    captions = matches.view.captions(row for row, _ in islice(matches.ranked(), _EXAMINED))
    return any(asked <= {fold(word).removesuffix("s") for word in caption.keywords} for caption in captions)
