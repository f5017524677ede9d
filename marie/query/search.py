"""The search itself: read the query, find its matches in the mode asked for, and give one page of them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, cached_property, partial
from itertools import islice
from typing import TYPE_CHECKING

from marie.collector import uncollected
from marie.errors import MarieError
from marie.match.keys import keys_of
from marie.parsing.parser import Parser
from marie.query import filters
from marie.query.answers import Answer, ByKeyword, ByMeaning, ByPhrase
from marie.query.lookup import elsewhere, with_lookup
from marie.query.read.request import check_size
from marie.query.results import Hit, Match, Results, Summary
from marie.store.store import Snapshot

if TYPE_CHECKING:
    from marie.query.likely.matches import SoftMatcher

MODES = ("best", "likely", "exact", "np", "keyword")
SORTS = ("relevance", "date", "-date")

_JUDGED_AT_ONCE = 100


class Searcher:
    """Answers queries against snapshots of one library."""

    def __init__(self, parser: Parser) -> None:
        self._parser = parser
        self._lexicon = parser.lexicon

    @uncollected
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
        """One page of the matches: the exact ones, then as the mode asks the likely and the close ones."""
        _check(query, mode, sort)
        within = filters.allowed(snapshot, self._lexicon, kind=kind, since=since, until=until, where=where)
        answer: Answer
        if mode == "keyword":
            answer = ByKeyword(snapshot, query, within)
        elif mode == "np":
            answer = ByPhrase(snapshot, query, within, self._lexicon)
        else:
            answer = with_lookup(
                snapshot,
                query,
                within,
                self._lexicon,
                lambda rows: ByMeaning(
                    snapshot, query, rows, self._parser, lambda: self._soft, mode, reading
                ),
            )
        found = answer.ranked() if sort == "relevance" else answer.by_date(sort == "-date")
        hits, more = _page(snapshot, found, offset, limit, answer.probabilities)
        summary = Summary(
            count=uncollected(answer.count),
            likely_count=answer.likely_count,
            notes=lambda: (
                answer.notes() + ([] if any(hit.exact for hit in hits) else elsewhere(snapshot, query))
            ),
            readings=answer.readings,
            kinds=lambda: filters.kinds(snapshot, answer.rows(), answer.concepts(), self._lexicon),
            years=lambda: filters.years(snapshot, answer.rows()),
        )
        return Results(hits, more, answer.read_as, summary)

    @uncollected
    def similar(self, snapshot: Snapshot, id: str, limit: int | None = 20) -> Results:
        """The captions most like one of the library's own. All are close matches."""
        row = snapshot.row(id)
        if row is None:
            raise MarieError(f"There is no caption with the id {id!r}. A search shows the ids.")
        hits, more = _page(snapshot, self._soft.like(snapshot, row), 0, limit, lambda rows: [])
        return Results(hits, more, f"like {id}", Summary())

    @cached_property
    def _soft(self) -> "SoftMatcher":
        from marie.query.likely.matches import SoftMatcher  # a page of exact matches does without it

        return SoftMatcher(keys_of(self._lexicon))


def _check(query: str, mode: str, sort: str) -> None:
    if not isinstance(query, str):
        raise MarieError(f"The query must be text, not {type(query).__name__}.")
    check_size(query)
    for name, value, known in (("mode", mode, MODES), ("sort", sort, SORTS)):
        if value not in known:
            raise MarieError(f"There is no {name} {value!r}. Use one of: {', '.join(known)}.")


def _page(
    snapshot: Snapshot,
    found: Iterator[Match],
    offset: int,
    limit: int | None,
    probabilities: Callable[[Sequence[int]], list[float]],
) -> tuple[list[Hit], bool]:
    """The hits of one page, and whether another follows. `probabilities` gives those of exact matches."""
    for name, number in (("offset", offset), ("limit", limit or 0)):
        if not isinstance(number, int) or number < 0:
            raise MarieError(f"The {name} must be a whole number, 0 or more, not {number!r}.")
    start = min(offset, snapshot.size)
    page = list(islice(found, start, None if limit is None else start + min(limit, snapshot.size)))

    @cache
    def batch(number: int) -> dict[int, float]:
        rows = [each.row for each in page[number * _JUDGED_AT_ONCE :][:_JUDGED_AT_ONCE] if each.exact]
        return dict(zip(rows, probabilities(rows), strict=True))

    def probability(place: int) -> float:
        known = page[place].probability
        return batch(place // _JUDGED_AT_ONCE)[page[place].row] if known is None else known

    captions = snapshot.captions(each.row for each in page)
    hits = [
        Hit(it, each.score, each.exact, each.likely, partial(each.evidence, it), partial(probability, place))
        for place, (each, it) in enumerate(zip(page, captions, strict=True))
    ]
    return hits, next(found, None) is not None
