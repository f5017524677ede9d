"""What a search asks of this package: the inexact matches of one reading, or of one caption."""

from collections.abc import Iterator
from itertools import chain

from marie.caption import Caption
from marie.match.keys import Keys
from marie.query.likely.candidates import Neighbourhood
from marie.query.likely.inquiry import Inquiry
from marie.query.likely.model import shipped_model
from marie.query.likely.outline import Outline, gist_of, outline_of
from marie.query.likely.ranking import Judge, Judged, Ranking, Vetting
from marie.query.read.readings import QueryReading
from marie.query.results import Count, Evidence, Match
from marie.store.selecting.rows import EVERYTHING, Rows, listed
from marie.store.selecting.view import View
from marie.words.vector_table import vector_table

_HIGHEST = 0.999  # a score of 1 is an exact match's


class SoftMatcher:
    """Serves one lexicon, and keeps the neighbourhood of the latest view."""

    def __init__(self, keys: Keys) -> None:
        self._keys = keys
        self._latest: Neighbourhood | None = None

    def judge(self, view: View, reading: QueryReading) -> Judge | None:
        """There is none for a query that has only exclusions."""
        outline = outline_of(reading.question, reading.meaning, self._keys, is_list=reading.is_list)
        return self._judge(view, outline)

    def like(self, view: View, row: int) -> Iterator[Match]:
        """The other rows, those most like this one first. None is called likely, since nothing was asked."""
        judge = self._judge(view, gist_of(view.meanings([row])[0], self._keys, vector_table().weight))
        matches = SoftMatches(judge, EVERYTHING - listed([row]), iter, "")
        return matches.ranked(close=True, banded=False)

    def _judge(self, view: View, outline: Outline) -> Judge | None:
        if not all(outline.choices) or not outline.slots:
            return None
        latest = self._latest
        if latest is None or latest.view is not view:
            latest = self._latest = Neighbourhood(view)
        return Judge(latest, Inquiry(outline, self._keys), shipped_model())


class SoftMatches:
    """The likely and close matches among the rows that `allowed` passes."""

    def __init__(self, judge: Judge | None, within: Rows, allowed: Vetting, query: str) -> None:
        self._judge = judge
        self._query = query
        self._ranking = Ranking(judge, within, allowed) if judge else None

    def ranked(self, *, close: bool, banded: bool = True) -> Iterator[Match]:
        """A score is the probability, unless a better match turns up too late to pass those already given."""
        if self._ranking:
            score = _HIGHEST
            likely = ((each, banded) for each in self._ranking.likely())
            rest = ((each, False) for each in self._ranking.close()) if close else ()
            for judged, is_likely in chain(likely, rest):
                score = min(score, max(judged.probability, 1e-6))
                yield self._match(judged, score, is_likely)

    def likely(self) -> dict[int, Match]:
        """All the likely matches, by row."""
        found = self._ranking.likely() if self._ranking else ()
        return {each.row: self._match(each, min(each.probability, _HIGHEST), True) for each in found}

    def count(self, quick: bool) -> Count:
        """How many are likely. If `quick`, only as many are counted as a first page has to find."""
        if not self._ranking:
            return Count(0)
        found = self._ranking.first_round() if quick else list(self._ranking.likely())
        return Count(len(found), estimated=not self._ranking.is_complete)

    def _match(self, judged: Judged, score: float, is_likely: bool) -> Match:
        def evidence(caption: Caption) -> Evidence:
            from marie.query.likely.explain import SoftEvidence

            assert self._judge
            return SoftEvidence(self._judge, judged.row, caption, self._query, is_likely=is_likely)

        return Match(judged.row, score, evidence, False, is_likely, judged.probability)
