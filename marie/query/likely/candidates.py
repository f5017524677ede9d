"""Which captions are worth a closer look? Each word of the query is widened to its neighbours among the
library's own words, and the postings add up how near every caption comes, without reading any.
"""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np
from pyroaring import AbstractBitMap, BitMap

from marie.index.terms import SIZE, SIZE_BANDS, WORD
from marie.match.keys import Keys
from marie.query.likely.bitsliced_sum import by_sum
from marie.query.likely.inquiry import Inquiry, Sought, rough_affinity
from marie.query.likely.portrait import Portrait
from marie.query.likely.similarity import distinct, embedded, embedding, sensed, suggestions
from marie.store.snapshot import Snapshot
from marie.words.vectors import UNKNOWN, Matrix, unit, vectors

_REMEMBERED = 1_500  # portraits
_NEIGHBOURS = 80  # of one word
_FURTHEST = 0.2  # the least affinity of a neighbour
_HEAVIEST = 1.6  # of a word's weight: a multi-word entry must not outweigh all the rest
_LEVELS = 16  # affinities are rounded to sixteenths
_TOTAL = 512  # what a caption earns for having every word
_CLUTTER = 8  # and what it loses for each band of size: a long caption comes near to anything


class Neighbourhood:
    """One snapshot as soft unification sees it: its words with their vectors, and its captions."""

    def __init__(self, snapshot: Snapshot, keys: Keys) -> None:
        self.snapshot = snapshot
        self._keys = keys
        self._portraits: dict[int, Portrait] = {}
        words = [term.removeprefix(WORD) for term in snapshot.posted(WORD)]
        rows = vectors().rows(words)
        self._words = [word for word, row in zip(words, rows, strict=True) if row != UNKNOWN]
        self._vectors = unit(embedded(self._words))
        self._entries = np.array([suggestions().rows.get(word, 0) for word in self._words], dtype=np.intp)

    def candidates(self, inquiry: Inquiry, within: AbstractBitMap) -> Iterator[int]:
        """The rows that come near any word of the query, the nearest to all of it first."""
        asked = inquiry.embedding
        always, often = suggestions().towards(asked.own, self._entries).transpose(1, 0, 2)
        affinities = rough_affinity(self._vectors @ asked.own.T, always, often).T
        weighted = [(self.snapshot.postings(f"{SIZE}{band}"), -_CLUTTER * band) for band in range(SIZE_BANDS)]
        gains, near = list[tuple[AbstractBitMap, int]](), BitMap()
        shares = asked.weights.clip(max=_HEAVIEST) ** 2
        shares /= shares.sum()
        for word, share, nearness in zip(inquiry.words, shares, affinities, strict=True):
            seen = BitMap()
            for level, rows in self._levels(word, nearness):
                gains.append((rows - seen, round(_TOTAL * share * level / _LEVELS)))
                seen |= rows
            if not word.is_date or len(inquiry.words) == 1:
                near |= seen
        return (row for rows, _ in by_sum([*weighted, *gains], near & within) for row in rows)

    def portraits(self, rows: Sequence[int]) -> list[Portrait]:
        """The latest are remembered, since the next page or query often needs them again."""
        known = self._portraits = self._portraits if len(self._portraits) < _REMEMBERED else {}
        fresh = [row for row in rows if row not in known]
        meanings = self.snapshot.meanings(fresh)
        words, places = distinct([list(map(sensed, meaning.nodes)) for meaning in meanings])
        table = embedding(words, self._keys.lexicon)
        for row, meaning, own in zip(fresh, meanings, places, strict=True):
            known[row] = Portrait(meaning, table.of(own), self._keys)
        return [known[row] for row in rows]

    def having(self, inquiry: Inquiry) -> BitMap:
        """The rows that have a word of the query, in any sense or form. A date alone does not count."""
        words = [word for word in inquiry.words if not word.is_date] or inquiry.words
        spelt = (WORD + each for word in words for each in word.family | word.parts)
        return self.snapshot.any_of(chain(spelt, *(word.slot.wants for word in words)))

    def _levels(self, word: Sought, affinities: Matrix) -> list[tuple[int, BitMap]]:
        """The rows at each level of affinity, from the top."""
        terms = {_LEVELS: [WORD + word.node.word, *word.slot.wants]}
        terms[_LEVELS - 3] = [WORD + each for each in word.family]
        terms[_LEVELS // 2] = [*(WORD + each for each in word.parts), *word.hints]
        for number in np.argsort(-affinities, kind="stable")[:_NEIGHBOURS]:
            if affinities[number] >= _FURTHEST:
                terms.setdefault(round(_LEVELS * affinities[number]), []).append(WORD + self._words[number])
        return [(level, self.snapshot.any_of(terms[level])) for level in sorted(terms, reverse=True)]
