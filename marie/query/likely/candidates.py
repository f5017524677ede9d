"""Which captions are worth a closer look? Each word of the query is widened to its neighbours among the
library's own words, and the index adds up how near every caption comes, without reading any.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import chain, islice

from marie.index.terms import WORD
from marie.query.exact.lazy import brevity
from marie.query.likely.inquiry import Inquiry, Sought
from marie.store.selecting.rows import Rows, any_of, bearing
from marie.store.selecting.view import View

_NEIGHBOURS = 80  # of one word
_LISTED_WHOLE = 2_000  # captions; so few have so few words that to list them costs less than to look some up
_HEAVIEST = 1.6  # of a word's weight: a multi-word entry must not outweigh all the rest
_LEVELS = 16  # affinities are rounded to sixteenths
_TOTAL = 512  # what a caption earns for having every word
_CLUTTER = 8  # and what it loses for each band of size: a long caption comes near to anything


class Neighbourhood:
    """The words of one view of a library."""

    def __init__(self, view: View) -> None:
        self.view = view

    def candidates(self, inquiry: Inquiry, within: Rows) -> Iterator[int]:
        """The rows that come near any word of the query, the nearest to all of it first."""
        criteria, near = [brevity(_CLUTTER)], list[Rows]()
        shares = [min(weight, _HEAVIEST) ** 2 for weight in inquiry.weights]
        for word, share in zip(inquiry.words, shares, strict=True):
            levels, whole = self._levels(word), _TOTAL * share / sum(shares)
            criteria.append([(rows, round(whole * level / _LEVELS)) for level, rows in levels])
            if not word.is_date or len(inquiry.words) == 1:
                near += (rows for _, rows in levels)
        return (row for row, _ in self.view.ranked(within & any_of(near), criteria))

    def _levels(self, word: Sought) -> list[tuple[int, Rows]]:
        """The rows at each level of affinity, from the top."""
        terms = {_LEVELS: [WORD + word.node.word, *word.wants]}
        terms[_LEVELS - 3] = [WORD + each for each in word.family]
        terms[_LEVELS // 2] = [*(WORD + each for each in word.parts), *word.hints]
        for term, affinity in self._neighbours(word):
            terms.setdefault(round(_LEVELS * affinity), []).append(term)
        return [(level, bearing(*terms[level])) for level in sorted(terms, reverse=True)]

    def _neighbours(self, word: Sought) -> list[tuple[str, float]]:
        """The nearest of all words that the library has, so that the work does not grow with its own."""
        near = ((WORD + other, affinity) for other, affinity in word.probe.neighbours())
        if self.view.size <= _LISTED_WHOLE:
            return list(islice((each for each in near if each[0] in self._words), _NEIGHBOURS))
        found: list[tuple[str, float]] = []
        while len(found) < _NEIGHBOURS and (
            batch := dict(islice(near, (_NEIGHBOURS - len(found) // 2) * self.view.overhead))
        ):
            found += ((term, batch[term]) for term in self.view.perhaps_borne(batch))
        return found[:_NEIGHBOURS]

    @cached_property
    def _words(self) -> frozenset[str]:
        return frozenset(self.view.terms(WORD))


def having(inquiry: Inquiry) -> Rows:
    """The rows that have a word of the query, in any sense or form. A date alone does not count."""
    words = [word for word in inquiry.words if not word.is_date] or inquiry.words
    spelt = (WORD + each for word in words for each in word.family | word.parts)
    return bearing(*chain(spelt, *(word.wants for word in words)))
