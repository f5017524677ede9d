"""A text as the tokeniser reads it: folded, without HTML, and with the way back to the original."""

import re
import unicodedata
from functools import lru_cache
from typing import Final

from marie.words.data import fold
from marie.words.patterns import lazily

BREAK: Final = "\n\n"

_BLOCKS: Final = "p|br|div|li|ul|ol|tr|td|th|table|h[1-6]|hr|blockquote|figcaption|dd|dt"
_INLINE: Final = "a|b|i|u|s|em|strong|span|font|sup|sub|small|big|img|cite|code|center|abbr|tt|figure|tbody"
_ATTRIBUTES: Final = r"(?:\s[^<>=]{0,40}=[^<>]{0,2000}|\s{0,9}/?)>"
_SPECIAL: Final = lazily(
    rf"(?P<block></?(?:{_BLOCKS}){_ATTRIBUTES})"
    rf"|(?P<inline></?(?:{_INLINE}){_ATTRIBUTES}|<!--[^<>]{{0,2000}}-->)"
    r"|&(?:amp;){0,3}(?:#[0-9]{1,7}|#x[0-9a-f]{1,6}|[a-z][a-z0-9]{1,30});"
    r"|[^ -~\n]",
    re.IGNORECASE | re.ASCII,
)
_SIGNS: Final = {
    "\u2013": "-",
    "\u2014": "--",
    "\u2015": "--",
    "\u2032": "'",
    "\u2033": '"',
    "\u00ab": '"',
    "\u00bb": '"',
    "\u00ba": "°",
    "\u02da": "°",
    "\u00d7": "x",
    "\u2022": ";",
    "\u2122": "",
    "\u00ae": "",
    "\u3002": ". ",
    "\u2029": BREAK,
    "\r": "",
}


class PlainText:
    """`text` is folded. Its characters need not stand where the original's do."""

    def __init__(self, original: str) -> None:
        self.original = original
        self._starts: list[int] = []
        self._ends: list[int] = []
        plain = original.isascii() and original.isprintable() and "&" not in original and "<" not in original
        self.aligned = plain or _SPECIAL.search(original) is None
        self.text = original.lower() if self.aligned else self._rewritten()

    def _rewritten(self) -> str:
        pieces: list[str] = []
        done = 0
        for special in _SPECIAL.finditer(self.original):
            start, end = special.span()
            self._copy(done, start, pieces)
            plain = BREAK if special["block"] else "" if special["inline"] else _plain(special[0])
            if plain:
                pieces.append(plain)
                self._starts += [start] * len(plain)
                self._ends += [end] * len(plain)
            elif self._ends and self._ends[-1] == start and unicodedata.combining(special[0][0]):
                self._ends[-1] = end
            done = end
        self._copy(done, len(self.original), pieces)
        return "".join(pieces)

    def _copy(self, start: int, end: int, pieces: list[str]) -> None:
        pieces.append(self.original[start:end].lower())
        self._starts += range(start, end)
        self._ends += range(start + 1, end + 1)

    def span(self, start: int, end: int) -> tuple[int, int]:
        """Where a stretch of `text`, not empty, stands in the original."""
        return (start, end) if self.aligned else (self._starts[start], self._ends[end - 1])

    def written(self, start: int, end: int) -> str:
        """A stretch of `text` with its capitals and accents."""
        if self.aligned:
            return self.original[start:end]
        written = self.original[self._starts[start] : self._ends[end - 1]]
        return _SPECIAL.sub(_decoded, written) if "&" in written or "<" in written else written


def _decoded(special: re.Match[str]) -> str:
    return "" if special["block"] or special["inline"] else _unescaped(special[0])


def _unescaped(entity: str) -> str:
    """Exports often escape an entity twice: &amp;quot;."""
    import html  # its table of entities is slow to load

    return html.unescape(re.sub(r"^&(?:amp;)+(?=.)", "&", entity))


@lru_cache(maxsize=1 << 12)
def _plain(special: str) -> str:
    return "".join(map(_plain_character, _unescaped(special)))


def _plain_character(character: str) -> str:
    if character in _SIGNS:
        return _SIGNS[character]
    folded = fold(character)
    if "/" in folded and len(folded) > 1:
        return " " + folded  # 2½ is not 21/2
    return "".join(each if each.isprintable() or each == "\n" else " " for each in folded)
