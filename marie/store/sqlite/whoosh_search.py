"""Keyword queries, answered from the Whoosh index."""

from collections.abc import Iterator
from typing import Any

from marie.store.keywords.fields import DEFAULT_FIELDS, IMPORTED
from marie.store.keywords.index import KeywordIndex, Scored
from marie.store.keywords.schema import ROW, whoosh
from marie.store.selecting.rows import Rows, listed
from marie.store.selecting.view import View


class WhooshSearch(KeywordIndex):
    def __init__(self, view: View, searcher: Any) -> None:
        self._view = view
        self._searcher = searcher

    def imported(self) -> list[str]:
        names = self._searcher.reader().indexed_field_names()
        return sorted(name.removeprefix(IMPORTED) for name in names if name.startswith(IMPORTED))

    def has(self, word: str) -> bool:
        return any((name, word) in self._searcher.reader() for name in DEFAULT_FIELDS)

    def search(self, query: Any) -> Scored:
        return _Scores(self._view, dict(_matches(query, self._searcher)))


class _Scores(Scored):
    def __init__(self, view: View, scores: dict[int, float]) -> None:
        self.rows = listed(scores)
        self._view = view
        self._scores = scores

    def ranked(self, within: Rows) -> Iterator[tuple[int, float]]:
        found = ((row, self._scores[row]) for row in self._view.in_order(within & self.rows))
        return iter(sorted(found, key=lambda match: -match[1]))


def _matches(query: Any, searcher: Any) -> Iterator[tuple[int, float]]:
    for leaf, _ in searcher.leaf_searchers():
        if leaf.doc_count():
            rows = leaf.reader().column_reader(ROW, translate=False)
            yield from ((rows[number], score) for number, score in _evaluate(query, leaf).items())


def _evaluate(query: Any, searcher: Any) -> dict[int, float]:
    """The documents of one segment that a query matches, with their scores.

    Whoosh matches the leaves. Its matchers for NOT can skip documents when nested, and whole sets are
    wanted here anyway, so the operators are applied to the leaves' sets.
    """
    kinds = whoosh.query
    if not isinstance(query, kinds.Not | kinds.CompoundQuery):
        return _evaluate_leaf(query, searcher)
    parts = [_evaluate(child, searcher) for child in query.children() if child is not kinds.NullQuery]
    if not parts:
        return {}
    first, *others = parts
    if isinstance(query, kinds.Not):
        return {number: 0.0 for number in searcher.reader().all_doc_ids() if number not in first}
    if isinstance(query, kinds.AndNot):
        numbers = set(first).difference(*others)
    elif isinstance(query, kinds.AndMaybe):
        numbers = set(first)
    elif isinstance(query, kinds.And | kinds.Require):
        numbers = set(first).intersection(*others)
    else:
        numbers = set(first).union(*others)
    scored = [first] if isinstance(query, kinds.Require) else parts
    return {number: query.boost * sum(part.get(number, 0.0) for part in scored) for number in numbers}


def _evaluate_leaf(query: Any, searcher: Any) -> dict[int, float]:
    scores = {}
    matcher = query.matcher(searcher, searcher.context())
    while matcher.is_active():
        scores[matcher.id()] = matcher.score()
        matcher.next()
    return scores
