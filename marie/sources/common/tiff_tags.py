"""EXIF, which is the header of a TIFF file. Values are kept as bytes, since cameras mislabel their types."""

import re
import struct
from dataclasses import dataclass, field
from enum import IntEnum
from typing import IO, Literal

from marie import limits
from marie.errors import MarieError
from marie.sources.common.description import Description
from marie.sources.common.encodings import decode


class Tag(IntEnum):
    WIDTH = 0x100
    HEIGHT = 0x101
    DESCRIPTION = 0x10E
    MAKE = 0x10F
    MODEL = 0x110
    ORIENTATION = 0x112
    ARTIST = 0x13B
    XMP = 0x2BC
    COPYRIGHT = 0x8298
    IPTC = 0x83BB
    PHOTOSHOP = 0x8649
    EXIF_DIRECTORY = 0x8769
    TAKEN = 0x9003
    DIGITISED = 0x9004
    TAKEN_ZONE = 0x9011
    USER_COMMENT = 0x9286
    XP_TITLE = 0x9C9B
    XP_COMMENT = 0x9C9C
    XP_KEYWORDS = 0x9C9E


_WANTED = frozenset(Tag)
_TYPE_SIZES = {3: 2, 4: 4, 5: 8, 8: 2, 9: 4, 10: 8, 11: 4, 12: 8, 13: 4, 16: 8, 17: 8, 18: 8}  # others: 1
_BIG_TIFF = 43
_ZONE = re.compile(r"([+-])([01]\d):([0-5]\d)")
_PLAIN_WORDS = re.compile(r"[\w\s.,;:!?()'\"&/\u2010-\u2026-]")


@dataclass
class TiffTags:
    values: dict[int, bytes] = field(default_factory=dict)
    order: Literal["little", "big"] = "little"

    def number(self, tag: Tag) -> int:
        return int.from_bytes(self.values.get(tag, b"")[:8], self.order)

    def text(self, tag: Tag, encoding: str | None = None) -> str:
        return decode(self.values.get(tag, b"").partition(b"\0")[0], encoding).strip()


def read_tags(file: IO[bytes]) -> TiffTags:
    """The wanted tags of the first directory and of the EXIF one. RAW formats vary the magic number."""
    file.seek(0)
    header = file.read(16)
    if header[:2] not in (b"II", b"MM"):
        raise ValueError("not TIFF")
    tags = TiffTags(order="little" if header[:2] == b"II" else "big")
    big = int.from_bytes(header[2:4], tags.order) == _BIG_TIFF
    if not _read_directory(file, int.from_bytes(header[8:16] if big else header[4:8], tags.order), tags, big):
        raise ValueError("no directory")
    _read_directory(file, tags.number(Tag.EXIF_DIRECTORY), tags, big)
    return tags


def _read_directory(file: IO[bytes], offset: int, tags: TiffTags, big: bool) -> bool:
    """Whether there is a whole directory at the offset."""
    end = file.seek(0, 2)
    if not 8 <= offset < end:
        return False
    entry = struct.Struct(("<" if tags.order == "little" else ">") + ("HHQ8s" if big else "HHI4s"))
    file.seek(offset)
    length = min(int.from_bytes(file.read(8 if big else 2), tags.order), 0xFFFF) * entry.size
    entries = file.read(length)
    for tag, type, count, value in entry.iter_unpack(entries[: len(entries) // entry.size * entry.size]):
        if tag not in _WANTED or tag in tags.values:
            continue
        size = count * _TYPE_SIZES.get(type, 1)
        if size <= len(value):
            tags.values[tag] = value[:size]
        elif (start := int.from_bytes(value, tags.order)) + size > end:
            continue
        elif size <= limits.METADATA_BYTES:
            file.seek(start)
            tags.values[tag] = file.read(size)
        elif tag != Tag.PHOTOSHOP:  # which is mostly other things
            raise MarieError(f"its metadata is larger than the limit of {limits.METADATA_BYTES:,} bytes")
    return 0 < length == len(entries)


def describe(tags: TiffTags, encoding: str | None) -> Description:
    def windows(tag: Tag) -> str:
        return tags.values.get(tag, b"").decode("utf-16-le", "ignore").partition("\0")[0]

    zone = _ZONE.fullmatch(tags.text(Tag.TAKEN_ZONE))
    return Description(
        captions=[
            ("EXIF ImageDescription", tags.text(Tag.DESCRIPTION, encoding)),
            ("EXIF XPComment", windows(Tag.XP_COMMENT)),
            ("EXIF UserComment", _comment(tags, encoding)),
        ],
        titles=[windows(Tag.XP_TITLE)],
        keywords=windows(Tag.XP_KEYWORDS).split(";"),
        fields={"creator": tags.text(Tag.ARTIST, encoding), "copyright": tags.text(Tag.COPYRIGHT, encoding)},
        taken=[tags.text(Tag.TAKEN)],
        digitised=[tags.text(Tag.DIGITISED)],
        zone=int(f"{zone[1]}1") * (int(zone[2]) + int(zone[3]) / 60) if zone else None,
    )


def _comment(tags: TiffTags, encoding: str | None) -> str:
    """UserComment starts with eight bytes that should name its encoding."""
    data = tags.values.get(Tag.USER_COMMENT, b"")
    label, text = data[:8].rstrip(b"\0 ").upper(), data[8:]
    if label == b"UNICODE":
        return _utf8(text) or _utf16(text, tags.order).partition("\0")[0]
    if label == b"JIS":
        return text.partition(b"\0")[0].decode("iso2022_jp" if text.isascii() else "cp932", "replace")
    return decode((text if label in (b"ASCII", b"") else data).partition(b"\0")[0], encoding)


def _utf8(data: bytes) -> str:
    """Exif 3.0 lets "Unicode" be UTF-8. UTF-16 so read has zeros, control codes or a litter of signs."""
    text = data.rstrip(b"\0").decode(errors="replace")
    if re.search("[\0-\x08\x0b\x0c\x0e-\x1f\ufffd]", text):
        return ""
    return text if len(_PLAIN_WORDS.findall(text)) >= 0.8 * len(text) else ""


def _utf16(text: bytes, order: str) -> str:
    """Writers disagree on the byte order. The high bytes of a text vary less than the low ones."""
    if text.startswith((b"\xff\xfe", b"\xfe\xff")):
        return text.decode("utf-16", "ignore")
    even, odd = ((-half.count(0), len(set(half))) for half in (text[0::2], text[1::2]))
    big = order == "big" if even == odd else even < odd
    return text.decode("utf-16-be" if big else "utf-16-le", "ignore")
