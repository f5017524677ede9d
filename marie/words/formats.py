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

Builder = Callable[[list[Value]], Value | None]
Reading = tuple[int, Value]  # where it ends, and what it says
Memory = dict[tuple[str, int], list[Reading]]

_LINE: Final = re.compile(r"(words|shape|rule) ([\w-]+)(?: ([^:]+))?: (.+)")
_ELEMENT: Final = re.compile(r"( ?)(?:\{([\w-]+)\}|([a-z]+|[^ ]))")
_OPTIONAL: Final = re.compile(r"\[([^\[\]]*)\]")
_GAP: Final = re.compile(r"-?[ \t\r]{0,3}\n?[ \t]{0,3}")
_OPENING: Final = re.compile(r"[a-z]+|.|$", re.DOTALL)


def opening(text: str, start: int) -> str:
    """The letters, or else the one character, that stand at a place."""
    found = _OPENING.match(text, start)
    return found[0] if found else ""


class _Step:
    """A place in the tree that the rules of one name share."""

    def __init__(self) -> None:
        self.next: dict[tuple[bool, str], _Step] = {}  # by whether a gap comes first, and by term
        self.complete = False


class Formats:
    """The terms of some files. It never changes, so threads can share it."""

    def __init__(self, files: Iterable[str], builders: Mapping[str, Builder]) -> None:
        self._builders = builders
        self._words: dict[str, dict[str, list[tuple[str, Value]]]] = {}  # by term, then by opening
        self._shapes: dict[str, re.Pattern[str]] = {}
        self._rules: dict[str, _Step] = {}
        for file in files:
            for number, line in data_lines(f"formats/{file}"):
                found = _LINE.fullmatch(line)
                if not found:
                    raise MarieError(f"formats/{file}, line {number}: begin with words, shape or rule.")
                self._add(found[1], found[2], found[3], found[4])

    def _add(self, kind: str, term: str, meaning: str | None, body: str) -> None:
        if kind == "shape":
            self._shapes[term] = re.compile(body)
        elif kind == "words":
            for word in body.split(", "):
                self._add_word(term, word, meaning or word.rstrip("."))
        else:
            for pattern in _spelled_out(body):
                self._add_rule(term, pattern)

    def _add_word(self, term: str, word: str, meaning: str) -> None:
        listed = self._words.setdefault(term, {}).setdefault(opening(word, 0), [])
        for spelling in dict.fromkeys([word, word.removesuffix(".") or word, word.replace(" ", "-")]):
            listed.append((spelling, Value(term, meaning)))

    def _add_rule(self, rule: str, pattern: str) -> None:
        step = self._rules.setdefault(rule, _Step())
        for gap, term, literal in _ELEMENT.findall(pattern):
            name = term or f'"{literal}"'
            if literal and name not in self._words:
                self._add_word(name, literal, literal)
            step = step.next.setdefault((bool(gap), name), _Step())
        step.complete = True

    def listed(self, term: str) -> list[tuple[str, str]]:
        """The term's words, each with what it stands for."""
        return [(word, value.text) for listed in self._words[term].values() for word, value in listed]

    def openings(self, term: str) -> set[str]:
        """The listed words and signs that the term can begin with, not counting its shapes."""
        found = set(self._words.get(term, ()))
        if term in self._rules:
            for _, first in self._rules[term].next:
                found |= self.openings(first)
        return found

    def read(self, term: str, text: str, start: int, memory: Memory) -> list[Reading]:
        """All ways to read the term at a place in folded text. `memory` is for that text alone."""
        found = memory.get((term, start))
        if found is None:
            found = memory[term, start] = []
            if term in self._rules:
                self._follow(term, self._rules[term], text, start, [], memory, found)
            elif term in self._shapes:
                if shaped := self._shapes[term].match(text, start):
                    found.append((shaped.end(), Value(term, shaped[0])))
            else:
                for spelling, value in self._words[term].get(opening(text, start), ()):
                    end = start + len(spelling)
                    if text.startswith(spelling, start) and not (
                        len(spelling) > 1 and _within_word(text, end)
                    ):
                        found.append((end, value))
        return found

    def _follow(
        self,
        name: str,
        step: _Step,
        text: str,
        at: int,
        parts: list[Value],
        memory: Memory,
        found: list[Reading],
    ) -> None:
        if step.complete and (built := self._builders[name](parts)):
            found.append((at, built))
        gap = _GAP.match(text, at)
        beyond = gap.end() if gap else at
        for (spaced, term), following in step.next.items():
            for end, value in self.read(term, text, beyond if spaced else at, memory):
                self._follow(name, following, text, end, [*parts, value], memory, found)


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
