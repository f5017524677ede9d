"""Noun-phrase search (Hwang, section 5.3): the query is a whole noun phrase of the caption, word for word."""

from collections.abc import Iterable
from functools import cache

from marie.index.terms import WORD
from marie.meaning import Meaning
from marie.query.exact.joins import Bounds
from marie.query.exact.lazy import LazyMatches
from marie.query.results import Span
from marie.store.selecting.rows import NOTHING, Rows, bearing_all
from marie.store.selecting.view import View
from marie.words.lexicon import Lexicon
from marie.words.word_classes import word_classes
from marie.words.written_words import singular, written_words


class PhraseMatches(LazyMatches):
    """The captions that have the query as a noun phrase, apart from determiners, number and case."""

    def __init__(self, view: View, query: str, lexicon: Lexicon, within: Rows) -> None:
        self._lexicon = lexicon
        self.words = self._plain(query)
        holding = bearing_all(WORD + word for word in self.words) if self.words else NOTHING
        super().__init__(view, Bounds(NOTHING, within & holding))

    def passing(self, rows: list[int]) -> Iterable[int]:
        """Those of the rows that have the phrase."""
        records = zip(rows, self.view.captions(rows), self.view.meanings(rows), strict=True)
        return [row for row, caption, meaning in records if self.spans(caption.text, meaning)]

    def spans(self, text: str, meaning: Meaning) -> list[Span]:
        """Where a caption has the phrase."""
        spans = {(phrase.start, phrase.end) for phrase in meaning.phrases}
        return sorted(span for span in spans if self._plain(text[slice(*span)]) == self.words)

    def _plain(self, text: str) -> list[str]:
        words = (word.text for word in written_words(text))
        return [singular(word, self._lexicon) for word in words if word not in _determiners()]


@cache
def _determiners() -> frozenset[str]:
    """Articles, demonstratives and possessives. "No" is none: it changes what is said."""
    return frozenset(
        word
        for word, uses in word_classes().closed.items()
        if any(use.category in ("det", "poss") and "negative" not in use.traits for use in uses)
    )
