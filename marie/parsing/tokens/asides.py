"""Credit lines, negative numbers and publication notes: lexicon/formats/asides.txt."""

from functools import cache
from typing import Final

from marie.parsing.tokens.token import Sentence, Token
from marie.words.data import data_lines
from marie.words.lexicon import Lexicon
from marie.words.patterns import lazily
from marie.words.word_classes import word_classes

_BRACKETS: Final = {"(": ")", "[": "]"}
_PAUSES: Final = frozenset(["--", ";", "|"])
_LOOKED_AT: Final = 160  # tokens or characters
_LONGEST_CREDIT: Final = 12  # tokens after "photo by"; more than that have run on into the caption
_LONGEST_OPENING_CREDIT: Final = 4
_OPENING: Final = 10  # characters


class _Patterns:
    def __init__(self) -> None:
        listed: dict[str, list[str]] = {}
        for _, line in data_lines("formats/asides.txt"):
            kind, _, pattern = line.partition(": ")
            listed.setdefault(kind, []).append(f"(?:{pattern})")
        self.credit = lazily("|".join(listed["credit"] + listed["credit anywhere"]))
        self.within = lazily(
            "|".join(listed["credit anywhere"] + listed["note anywhere"] + listed["number anywhere"])
        )
        self.note = lazily("|".join(listed["note"] + listed["note anywhere"]))
        self.whole = lazily("|".join(listed["whole"]))
        self.number = lazily("|".join(listed["number"] + listed["number anywhere"]))


@cache
def _patterns() -> _Patterns:
    return _Patterns()


def set_apart(tokens: list[Token], text: str, lexicon: Lexicon) -> list[Sentence]:
    """A sentence without its asides, then each of them. Offsets point into the folded `text`."""
    within = _patterns().within
    shown: list[Token] = []
    asides: list[Sentence] = []
    at, previous = 0, "--"
    while at < len(tokens):
        token, end = tokens[at], at
        if previous in _BRACKETS:
            end = _bracket_end(tokens, at, _BRACKETS[previous], text)
        elif previous in _PAUSES or (
            (previous in (",", ":") or not token.text.islower() or not token.word.isalpha())
            and within.match(text, token.start)
        ):
            end = _aside_end(tokens, at, text, lexicon)
        if end > at:
            asides.append(Sentence(tokens[at:end], aside=True))
            if previous in _BRACKETS:
                shown.pop()
                end += 1
            at, previous = end, ""
        else:
            shown.append(token)
            at, previous = at + 1, token.word
    return [Sentence(shown), *asides]


def _bracket_end(tokens: list[Token], at: int, closing: str, text: str) -> int:
    """Where the bracket closes, if it holds an aside; else `at`."""
    patterns, start = _patterns(), tokens[at].start
    limit = min(len(tokens), at + _LOOKED_AT)
    end = next((place for place in range(at, limit) if tokens[place].word == closing), limit)
    if end == at:
        return at
    stop = min(tokens[end - 1].end, start + _LOOKED_AT)
    tests = (patterns.credit.match, patterns.note.match, patterns.whole.fullmatch)
    return end if any(test(text, start, stop) for test in tests) else at


def _aside_end(tokens: list[Token], at: int, text: str, lexicon: Lexicon) -> int:
    """Where the aside that opens here ends, or `at` if none does."""
    patterns, start = _patterns(), tokens[at].start
    stop = min(tokens[-1].end, start + _LOOKED_AT)
    if patterns.note.match(text, start, stop) or patterns.whole.fullmatch(text, start, stop):
        return len(tokens)
    if number := patterns.number.match(text, start):
        return _token_at(tokens, at, number.end())
    if credit := patterns.credit.match(text, start, stop):
        name = _token_at(tokens, at, credit.end())
        # "Photo: steel shaft" credits nobody.
        if name == len(tokens) or tokens[at].text.islower() or not _is_common(tokens[name], lexicon):
            longest = _LONGEST_CREDIT if start >= _OPENING else _LONGEST_OPENING_CREDIT
            if not start and tokens[-1].end >= len(text) - 2:
                longest = 2  # a caption is seldom nothing but its credit
            return len(tokens) if len(tokens) - name <= longest else _name_end(tokens, name, lexicon)
    return at


def _token_at(tokens: list[Token], at: int, offset: int) -> int:
    while at < len(tokens) and tokens[at].start < offset:
        at += 1
    return at


def _is_common(token: Token, lexicon: Lexicon) -> bool:
    return token.text.islower() and bool(lexicon.entries(token.word))


def _name_end(tokens: list[Token], name: int, lexicon: Lexicon) -> int:
    """A credit that runs on ends at an early pause, or else before the next ordinary word."""
    places = range(name + 1, min(len(tokens), name + _LONGEST_CREDIT // 2))
    for place in places:
        if tokens[place].word in _PAUSES or tokens[place].word == ",":
            return place + 1
    for place in places:
        word = tokens[place].word
        is_ordinary = word in word_classes().closed or not word.isalpha() or lexicon.entries(word)
        if is_ordinary and tokens[place].form != "number" and tokens[place].text[-1] != ".":
            return place
    return name + 1
