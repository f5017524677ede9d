"""A caption in the form in which it is stored, and the checks on the way in."""

import json
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple
from zlib import crc32

from marie import limits
from marie.caption import Caption
from marie.errors import MarieError

_SURROGATES = "[\ud800-\udfff]"
_JSON = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"))


class Origin(NamedTuple):
    """The file or folder that a caption was read from, and a fingerprint of what was read."""

    source: str
    fingerprint: str
    mark: int | None = None  # of a table's row; sources/sync/marks.py explains it


class Record(NamedTuple):
    """The columns of a caption. Two captions are the same if their records are equal."""

    id: str
    text: str
    title: str | None
    keywords: str | None
    date: str | None
    image: str | bytes | None
    fields: str | None

    @classmethod
    def of(cls, caption: Caption) -> "Record":
        """Raises MarieError, with the reason, for a caption that cannot be stored."""
        id, text = _text(caption.id, "id"), _text(caption.text, "text") or ""
        title, date = _text(caption.title, "title"), _text(caption.date, "date")
        keywords = _keywords(caption.keywords)
        image, fields = _image(caption.image), _fields(caption.fields)
        if not id:
            raise MarieError("its id is empty")
        words = len(text) + len(title or "") + len(date or "") + sum(map(len, keywords))
        _limit("its id", len(id), limits.ID_CHARACTERS)
        _limit("its caption", words, limits.CAPTION_CHARACTERS)
        _limit("the rest of its record", len(image or "") + len(fields or ""), limits.FIELDS_CHARACTERS)
        return cls(id, text, title, _json(keywords) if keywords else None, date, image, fields)

    @property
    def size(self) -> int:
        """How many characters there are to parse."""
        return len(self.text) + len(self.title or "") + len(self.keywords or "")

    def caption(self) -> Caption:
        try:
            keywords = tuple(json.loads(self.keywords)) if self.keywords else ()
            fields = json.loads(self.fields) if self.fields else {}
        except (ValueError, TypeError, RecursionError) as error:
            raise MarieError(f"The record {self.id!r} is damaged. Remove it, or index it again.") from error
        image = os.fsdecode(self.image) if isinstance(self.image, bytes) else self.image
        return Caption(self.id, self.text, self.title, keywords, self.date, image, fields)


COLUMNS = ", ".join(Record._fields)


def digest(text: str) -> int:
    """By which the captions that have a text are found."""
    return crc32(storable(text).encode())


def storable(text: str) -> str:
    """Text without lone surrogates, which UTF-8 cannot hold. Offsets into it stay the same."""
    return text if text.isascii() else re.sub(_SURROGATES, "\ufffd", text)


def storable_path(path: str) -> str | bytes:
    """A file's name, as bytes where it is not Unicode: replacing a character would lose the file."""
    try:
        return path if storable(path) == path else os.fsencode(path)
    except UnicodeEncodeError:
        return storable(path)


def _text(value: object, name: str) -> str | None:
    if value is None:
        return None
    if isinstance(value, str):
        return storable(str(value))
    if isinstance(value, int | os.PathLike) or hasattr(value, "isoformat"):
        return storable(str(value))
    raise MarieError(f"its {name} must be text, not {type(value).__name__}")


def _keywords(keywords: object) -> list[str]:
    if keywords is None or isinstance(keywords, str):
        return [storable(keywords)] if keywords else []
    if not isinstance(keywords, (tuple, Iterable)):
        raise MarieError(f"its keywords must be a list, not {type(keywords).__name__}")
    return [text for keyword in keywords if (text := _text(keyword, "keyword")) is not None]


def _image(image: object) -> str | bytes | None:
    if image is not None and isinstance(image, str | os.PathLike):
        return storable_path(os.fsdecode(image))
    return _text(image, "image")


def _fields(fields: object) -> str | None:
    if fields is not None and not isinstance(fields, (dict, Mapping)):
        raise MarieError(f"its fields must be a mapping, not {type(fields).__name__}")
    return _json(_plain(fields, limits.FIELDS_NESTING)) if fields else None


def _plain(value: object, depth: int) -> Any:
    """The value in JSON's types; any other, such as a date, becomes its text."""
    if value is None or isinstance(value, (str, int, float)):
        return value
    if depth == 0:
        raise MarieError(f"its fields are nested more than {limits.FIELDS_NESTING} deep")
    if isinstance(value, Mapping):
        return {str(key): _plain(item, depth - 1) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item, depth - 1) for item in value]
    return str(value)


def _json(value: object) -> str:
    try:
        return storable(_JSON.encode(value))
    except ValueError as error:
        raise MarieError(f"its fields cannot be written as JSON: {error}") from error


def _limit(what: str, length: int, most: int) -> None:
    if length > most:
        raise MarieError(f"{what} has {length:,} characters, and the limit is {most:,}")
