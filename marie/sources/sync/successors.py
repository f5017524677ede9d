"""Which captions has a file given again under other ids? A better reader, or another --id, changes them."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from marie.caption import Caption

_MARKUP_LINE = re.compile(r"\s*</?[?!]?[\w-]|.*(?:</[\w:.-]+|[\"'/-])>\s*$|\s*[\w:]+=[\"']")
_MADE_UP = re.compile(r"[0-9a-f]{12}(?:[#@]\w+)*$")
_IGNORED = re.compile(r"<[^<>]*>|&#?\w+;|[\W_]+")


class Succession(NamedTuple):
    renamed: list[str]  # each has become one of the new captions
    absorbed: list[str]  # each was only a piece of a record, such as a tag or a line of its markup


def succession(gone: Iterable[Caption], new: Iterable[Caption], *, markup: bool) -> Succession:
    """Sorts out the captions that are `gone`, but whose words are not. `markup` is for a file of XML."""
    heirs, found = _Heirs(new), Succession([], [])
    for caption in gone:
        if heirs.take_whole(caption):
            found.renamed.append(caption.id)
        elif (markup and _MARKUP_LINE.match(caption.text)) or heirs.take_piece(caption):
            found.absorbed.append(caption.id)
    return found


class _Heirs:
    """The new captions, by hashes of what would show an old one to be of the same photo."""

    def __init__(self, captions: Iterable[Caption]) -> None:
        self._waiting: defaultdict[int, list[str]] = defaultdict(list)
        self._sharing: Counter[int] = Counter()
        self._pieces: Counter[int] = Counter()
        self._taken: set[str] = set()
        for caption in captions:
            words = _words(caption)
            codes = [text for text in _texts(list(caption.fields.values()), depth=1) if len(text) < 200]
            keys = [hash(caption.image)] if caption.image else []
            for key in (*keys, *words, *(hash((gist, code)) for gist in words[:1] for code in codes)):
                self._waiting[key].append(caption.id)
            self._sharing.update(set(words))
            self._pieces.update(set(map(_gist, _texts([caption.text, caption.keywords, caption.fields]))))

    def take_whole(self, old: Caption) -> bool:
        """Many photos may be "A portrait", so words that several have do not undo an id that was given."""
        words = _words(old)
        keys = [hash(old.image)] if old.image else []
        keys += [hash((gist, old.id)) for gist in words]
        keys += [gist for gist in words if self._sharing[gist] == 1 or _MADE_UP.match(old.id)]
        for ids in filter(None, map(self._waiting.get, keys)):
            while ids:
                if (id := ids.pop()) not in self._taken:
                    self._taken.add(id)
                    return True
        return False

    def take_piece(self, old: Caption) -> bool:
        gist = _gist(old.text)
        self._pieces[gist] -= 1
        return self._pieces[gist] >= 0 and not self._sharing[gist]


def _words(caption: Caption) -> list[int]:
    return [_gist(text) for text in (caption.text, caption.title) if text]


def _gist(text: str) -> int:
    """The same for a text whose tags have been stripped, or whose accents have been repaired."""
    letters = _IGNORED.sub("", text)
    plain = letters.encode("ascii", "ignore").decode()
    return hash(plain if len(plain) * 2 > len(letters) else letters)


def _texts(value: Any, depth: int = 8) -> Iterator[str]:
    if isinstance(value, str | int):
        yield from {str(value), *str(value).split("\n")}
    elif depth and isinstance(value, list | tuple | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts(item, depth - 1)
