"""The named lists of lexicon/word-lists.txt."""

import re
from functools import cache

from marie.words.data import data_lines


@cache
def word_list(name: str) -> frozenset[str]:
    """The words or senses of all the lines with this name."""
    return frozenset(_lists()[name])


def named_sense(name: str) -> str:
    """The sense of a list that has only one."""
    (sense,) = _lists()[name]
    return sense


def any_word_of(name: str) -> str:
    """A regular expression for the words of a list, which tries them in the order written."""
    return f"(?:{'|'.join(map(re.escape, _lists()[name]))})"


def spelled_out(pattern: str) -> list[str]:
    """A pattern once for each word of the list that it names: "$colour *" is "black *", "white *"..."""
    named = re.search(r"\$(\w+)", pattern) if "$" in pattern else None
    return [pattern.replace(named[0], word) for word in _lists()[named[1]]] if named else [pattern]


@cache
def _lists() -> dict[str, list[str]]:
    lists: dict[str, list[str]] = {}
    for _, line in data_lines("word-lists.txt"):
        name, _, words = line.partition(": ")
        lists.setdefault(name, []).extend(words.split(", "))
    return lists
