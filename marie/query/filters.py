"""Narrowing a result: by kind, date and imported field, with the counts that suggest how."""

import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import date

from msgspec.structs import replace

from marie.english.tables import spelled
from marie.errors import MarieError
from marie.index.terms import DAYS, FIELD, KIND, YEARS, field_term
from marie.meaning import Kind
from marie.store.selecting.rows import Rows, all_of, bearing
from marie.store.selecting.view import View
from marie.words.data import fold
from marie.words.lexicon import Lexicon

MOST_KINDS = 12
_SAMPLE = 300  # captions read to learn which kinds there are; the counts are of the whole result
_ISO = r"\d{4}(-\d\d){1,2}"


def allowed(
    view: View,
    lexicon: Lexicon,
    *,
    kind: str | None = None,
    since: object = None,
    until: object = None,
    where: Mapping[str, object] | None = None,
) -> Rows:
    """The rows that pass every filter."""
    if not isinstance(where, Mapping | None):
        raise MarieError(f"`where` must map fields to values, as {{'creator': 'Staff'}} does, not {where!r}.")
    filters = [_having(view, name, value) for name, value in (where or {}).items()]
    if kind:
        filters.append(_of_kind(str(kind), lexicon))
    if since or until:
        first, last = _days(since)[0] if since else 0, _days(until)[1] if until else 99999999
        if first > last:
            raise MarieError(f"No date is both since {since} and until {until}. Swap the two.")
        filters.append(_dated(view, first, last))
    return all_of(filters)


def by_date(view: View, rows: Rows, newest_first: bool) -> Iterator[int]:
    """The rows in the order in which their dates begin, the undated last."""
    spans = list(_spans(view, YEARS))
    yield from view.in_term_order(rows, {f"{DAYS}{first:04}" for first, _, _ in spans}, newest_first)
    yield from view.in_order(rows - bearing(*(term for _, _, term in spans)))


def years(view: View, rows: Rows) -> list[tuple[int, int]]:
    """How many of the rows are dated within each year, earliest first."""
    terms = {first: term for first, last, term in _spans(view, YEARS) if first == last}
    counts = view.counts(rows & bearing(term) for term in terms.values())
    return [(year, count) for year, count in zip(terms, counts, strict=True) if count]


def kinds(view: View, rows: Rows, concepts: Iterable[str], lexicon: Lexicon) -> list[tuple[str, str, int]]:
    """The commonest kinds of `concepts` among the rows, as (label, key, count).

    Each is a kind that some caption names, and none is a kind of another in the list: fighters are
    counted together, and narrowing to them then tells the F-16 from the F-18.
    """
    asked = frozenset(concepts)
    labels = _named_kinds(view, rows, asked, lexicon)
    total, *each = view.counts([rows, *(rows & bearing(KIND + kind) for kind in labels)])
    counts = dict(zip(labels, each, strict=True))
    telling = {kind for kind, count in counts.items() if 0 < count < total}
    widest = [kind for kind in telling if lexicon.ancestors(kind) & telling == {kind}]
    widest.sort(key=lambda kind: (-counts[kind], kind))
    return [(labels[kind], kind, counts[kind]) for kind in widest[:MOST_KINDS]]


def _named_kinds(view: View, rows: Rows, asked: frozenset[str], lexicon: Lexicon) -> dict[str, str]:
    labels: dict[str, str] = {}
    for meaning in view.meanings(view.spread(rows, _SAMPLE)):
        for node in meaning.nodes:
            concept = node.concept
            if node.kind == Kind.THING and concept not in asked and asked & lexicon.ancestors(concept):
                labels[concept] = labels.get(concept) or spelled(replace(node, plural=False), lexicon, "")
    return labels


def _having(view: View, name: str, value: object) -> Rows:
    if not view.borne([field_term(name)]):
        names = ", ".join(term.removeprefix(FIELD) for term in view.terms(FIELD))
        known = f"The fields are: {names}." if names else "These captions were imported without fields."
        raise MarieError(f"No caption has a field {name!r}. {known}")
    return bearing(field_term(name, value))


def _of_kind(kind: str, lexicon: Lexicon) -> Rows:
    """`kind` is a key that `kinds` gave, or a noun in any of its senses."""
    if lexicon.synonyms(kind):
        return bearing(KIND + kind)
    nouns = [entry for entry in lexicon.entries(fold(kind)) if entry.pos == "n"]
    if not nouns:
        raise MarieError(f"There is no kind {kind!r}. Give a noun, or one of the kinds that a search lists.")
    return bearing(*(KIND + sense.concept for entry in nouns for sense in entry.senses))


def _days(when: object) -> tuple[int, int]:
    """The first and last day of a decade, year, month or day, as numbers such as 19430701."""
    from marie.words.formats.dates import read_date  # few searches have a date to read

    text = when.isoformat()[:10] if isinstance(when, date) else str(when).strip()
    found = read_date(text)
    # The reader takes what it can from a record's field: of 1987-13, the year. A filter must be read whole.
    if not (found and found.numbers) or (re.fullmatch(_ISO, text) and found.text != text):
        raise MarieError(f"Cannot read the date {text!r}. Write 1943, 1943-07, 1943-07-04 or 1940s.")
    return int(found.numbers[0]), int(found.numbers[-1])


def _dated(view: View, first: int, last: int) -> Rows:
    """The rows whose whole date lies from `first` to `last`."""
    terms = []
    for first_year, last_year, term in _spans(view, YEARS):
        if first <= first_year * 10000 + 101 and last_year * 10000 + 1231 <= last:
            terms.append(term)
        elif first // 10000 <= first_year and last_year <= last // 10000:
            for start, end, days in _spans(view, f"{DAYS}{first_year:04}"):
                if first <= start and end <= last:
                    terms.append(days)
    return bearing(*terms)


def _spans(view: View, prefix: str) -> Iterator[tuple[int, int, str]]:
    for term in view.terms(prefix):
        first, last = term.partition(":")[2].split("-")
        yield int(first), int(last), term
