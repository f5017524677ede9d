"""What a column's name suggests. The names themselves are in column-names.txt."""

import re
import unicodedata
from fnmatch import fnmatchcase
from functools import cache, lru_cache
from importlib.resources import files

_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_SCHEMA = re.compile(r"^(?:dc|dcterms|xmp|iptc|exif|schema) (?=.)")


@lru_cache(maxsize=4096)
def spelling(name: str) -> str:
    """A name as lower-case words: "dc:DateCreated" is "date created"."""
    letters = (c for c in unicodedata.normalize("NFKD", name[:200]) if not unicodedata.combining(c))
    words = re.findall(r"[^\W_]+", _HUMP.sub(" ", "".join(letters).replace("#", " no ")).casefold())
    return _SCHEMA.sub("", " ".join(words))


def squashed(name: str) -> str:
    return spelling(name).replace(" ", "")


@lru_cache(maxsize=16384)
def rank(name: str, role: str, *, exact: bool = False) -> int | None:
    """How usual the name is for the role, 0 being the most. With `exact`, patterns do not count."""
    words, letters = spelling(name), squashed(name)
    for number, line in enumerate(_names()[role]):
        for usual in line:
            if usual.replace(" ", "") == letters or (not exact and fnmatchcase(words, usual)):
                return number
    return None


def suggests(name: str, *roles: str, exact: bool = False) -> bool:
    """Whether the name is usual for one of the roles; with none given, for a column of any kind."""
    return any(rank(name, role, exact=exact) is not None for role in roles or _names())


@cache
def _names() -> dict[str, list[list[str]]]:
    roles: dict[str, list[list[str]]] = {}
    for line in (
        files("marie.sources.tables").joinpath("column-names.txt").read_text(encoding="utf-8").splitlines()
    ):
        if line.startswith("["):
            lines = roles[line.strip("[]")] = []
        elif line and not line.startswith("#"):
            lines.append(line.split(", "))
    return roles
