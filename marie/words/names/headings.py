"""Names as catalogues invert them: "Okafor, Ada M., 1901-1980"."""

from functools import lru_cache

from marie.words.data import fold
from marie.words.names.lists import name_lists
from marie.words.patterns import lazily

_LIFE = lazily(
    r"(?:b\.|d\.|fl\.|born|died|active) ?(?:ca\. )?\d{4}.*"
    r"|(?:ca\. |approximately )?\d{4}\??[-\u2013](?:ca\. |approximately )?(?:\d{4}\??)?\.?|[-\u2013]\d{4}\.?"
)
_INITIALS = lazily(r"(?:[^\W\d]\.[ -]?)+")
_FULLER_FORM = lazily(r" ?\([^()]*\)")


def split_list(text: str) -> list[str]:
    """The items between commas, where an inverted name is one item."""
    parts, items, at = [part.strip() for part in text.split(",")], [], 0
    while at < len(parts):
        length = _name_length(parts[at : at + 5]) or 1
        items.append(", ".join(parts[at : at + length]))
        at += length
    return items


@lru_cache(maxsize=1 << 12)
def in_direct_order(heading: str) -> str:
    """An inverted name as it is spoken, without the years of the life. Any other text stays as it is."""
    parts = [part.strip() for part in heading.split(",")]
    if _name_length(parts) < len(parts):
        return heading
    return " ".join([_FULLER_FORM.sub("", parts[1]), parts[0], *filter(_is_suffix, parts[2:])])


def _name_length(parts: list[str]) -> int:
    """How many of the first parts are one name, or 0. Two capitalised words may just be two keywords."""
    if len(parts) < 2 or not (_is_capitalised(parts[0]) and _is_capitalised(parts[1])):
        return 0
    length = 2
    while length < len(parts) and (_is_suffix(parts[length]) or _LIFE.fullmatch(parts[length])):
        length += 1
    if length > 2:
        return length
    names = name_lists()
    surname = [word for word in fold(parts[0]).split() if word not in names.particles]
    given = _FULLER_FORM.sub("", fold(parts[1])).split()
    if len(surname) != 1 or not given:
        return 0
    if any(map(_INITIALS.fullmatch, given[-1:])) and parts[1] not in ("D.C.", "U.S.", "U.K.", "U.S.A."):
        return 2
    are_given = all(word in names.given and word not in names.states for word in given)
    return 2 if are_given and surname[0] not in names.given else 0


def _is_capitalised(part: str) -> bool:
    words = _FULLER_FORM.sub("", part).split()
    if not 0 < len(words) <= 4 or not any(word[0].isupper() or "'" in word for word in words):
        return False
    return all(word[0].isupper() or word[1:2] == "'" or word in name_lists().particles for word in words)


def _is_suffix(part: str) -> bool:
    word = fold(part).replace(".", "")
    return word in name_lists().suffixes or word in name_lists().courtesies
