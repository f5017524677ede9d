"""Small pieces of English for messages: lists and articles."""

import re
from collections.abc import Iterable

from marie.meaning import Kind

_VOWEL_SOUND = re.compile(r"[aio]|e(?!u)|u(?!.[aeiou])|[fhlmnrsx]\b")


def listed(words: Iterable[str], conjunction: str) -> str:
    """The words as a list in a sentence."""
    *rest, last = words
    return f"{', '.join(rest)} {conjunction} {last}" if rest else last


def with_article(name: str, kind: Kind) -> str:
    """A word as it follows "is": "an aircraft", "a way to move", "red"."""
    if kind != Kind.THING or name.startswith(("some", "any")):
        return f"a way to {name}" if kind == Kind.EVENT else name
    return f"an {name}" if _VOWEL_SOUND.match(name) else f"a {name}"
