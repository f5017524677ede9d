"""A text's words as written, for what is matched word for word: quotations and noun phrases."""

import re
from typing import NamedTuple

from marie.caption import Caption
from marie.words.data import fold
from marie.words.fields import searched_fields
from marie.words.lexicon import Lexicon, per_lexicon
from marie.words.morphology import without_s
from marie.words.patterns import lazily

_PIECE = re.compile(
    r"</?[A-Za-z][^<>]{0,200}>|&#?\w{1,10};(?!\w)|((?:[^\W_]|[\u0300-\u036f]|&[A-Za-z]{3,6};)+)|&#\w+;"
)
_PLAIN_WORD = lazily(r"[a-z0-9]+")


class WrittenWord(NamedTuple):
    """A run of letters and digits, folded, and where it stands."""

    text: str
    start: int
    end: int


def written_words(text: str) -> list[WrittenWord]:
    """The words of a text, without its punctuation and HTML tags."""
    words = []
    for piece in _PIECE.finditer(text):
        if piece[1]:
            plain = _unescaped(piece[1]) if "&" in piece[1] else piece[1]
            words += [WrittenWord(word, *piece.span()) for word in re.findall(r"[^\W_]+", fold(plain))]
    return words


def _unescaped(text: str) -> str:
    import html  # its table of entities is slow to load

    return html.unescape(text)


def folded_words(text: str) -> list[str]:
    """The same words without their places, and so much sooner."""
    if text.isascii() and "<" not in text and "&" not in text:
        return _PLAIN_WORD.findall(text.lower())
    return [word.text for word in written_words(text)]


def searched_texts(caption: Caption) -> list[str]:
    """The parts of a record whose words are searched, the text first."""
    return [
        caption.text,
        caption.title or "",
        *caption.keywords,
        *(each.text for each in searched_fields(caption)),
    ]


@per_lexicon
def singular(word: str, lexicon: Lexicon) -> str:
    """The word without a plural ending."""
    plurals = (entry for entry in lexicon.entries(word) if entry.pos == "n" and entry.lemma != word)
    if entry := next(plurals, None):
        return entry.lemma
    return word if lexicon.entries(word) else without_s(word)
