"""Narrowing a result: by kind, date and imported field, with the counts that suggest how."""

import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import date

from msgspec.structs import replace
from pyroaring import AbstractBitMap, BitMap

from marie.english.tables import spelled
from marie.errors import MarieError
from marie.index.terms import DAYS, FIELD, KIND, YEARS, field_term
from marie.meaning import Kind
from marie.store.snapshot import Snapshot
from marie.words.data import fold
from marie.words.formats.dates import read_date
from marie.words.lexicon import Lexicon

MOST_KINDS = 12
_SAMPLE = 300  # captions read to learn which kinds there are; the counts are of the whole result
_ISO = re.compile(r"\d{4}(-\d\d){1,2}")


def allowed(
    snapshot: Snapshot,
    lexicon: Lexicon,
    *,
    kind: str | None = None,
    since: object = None,
    until: object = None,
    where: Mapping[str, object] | None = None,
) -> BitMap | None:
    """The rows that pass every filter, or None if no filter is set."""
    if not isinstance(where, Mapping | None):
        raise MarieError(f"`where` must map fields to values, as {{'creator': 'Staff'}} does, not {where!r}.")
    filters: list[AbstractBitMap] = [_having(snapshot, name, value) for name, value in (where or {}).items()]
    if kind:
        filters.append(_of_kind(snapshot, str(kind), lexicon))
    if since or until:
        first, last = _days(since)[0] if since else 0, _days(until)[1] if until else 99999999
        if first > last:
            raise MarieError(f"No date is both since {since} and until {until}. Swap the two.")
        filters.append(_dated(snapshot, first, last))
    return snapshot.everything().intersection(*filters) if filters else None


def by_date(snapshot: Snapshot, rows: AbstractBitMap, newest_first: bool) -> Iterator[int]:
    """The rows in the order in which their dates begin, the undated last."""
    left = BitMap(rows)
    for year in sorted({first for first, _, _ in _spans(snapshot, YEARS)}, reverse=newest_first):
        for _, _, term in sorted(_spans(snapshot, f"{DAYS}{year:04}"), reverse=newest_first):
            dated = left & snapshot.postings(term)
            left -= dated
            yield from dated
            if not left:
                return
    yield from left


def years(snapshot: Snapshot, rows: AbstractBitMap) -> list[tuple[int, int]]:
    """How many of the rows are dated within each year, earliest first."""
    counts = (
        (first, rows.intersection_cardinality(snapshot.postings(term)))
        for first, last, term in _spans(snapshot, YEARS)
        if first == last
    )
    return [(year, count) for year, count in counts if count]


def kinds(
    snapshot: Snapshot, rows: AbstractBitMap, concepts: Iterable[str], lexicon: Lexicon
) -> list[tuple[str, str, int]]:
    """The commonest kinds of `concepts` among the rows, as (label, key, count).

    Each is a kind that some caption names, and none is a kind of another in the list: fighters are
    counted together, and narrowing to them then tells the F-16 from the F-18.
    """
    asked = frozenset(concepts)
    labels = _named_kinds(snapshot, rows, asked, lexicon)
    counts = {kind: rows.intersection_cardinality(snapshot.postings(KIND + kind)) for kind in labels}
    telling = {kind for kind, count in counts.items() if 0 < count < len(rows)}
    widest = [kind for kind in telling if lexicon.ancestors(kind) & telling == {kind}]
    widest.sort(key=lambda kind: (-counts[kind], kind))
    return [(labels[kind], kind, counts[kind]) for kind in widest[:MOST_KINDS]]


def _named_kinds(
    snapshot: Snapshot, rows: AbstractBitMap, asked: frozenset[str], lexicon: Lexicon
) -> dict[str, str]:
    labels: dict[str, str] = {}
    for meaning in snapshot.meanings(rows[:: len(rows) // _SAMPLE + 1]):
        for node in meaning.nodes:
            concept = node.concept
            if node.kind == Kind.THING and concept not in asked and asked & lexicon.ancestors(concept):
                labels[concept] = labels.get(concept) or spelled(replace(node, plural=False), lexicon, "")
    return labels


def _having(snapshot: Snapshot, name: str, value: object) -> AbstractBitMap:
    rows = snapshot.postings(field_term(name, value))
    if not rows and not snapshot.postings(field_term(name)):
        names = ", ".join(term.removeprefix(FIELD) for term in snapshot.terms(FIELD))
        known = f"The fields are: {names}." if names else "These captions were imported without fields."
        raise MarieError(f"No caption has a field {name!r}. {known}")
    return rows


def _of_kind(snapshot: Snapshot, kind: str, lexicon: Lexicon) -> AbstractBitMap:
    """`kind` is a key that `kinds` gave, or a noun in any of its senses."""
    if lexicon.synonyms(kind):
        return snapshot.postings(KIND + kind)
    nouns = [entry for entry in lexicon.entries(fold(kind)) if entry.pos == "n"]
    if not nouns:
        raise MarieError(f"There is no kind {kind!r}. Give a noun, or one of the kinds that a search lists.")
    return snapshot.any_of(KIND + sense.concept for entry in nouns for sense in entry.senses)


def _days(when: object) -> tuple[int, int]:
    """The first and last day of a decade, year, month or day, as numbers such as 19430701."""
    text = when.isoformat()[:10] if isinstance(when, date) else str(when).strip()
    found = read_date(text)
    # The reader takes what it can from a record's field: of 1987-13, the year. A filter must be read whole.
    if not (found and found.numbers) or (_ISO.fullmatch(text) and found.text != text):
        raise MarieError(f"Cannot read the date {text!r}. Write 1943, 1943-07, 1943-07-04 or 1940s.")
    return int(found.numbers[0]), int(found.numbers[-1])


def _dated(snapshot: Snapshot, first: int, last: int) -> BitMap:
    """The rows whose whole date lies from `first` to `last`."""
    rows = BitMap()
    for first_year, last_year, term in _spans(snapshot, YEARS):
        if first <= first_year * 10000 + 101 and last_year * 10000 + 1231 <= last:
            rows |= snapshot.postings(term)
        elif first // 10000 <= first_year and last_year <= last // 10000:
            for start, end, days in _spans(snapshot, f"{DAYS}{first_year:04}"):
                if first <= start and end <= last:
                    rows |= snapshot.postings(days)
    return rows


def _spans(snapshot: Snapshot, prefix: str) -> Iterator[tuple[int, int, str]]:
    for term in snapshot.terms(prefix):
        first, last = term.partition(":")[2].split("-")
        yield int(first), int(last), term
