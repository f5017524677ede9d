"""Finds a library's stock sentences among captions that are about to be parsed.

Each long sentence is posted as `r:SENTENCE:OPENING`, so the index knows the openings that it has
followed without reading a caption. What is found is thus the same however the captions are batched.
"""

from collections.abc import Iterable, Iterator, Set
from typing import Protocol

from pyroaring import BitMap

from marie.parsing.pictured.stock import Tally, candidates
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

    def found(self, store: Store, known: Set[str]) -> tuple[set[str], BitMap]:
        """The keys of the sentences that have become stock, and the library's rows that hold them."""
        snapshot, openings = store.snapshot(), self._tally.openings
        fresh = openings.keys() - known
        posted = {key: snapshot.posted(f"{_SENTENCE}{key}:") for key in fresh} if snapshot.size else {}
        if any(posted.values()):
            # A caption's earlier wording is not a second caption.
            replaced = store.rows_of(self._ids)
            for key, terms in posted.items():
                openings[key].update(
                    term.rpartition(":")[2] for term in terms if snapshot.postings(term) - replaced
                )
        keys = self._tally.stock() - known
        return keys, snapshot.any_of(term for key in keys for term in posted.get(key, ()))
