"""A query that is no description but a record's id, accession number or file name."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain

from msgspec import Struct

from marie.index.identifiers import code_key, file_key, has_extension, unsearched_words
from marie.index.terms import FIELD, IDENTIFIER, UNSEARCHED, WORD, field_term
from marie.query import filters
from marie.query.answers import Answer
from marie.query.results import Count, Match, Reading, Span
from marie.store.selecting.rows import NOTHING, Rows, all_of, bearing, listed
from marie.store.selecting.view import View
from marie.words.data import fold
from marie.words.fields import field_name
from marie.words.lexicon import Lexicon
from marie.words.written_words import written_words

_TOP_SCORE = 2.0
_IDENTIFYING = (
    r"(?:.*_)?(?:ids?|identifiers?|uu?id|number|no|nr|ref|reference|code|barcode|shelfmark|file_?name|file)"
    r"|accession.*|inventory.*|identifier.*|other_images|part_of"
)
# A year, a model's number or some words may be an id only by chance.
_EVERYDAY = r"[1-9]\d{0,3}s?|[^\W\d_]+(?:-[^\W\d_]+)*"


def with_lookup(
    view: View, query: str, within: Rows, lexicon: Lexicon, search: Callable[[Rows], Answer]
) -> Answer:
    """The records that the query names, and then what `search` finds among the others."""
    name = query.strip().strip('"')
    if not view.count(named := _named(view, name, lexicon) & within):
        return search(within)
    if re.fullmatch(_EVERYDAY, name) and (described := search(within)).count(True).total:
        return described
    rest = search(within - named)
    is_wanted = re.fullmatch(_EVERYDAY, name) or " " in name or rest.count(True).total
    return _ByName(view, name, named, rest if is_wanted else None)


def elsewhere(view: View, query: str) -> list[str]:
    """A note, if some record has all the query's words once its unsearched fields are counted."""
    words = [word.text for word in written_words(query)]
    known = view.borne(WORD + word for word in words)
    lacking = [word for word in words if WORD + word not in known]
    if not lacking or ":" in query:
        return []
    first = view.spread(all_of(bearing(WORD + word, UNSEARCHED + word) for word in words), 1)
    if not first:
        return []
    word = max(lacking, key=len)
    name = field_name(unsearched_words(view.captions(first)[0]).get(word, ""))
    return [f'"{word}" is in the field {name}. To search that, use keyword mode: {name}:{word}']


def _named(view: View, name: str, lexicon: Lexicon) -> Rows:
    is_file = has_extension(name)
    if not (is_file or re.search(r"\d", name)) and (" " in name or lexicon.entries(fold(name))):
        return NOTHING
    if rows := [row for id in {name, name.lower()} if (row := view.row(id)) is not None]:
        return listed(rows)
    fields = (term.removeprefix(FIELD) for term in view.terms(FIELD))
    terms = [field_term(field, name) for field in fields if re.fullmatch(_IDENTIFYING, field)]
    if is_file or " " not in name or not any(map(lexicon.entries, re.findall(r"[a-z]{4,}", fold(name)))):
        terms.append(IDENTIFIER + (file_key(name) if is_file else code_key(name)))
    return bearing(*terms)


class _Evidence(Struct):
    why: list[str]
    spans: list[Span] = []
    lacks: list[str] = []


class _ByName(Answer):
    def __init__(self, view: View, name: str, rows: Rows, rest: Answer | None) -> None:
        self._view = view
        self._rows = rows
        self._rest = rest
        self.read_as = name

    def ranked(self) -> Iterator[Match]:
        return chain(
            map(self._match, self._view.in_order(self._rows)), self._rest.ranked() if self._rest else ()
        )

    def by_date(self, newest_first: bool) -> Iterator[Match]:
        others = {match.row: match for match in self._rest.by_date(newest_first)} if self._rest else {}
        dated = filters.by_date(self._view, self._rows | listed(others), newest_first)
        return (others.get(row) or self._match(row) for row in dated)

    def rows(self) -> Rows:
        return self._rows | self._rest.rows() if self._rest else self._rows

    def notes(self) -> list[str]:
        return [f'Read "{self.read_as}" as an id, a reference or the name of a file.']

    def count(self, quick: bool) -> Count:
        return self._added_to(self._rest.count(quick) if self._rest else Count(0))

    def likely_count(self, quick: bool) -> Count:
        return self._added_to(self._rest.likely_count(quick) if self._rest else Count(0))

    def probabilities(self, rows: Sequence[int]) -> list[float]:
        named = self._view.among(self._rows, rows)
        others = [row for row in rows if row not in named]
        judged = (
            dict(zip(others, self._rest.probabilities(others), strict=True)) if self._rest and others else {}
        )
        return [judged.get(row, 1.0) for row in rows]

    def readings(self, quick: bool) -> list[Reading]:
        return self._rest.readings(quick) if self._rest else []

    def _added_to(self, count: Count) -> Count:
        return count._replace(total=count.total + self._view.count(self._rows))

    def _match(self, row: int) -> Match:
        return Match(row, _TOP_SCORE, lambda _: _Evidence([f'"{self.read_as}" names this record']))
