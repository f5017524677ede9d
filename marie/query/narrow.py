"""Narrowing a result: by kind, date and imported field, with the counts that suggest how."""

import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import date

from pyroaring import AbstractBitMap, BitMap

from marie.errors import MarieError
from marie.index.ranking_terms import DAYS, FIELD, KIND, YEARS, field_term
from marie.index.snapshot import Snapshot
from marie.meaning import Kind
from marie.words.lexicon import Lexicon

MOST_KINDS = 12
_SAMPLE = 300  # captions read to learn which kinds there are; the counts are of the whole result
_DATE = re.compile(r"(\d{4})(?:(s)|-(\d\d?)(?:-(\d\d?))?)?")


def allowed(
    snapshot: Snapshot,
    *,
    kind: str | None = None,
    since: object = None,
    until: object = None,
    where: Mapping[str, object] | None = None,
) -> BitMap | None:
    """The rows that pass every filter, or None if no filter is set."""
    filters: list[AbstractBitMap] = [_having(snapshot, name, value) for name, value in (where or {}).items()]
    if kind:
        filters.append(snapshot.postings(KIND + kind))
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
                labels.setdefault(concept, node.word)
    return labels


def _having(snapshot: Snapshot, name: str, value: object) -> AbstractBitMap:
    rows = snapshot.postings(field_term(name, value))
    if not rows and not snapshot.postings(field_term(name)):
        names = ", ".join(term.removeprefix(FIELD) for term in snapshot.terms(FIELD))
        known = f"The fields are: {names}." if names else "These captions were imported without fields."
        raise MarieError(f"No caption has a field {name!r}. {known}")
    return rows


def _days(when: object) -> tuple[int, int]:
    """The first and last day of a decade, year, month or day, as numbers such as 19430701."""
    text = when.isoformat()[:10] if isinstance(when, date) else str(when).strip()
    try:
        if not (match := _DATE.fullmatch(text)):
            raise ValueError(text)
        year, decade, month, day = match.groups()
        start = date(int(year), int(month or 1), int(day or 1))
    except ValueError:
        raise MarieError(
            f"Cannot read the date {text!r}. Write 1943, 1943-07, 1943-07-04 or 1940s."
        ) from None
    last = (start.year + 9 * bool(decade)) * 10000 + int(month or 12) * 100 + int(day or 31)
    return start.year * 10000 + start.month * 100 + start.day, last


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
