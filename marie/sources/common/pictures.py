"""Opens a photo's pixels, within the limit on its size."""

from __future__ import annotations

import io
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from itertools import islice
from typing import IO, TYPE_CHECKING

from marie import limits
from marie.errors import MarieError
from marie.sources.common.tiff_tags import Tag, read_tags

if TYPE_CHECKING:
    from PIL.Image import Image

RAW_SUFFIXES = frozenset(
    ".3fr .arw .cr2 .dcr .dng .erf .iiq .kdc .mef .mos .nef .nrw .orf .pef .rw2 .rwl .sr2 .srf .srw".split()  # noqa: SIM905
)
SIDECAR_ONLY_SUFFIXES = frozenset({".bmp", ".cr3", ".gif", ".jp2", ".jxl", ".psd", ".raf"})
SUFFIXES = (
    frozenset(
        {
            ".avif",
            ".heic",
            ".heif",
            ".hif",
            ".jfif",
            ".jpe",
            ".jpeg",
            ".jpg",
            ".png",
            ".tif",
            ".tiff",
            ".webp",
        }
    )
    | RAW_SUFFIXES
    | SIDECAR_ONLY_SUFFIXES
)
_PREVIEWS_WITHIN = 1 << 24  # bytes from the start of a RAW file
# Pillow goes by contents, and hands some formats, such as EPS, to other programs.
_FORMATS = ("JPEG", "PNG", "TIFF", "WEBP", "AVIF", "HEIF", "GIF", "BMP", "JPEG2000", "PSD")


class NoDecoder(MarieError):
    """The picture may be sound, but this installation cannot open its format."""


def check_size(width: int, height: int) -> None:
    if width * height > limits.PICTURE_PIXELS:
        raise _too_large()


def _too_large() -> MarieError:
    return MarieError(f"it has more pixels than the limit of {limits.PICTURE_PIXELS:,}")


@contextmanager
def open_picture(path: str | os.PathLike[str]) -> Iterator[Image]:
    """The picture, not yet decoded. Whatever goes wrong with it, also within the block, is a MarieError."""
    from PIL import Image

    formats = _formats()
    if "HEIF" not in formats and os.fspath(path).lower().endswith((".heic", ".heif", ".hif")):
        raise NoDecoder("HEIC needs the package pi-heif. Install marie[heic], or save the photo as JPEG")
    try:
        with open(path, "rb") as file, _opened(file, os.fspath(path), formats) as picture:
            check_size(*picture.size)
            yield picture
    except MarieError:
        raise
    except Image.DecompressionBombError as error:
        raise _too_large() from error
    except Exception as error:  # Pillow's decoders raise many kinds
        raise MarieError("it is damaged, or not a picture") from error


def _opened(file: IO[bytes], path: str, formats: list[str]) -> Image:
    from PIL import Image

    is_raw = os.path.splitext(path)[1].lower() in RAW_SUFFIXES | {".cr3", ".raf"}
    return (_preview(file) if is_raw else None) or Image.open(file, formats=formats)


def _preview(file: IO[bytes]) -> Image | None:
    """The largest of the JPEGs that a camera puts in a RAW file, turned as the RAW file says."""
    from PIL import Image

    data, previews = file.read(_PREVIEWS_WITHIN), []
    for start in islice(re.finditer(rb"\xff\xd8\xff[\xdb\xe0\xe1]", data), 8):
        with suppress(OSError):
            previews.append(Image.open(io.BytesIO(data[start.start() :]), formats=["JPEG"]))
            previews = [max(previews, key=lambda preview: preview.width)]
    with suppress(ValueError, IndexError):
        previews[0].getexif().setdefault(Tag.ORIENTATION, read_tags(file).number(Tag.ORIENTATION))
    return previews[0] if previews else None


@cache
def _formats() -> list[str]:
    """Prepare Pillow, and return the formats that this build of it has."""
    from PIL import Image

    with suppress(ImportError):  # it has no wheel for some platforms
        from pi_heif import register_heif_opener

        register_heif_opener()
    Image.init()
    if Image.MAX_IMAGE_PIXELS:  # Pillow warns above this number, and refuses above twice it
        Image.MAX_IMAGE_PIXELS = max(Image.MAX_IMAGE_PIXELS, limits.PICTURE_PIXELS)
    warnings.filterwarnings("ignore", module=r"PIL\.")  # of odd metadata; catch_warnings is not thread-safe
    return [name for name in _FORMATS if name in Image.OPEN]
