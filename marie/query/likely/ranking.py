"""The likely matches, and after them the close ones, each band by falling probability.

Candidates are judged a batch at a time, the nearest first. The likely set is complete when a batch adds
nothing to it, so a search reads little more than it finds, however large the library.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from pyroaring import AbstractBitMap, BitMap

from marie.query.likely.alignment import Alignment
from marie.query.likely.candidates import Neighbourhood
from marie.query.likely.features import features_of
from marie.query.likely.inquiry import Inquiry
from marie.query.likely.model import Model
from marie.query.likely.similarity import distinct

FIRST_BATCH, BATCH = 160, 80
_ROUND = 2  # batches whose likely matches are sorted together, so that a first page need not wait for all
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
        portraits = self.neighbourhood.portraits(rows)
        words, places = distinct([portrait.sensed for portrait in portraits])
        closeness = self.inquiry.closeness(words)
        return [
            Alignment(self.inquiry, each, closeness[own]) for each, own in zip(portraits, places, strict=True)
        ]

    def probabilities(self, rows: Sequence[int], *, exact: bool = False) -> list[float]:
        """A caption that contradicts the query stays under the cut-off, whatever else it has."""
        alignments = self.align(rows)
        found = self.model.probabilities(features_of(self.inquiry, alignments, [exact] * len(rows))).tolist()
        ruled_out = [not exact and alignment.is_ruled_out for alignment in alignments]
        return [
            round(p * self.model.cutoff if out else p, 6) for p, out in zip(found, ruled_out, strict=True)
        ]


class Ranking:
    """The inexact matches of one query. Their order never depends on how many are asked for."""

    def __init__(self, judge: Judge, within: AbstractBitMap, allows: Callable[[int], bool]) -> None:
        self._judge = judge
        self._cutoff = judge.model.cutoff
        self._within = within
        self._candidates = filter(allows, judge.neighbourhood.candidates(judge.inquiry, within))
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
        for row, probability in _falling(self._unlikely):
            if probability >= _REMOTE or row in self._having:
                yield Judged(row, probability)
        rest = filter(self._having.__contains__, self._candidates)
        while batch := self._judged(list(islice(rest, BATCH))):
            yield from (
                Judged(row, p * self._cutoff if p >= self._cutoff else p) for row, p in _falling(batch)
            )

    @cached_property
    def _having(self) -> BitMap:
        return self._judge.neighbourhood.having(self._judge.inquiry) & self._within

    def _judge_round(self) -> bool:
        """Whether more likely matches were found."""
        found: list[Judged] = []
        for _ in range(_ROUND):
            if self.is_complete:
                break
            size = BATCH if self._likely or found else FIRST_BATCH
            batch = self._judged(list(islice(self._candidates, size)))
            likely = [each for each in batch if each.probability >= self._cutoff]
            self._unlikely += [each for each in batch if each.probability < self._cutoff]
            self.is_complete = not likely or len(batch) < size
            found += likely
        self._likely += _falling(found)
        return bool(found)

    def _judged(self, rows: list[int]) -> list[Judged]:
        return list(map(Judged, rows, self._judge.probabilities(rows))) if rows else []


def _falling(judged: list[Judged]) -> list[Judged]:
    return sorted(judged, key=lambda each: (-each.probability, each.row))
