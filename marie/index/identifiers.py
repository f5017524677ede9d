"""What a record is known by: its id and its file's name. And the words of its unsearched fields."""

import re
from collections.abc import Iterator
from urllib.parse import unquote

from marie.caption import Caption
from marie.words.data import fold
from marie.words.fields import field_kind
from marie.words.patterns import lazily

_RUN = lazily(r"[^\W\d_]+|\d+")
_EXTENSION = lazily(r"\.(?:[a-z][a-z\d]{2,3}|3fr)$")
_FOUND_AS_IT_IS = lazily(r"[0-9a-f]+")  # a count or a digest needs no term: the store finds it
_WORD = lazily(r"(?<!\w)[^\W\d_]{3,30}(?!\w)")
_OWN_FIELDS = ("caption from", "date as written")
_LONGEST_KEY = 100
_MOST_WORDS = 100


def identifier_keys(caption: Caption) -> set[str]:
    """The keys of the id, and of the last part of any path or address that the record has."""
    keys = {file_key(caption.image) if caption.image else ""}
    if has_extension(caption.id) or "://" in caption.id:
        keys.add(file_key(caption.id))
    elif not _FOUND_AS_IT_IS.fullmatch(caption.id):
        keys.add(code_key(caption.id))
    return keys - {""}


def code_key(code: str) -> str:
    """The same for P-0042, p0042 and P 0042, but not for 1987.12.4 and 1987.124."""
    return "-".join(_RUN.findall(fold(code)))[-_LONGEST_KEY:]


def file_key(path: str) -> str:
    """That of a file's name, without its folder and its extension."""
    bare = unquote(path.partition("?")[0]).rstrip("/") if "://" in path else path
    return code_key(_EXTENSION.sub("", re.split(r"[/\\]", bare)[-1].lower()))


def has_extension(name: str) -> bool:
    return bool(_EXTENSION.search(name.lower()))


def unsearched_words(caption: Caption) -> dict[str, str]:
    """The first words of the other fields, such as notes and credits, each with a field that has it."""
    words: dict[str, str] = {}
    for name, value in caption.fields.items():
        if name not in _OWN_FIELDS and not field_kind(name):
            for word in (word for text in _texts(value) for word in _WORD.findall(fold(text))):
                if len(words) == _MOST_WORDS:
                    return words
                words.setdefault(word, name)
    return words


def _texts(value: object) -> Iterator[str]:
    for item in value if isinstance(value, list | tuple) else [value]:
        if isinstance(item, str) and "://" not in item:
            yield item[:2_000]
