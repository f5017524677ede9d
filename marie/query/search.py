"""The search itself: read the query, find its matches in the mode asked for, and give one page of them."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import chain, islice, tee
from pathlib import Path
from typing import NamedTuple

from pyroaring import BitMap

from marie.caption import Caption
from marie.errors import MarieError
from marie.match.keys import keys_of
from marie.meaning import Concept, Kind
from marie.parsing.parser import Parser
from marie.query import filters
from marie.query.close.ranking import Close, CloseMatcher
from marie.query.exact.choice import choose
from marie.query.exact.diagnosis import why_nothing
from marie.query.exact.explain import ExactEvidence, WordEvidence
from marie.query.exact.matches import ExactMatches, LazyMatches
from marie.query.exact.noun_phrases import PhraseMatches
from marie.query.read.readings import query_readings
from marie.query.read.request import check_size, read_request
from marie.query.read.spelling import correction
from marie.query.results import Count, Evidence, Hit, Reading, Results, Summary
from marie.store.snapshot import Snapshot

MODES = ("best", "exact", "np", "keyword")
SORTS = ("relevance", "date", "-date")

_STOP_WORDS = 'The query has only stop words. Add a word that names something, or put the words in "quotes".'


@dataclass
class _Answer:
    """What a mode found. Nothing is worked out until it is asked for."""

    read_as: str
    ranked: Callable[[], Iterator[tuple[int, float]]]
    rows: Callable[[], BitMap]
    count: Callable[[bool], Count]
    by_date: Callable[[bool], Iterator[tuple[int, float]]]
    evidence: Callable[[int, Caption], Evidence]
    notes: Callable[[], list[str]]
    close: Callable[[], Iterator[Close]] = lambda: iter(())
    readings: Callable[[bool], list[Reading]] = lambda quick: []
    concepts: list[Concept] = field(default_factory=list)


class _Found(NamedTuple):
    row: int
    score: float
    close: Evidence | None = None


class Searcher:
    """Answers queries against snapshots of one library."""

    def __init__(self, parser: Parser, folder: Path) -> None:
        self._parser = parser
        self._folder = Path(folder)
        self._lexicon = parser.lexicon
        self._keys = keys_of(parser.lexicon)
        self._close = CloseMatcher(parser.lexicon)

    def search(
        self,
        snapshot: Snapshot,
        query: str,
        mode: str = "best",
        limit: int | None = 20,
        *,
        offset: int = 0,
        sort: str = "relevance",
        reading: str | None = None,
        kind: str | None = None,
        since: object = None,
        until: object = None,
        where: Mapping[str, object] | None = None,
    ) -> Results:
        """One page of the matches: the exact ones, then in the default mode the close ones."""
        _check(query, mode, sort)
        within = filters.allowed(snapshot, self._lexicon, kind=kind, since=since, until=until, where=where)
        within = snapshot.everything() if within is None else within
        if mode == "keyword":
            answer = self._by_keyword(snapshot, query, within)
        elif mode == "np":
            answer = self._by_phrase(snapshot, query, within)
        else:
            answer = self._by_meaning(snapshot, query, within, reading)
        exact = answer.ranked() if sort == "relevance" else answer.by_date(sort == "-date")
        close = _as_found(answer.close) if (mode, sort) == ("best", "relevance") else ()
        found = chain((_Found(*match) for match in exact), close)
        hits, more = _page(snapshot, found, offset, limit, answer.evidence)
        summary = Summary(
            count=answer.count,
            notes=answer.notes,
            readings=answer.readings,
            kinds=lambda: filters.kinds(snapshot, answer.rows(), answer.concepts, self._lexicon),
            years=lambda: filters.years(snapshot, answer.rows()),
        )
        return Results(hits, more, answer.read_as, summary)

    def similar(self, snapshot: Snapshot, id: str, limit: int | None = 20) -> Results:
        """The captions most like one of the library's own. None of them is an exact match."""
        row = snapshot.row(id)
        if row is None:
            raise MarieError(f"There is no caption with the id {id!r}. A search shows the ids.")
        found = _as_found(partial(self._close.like, snapshot, row))
        hits, more = _page(snapshot, found, 0, limit, lambda _, caption: WordEvidence(caption.text, list, ""))
        return Results(hits, more, f"like {id}", Summary())

    def _by_meaning(self, snapshot: Snapshot, query: str, within: BitMap, key: str | None) -> _Answer:
        request = read_request(query, partial(correction, snapshot, self._parser))
        everything = snapshot.everything()
        readings, again = tee(
            (each, ExactMatches(snapshot, each.question, self._keys, everything))
            for each in query_readings(request, self._parser, snapshot)
        )
        chosen, matches = choose(readings, key)
        if chosen.question.empty or len(within) < len(everything):
            within = BitMap() if chosen.question.empty else within
            matches = ExactMatches(snapshot, chosen.question, self._keys, within)

        @cache
        def diagnosis() -> list[str]:
            if chosen.question.empty:
                return [_STOP_WORDS]
            if matches.exists or matches.cut_short:
                return []
            return why_nothing(snapshot, chosen.question, self._keys, within, request.text)

        rivals = cache(lambda: [each for each, _ in again if each is not chosen])

        def others(quick: bool) -> list[Reading]:
            offered: dict[str, Reading] = {}
            for rival in rivals():
                count, rows = ExactMatches(snapshot, rival.question, self._keys, within).count(quick)
                if rival.label != chosen.label and not matches.includes(rows):
                    offered.setdefault(rival.label, Reading(rival.key, rival.label, *count))
            return list(offered.values())

        answer = _verified(
            matches,
            chosen.label,
            lambda row, caption: ExactEvidence(matches, row, caption, self._keys),
            lambda: request.notes + diagnosis() + _cut_short(matches),
        )
        answer.close = lambda: (
            close
            for close in self._close.matches(snapshot, chosen, matches.eligible - matches.rows)
            if matches.allows(close.row)
        )
        answer.readings = others
        answer.concepts = [
            concept for node in chosen.meaning.nodes if node.kind == Kind.THING for concept, _ in node.senses
        ]
        return answer

    def _by_phrase(self, snapshot: Snapshot, query: str, within: BitMap) -> _Answer:
        matches = PhraseMatches(snapshot, query, self._lexicon, within)

        def evidence(row: int, caption: Caption) -> Evidence:
            def spans() -> list[tuple[int, int]]:
                return matches.spans(caption.text, snapshot.meanings([row])[0])

            return WordEvidence(caption.text, spans, "is a whole noun phrase")

        def notes() -> list[str]:
            if matches.exists:
                return []
            if matches.candidates:
                return [
                    "Some captions have these words, but none as a whole noun phrase. Try the default mode."
                ]
            return ["No caption has all these words." if matches.words else _STOP_WORDS]

        return _verified(matches, " ".join(matches.words), evidence, notes)

    def _by_keyword(self, snapshot: Snapshot, query: str, within: BitMap) -> _Answer:
        from marie.query.keyword import keyword_search  # Whoosh takes 0.1 s to import

        matches = keyword_search(self._folder, snapshot, query)
        rows = BitMap(matches.scores) & within
        return _Answer(
            matches.read_as,
            lambda: ((row, score) for row, score in matches.scores.items() if row in rows),
            lambda: rows,
            lambda quick: Count(len(rows)),
            lambda newest: ((row, matches.scores[row]) for row in filters.by_date(snapshot, rows, newest)),
            lambda _, caption: WordEvidence(
                caption.text, partial(matches.spans, caption.text), "is a word asked for"
            ),
            lambda: matches.notes,
        )


