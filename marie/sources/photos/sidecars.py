"""The files beside a photo that describe it: XMP, Google Takeout's JSON, and plain text."""

import os
import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from marie import limits
from marie.errors import MarieError
from marie.sources.common.cells import as_keywords, as_text, is_picture
from marie.sources.common.dates import from_timestamp
from marie.sources.common.description import Description
from marie.sources.common.encodings import decode_document
from marie.sources.common.json_stream import loads
from marie.sources.photos import xmp

_SUPPLEMENT = ".supplemental-metadata"
_CLIP = 46  # Takeout keeps this much of a name, and then adds the number of a duplicate and ".json"
_NUMBERED = re.compile(r"(.*?)(\(\d+\))?")
_EDITED = re.compile(r"-(?:edited|bearbeitet|modifié|editado|modificato|bewerkt)$")
_TAKEOUT_KEYS = {"photoTakenTime", "creationTime", "albumData", "googlePhotosOrigin", "geoData", "access"}


class Neighbours:
    """The names in one folder, looked up without regard to letter case or the form of accents."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = {name for name in names if name.lower().endswith((".xmp", ".json", ".txt"))}
        self._folded = {_folded(name): name for name in sorted(self._names)}

    def sidecars(self, photo: str) -> list[str]:
        """The names of a photo's sidecars, in the order in which they count."""
        if not self._names:
            return []
        stem = os.path.splitext(photo)[0]
        takeout = next(filter(None, map(self._find, _takeout_names(photo))), None)
        found = [self._find(f"{photo}.xmp"), self._find(f"{stem}.xmp"), takeout]
        return [name for name in (*found, self._find(f"{photo}.txt"), self._find(f"{stem}.txt")) if name]

    def _find(self, name: str) -> str | None:
        return name if name in self._names else self._folded.get(_folded(name))


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).lower()


def _takeout_names(photo: str) -> Iterator[str]:
    """For "a(1).jpg": a(1).jpg.json, a.jpg.supplemental-metadata(1).json, a.jpg.supp(1).json and so on."""
    stem, suffix = os.path.splitext(unicodedata.normalize("NFC", photo))
    numbered = _NUMBERED.fullmatch(stem)
    forms = [(stem, ""), (numbered[1], numbered[2])] if numbered and numbered[2] else [(stem, "")]
    for base, number in forms + [(_EDITED.sub("", base), number) for base, number in forms]:
        whole = base + suffix + _SUPPLEMENT
        for length in range(len(whole), len(base + suffix) - 1, -1):
            yield f"{whole[:length]}{number}.json"
        yield f"{whole[:_CLIP]}{number}.json"
        yield f"{base}{number}.json"


def describe(path: str, encoding: str | None) -> Description:
    data = _contents(path)
    if path.lower().endswith(".xmp"):
        own, copied = xmp.describe(data)
        captions, dates = [*own.captions, *copied.captions], [*own.dates, *copied.dates]
        return Description(captions, own.titles, dates, own.keywords, own.fields)
    if path.lower().endswith(".json"):
        return _takeout(_record(data))
    return Description([decode_document(data, encoding)])


def is_takeout(path: str) -> bool:
    """Whether a file is Takeout's record of an album or a video, and so no table of captions."""
    with suppress(MarieError, OSError):
        if path.lower().endswith(".json") and os.path.getsize(path) < 100_000:
            record = _record(_contents(path))
            marked = record.keys() & _TAKEOUT_KEYS or is_picture(as_text(record.get("title")))
            return bool(marked) and "id" not in record
    return False


def _contents(path: str) -> bytes:
    if os.path.getsize(path) > limits.METADATA_BYTES:
        raise MarieError(f"it is larger than the limit of {limits.METADATA_BYTES:,} bytes")
    with open(path, "rb") as file:
        return file.read()


def _record(data: bytes) -> dict[str, Any]:
    value = loads(decode_document(data).lstrip("\ufeff"))
    return value if isinstance(value, dict) else {}


def _takeout(record: dict[str, Any]) -> Description:
    """Its "title" is only the file's name."""
    taken = record.get("photoTakenTime")
    seconds = as_text(taken.get("timestamp")) if isinstance(taken, dict) else ""
    date = from_timestamp(int(seconds)) if re.fullmatch(r"-?[1-9]\d{0,11}", seconds) else None
    return Description(
        captions=[as_text(record.get(name)) for name in ("description", "caption")],
        dates=[date or ""],
        keywords=as_keywords(record.get("tags")),
        fields={"people": "; ".join(as_keywords(record.get("people")))},
    )
