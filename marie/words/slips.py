"""Slips of the keyboard: one letter dropped, added or changed, or two swapped."""

from collections.abc import Iterator
from string import ascii_lowercase


def slips(word: str) -> Iterator[str]:
    """The strings one slip from a word, those of the commoner slips first."""
    splits = [(word[:at], word[at:]) for at in range(len(word) + 1)]
    yield from (left + right[1] + right[0] + right[2:] for left, right in splits[:-2])
    yield from (left + letter + right for left, right in splits for letter in ascii_lowercase)
    yield from (left + right[1:] for left, right in splits[:-1])
    yield from (left + letter + right[1:] for left, right in splits[:-1] for letter in ascii_lowercase)
