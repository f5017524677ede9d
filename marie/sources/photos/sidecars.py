"""The files beside a photo that describe it: XMP, JSON, YAML and plain text."""

import io
import os
import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from marie import limits
from marie.errors import MarieError
from marie.sources.common.cells import as_keywords, as_text, is_picture
from marie.sources.common.dates import AS_WRITTEN, universal_time
from marie.sources.common.description import CAPTION_FROM, Description
from marie.sources.common.encodings import decode_document
from marie.sources.common.file_names import YAML, folded, suffix_of
from marie.sources.common.json_stream import loads
from marie.sources.common.streams import Text
from marie.sources.formats.mapping import mapped
from marie.sources.formats.notation import known_formats
from marie.sources.formats.tree import tree_of
from marie.sources.photos import xmp
from marie.sources.tables import column_names
from marie.words.fields import field_kind

_SUFFIXES = (".xmp", ".json", ".yml", ".yaml", ".txt")
_SAME_EXTENSION = {"jpeg": "jpg", "jpe": "jpg", "tiff": "tif", "heif": "heic"}
_SAYS_WHEN_TAKEN = re.compile(r"date.*(?:original|created)|^date$|^taken|^year$", re.IGNORECASE)
_SUPPLEMENT = ".supplemental-metadata"
_CLIP = 46  # Takeout keeps this much of a name, and then adds the number of a duplicate and ".json"
_NUMBERED = re.compile(r"(.*?)(\(\d+\))?")
_EDITED = re.compile(r"-(?:edited|bearbeitet|modifié|editado|modificato|bewerkt)$")
_TAKEOUT_KEYS = {"photoTakenTime", "creationTime", "albumData", "googlePhotosOrigin", "geoData", "access"}


class Neighbours:
    """The names in one folder, looked up without regard to letter case or the form of accents."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = {name for name in names if name.lower().endswith(_SUFFIXES)}
        self._folded = {folded(name): name for name in sorted(self._names)}

    def sidecars(self, photo: str) -> list[str]:
        """The names of a photo's sidecars, in the order in which they count."""
        if not self._names:
            return []
        stem = os.path.splitext(photo)[0]
        takeout = next(filter(None, map(self._find, _takeout_names(photo))), None)
        found = [
            [takeout] if suffix == ".json" else [self._find(photo + suffix), self._find(stem + suffix)]
            for suffix in _SUFFIXES
        ]
        return [name for names in found for name in names if name]

    def _find(self, name: str) -> str | None:
        return name if name in self._names else self._folded.get(folded(name))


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


def describe(path: str, photo: str, encoding: str | None) -> Description | None:
    """None for a record of which nothing is understood."""
    data, suffix = _contents(path), suffix_of(path)
    if suffix == ".txt":
        return Description([("text sidecar", decode_document(data, encoding))])
    if suffix == ".xmp":
        own, copied, extension = xmp.describe(data, "XMP sidecar")
        shared = not os.path.basename(path).lower().startswith(os.path.basename(photo).lower())
        if shared and extension and _extension(extension) != _extension(photo):
            return Description()
        return replace(own, captions=[*own.captions, *copied.captions])
    record = _yaml_record(data, encoding) if suffix in YAML else _record(data)
    return _takeout(record) if record.keys() & _TAKEOUT_KEYS else _known(record) or _unknown(record)


def _extension(name: str) -> str:
    extension = name.rpartition(".")[2].lower()
    return _SAME_EXTENSION.get(extension, extension)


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
    """ExifTool and osxphotos put a photo's record in a list."""
    value = loads(decode_document(data).lstrip("\ufeff"))
    value = value[0] if isinstance(value, list) and len(value) == 1 else value
    return value if isinstance(value, dict) else {}


def _yaml_record(data: bytes, encoding: str | None) -> dict[str, Any]:
    from marie.sources.formats.yaml_text import as_json

    return _record("".join(as_json(Text(io.BytesIO(data), encoding)).chunks()).encode() or b"{}")


def _takeout(record: dict[str, Any]) -> Description:
    """Its "title" is only the file's name. Its time is in UTC, and only its longitude hints at the zone."""
    taken, place = (record.get(name) for name in ("photoTakenTime", "geoData"))
    seconds = as_text(taken.get("timestamp")) if isinstance(taken, dict) else ""
    moment = universal_time(int(seconds)) if re.fullmatch(r"-?[1-9]\d{0,11}", seconds) else None
    longitude = place.get("longitude") if isinstance(place, dict) else None
    return Description(
        captions=[(f"Takeout {name}", as_text(record.get(name))) for name in ("description", "caption")],
        keywords=as_keywords(record.get("tags")),
        fields={"people": "; ".join(as_keywords(record.get("people")))},
        taken=[f"{moment.isoformat()}Z"] if moment else [],
        zone=round(longitude / 15)
        if isinstance(longitude, int | float) and 0 < abs(longitude) <= 180
        else None,
    )


def _known(record: dict[str, Any]) -> Description | None:
    """By a format of formats.txt. Of its many fields, those that are searched and the creator are kept."""
    tree = tree_of(record)
    for format in known_formats():
        if "sidecar" in format.traits and format.fits(tree, ""):
            row = next(mapped(format, tree), None)
            if row is None:
                return None
            dates = [row["date"] or row.get(AS_WRITTEN, "")]
            is_taken = any(_SAYS_WHEN_TAKEN.search(node.local_name) for node in tree.children)
            return Description(
                captions=[(f"{format.name} sidecar {row.get(CAPTION_FROM, 'description')}", row["caption"])],
                titles=[row["title"]],
                keywords=row["keywords"],
                fields={
                    name.rpartition(":")[2]: as_text(value).replace("\n", "; ")
                    for name, value in row.items()
                    if field_kind(name) or name == "creator"
                },
                taken=dates if is_taken else [],
                digitised=[] if is_taken else dates,
            )
    return None


def _unknown(record: dict[str, Any]) -> Description | None:
    """By the names that are usual for columns."""

    def named(role: str) -> list[str]:
        names = (name for name in record if column_names.suggests(name, role, exact=True))
        return sorted(names, key=lambda name: column_names.rank(name, role) or 0)

    captions, titles, keywords = map(named, ("caption", "title", "keywords"))
    if not (captions or titles or keywords):
        return None
    return Description(
        captions=[(f"sidecar {name}", as_text(record[name])) for name in captions],
        titles=[as_text(record[name]) for name in titles],
        keywords=[keyword for name in keywords for keyword in as_keywords(record[name])],
        fields={"people": "; ".join(as_keywords(record.get("people")))},
        dated=[as_text(record[name]) for name in named("date")],
    )
