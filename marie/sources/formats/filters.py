"""What a format may do to a text that it has selected. Each gives no text, one, or several."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from contextlib import suppress

from marie.sources.common.boilerplate import is_real
from marie.sources.common.cells import is_address, is_picture
from marie.sources.common.dates import from_parts, from_timestamp
from marie.words.names.headings import split_list

Filter = Callable[[str], Iterable[str]]

_PAGE_WORD = re.compile(
    r"pp?|pg|pages?|ff?|fols?|folios?|leaf|sheet|image|img|canvas|plate|print|photo|scan|frame|view|item|file"
    r"|side|no|of|seq|recto|verso|front|back|inside|cover|spine|blank|\w*\d\w*|[ivxl]+|[a-z]",
    re.IGNORECASE,
)
_BYTES_OF_UTF8 = re.compile("[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}")
_TRAILING = re.compile(r"(?:\s*[/:;,=]|(?<=[^\W\d]{3}|\d{3})\.|(?<=[)\]])\.)+$")


def _if(test: Callable[[str], object]) -> Filter:
    return lambda text: [text] if test(text) else []


def _has_words(text: str) -> bool:
    """Cataloguers also put sizes, addresses and file names where descriptions go."""
    return bool(re.search(r"[^\W\d]{3}|[^\0-\u2fff]", text)) and not _is_link(text) and not is_picture(text)


def _is_link(text: str) -> bool:
    return is_address(text) and " " not in text


def _names_picture(text: str) -> bool:
    return is_picture(text.partition("#")[0]) and (text.count(" ") < 5 or "/" in text)


def _is_page_label(text: str) -> bool:
    return len(text) < 60 and all(map(_PAGE_WORD.fullmatch, re.findall(r"\w+", text)))


def _timestamp(text: str) -> list[str]:
    """A longitude may follow, by which the day is the local one."""
    if not (found := re.fullmatch(r"(-?[1-9]\d{0,12})(?: (-?\d{1,3}(?:\.\d+)?(?:e-\d+)?))?", text)):
        return []
    seconds = int(found[1]) // (1000 if len(found[1]) > 11 else 1)
    return [from_timestamp(seconds + 3600 * round(float(found[2] or 0) / 15)) or ""]


def _date_of_parts(text: str) -> list[str]:
    return [from_parts(*[*text.split(), "", ""][:3]) or ""]


def _many(text: str) -> list[str]:
    """A name has one comma, or two with its dates."""
    return split_list(text) if text.count(",") > 2 else [text]


def unmangled(text: str) -> str:
    """Facebook and Instagram write each byte of UTF-8 as a character."""
    return text if text.isascii() else _BYTES_OF_UTF8.sub(_decoded, unicodedata.normalize("NFC", text))


def _decoded(sequence: re.Match[str]) -> str:
    with suppress(UnicodeError):
        return sequence[0].encode("latin-1").decode()
    return sequence[0]


FILTERS: dict[str, Filter] = {
    "wordy": _if(_has_words),
    "real": _if(is_real),
    "telling": _if(lambda text: is_real(text) and not _is_page_label(text)),
    "picture": _if(_names_picture),
    "address": _if(_is_link),
    "dated": _if(
        re.compile(r"(?<!\d)(?:1\d|20)(?:\d\d|[\d-][-?ux])|\d/\d\d?/\d|centur", re.IGNORECASE).search
    ),
    "bare": lambda text: [_TRAILING.sub("", text) if len(text) < 2_000 else text],
    "commas": split_list,
    "many": _many,
    "spaces": str.split,
    "slashes": lambda text: text.split("/"),
    "day": lambda text: [re.sub(r"(?<=\d{4}-\d\d-\d\d)[T :].*", "", text)],
    "year": lambda text: re.findall(r"^\d{4}", text),
    "parts": _date_of_parts,
    "timestamp": _timestamp,
    "marc-year": lambda text: re.findall(r"^\d{6}[a-z](1\d{3}|20\d\d)", text),
    "https": lambda text: [re.sub(r"^//", "https://", text).partition("#")[0]],
    "scheme": lambda text: [text.replace(" ", "://", 1)],
    "flickr": lambda text: [
        re.sub(r"(\w+) (\w+) (\w+)", r"https://live.staticflickr.com/\1/\2_\3_b.jpg", text)
    ],
    "iiif2": lambda text: [f"{text.rstrip('/')}/full/full/0/default.jpg"],
    "iiif3": lambda text: [f"{text.rstrip('/')}/full/max/0/default.jpg"],
}
