"""The one mechanism behind numbers, measures, dates and codes: the terms of lexicon/formats.

    words month 7: july, jul.       listed words and what they stand for; a final stop is optional
    shape day: [0-3]?[0-9]          a regular expression
    rule date: {month} {day}[,] {year}

In a rule, brackets enclose what may be left out. A space allows white space, a hyphen or nothing.
Every term reads as a Value, and the builder of a rule's name makes one Value of its terms' Values.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Final

from marie.errors import MarieError
from marie.meaning import Value
from marie.words.data import data_lines
from marie.words.patterns import lazily

ValueBuilder = Callable[[list[Value]], Value | None]
FormatMatch = tuple[int, Value]  # where it ends, and what it says
Memory = dict[int, list[FormatMatch]]  # by place and term

_LINE: Final = lazily(r"(words|shape|rule) ([\w-]+)(?: ([^:]+))?: (.+)")
_ELEMENT: Final = lazily(r"( ?)(?:\{([\w-]+)\}|([a-z]+|[^ ]))")
_OPTIONAL: Final = lazily(r"\[([^\[\]]*)\]")
_GAP: Final = lazily(r"-?[ \t\r]{0,3}\n?[ \t]{0,3}")
_NO_READINGS: Final[list[FormatMatch]] = []


def opening(text: str, start: int) -> str:
    """The letters, or else the one character, that stand at a place."""
    end = start
    while end < len(text) and ord("a") <= ord(text[end]) <= ord("z"):
        end += 1
    return text[start : max(end, start + 1)]


class _Fork:
    """A place in the tree that the rules of one name share."""

    def __init__(self) -> None:
        self.next: list[_Branch] = []
        self.complete = False

    def branch(self, spaced: bool, term: "_Term") -> "_Fork":
        for branch in self.next:
            if branch.spaced == spaced and branch.term is term:
                return branch.step
        self.next.append(_Branch(spaced, term))
        return self.next[-1].step


class _Branch:
    """A way on from a step: perhaps a gap, and then a term."""

    def __init__(self, spaced: bool, term: "_Term") -> None:
        self.spaced = spaced
        self.term = term
        self.step = _Fork()


class _Term:
    """Listed words, a shape, or rules."""

    def __init__(self, name: str, number: int) -> None:
        self.name = name
        self.number = number
        self.words: dict[str, list[tuple[str, Value]]] = {}  # by opening
        self.shape: re.Pattern[str] | None = None
        self.rules = _Fork()


class Formats:
    """The terms of some files. It never changes, so threads can share it."""

    def __init__(self, files: Iterable[str], builders: Mapping[str, ValueBuilder]) -> None:
        self._builders = builders
        self._terms: dict[str, _Term] = {}
        for file in files:
            for number, line in data_lines(f"formats/{file}"):
                found = _LINE.fullmatch(line)
                if not found:
                    raise MarieError(f"formats/{file}, line {number}: begin with words, shape or rule.")
                self._add(found[1], self._term(found[2]), found[3], found[4])

    def _term(self, name: str) -> _Term:
        if name not in self._terms:
            self._terms[name] = _Term(name, len(self._terms))
        return self._terms[name]

    def _add(self, kind: str, term: _Term, meaning: str | None, body: str) -> None:
        if kind == "shape":
            term.shape = lazily(body)
        elif kind == "words":
            for word in body.split(", "):
                _add_word(term, word, meaning or word.rstrip("."))
        else:
            for pattern in _spelled_out(body):
                self._add_rule(term, pattern)

    def _add_rule(self, rule: _Term, pattern: str) -> None:
        step = rule.rules
        for gap, name, literal in _ELEMENT.findall(pattern):
            term = self._term(name or f'"{literal}"')
            if literal and not term.words:
                _add_word(term, literal, literal)
            step = step.branch(bool(gap), term)
        step.complete = True

    def listed(self, term: str) -> list[tuple[str, str]]:
        """The term's words, each with what it stands for."""
        return [(word, value.text) for listed in self._terms[term].words.values() for word, value in listed]

    def openings(self, term: str) -> set[str]:
        """The listed words and signs that the term can begin with, not counting its shapes."""
        found = set(self._terms[term].words)
        for branch in self._terms[term].rules.next:
            found |= self.openings(branch.term.name)
        return found

    def read(self, term: str, text: str, start: int, memory: Memory) -> list[FormatMatch]:
        """All ways to read the term at a place in folded text. `memory` is for that text alone."""
        return self._read(self._terms[term], text, start, opening(text, start), memory)

    def _read(self, term: _Term, text: str, start: int, letters: str, memory: Memory) -> list[FormatMatch]:
        if term.words:
            listed = term.words.get(letters)
            return _NO_READINGS if listed is None else _read_words(listed, text, start)
        key = start * len(self._terms) + term.number
        found = memory.get(key)
        if found is None:
            found = memory[key] = []
            if term.shape is None:
                self._follow(term, term.rules, text, start, letters, [], memory, found)
            elif shaped := term.shape.match(text, start):
                found.append((shaped.end(), Value(term.name, shaped[0])))
        return found

    def _follow(
        self,
        rule: _Term,
        step: _Fork,
        text: str,
        at: int,
        letters: str,
        parts: list[Value],
        memory: Memory,
        found: list[FormatMatch],
    ) -> None:
        if step.complete and (built := self._builders[rule.name](parts)):
            found.append((at, built))
        beyond = _after_gap(text, at) if step.next else at
        letters_beyond = letters if beyond == at else opening(text, beyond)
        for branch in step.next:
            start, first = (beyond, letters_beyond) if branch.spaced else (at, letters)
            for end, value in self._read(branch.term, text, start, first, memory):
                self._follow(rule, branch.step, text, end, opening(text, end), [*parts, value], memory, found)


def _add_word(term: _Term, word: str, meaning: str) -> None:
    listed = term.words.setdefault(opening(word, 0), [])
    for spelling in dict.fromkeys([word, word.removesuffix(".") or word, word.replace(" ", "-")]):
        listed.append((spelling, Value(term.name, meaning)))


def _read_words(listed: list[tuple[str, Value]], text: str, start: int) -> list[FormatMatch]:
    found = []
    for spelling, value in listed:
        end = start + len(spelling)
        if text.startswith(spelling, start) and not (len(spelling) > 1 and _within_word(text, end)):
            found.append((end, value))
    return found


def _after_gap(text: str, at: int) -> int:
    gap = _GAP.match(text, at) if text[at : at + 1] in "- \t\r\n" else None
    return gap.end() if gap else at


def _within_word(text: str, at: int) -> bool:
    return at < len(text) and text[at - 1].isalpha() and text[at].isalpha()


def _spelled_out(pattern: str) -> Iterator[str]:
    """The pattern with and without each of its optional parts."""
    optional = _OPTIONAL.search(pattern)
    if optional is None:
        yield " ".join(pattern.split())
        return
    for middle in (optional[1], ""):
        yield from _spelled_out(pattern[: optional.start()] + middle + pattern[optional.end() :])
