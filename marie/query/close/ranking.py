"""The close matches: captions that hold part of a query's meaning, those that hold most first.

    postings --> term_scores.py, bitsliced_sum.py --> structure_score.py --> explain.py
                 every caption's total at once        losses for the         what a hit lacks,
                                                      best few               on request

A fit only takes away from a total, so a total is a bound, and captions are read in the order of their bounds.
"""

import heapq
import math
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import NamedTuple

from pyroaring import AbstractBitMap, BitMap

from marie.index.terms import THEME, WORD
from marie.index.themes import shown, themes_of
from marie.match.keys import keys_of
from marie.match.pattern import Pattern, Slot, Tie
from marie.match.query_keys import modifier_wants
from marie.match.scene import Scene
from marie.meaning import Meaning
from marie.query.close import related_words
from marie.query.close.bitsliced_sum import by_sum
from marie.query.close.explain import Shortfall
from marie.query.close.outline import Outline, outline_of
from marie.query.close.structure_score import Fit
from marie.query.close.term_scores import HAVING, Bond, Sought, overall, rarity
from marie.query.read.readings import QueryReading
from marie.store.snapshot import Snapshot
from marie.words.lexicon import Lexicon

_READ_AHEAD = 30  # captions that may wait for a better one to turn up
_FITTED = 2_000  # further down the list, the totals alone give the order
_STEPS = 8  # totals are added up in eighths
_CLASH = 0.3  # of how far the library keeps a caption's theme from the query's
_OTHER_THEME = 0.05  # of its rarity
_TELLING_WORDS = 20  # of a caption, that others are compared with


class Close(NamedTuple):
    """One close match. Its score lies between 0 and 1."""

    row: int
    score: float
    evidence: Shortfall


class _Candidate(NamedTuple):
    row: int
    total: float  # of its clues
    complete: bool  # it has every word


class CloseMatcher:
    """Ranks captions by how much of a meaning they hold."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon

    def matches(self, snapshot: Snapshot, reading: QueryReading, within: AbstractBitMap) -> Iterator[Close]:
        """Those of the rows that have any word of the reading, best first."""
        outline = outline_of(reading.question.options)
        return _Ranking(snapshot, outline, reading.meaning, self._lexicon, reading.request.text).of(within)

    def like(self, snapshot: Snapshot, row: int) -> Iterator[Close]:
        """The other rows, those most like this one first."""
        [meaning] = snapshot.meanings([row])
        outline = outline_of([self._gist(snapshot, meaning)])
        return _Ranking(snapshot, outline, meaning, self._lexicon).of(snapshot.everything() - BitMap([row]))

    def _gist(self, snapshot: Snapshot, meaning: Meaning) -> Pattern:
        """A caption as a query: its rarest words that another caption has, and the links among them."""
        counts = {node.word: len(snapshot.postings(WORD + node.word)) for node in shown(meaning)}
        telling = sorted(counts, key=lambda word: (counts[word] < 2, counts[word]))[:_TELLING_WORDS]
        first = {node.word: node for node in reversed(list(shown(meaning)))}
        slots = [Slot(first[word], modifier_wants(first[word], keys_of(self._lexicon))) for word in telling]
        ends = (
            (link.relation, meaning.nodes[link.source].word, meaning.nodes[link.target].word)
            for link in meaning.links
            if link.weight == 1 and not link.negated and link.relation not in ("and", "or", "same")
        )
        ties = [
            Tie(relation, *map(telling.index, words)) for relation, *words in ends if set(words) <= {*telling}
        ]
        return Pattern(tuple(slots), tuple(ties))


class _Ranking:
    """One query against one snapshot."""

    def __init__(
        self, snapshot: Snapshot, outline: Outline, meaning: Meaning, lexicon: Lexicon, query: str = ""
    ) -> None:
        self._snapshot = snapshot
        self._query = query
        self._outline = outline
        self._lexicon = lexicon
        self._words = [Sought(slot, snapshot, lexicon) for slot in outline.slots]
        self._distinct = list({word.node.word: word for word in self._words}.values())
        self._themes = sorted({theme for word in self._words for theme in word.themes})
        whole = list(overall(snapshot, meaning, self._themes, lexicon))
        self._best = sum(word.worth for word in self._distinct) + sum(max(gain, 0) for _, gain in whole)
        weighted = whole + [each for word in self._distinct for each in word.weighted()]
        self._weighted = [(rows, round(_STEPS * weight)) for rows, weight in weighted if rows]
        self._theme_loss = cache(self._loss_for_theme)

    def of(self, within: AbstractBitMap) -> Iterator[Close]:
        """The order never depends on how many are asked for, so pages agree."""
        for row, score in self._falling(self._candidates(within)):
            yield Close(row, score, Shortfall(self._snapshot, row, self._fit, self._lexicon, self._query))

    def _falling(self, candidates: Iterator[_Candidate]) -> Iterator[tuple[int, float]]:
        last = 1.0
        for row, score in self._fitted(islice(candidates, _FITTED)):
            last = min(last, score)  # one that turns up late cannot pass those already given
            yield row, last
        scale = None  # the rest lose nothing to a fit, so they are scaled to start below those that did
        for row, total, complete in candidates:
            bound = self._score(total, complete)
            scale = scale or min(1.0, last / bound)
            yield row, min(last, scale * bound)

    def _fitted(self, candidates: Iterator[_Candidate]) -> Iterator[tuple[int, float]]:
        """Each row is given once none to come can beat it, or when too many are waiting."""
        waiting: list[tuple[float, int]] = []
        for row, total, complete in candidates:
            while waiting and (len(waiting) >= _READ_AHEAD or -waiting[0][0] >= self._score(total, complete)):
                negative, best = heapq.heappop(waiting)
                yield best, -negative
            fit = self._fit(row)
            themes = {theme for node in shown(fit.scene.meaning) for theme in themes_of(node.word)}
            loss = fit.loss + sum(map(self._theme_loss, sorted(themes)))
            heapq.heappush(waiting, (-self._score(total - loss, complete and not fit.contradicts), row))
        yield from ((row, -negative) for negative, row in sorted(waiting))

    def _fit(self, row: int) -> Fit:
        [meaning] = self._snapshot.meanings([row])
        return Fit(self._outline, self._words, Scene(meaning, keys_of(self._lexicon)))

    def _candidates(self, within: AbstractBitMap) -> Iterator[_Candidate]:
        """The rows that have every word, then those that have some, each by falling total."""
        having = [word.rows(*HAVING) - word.denying for word in self._words]
        choices = (
            within.intersection(within, *(having[slot] for slot in each)) for each in self._outline.choices
        )
        telling = [word for word in self._distinct if not word.is_date] or self._distinct
        some = within & BitMap().union(BitMap(), *(word.rows(*HAVING, Bond.PART) for word in telling))
        every = some & BitMap().union(BitMap(), *choices)
        for rows in (every, some - every):
            for group, total in by_sum(self._weighted, rows):
                yield from (_Candidate(row, total / _STEPS, rows is every) for row in group)

    def _score(self, total: float, complete: bool) -> float:
        """It halves for each third of the best total that is lost. Having every word adds a half."""
        share = min(total / self._best, 1.0)
        return 0.495 * math.pow(8, max(share - 1, -100)) + 0.5 * complete

    def _loss_for_theme(self, theme: str) -> float:
        if theme in self._themes:
            return 0.0
        snapshot = self._snapshot
        own = rarity(snapshot, snapshot.postings(THEME + theme))
        return _CLASH * related_words.clash(snapshot, theme, self._themes) + _OTHER_THEME * own
