"""Finds the blocks of metadata in a photo's file, without reading its pixels.

Pillow serves for HEIC and AVIF. It would decode a PNG to reach the text after the picture, read a WebP
whole, and refuse most RAW files, so those are walked here, as is JPEG.
"""

import io
import re
import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO

from marie import limits
from marie.errors import MarieError
from marie.sources.common.encodings import decode
from marie.sources.common.pictures import SIDECAR_ONLY_SUFFIXES, check_size, open_picture
from marie.sources.common.tiff_tags import Tag, TiffTags, read_tags
from marie.sources.photos.iptc import from_photoshop

_XMP = b"http://ns.adobe.com/xap/1.0/\0"
_XMP_EXTENSION = b"http://ns.adobe.com/xmp/extension/\0"
_PHOTOSHOP = b"Photoshop 3.0\0"
_EXIF = b"Exif\0\0"
_JPEG_END = b"\xff\xd9"
_FRAMES = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}  # the JPEG segments that give the picture's size
_PNG_TEXTS = re.compile(
    rb"XML:com\.adobe\.xmp|Raw profile type (?:exif|APP1|iptc|8bim|xmp)|Description|Title|Comment"
)


@dataclass
class Blocks:
    xmp: list[bytes] = field(default_factory=list)
    iptc: bytes = b""
    exif: TiffTags = field(default_factory=TiffTags)
    photoshop: bytes = b""  # its resources
    texts: dict[str, str] = field(default_factory=dict)  # PNG's own
    comments: list[bytes] = field(default_factory=list)  # JPEG's own
    cut_short: bool = False  # after its metadata


def read_blocks(path: str) -> Blocks:
    """Raises MarieError for a file that is damaged before the end of its metadata."""
    with open(path, "rb") as file:
        start = file.read(12)
        try:
            if start.startswith(b"\xff\xd8"):
                return _jpeg(file)
            if start.startswith(b"\x89PNG"):
                return _png(file)
            if start.startswith(b"RIFF") and start.endswith(b"WEBP"):
                return _webp(file)
            if start.startswith((b"II", b"MM")):
                return _tiff(file)
        except (struct.error, zlib.error, ValueError, OverflowError) as error:
            raise MarieError("it is damaged or cut short") from error
    if not start:
        raise MarieError("it is empty")
    if path.lower().endswith(tuple(SIDECAR_ONLY_SUFFIXES)) or start.startswith((b"GIF8", b"BM")):
        return Blocks()
    with open_picture(path) as picture:
        xmp = picture.info.get("xmp")
        return Blocks([xmp] if xmp else [], exif=_exif(picture.info.get("exif") or b""))


def _read(file: IO[bytes], size: int) -> bytes:
    _check_block(size)
    if size < 0 or len(data := file.read(size)) < size:
        raise ValueError("the file ends inside a block")
    return data


def _check_block(size: int) -> None:
    if size > limits.METADATA_BYTES:
        raise MarieError(f"its metadata is larger than the limit of {limits.METADATA_BYTES:,} bytes")


def _exif(block: bytes) -> TiffTags:
    """Editors often mangle EXIF, which is no reason to pass over a photo's other metadata."""
    try:
        return read_tags(io.BytesIO(block.removeprefix(_EXIF)))
    except (struct.error, ValueError, OverflowError):
        return TiffTags()


def _jpeg(file: IO[bytes]) -> Blocks:
    blocks, photoshop, extension, size = Blocks(), [], [], 0
    for marker, data in _segments(file):
        if marker in _FRAMES:
            check_size(*struct.unpack_from(">HH", data, 1))
        elif marker == 0xE1 and data.startswith(_EXIF[:5]) and not blocks.exif.values:
            blocks.exif = _exif(data[len(_EXIF) :])
        elif marker == 0xE1 and data.startswith(_XMP):
            blocks.xmp.append(data[len(_XMP) :])
        elif marker == 0xE1 and data.startswith(_XMP_EXTENSION):
            extension.append(data[len(_XMP_EXTENSION) + 36 :])  # its offset, and then its text
        elif marker == 0xED and data.startswith(_PHOTOSHOP):
            photoshop.append(data[len(_PHOTOSHOP) :])
        elif marker == 0xFE:
            blocks.comments.append(data.rstrip(b"\0"))
        else:
            continue
        _check_block(size := size + len(data))
    if extension:
        blocks.xmp.append(b"".join(part[4:] for part in sorted(extension)))
    blocks.photoshop = b"".join(photoshop)
    blocks.iptc = from_photoshop(blocks.photoshop)
    blocks.cut_short = not _reaches_end(file)
    return blocks


