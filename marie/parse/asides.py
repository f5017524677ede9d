"""Credit lines, negative numbers and publication notes: lexicon/formats/asides.txt."""

import re
from functools import cache
from typing import Final

from marie.parse.tokens import Sentence, Token
from marie.words.data import data_lines

_BRACKETS: Final = {"(": ")", "[": "]"}
_PAUSES: Final = frozenset(["--", ";", "|"])
_LOOKED_AT: Final = 160  # characters


class _Patterns:
    def __init__(self) -> None:
        listed: dict[str, list[str]] = {}
        for _, line in data_lines("formats/asides.txt"):
            kind, _, pattern = line.partition(": ")
            listed.setdefault(kind, []).append(f"(?:{pattern})" + ("$" if kind == "whole" else ""))
        self.within = re.compile("|".join(listed["within"]))
        self.opens = re.compile("|".join(listed["within"] + listed["opens"] + listed["whole"]))
        self.alone = re.compile("|".join(listed["alone"]))


@cache
def _patterns() -> _Patterns:
    return _Patterns()


def set_apart(tokens: list[Token], text: str) -> list[Sentence]:
    """A sentence without its asides, then each of them. Offsets point into the folded `text`."""
    patterns = _patterns()
    shown: list[Token] = []
    asides: list[Sentence] = []
    at = 0
    if alone := patterns.alone.match(text, tokens[0].start):
        at = sum(token.start < alone.end() for token in tokens)
        asides.append(Sentence(tokens[:at], aside=True))
    previous = "--"
    while at < len(tokens):
        token = tokens[at]
        end = at
        if previous in _PAUSES or previous in _BRACKETS:
            end = _aside_end(patterns.opens, tokens, at, _BRACKETS.get(previous, ""), text)
        elif (previous in (",", ":") or not token.text.islower()) and patterns.within.match(
            text, token.start
        ):
            end = len(tokens)
        if end > at:
            asides.append(Sentence(tokens[at:end], aside=True))
            if previous in _BRACKETS:
                shown.pop()
            at, previous = end + 1, ""
        else:
            shown.append(token)
            at, previous = at + 1, token.word
    return [Sentence(shown), *asides]


def _aside_end(pattern: re.Pattern[str], tokens: list[Token], at: int, closing: str, text: str) -> int:
    """Where the aside that opens here ends, or `at` if none does."""
    start, end = tokens[at].start, len(tokens)
    if closing:
        end = next((n for n in range(at, min(end, at + _LOOKED_AT)) if tokens[n].word == closing), end)
    return (
        end if end > at and pattern.match(text, start, min(tokens[end - 1].end, start + _LOOKED_AT)) else at
    )
