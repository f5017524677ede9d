"""The postings that ranking and narrowing read."""

import hashlib
import re
from collections.abc import Iterator

from marie.caption import Caption
from marie.index.themes import cast_of, shown, themes_of
from marie.meaning import Kind, Meaning, Role
from marie.words.data import fold
from marie.words.lexicon import Lexicon

KIND = "c:"  # a concept or any kind of it; exact matching posts these
THEME = "theme:"  # theme:seaside
CAST = "cast:"  # cast:female, and cast:2 for two people
YEARS = "y:"  # y:1943-1943
DAYS = "d:"  # d:19430701-19430731
FIELD = "f:"  # f:creator, for a record that has the field
VALUE = "b:"  # b:creator=john vachon

_LONGEST_VALUE = 60


def ranking_terms(caption: Caption, meaning: Meaning, lexicon: Lexicon) -> set[str]:
    """The terms of a record's themes, cast, date and fields."""
    sorts, people = cast_of(meaning, lexicon)
    return {
        *(THEME + theme for node in shown(meaning) for theme in themes_of(node.word)),
        *(f"{CAST}{each}" for each in (*sorts, people)),
        *_date_terms(meaning),
        *_field_terms(caption),
    }


def field_name(name: str) -> str:
    """An imported column's name as a query spells it: "Date Taken" is date_taken."""
    return "_".join(re.findall(r"[^\W_]+", fold(str(name))))


def field_term(name: str, value: object = None) -> str:
    """The term for having a field, or for its value. Case, accents and spacing do not count."""
    if value is None:
        return FIELD + field_name(name)
    text = " ".join(fold(str(value)).split())
    if len(text) > _LONGEST_VALUE:
        text = hashlib.blake2b(ascii(text).encode(), digest_size=8).hexdigest()
    return f"{VALUE}{field_name(name)}={text}"


def field_values(value: object) -> Iterator[object]:
    """The plain values in a field, however they are nested."""
    if isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from field_values(item)
    elif value is not None and value != "":
        yield value


def _field_terms(caption: Caption) -> Iterator[str]:
    for name, content in caption.fields.items():
        yield field_term(name)
        for value in field_values(content):
            yield field_term(name, value)


def _date_terms(meaning: Meaning) -> Iterator[str]:
    """The record's own date, or failing that the first that its words give for the photo."""
    dates = [
        (node.field != "date", node.role == Role.ASIDE, position, node.value.numbers)
        for position, node in enumerate(meaning.nodes)
        if node.kind == Kind.VALUE and node.value and node.value.type == "date" and node.value.numbers
    ]
    if dates:
        days = min(dates)[-1]
        first, last = int(days[0]), int(days[-1])
        if first > 10000:  # a day with no year cannot be placed
            yield f"{YEARS}{first // 10000:04}-{last // 10000:04}"
            yield f"{DAYS}{first:08}-{last:08}"
