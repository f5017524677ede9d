"""The likely matches, and after them the close ones, each band by falling probability.

Candidates are judged a round at a time, the nearest first. The likely set is complete when the last half of
a round adds nothing to it, so a search reads little more than it finds, however large the library.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from marie.query.likely.alignment import Alignment
from marie.query.likely.candidates import Neighbourhood, having
from marie.query.likely.features import Features
from marie.query.likely.inquiry import Inquiry
from marie.query.likely.model import Model
from marie.query.likely.portrait import Portrait
from marie.store.selecting.rows import Rows

Vetting = Callable[[Iterator[int]], Iterator[int]]  # keeps the rows that the query's conditions allow

ROUND = 160  # candidates whose likely matches are sorted together, so that a first page need not wait for all
_BATCH = ROUND // 2
_AT_ONCE = 16  # captions, whose features still fit the processor's cache
_REMOTE = 0.03  # below this probability, a close match must have a word of the query


class Judged(NamedTuple):
    row: int
    probability: float


class Judge:
    """Gives captions their probabilities under one query."""

    def __init__(self, neighbourhood: Neighbourhood, inquiry: Inquiry, model: Model) -> None:
        self.neighbourhood = neighbourhood
        self.inquiry = inquiry
        self.model = model

    def align(self, rows: Sequence[int]) -> list[Alignment]:
        meanings = self.neighbourhood.view.meanings(rows)
        portraits = [Portrait(meaning, self.inquiry.keys) for meaning in meanings]
        return [Alignment(self.inquiry, portrait) for portrait in portraits]

    def probabilities(self, rows: Sequence[int], *, exact: bool = False) -> list[float]:
        """A caption that contradicts the query stays under the cut-off, whatever else it has."""
        found, step = [], _AT_ONCE * self.neighbourhood.view.overhead
        for start in range(0, len(rows), step):
            alignments, features = self.align(rows[start : start + step]), Features(self.inquiry)
            for alignment in alignments:
                features.add(alignment, exact)
            for alignment, p in zip(alignments, self.model.probabilities(features), strict=True):
                found.append(round(p * self.model.cutoff if not exact and alignment.is_ruled_out else p, 6))
        self.inquiry.forget()
        return found


class Ranking:
    """The inexact matches of one query. Their order never depends on how many are asked for."""

    def __init__(self, judge: Judge, within: Rows, allowed: Vetting) -> None:
        self._judge = judge
        self._cutoff = judge.model.cutoff
        self._candidates = allowed(judge.neighbourhood.candidates(judge.inquiry, within))
        self._likely: list[Judged] = []
        self._unlikely: list[Judged] = []
        self.is_complete = False

    def likely(self) -> Iterator[Judged]:
        given = 0
        while given < len(self._likely) or self._judge_round():
            yield self._likely[given]
            given += 1

    def first_round(self) -> list[Judged]:
        """As many of the likely matches as a first page has to find."""
        if not self._likely:
            self._judge_round()
        return self._likely

    def close(self) -> Iterator[Judged]:
        """Call it once, when the likely matches are spent."""
        view, worded = self._judge.neighbourhood.view, having(self._judge.inquiry)
        kept = view.among(worded, [each.row for each in self._unlikely])
        yield from (
            each for each in _falling(self._unlikely) if each.probability >= _REMOTE or each.row in kept
        )

        def rest() -> Iterator[int]:
            while rows := list(islice(self._candidates, _BATCH)):
                yield from filter(view.among(worded, rows).__contains__, rows)

        others = rest()
        while batch := self._judged(list(islice(others, _BATCH))):
            yield from (
                Judged(row, p * self._cutoff if p >= self._cutoff else p) for row, p in _falling(batch)
            )

    def _judge_round(self) -> bool:
        """Whether more likely matches were found."""
        if self.is_complete:
            return False
        judged = self._judged(list(islice(self._candidates, ROUND)))
        found = [each for each in judged if each.probability >= self._cutoff]
        self._unlikely += [each for each in judged if each.probability < self._cutoff]
        self.is_complete = len(judged) < ROUND or set(found).isdisjoint(judged[-_BATCH:])
        self._likely += _falling(found)
        return bool(found)

    def _judged(self, rows: list[int]) -> list[Judged]:
        return list(map(Judged, rows, self._judge.probabilities(rows))) if rows else []


def _falling(judged: list[Judged]) -> list[Judged]:
    return sorted(judged, key=lambda each: (-each.probability, each.row))
