"""Acronyms that a text defines itself: "Vertical Motion Simulator (VMS)", or the other way round."""

import re
from collections.abc import Container, Iterator, Sequence

_BRACKETED = re.compile(r"\(([^()]{2,120})\)")
_ACRONYM = re.compile(r"[A-Z][A-Za-z]{0,7}[A-Z]")
_WORD = re.compile(r"[A-Za-z]+")
_RUN_OF_WORDS = re.compile(r"[A-Za-z][A-Za-z /-]*")
_REACH = 120  # characters before the bracket


def defined_acronyms(text: str, small_words: Container[str]) -> Iterator[tuple[str, str]]:
    """Each acronym with its phrase. Small words, such as "of", need not give a letter."""
    for bracket in _BRACKETED.finditer(text):
        inside = bracket[1].strip()
        before = _last_words(text[max(bracket.start() - _REACH, 0) : bracket.start()])
        if _ACRONYM.fullmatch(inside):
            if phrase := _spelled_out(inside, before, small_words):
                yield inside, phrase
            continue
        acronym = before.rpartition(" ")[2]
        reversed_form = _ACRONYM.fullmatch(acronym) and _RUN_OF_WORDS.fullmatch(inside)
        if reversed_form and _spelled_out(acronym, inside, small_words) == inside:
            yield acronym, inside


def _last_words(text: str) -> str:
    """The words that end a text, back to the nearest punctuation or digit."""
    run = _RUN_OF_WORDS.match(text.rstrip()[::-1])
    return run[0][::-1].strip() if run else ""


def _spelled_out(acronym: str, text: str, small_words: Container[str]) -> str:
    """The end of the text that spells the acronym: by initials alone if it can, else with inner letters."""
    found = list(_WORD.finditer(text))[-2 * len(acronym) :]
    words = [word[0].lower() for word in found]
    letters = acronym.lower()
    for inner in (0, 1, 2):
        for start in reversed(range(len(words) - 1)):
            phrase = words[start:]
            if phrase[0] in small_words or phrase[-1] in small_words or letters in phrase:
                continue
            if _spells(letters, phrase, inner, small_words):
                return " ".join(text[found[start].start() :].split())
    return ""


def _spells(letters: str, words: Sequence[str], inner: int, small_words: Container[str]) -> bool:
    """Whether every word gives its initial, and the words together give at most `inner` letters more."""
    if not words or not letters:
        return not words and not letters
    word, rest = words[0], words[1:]
    if word in small_words and _spells(letters, rest, inner, small_words):
        return True
    return word[0] == letters[0] and any(
        is_subsequence(letters[1 : 1 + more], word[1:])
        and _spells(letters[1 + more :], rest, inner - more, small_words)
        for more in range(min(inner, len(letters) - 1) + 1)
    )


def is_subsequence(short: str, long: str) -> bool:
    """Whether the long word has the short one's letters, in order."""
    letters = iter(long)
    return all(letter in letters for letter in short)
