"""Stock sentences: those that a collection appends to many captions, about a unit, a park or a programme.

A sentence is stock once it has followed several different openings. The heading of a series follows the
same words each time, and copies of one caption count once.
"""

from collections.abc import Container
from typing import NamedTuple

from marie.parsing.pictured.clause import cues
from marie.words.patterns import lazily

OPENINGS = 3
_FEWEST_WORDS = 8  # in the sentence, and before it

_BOUNDARY = lazily(r"(?<=[^A-Z][.!?])[\"”]?\s+(?=[A-Z\"“(])")
_WORD = lazily(r"\w+")


class Candidate(NamedTuple):
    """A sentence that could be stock."""

    key: str  # a hash of its words
    opening: str  # a hash of the words before it
    start: int
    end: int


def candidates(text: str) -> list[Candidate]:
    """A text's long sentences, apart from those that open it or that point at the picture."""
    starts = [0, *(boundary.end() for boundary in _BOUNDARY.finditer(text))]
    found: list[Candidate] = []
    before: list[str] = []
    for start, end in zip(starts, [*starts[1:], len(text)], strict=True) if len(starts) > 1 else ():
        words = _WORD.findall(text[start:end].lower())
        if min(len(before), len(words)) >= _FEWEST_WORDS and "pointing" not in map(cues().get, words):
            found.append(Candidate(_hash(words), _hash(before), start, end))
        before += words
    return found


def spans(text: str, stock: Container[str]) -> list[tuple[int, int]]:
    """Where a text holds the sentences with these keys."""
    return [(each.start, each.end) for each in candidates(text) if each.key in stock] if stock else []


class Tally:
    """The openings that each sentence of some texts has followed."""

    def __init__(self) -> None:
        self.openings: dict[str, set[str]] = {}

    def add(self, text: str) -> None:
        for each in candidates(text):
            self.openings.setdefault(each.key, set()).add(each.opening)

    def stock(self) -> set[str]:
        """The keys of those that have followed enough."""
        return {key for key, openings in self.openings.items() if len(openings) >= OPENINGS}


def _hash(words: list[str]) -> str:
    from hashlib import blake2b  # slow to import, and a search seldom comes here

    return blake2b(" ".join(words).encode(), digest_size=6).hexdigest()