def _reaches_end(file: IO[bytes]) -> bool:
    """Whether a JPEG's end marker is still to come. It is usually last, but a video may follow it."""
    here = file.tell() - 2
    file.seek(-2, io.SEEK_END)
    if (chunk := file.read()) != _JPEG_END:
        file.seek(here)
        chunk = b""
    while _JPEG_END not in chunk:
        if len(chunk := chunk[-1:] + file.read(1 << 16)) < 2:
            return False
    return True


def _segments(file: IO[bytes]) -> Iterator[tuple[int, bytes]]:
    """A JPEG's segments, up to its picture."""
    file.seek(2)
    previous, stray = 0, 0
    while stray < 1 << 16:  # some programs leave a few bytes between segments
        (byte,) = _read(file, 1)
        if previous != 0xFF or byte in (0, 0xFF) or 0xD0 <= byte <= 0xD8:
            previous, stray = byte, stray + 1
        elif byte in (0xDA, 0xD9):
            return
        else:
            previous = 0
            yield byte, _read(file, int.from_bytes(_read(file, 2), "big") - 2)
    raise ValueError("no segment follows")


def _png(file: IO[bytes]) -> Blocks:
    blocks, total = Blocks(), 0
    position = file.seek(8)
    while True:
        size, kind = struct.unpack(">I4s", file.read(8))
        if kind == b"IEND":
            return blocks
        if not kind.isalpha():
            raise ValueError("not a chunk")
        if kind == b"IHDR":
            check_size(*struct.unpack(">II", file.read(8)))
        elif kind == b"eXIf":
            blocks.exif = _exif(_read(file, size))
        elif kind in (b"tEXt", b"zTXt", b"iTXt"):
            name, _, rest = _read(file, size).partition(b"\0")
            if _PNG_TEXTS.fullmatch(name):
                text = _png_text(kind, rest)
                _check_block(total := total + len(text))
                _keep_png_text(blocks, name.decode(), text)
        position = file.seek(position + size + 12)


def _png_text(kind: bytes, data: bytes) -> bytes:
    packed = kind == b"zTXt" or (kind == b"iTXt" and data.startswith(b"\1"))
    if kind != b"tEXt":
        data = data[1:] if kind == b"zTXt" else data[2:].split(b"\0", 2)[-1]
    return zlib.decompressobj().decompress(data, limits.METADATA_BYTES + 1) if packed else data


def _keep_png_text(blocks: Blocks, name: str, text: bytes) -> None:
    if name.startswith("Raw profile"):  # ImageMagick's: a name, a length, and then hexadecimal
        text = bytes.fromhex("".join(text.decode("latin-1").split()[2:]))
    if name.endswith("xmp"):
        blocks.xmp.append(text)
    elif name.endswith(("iptc", "8bim")):
        blocks.photoshop = text.removeprefix(_PHOTOSHOP)
        blocks.iptc = from_photoshop(blocks.photoshop) or text
    elif name.endswith(("exif", "APP1")):
        blocks.exif = _exif(text)
    else:
        blocks.texts[name] = decode(text)


def _webp(file: IO[bytes]) -> Blocks:
    blocks = Blocks()
    file.seek(4)
    end, position = int.from_bytes(file.read(4), "little") + 8, file.seek(12)
    while position == 12 or position + 8 <= end:
        kind, size = struct.unpack("<4sI", file.read(8))
        if not re.fullmatch(rb"[\w ]{4}", kind):
            raise ValueError("not a chunk")
        if kind == b"VP8X":
            canvas = _read(file, 10)
            check_size(*(int.from_bytes(canvas[at : at + 3], "little") + 1 for at in (4, 7)))
        elif kind == b"EXIF":
            blocks.exif = _exif(_read(file, size))
        elif kind == b"XMP ":
            blocks.xmp.append(_read(file, size))
        position = file.seek(position + 8 + size + size % 2)
    return blocks


def _tiff(file: IO[bytes]) -> Blocks:
    tags = read_tags(file)
    check_size(tags.number(Tag.WIDTH), tags.number(Tag.HEIGHT))
    xmp = tags.values.get(Tag.XMP)
    photoshop = tags.values.get(Tag.PHOTOSHOP, b"")
    return Blocks(
        [xmp] if xmp else [], tags.values.get(Tag.IPTC) or from_photoshop(photoshop), tags, photoshop
    )
