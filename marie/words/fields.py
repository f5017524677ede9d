"""Which of a record's other fields are searched with its caption? lexicon/searched-fields.txt names them."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from marie.caption import Caption
from marie.words.data import data_sections, fold

PLACE, PEOPLE, DESCRIPTION = "place", "people", "description"

_LONGEST = {PLACE: 200, PEOPLE: 200, DESCRIPTION: 2_000}
_MOST_VALUES = 100


class FieldText(NamedTuple):
    field: str
    kind: str
    text: str


def searched_fields(caption: Caption) -> Iterator[FieldText]:
    """Each place, person and other description. A cell may list several with semicolons."""
    for name, value in caption.fields.items():
        if kind := field_kind(name):
            texts = [
                text
                for text in (value if isinstance(value, list | tuple) else [value])
                if isinstance(text, str)
            ]
            if kind != DESCRIPTION:
                texts = [item.strip() for text in texts for item in text.replace("|", ";").split(";")]
            for text in texts[:_MOST_VALUES]:
                if 0 < len(text) <= _LONGEST[kind] and text != caption.text:
                    yield FieldText(name, kind, text)


def field_name(name: str) -> str:
    """An imported column's name as a query spells it: "Date Taken" is date_taken."""
    return "_".join(re.findall(r"[^\W_]+", fold(str(name))))


def field_values(value: object) -> Iterator[object]:
    """The plain values in a field, however they are nested."""
    if isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from field_values(item)
    elif value is not None and value != "":
        yield value


@lru_cache(maxsize=1024)
def field_kind(name: str) -> str | None:
    return _kinds().get("".join(filter(str.isalpha, fold(str(name)).rpartition(":")[2])))


@cache
def _kinds() -> dict[str, str]:
    sections = data_sections("searched-fields.txt")
    return {name: kind for kind, lines in sections.items() for line in lines for name in line.split()}
