"""What a cell holds."""

import json
import re
from contextlib import suppress
from typing import Any

from marie.sources.common.pictures import SUFFIXES
from marie.sources.common.text import prose, tidy
from marie.words.names.headings import split_list

_MISSING = {"", "-", "--", "NA", "N/A", "n/a", "NULL", "null", "None", "NaN", "nan", "NaT", "\\N"}
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!)")
_NUMBER = re.compile(r"[-+]?\d[\d.,:/ -]*(?:[eE][-+]?\d+|T[\d:.+-]+Z?)?")
_ADDRESS = re.compile(r"[a-z][a-z0-9+.-]+://", re.IGNORECASE)
_QUOTED = re.compile(r"""'([^']*)'|"([^"]*)\"""")
_WORDING_KEYS = ("en", "eng", "en-US", "en-GB", "text", "value", "@value", "_content", "raw", "name", "title")
_TERM_KEYS = ("caption", "label", "term", "tag")


def as_text(value: Any) -> str:
    """A value as tidy text, which is empty for "NA" and its like. The items of a list are lines."""
    if isinstance(value, str):
        text = tidy(value)
        return "" if text in _MISSING or (text[0] == "#" and _SPREADSHEET_ERROR.fullmatch(text)) else text
    if isinstance(value, list):
        return "\n".join(filter(None, map(as_text, value)))
    if isinstance(value, dict):
        return next((as_text(value[key]) for key in _WORDING_KEYS + _TERM_KEYS if key in value), "")
    if value is None or isinstance(value, bool):
        return ""
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def as_keywords(value: Any) -> tuple[str, ...]:
    """The keywords of a list, or of text with any usual separator."""
    if isinstance(value, list):
        terms = [level for item in value for level in re.split(r"[|\n]", prose(as_text(item)))]
    elif (text := prose(as_text(value))).startswith("[") and text.endswith("]"):
        with suppress(ValueError, RecursionError):
            return as_keywords([item for item in json.loads(text) if isinstance(item, str | int)])
        terms = [single or double for single, double in _QUOTED.findall(text)] or text[1:-1].split(",")
    else:  # beside a stronger separator, a comma is part of a heading: "Harris, Charles; Portraits"
        terms = re.split(r"[;|\n]", text)
        if not re.search(r"[;\n]", text):
            terms = [term for part in terms for term in split_list(part)]
    return tuple(dict.fromkeys(filter(None, map(str.strip, terms))))


def is_number(text: str) -> bool:
    """Also a date or a time in figures."""
    return bool(_NUMBER.fullmatch(text))


def is_address(text: str) -> bool:
    return bool(_ADDRESS.match(text))


def is_picture(text: str) -> bool:
    name = text.partition("?")[0] if is_address(text) else text
    return "." in name and "." + name.rpartition(".")[2].lower() in SUFFIXES


def word_count(text: str) -> int:
    """How many words of prose there are. A file's name, an address or a code has none."""
    if is_picture(text) or (is_address(text) and " " not in text):
        return 0
    return sum(word.strip(".,;:!?()'\"").replace("-", "").isalpha() for word in text.split())
