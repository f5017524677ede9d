"""Keyword queries, from Whoosh's tree to the engine's query objects. No text is parsed twice."""

from collections.abc import Iterator
from typing import Any

from marie.errors import MarieError
from marie.store.keywords.fields import DEFAULT_FIELDS, IMPORTED, OWN_FIELDS
from marie.store.keywords.index import KeywordIndex, Scored
from marie.store.keywords.schema import whoosh
from marie.store.opensearch.documents import COLUMNS, KEPT, column_prefix, token
from marie.store.opensearch.reading.point import PointInTime
from marie.store.opensearch.reading.queries import ALL, MOST_CLAUSES, NONE, Compiler, Query, either
from marie.store.opensearch.reading.reader import MOST_HITS, SORT_KEYS
from marie.store.selecting.rows import Rows
from marie.store.selecting.view import View

_FIRST_PAGE = 100
_LAST = chr(0x10FFFF)
_MOST_BOOST, _MOST_SLOP = 1e6, 1_000_000
_FIELD = "f:"  # the family of terms that name a record's columns


class ClusterKeywords(KeywordIndex):
    def __init__(self, view: View, point: PointInTime, compiler: Compiler) -> None:
        self._view = view
        self._point = point
        self._compiler = compiler

    def imported(self) -> list[str]:
        return [term.removeprefix(_FIELD) for term in self._view.terms(_FIELD)]

    def has(self, word: str) -> bool:
        return bool(
            self._view.count(either([_leaf(whoosh.query.Term(name, word)) for name in DEFAULT_FIELDS]))
        )

    def search(self, query: Any) -> Scored:
        translated = _translated(query)
        if translated.clauses > 0.8 * MOST_CLAUSES:
            raise MarieError("The keyword query has too many words for OpenSearch. Leave some out.")
        return _Ranked(translated, self._point, self._compiler)


class _Ranked(Scored):
    rows: Query

    def __init__(self, query: Query, point: PointInTime, compiler: Compiler) -> None:
        self.rows = query
        self._point = point
        self._compiler = compiler

    def ranked(self, within: Rows) -> Iterator[tuple[int, float]]:
        """A replica may score a little differently, so after a change of copies the pages start again."""
        kept = self._compiler.query(within, MOST_CLAUSES - self.rows.clauses)
        query, given = Query({"bool": {"must": self.rows.raw, "filter": kept.raw}}), set[int]()
        while True:
            opening = self._point.openings
            for page in self._point.pages(
                query,
                ["_score", "row"],
                SORT_KEYS,
                _FIRST_PAGE,
                MOST_HITS,
                search_type="dfs_query_then_fetch",
            ):
                if self._point.openings != opening:
                    break
                for score, row in (hit["sort"] for hit in page):
                    if row not in given:
                        given.add(row)
                        yield row, score
            else:
                return


def _translated(query: Any) -> Query:
    kinds = whoosh.query
    if not isinstance(query, kinds.Not | kinds.CompoundQuery):
        found = _leaf(query)
        return found if getattr(query, "boost", 1) == 1 else _boolean(query, must=[found])
    parts = [_translated(child) for child in query.children() if child is not kinds.NullQuery]
    if not parts:
        return NONE
    first, others = parts[:1], parts[1:]
    if isinstance(query, kinds.Not):
        return _boolean(query, filter=[ALL], must_not=first)
    if isinstance(query, kinds.AndNot):
        return _boolean(query, must=first, must_not=others)
    if isinstance(query, kinds.AndMaybe):
        return _boolean(query, must=first, should=others)
    if isinstance(query, kinds.Require):
        return _boolean(query, must=first, filter=others)
    return _boolean(query, must=parts) if isinstance(query, kinds.And) else _boolean(query, should=parts)


def _boolean(query: Any, **occurrences: list[Query]) -> Query:
    body = {name: [part.raw for part in parts] for name, parts in occurrences.items()}
    clauses = sum(part.clauses for parts in occurrences.values() for part in parts)
    return Query({"bool": {**body, "boost": max(0, min(query.boost, _MOST_BOOST))}}, clauses)


def _leaf(query: Any) -> Query:
    kinds, name = whoosh.query, getattr(query, "fieldname", None) or ""
    if isinstance(query, kinds.Every) and name in ("", "*"):
        return ALL
    if name.startswith(IMPORTED):
        field, prefix = f"words.{COLUMNS}", column_prefix(name)
    elif name in (*DEFAULT_FIELDS, *OWN_FIELDS):
        field, prefix = f"words.{name}", ""
    else:
        return NONE
    if isinstance(query, kinds.Every):
        return Query({"prefix": {field: prefix}} if prefix else {"exists": {"field": field}})
    if isinstance(query, kinds.Prefix):
        return Query({"prefix": {field: (prefix + query.text)[:KEPT]}})
    if isinstance(query, kinds.Wildcard):
        return Query({"wildcard": {field: prefix + query.text.replace("\\", "\\\\")}})
    if isinstance(query, kinds.TermRange):
        low = {"gt" if query.startexcl else "gte": prefix + (query.start or "")[:KEPT]}
        high = {"lt" if query.endexcl else "lte": prefix + (query.end or _LAST)[:KEPT]}
        return Query({"range": {field: low | high}})
    words = query.words if isinstance(query, kinds.Phrase) else [query.text]
    tokens = words if name == "date" else [token(prefix + word) for word in words]
    return _phrase(field, tokens, getattr(query, "slop", 1))


def _phrase(field: str, tokens: list[str], reach: int) -> Query:
    """Words in order, each at most so far after the one before."""
    if len(tokens) == 1:
        return Query({"term": {field: tokens[0]}})
    if not tokens or reach < 1:
        return NONE
    if reach == 1:
        return Query({"match_phrase": {field: " ".join(tokens)}}, len(tokens))
    near: dict[str, Any] = {"span_term": {field: tokens[0]}}
    for each in tokens[1:]:
        pair = [near, {"span_term": {field: each}}]
        near = {"span_near": {"clauses": pair, "slop": min(reach - 1, _MOST_SLOP), "in_order": True}}
    return Query(near, len(tokens))
