"""Accepted readings as JSON Lines, to keep or to carry to another library."""

from collections.abc import Iterator
from typing import Annotated, Literal

import msgspec
from msgspec import Meta, Struct

from marie.english.generator import english
from marie.errors import MarieError
from marie.meaning import Meaning
from marie.store.lessons import Accepted
from marie.words.lexicon import Lexicon

_KEY_PARTS = {"senses": 2, "rules": 1, "pairs": 3, "corrections": 3}

_Table = Literal["senses", "rules", "pairs", "corrections"]
_Count = Annotated[float, Meta(ge=-1e6, le=1e6)]


class _Line(Struct, kw_only=True):
    """`english` and `predicates` are for people, and are not read back."""

    text: str
    english: str = ""
    predicates: list[str] = []
    meaning: Meaning
    counts: list[tuple[_Table, str, _Count]] = []


def exported(accepted: Accepted, lexicon: Lexicon) -> bytes:
    text, meaning, counts = accepted
    fields = {"english": english(meaning, lexicon, text), "predicates": list(meaning), "meaning": meaning}
    return msgspec.json.encode({"text": text, **fields, "counts": counts}) + b"\n"


def read_accepted(text: str, source: str) -> Iterator[Accepted]:
    for number, written in enumerate(text.split("\n"), 1):
        if not written.strip():
            continue
        try:
            line = msgspec.json.decode(written, type=_Line)
            _verify(line)
        except (msgspec.DecodeError, ValueError, RecursionError) as error:
            raise MarieError(
                f"{source}, line {number}: this is not an accepted reading ({error}). "
                "Give a file that `marie train --export` wrote. Nothing was changed."
            ) from error
        yield Accepted(line.text, line.meaning, list(line.counts))


def _verify(line: _Line) -> None:
    meaning = line.meaning
    ends = [end for link in meaning.links for end in (link.source, link.target)]
    if not all(0 <= end < len(meaning.nodes) for end in ends + [phrase.head for phrase in meaning.phrases]):
        raise ValueError("it refers to a node that it lacks")
    if not all(0 <= node.start <= node.end <= len(line.text) for node in meaning.nodes):
        raise ValueError("its meaning does not fit its text")
    for table, key, count in line.counts:
        if key.count("\t") + 1 != _KEY_PARTS[table] or (count < 0 and table != "corrections"):
            raise ValueError(f"the count of {key!r} is damaged")
