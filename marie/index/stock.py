"""Finds a library's stock sentences among captions that are about to be parsed.

Each long sentence is posted as `r:SENTENCE:OPENING`, so the index knows the openings that it has
followed without reading a caption. What is found is thus the same however the captions are batched.
"""

from collections.abc import Iterable, Iterator, Set
from typing import Protocol

from marie.parsing.pictured.stock import Tally, candidates
from marie.store.selecting.rows import EVERYTHING, NOTHING, Rows, bearing
from marie.store.store import Store

_SENTENCE = "r:"


class Worded(Protocol):
    """A caption or a record, for its words."""

    @property
    def id(self) -> str: ...
    @property
    def text(self) -> str: ...
    @property
    def title(self) -> str | None: ...


def sentence_terms(text: str) -> list[str]:
    """The terms of a text's sentences that could be stock."""
    return [f"{_SENTENCE}{each.key}:{each.opening}" for each in candidates(text)]


class StockFinder:
    """Counts the sentences of the captions that pass through it, and then those of the library."""

    def __init__(self) -> None:
        self._tally = Tally()
        self._ids: list[str] = []

    def watching(self, captions: Iterable[Worded]) -> Iterator[Worded]:
        """The same captions, each counted as it is taken."""
        for caption in captions:
            self._tally.add(caption.text)
            self._ids.append(caption.id)
            yield caption

    def found(self, store: Store, known: Set[str]) -> tuple[set[str], Rows]:
        """The keys of the sentences that have become stock, and the library's rows that hold them."""
        openings = self._tally.openings
        if not (stems := [f"{_SENTENCE}{key}:" for key in openings.keys() - known]):
            return set(), NOTHING
        snapshot = store.snapshot()
        posted = snapshot.completions(stems, EVERYTHING) if snapshot.size else []
        if posted:
            others = EVERYTHING - store.rows_of(self._ids)  # an earlier wording is not a second caption
            for term in snapshot.completions({term.rpartition(":")[0] + ":" for term in posted}, others):
                _, key, opening = term.split(":")
                openings[key].add(opening)
        keys = self._tally.stock() - known
        return keys, bearing(*(term for term in posted if term.split(":")[1] in keys))
