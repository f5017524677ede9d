"""A recogniser for a small grammar of phrases. lexicon/query/requests.txt explains the notation.

Each part of a rule is a function from a start to all the ends that it can reach, so ambiguity costs no
backtracking. Rules are memoised by position. None may start with itself.
"""

import re
from collections.abc import Callable, Iterable, Sequence, Set
from typing import NamedTuple

_SYMBOL = re.compile(r"\\.|<[\w-]+>|\{\w+\}|[!&](?=[^\s)\]])|[()\[\]|*+$]|[^\s()\[\]|*+]+")
_CLOSERS = {"(": ")", "[": "]"}
_NOWHERE: Set[int] = frozenset()


class Word(NamedTuple):
    """A word as the grammar sees it."""

    key: str
    use: str


_Part = Callable[["Phrases", int], Set[int]]


class PhraseGrammar:
    """Named rules. Each is compiled when it is first used."""

    def __init__(self, lines: Iterable[str]) -> None:
        self._symbols: dict[str, list[str]] = {}
        for line in lines:
            name, _, body = line.partition(" = ")
            symbols = _SYMBOL.findall(body.replace("'", ""))
            self._symbols[name] = [*self._symbols[name], "|", *symbols] if name in self._symbols else symbols
        self._rules: dict[str, _Part] = {}
        self.symbols = frozenset(symbol for symbols in self._symbols.values() for symbol in symbols)

    def rule(self, name: str) -> _Part:
        if name not in self._rules:
            self._rules[name] = _choice(self._symbols[name][::-1])
        return self._rules[name]


class Phrases:
    """The phrases that a grammar finds in one row of words."""

    def __init__(self, grammar: PhraseGrammar, words: Sequence[Word]) -> None:
        self.words = words
        self._grammar = grammar
        self._ends: dict[tuple[str, int], Set[int]] = {}

    def ends(self, name: str, start: int) -> Set[int]:
        """Where the phrases of a rule that start here end."""
        if (name, start) not in self._ends:
            self._ends[name, start] = self._grammar.rule(name)(self, start)
        return self._ends[name, start]

    def longest(self, name: str, start: int = 0) -> int:
        """Where the longest such phrase ends, or `start` if there is none."""
        return max(self.ends(name, start), default=start)


def _choice(symbols: list[str]) -> _Part:
    """Reads alternatives off a stack of symbols. Most open with a word, and wait until it is met."""
    unread: dict[str, list[list[str]]] = {}
    by_word: dict[str, list[_Part]] = {}
    others: list[_Part] = []
    while True:
        if symbols[-1][0].isalpha() and symbols[-2:-1] not in (["*"], ["+"]):
            unread.setdefault(symbols.pop(), []).append(_alternative(symbols))
        else:
            others.append(_sequence(symbols))
        if not symbols or symbols[-1] != "|":
            break
        symbols.pop()

    def ends(phrases: Phrases, start: int) -> Set[int]:
        key = phrases.words[start].key if start < len(phrases.words) else ""
        if key in unread and key not in by_word:
            by_word[key] = [_sequence(each.copy()) for each in unread[key]]
        found: set[int] = set()
        for rest in by_word.get(key, ()):
            found |= rest(phrases, start + 1)
        for other in others:
            found |= other(phrases, start)
        return found

    return ends


def _alternative(symbols: list[str]) -> list[str]:
    """Takes the rest of an alternative off the stack, as a stack of its own."""
    at, depth = len(symbols), 0
    while at and (depth or symbols[at - 1] not in ("|", ")", "]")):
        at -= 1
        depth += (symbols[at] in _CLOSERS) - (symbols[at] in (")", "]"))
    if depth:
        raise ValueError("A bracket of the grammar is not closed.")
    symbols[at:], taken = [], symbols[at:]
    return taken


def _sequence(symbols: list[str]) -> _Part:
    parts = []
    while symbols and symbols[-1] not in ("|", ")", "]"):
        part = _part(symbols)
        if symbols and symbols[-1] in ("*", "+"):
            part = _repeated(part, optional=symbols.pop() == "*")
        parts.append(part)

    def ends(phrases: Phrases, start: int) -> Set[int]:
        reached = {start}
        for part in parts:
            if not (reached := {end for at in reached for end in part(phrases, at)}):
                break
        return reached

    return ends


def _repeated(part: _Part, *, optional: bool) -> _Part:
    def ends(phrases: Phrases, start: int) -> Set[int]:
        reached: set[int] = {start} if optional else set()
        fresh = {start}
        while fresh := {end for at in fresh for end in part(phrases, at)} - reached:
            reached |= fresh
        return reached

    return ends


def _part(symbols: list[str]) -> _Part:
    symbol = symbols.pop()
    if symbol in _CLOSERS:
        group = _choice(symbols)
        if not symbols or symbols.pop() != _CLOSERS[symbol]:
            raise ValueError(f"A {symbol} of the grammar is not closed.")
        return group if symbol == "(" else lambda phrases, at: {at, *group(phrases, at)}
    if symbol in ("&", "!") and symbols and symbols[-1] not in ("|", ")", "]"):
        ahead, wanted = _part(symbols), symbol == "&"
        return lambda phrases, at: {at} if bool(ahead(phrases, at)) == wanted else _NOWHERE
    if symbol == "$":
        return lambda phrases, at: {at} if at == len(phrases.words) else _NOWHERE
    name = symbol[1:-1]
    if symbol.startswith("<"):
        return lambda phrases, at: phrases.ends(name, at)
    if symbol.startswith("{"):
        return _one(lambda word: name in (word.use, "word"))
    key = symbol.removeprefix("\\")
    return _one(lambda word: word.key == key)


def _one(fits: Callable[[Word], bool]) -> _Part:
    return lambda phrases, at: {at + 1} if at < len(phrases.words) and fits(phrases.words[at]) else _NOWHERE