def _check(query: str, mode: str, sort: str) -> None:
    if not isinstance(query, str):
        raise MarieError(f"The query must be text, not {type(query).__name__}.")
    check_size(query)
    for name, value, known in (("mode", mode, MODES), ("sort", sort, SORTS)):
        if value not in known:
            raise MarieError(f"There is no {name} {value!r}. Use one of: {', '.join(known)}.")


def _verified(
    matches: LazyMatches,
    read_as: str,
    evidence: Callable[[int, Caption], Evidence],
    notes: Callable[[], list[str]],
) -> _Answer:
    def by_date(newest_first: bool) -> Iterator[tuple[int, float]]:
        rows = matches.among(filters.by_date(matches.snapshot, matches.candidates, newest_first))
        return ((row, matches.score(row)) for row in rows)

    return _Answer(
        read_as,
        matches.ranked,
        lambda: matches.rows,
        lambda quick: matches.count(quick)[0],
        by_date,
        evidence,
        notes,
    )


def _cut_short(matches: LazyMatches) -> list[str]:
    if not matches.cut_short:
        return []
    count = len(matches.cut_short)
    return [f"Matching was cut short on {count:,} of the captions, so some matches may be missing."]


def _as_found(close: Callable[[], Iterator[Close]]) -> Iterator[_Found]:
    yield from (_Found(*match) for match in close())


def _page(
    snapshot: Snapshot,
    found: Iterator[_Found],
    offset: int,
    limit: int | None,
    evidence: Callable[[int, Caption], Evidence],
) -> tuple[list[Hit], bool]:
    """The hits of one page, and whether another follows."""
    for name, number in (("offset", offset), ("limit", limit or 0)):
        if not isinstance(number, int) or number < 0:
            raise MarieError(f"The {name} must be a whole number, 0 or more, not {number!r}.")
    start = min(offset, snapshot.size)
    page = list(islice(found, start, None if limit is None else start + min(limit, snapshot.size)))
    captions = snapshot.captions([match.row for match in page])
    hits = [
        Hit(caption, match.score, not match.close, match.close or evidence(match.row, caption))
        for match, caption in zip(page, captions, strict=True)
    ]
    return hits, next(found, None) is not None
