"""What each mode finds for a query. Nothing is worked out until it is asked for."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from itertools import islice, tee
from typing import TYPE_CHECKING

from marie.caption import Caption
from marie.match.keys import keys_of
from marie.meaning import Concept, Kind
from marie.parsing.parser import Parser
from marie.query import filters
from marie.query.exact.choice import choose
from marie.query.exact.lazy import LazyMatches
from marie.query.exact.matches import ExactMatches
from marie.query.exact.noun_phrases import PhraseMatches
from marie.query.read.readings import QueryReading, query_readings
from marie.query.read.request import read_request
from marie.query.read.spelling import correction
from marie.query.results import Count, Evidence, Match, Reading
from marie.store.selecting.rows import EVERYTHING, NOTHING, Rows, listed
from marie.store.selecting.view import View
from marie.store.store import Snapshot
from marie.words.lexicon import Lexicon

if TYPE_CHECKING:
    from marie.query.likely.matches import SoftMatcher, SoftMatches
    from marie.query.likely.ranking import Judge

_STOP_WORDS = 'The query has only stop words. Add a word that names something, or put the words in "quotes".'
_SCORED = 24  # matches at a time, where they come in another order


class Answer(ABC):
    """The defaults suit a mode that matches word for word, where a match is certain."""

    read_as: str

    @abstractmethod
    def ranked(self) -> Iterator[Match]:
        """Best first."""

    @abstractmethod
    def by_date(self, newest_first: bool) -> Iterator[Match]:
        """The set, in the order of its dates."""

    @abstractmethod
    def rows(self) -> Rows:
        """The set: all the matches but the close ones."""

    @abstractmethod
    def notes(self) -> list[str]:
        """What the user should know."""

    @abstractmethod
    def count(self, quick: bool) -> Count:
        """How many matches are exact."""

    def likely_count(self, quick: bool) -> Count:
        return self.count(quick)

    def probabilities(self, rows: Sequence[int]) -> list[float]:
        """Those of some exact matches."""
        return [1.0] * len(rows)

    def readings(self, quick: bool) -> list[Reading]:
        return []

    def concepts(self) -> list[Concept]:
        """The things asked for, whose kinds can narrow the set."""
        return []


class ByKeyword(Answer):
    def __init__(self, snapshot: Snapshot, query: str, within: Rows) -> None:
        from marie.query.keyword import keyword_search  # Whoosh takes 0.1 s to import

        self._view = snapshot
        self._within = within
        self._matches = keyword_search(snapshot, query)
        self._rows = self._matches.scored.rows & within
        self.read_as = self._matches.read_as

    def ranked(self) -> Iterator[Match]:
        return (Match(*each, self._evidence) for each in self._matches.scored.ranked(self._within))

    def by_date(self, newest_first: bool) -> Iterator[Match]:
        rows = filters.by_date(self._view, self._rows, newest_first)
        while batch := list(islice(rows, _SCORED * self._view.overhead)):
            scores = dict(self._matches.scored.ranked(listed(batch)))
            yield from (Match(row, scores[row], self._evidence) for row in batch)

    def rows(self) -> Rows:
        return self._rows

    def count(self, quick: bool) -> Count:
        return Count(self._view.count(self._rows))

    def notes(self) -> list[str]:
        return self._matches.notes

    def _evidence(self, caption: Caption) -> Evidence:
        from marie.query.exact.explain import WordEvidence

        return WordEvidence(caption.text, partial(self._matches.spans, caption.text), "is a word asked for")


class _Verified(Answer):
    """A mode whose candidates are tested one by one."""

    _matches: LazyMatches

    def ranked(self) -> Iterator[Match]:
        return (Match(row, score, partial(self._evidence, row)) for row, score in self._matches.ranked())

    def by_date(self, newest_first: bool) -> Iterator[Match]:
        dated = self._matches.ordered(lambda rows: filters.by_date(self._matches.view, rows, newest_first))
        return self._scored(dated, {})

    def rows(self) -> Rows:
        return self._matches.rows

    def count(self, quick: bool) -> Count:
        return self._matches.count(quick)[0]

    def _scored(self, rows: Iterator[int], inexact: dict[int, Match]) -> Iterator[Match]:
        while batch := list(islice(rows, _SCORED)):
            scores = self._matches.scores(batch)
            yield from (
                inexact.get(row) or Match(row, scores[row], partial(self._evidence, row)) for row in batch
            )

    @abstractmethod
    def _evidence(self, row: int, caption: Caption) -> Evidence: ...


class ByPhrase(_Verified):
    _matches: PhraseMatches

    def __init__(self, view: View, query: str, within: Rows, lexicon: Lexicon) -> None:
        self._matches = PhraseMatches(view, query, lexicon, within)
        self.read_as = " ".join(self._matches.words)

    def notes(self) -> list[str]:
        if self._matches.exists:
            return []
        if self._matches.view.count(self._matches.candidates):
            return ["Some captions have these words, but none as a whole noun phrase. Try the default mode."]
        return ["No caption has all these words." if self._matches.words else _STOP_WORDS]

    def _evidence(self, row: int, caption: Caption) -> Evidence:
        from marie.query.exact.explain import WordEvidence

        def spans() -> list[tuple[int, int]]:
            return self._matches.spans(caption.text, self._matches.view.meanings([row])[0])

        return WordEvidence(caption.text, spans, "is a whole noun phrase")


class ByMeaning(_Verified):
    """The modes exact, likely and best. `key` names the reading to use."""

    _matches: ExactMatches

    def __init__(
        self,
        view: View,
        query: str,
        within: Rows,
        parser: Parser,
        soft_matcher: "Callable[[], SoftMatcher]",
        mode: str,
        key: str | None = None,
    ) -> None:
        self._view = view
        self._keys = keys_of(parser.lexicon)
        self._soft_matcher = soft_matcher
        self._mode = mode
        request = read_request(query, partial(correction, view, parser))
        readings, self._all_readings = tee(query_readings(request, parser, view))
        self._reading, self._matches = choose(
            ((each, self._exact(each, EVERYTHING)) for each in readings), key
        )
        self._within = NOTHING if self._reading.question.empty else within
        if self._within is not EVERYTHING:
            self._matches = self._exact(self._reading, self._within)
        self.read_as = self._reading.label

    def ranked(self) -> Iterator[Match]:
        yield from super().ranked()
        if self._mode != "exact":
            yield from self._soft.ranked(close=self._mode == "best")

    def by_date(self, newest_first: bool) -> Iterator[Match]:
        if self._mode == "exact":
            return super().by_date(newest_first)
        return self._scored(filters.by_date(self._view, self.rows(), newest_first), self._likely)

    def rows(self) -> Rows:
        return self._matches.rows | listed(self._likely if self._mode != "exact" else ())

    def likely_count(self, quick: bool) -> Count:
        exact = self.count(quick)
        if self._mode == "exact" or exact.estimated:
            return exact
        likely = self._soft.count(quick)
        return likely._replace(total=exact.total + likely.total)

    def probabilities(self, rows: Sequence[int]) -> list[float]:
        return self.judge.probabilities(rows, exact=True) if self.judge else super().probabilities(rows)

    def notes(self) -> list[str]:
        cut_short = len(self._matches.cut_short)
        warning = f"Matching was cut short on {cut_short:,} of the captions, so some matches may be missing."
        return self._reading.request.notes + self._diagnosis + [warning] * bool(cut_short)

    def readings(self, quick: bool) -> list[Reading]:
        offered: dict[str, Reading] = {}
        for rival in self._rivals:
            if rival.label != self.read_as and rival.label not in offered:
                count, rows = self._exact(rival, self._within).count(quick)
                if not self._matches.includes(rows):
                    offered[rival.label] = Reading(rival.key, rival.label, *count)
        return list(offered.values())

    def concepts(self) -> list[Concept]:
        things = (node for node in self._reading.meaning.nodes if node.kind == Kind.THING)
        return [concept for node in things for concept, _ in node.senses]

    @cached_property
    def judge(self) -> "Judge | None":
        return self._soft_matcher().judge(self._view, self._reading)

    @property
    def exact(self) -> ExactMatches:
        return self._matches

    @cached_property
    def _soft(self) -> "SoftMatches":
        from marie.query.likely.matches import SoftMatches

        exact = self._matches.rows
        return SoftMatches(
            self.judge, self._matches.eligible - exact, self._matches.allowed, self._reading.request.text
        )

    @cached_property
    def _likely(self) -> dict[int, Match]:
        return self._soft.likely()

    @cached_property
    def _rivals(self) -> list[QueryReading]:
        return [each for each in self._all_readings if each is not self._reading]

    @cached_property
    def _diagnosis(self) -> list[str]:
        question, text = self._reading.question, self._reading.request.text
        if question.empty:
            return [_STOP_WORDS]
        if self._matches.exists or self._matches.cut_short or self.likely_count(True).total:
            return []
        from marie.query.exact.diagnosis import why_nothing

        return why_nothing(self._view, question, self._keys, self._within, text)

    def _exact(self, reading: QueryReading, within: Rows) -> ExactMatches:
        return ExactMatches(self._view, reading.question, self._keys, within)

    def _evidence(self, row: int, caption: Caption) -> Evidence:
        from marie.query.exact.explain import ExactEvidence  # a listing in a pipe gives no reasons

        return ExactEvidence(self._matches, row, caption, self._keys)
