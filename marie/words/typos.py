"""Slips of the keyboard: one letter dropped, added or changed, or two swapped."""

from collections.abc import Callable, Iterator
from string import ascii_lowercase

VOWELS = "aeiou"


def slips(word: str) -> Iterator[str]:
    """The strings one slip from a word, the telling ones first. Some come twice."""
    yield from telling_slips(word)
    splits = [(word[:at], word[at:]) for at in range(len(word) + 1)]
    yield from (left + letter + right for left, right in splits for letter in ascii_lowercase)
    yield from (left + right[1:] for left, right in splits[:-1])
    yield from (left + letter + right[1:] for left, right in splits[:-1] for letter in ascii_lowercase)


def telling_slips(word: str) -> Iterator[str]:
    """The slips that seldom lie between two real words: letters swapped, doubled or left single."""
    for at in range(1, len(word)):
        left, letter, right = word[:at], word[at], word[at + 1 :]
        if right and right[0] != letter:
            yield left + right[0] + letter + right[1:]
        yield left + right if letter == left[-1] else left + letter + letter + right


def likeliest(typed: str, weight: Callable[[str], int]) -> str | None:
    """The word one slip away that was most probably meant. `weight` is how common a word is, or 0."""
    known = {slip: count for slip in slips(typed) if slip != typed and (count := weight(slip))}
    return max(known, key=lambda slip: known[slip] * odds(typed, slip), default=None)


def is_telling(typed: str, meant: str) -> bool:
    """Whether the slip seldom makes another word or a name: a letter dropped, swapped or doubled."""
    return len(typed) < len(meant) or meant in telling_slips(typed)


def odds(typed: str, meant: str) -> float:
    """How readily one slip turns a word into what was typed. A wrong letter is only one of many possible."""
    if is_telling(typed, meant):
        ease = 10
    else:
        changed = [pair for pair in zip(typed, meant, strict=False) if pair[0] != pair[1]]
        ease = 3 if len(typed) == len(meant) and all(letter in VOWELS for letter in changed[0]) else 1
    return ease * (4 if typed[0] == meant[0] else 1)
