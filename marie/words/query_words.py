"""The word lists of lexicon/query-words.txt."""

from functools import cache

from marie.words.data import data_lines


@cache
def query_words(name: str) -> frozenset[str]:
    """The words of all the lines with this label."""
    return frozenset(word for label, words in _lines() if label == name for word in words)


def query_word(name: str) -> str:
    """The word of a label that has only one."""
    (word,) = query_words(name)
    return word


@cache
def light_verbs(how: str = "means") -> dict[str, str]:
    """The relation that each verb `means`, `or` that it may also be taken as."""
    labelled = ((label.partition(" "), words) for label, words in _lines())
    return {word: relation for (start, _, relation), words in labelled if start == how for word in words}


@cache
def _lines() -> list[tuple[str, list[str]]]:
    lines = (line.partition(": ") for _, line in data_lines("query-words.txt"))
    return [(label, words.split(", ")) for label, _, words in lines]
