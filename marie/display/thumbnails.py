"""Small copies of photos, made when first wanted and then kept in the cache folder."""

import hashlib
import io
import os
import re
from contextlib import suppress
from pathlib import Path
from tempfile import NamedTemporaryFile
from threading import BoundedSemaphore

from marie.cache import cache_folder
from marie.errors import MarieError

SMALL = 480  # pixels on the longer side
LARGE = 1600

_TURNS = {  # by EXIF's orientation
    2: "FLIP_LEFT_RIGHT",
    3: "ROTATE_180",
    4: "FLIP_TOP_BOTTOM",
    5: "TRANSPOSE",
    6: "ROTATE_270",
    7: "TRANSVERSE",
    8: "ROTATE_90",
}
_DECODERS = BoundedSemaphore(3)  # a decoded scan may fill hundreds of megabytes


def remote_address(image: str | None) -> str | None:
    """The image's address if it is on the web. MARIE links to these and never fetches one."""
    return image if image and re.match(r"https?://", image, re.IGNORECASE) else None


def local_file(image: str | None) -> Path | None:
    """The image's path if it names an ordinary file that exists."""
    return Path(image).absolute() if image and os.path.isfile(image) else None


def is_picture(image: str | None) -> bool:
    """Whether the image is a local file with a picture's name and a picture's contents."""
    from marie.sources.common.pictures import SUFFIXES

    return Path(image or "").suffix.lower() in SUFFIXES and thumbnail(image) is not None


def thumbnail(image: str | None, side: int = SMALL) -> bytes | None:
    """The photo as an upright JPEG that fits a square, or None if it is remote, missing or damaged."""
    if (path := local_file(image)) is None:
        return None
    try:
        cached = _cached_name(path, side)
        with suppress(OSError):
            return cached.read_bytes()
        with _DECODERS:
            data = _shrink(path, side)
    except (MarieError, OSError):
        return None
    with suppress(OSError):  # with no room in the cache, the photo is still shown
        _keep(data, cached)
    return data


def _cached_name(path: Path, side: int) -> Path:
    # The time of the last change notices an edit even where the editor restored the file's date.
    stat = path.stat()
    version = repr((str(path), stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns, side))
    name = hashlib.sha256(version.encode()).hexdigest()[:32]
    return cache_folder() / "thumbnails" / name[:2] / f"{name}.jpg"


def _shrink(path: Path, side: int) -> bytes:
    from PIL import ExifTags, Image

    from marie.sources.common.pictures import open_picture

    with open_picture(path) as original:
        profile = original.info.get("icc_profile") if original.mode in ("RGB", "RGBA") else None
        original.draft("RGB", (side, side))  # a JPEG then decodes at a fraction of its size
        original.load()
        # A large scan is shrunk before it is copied. Where pixels cannot be averaged yet, some are picked.
        if original.mode in ("RGB", "L", "CMYK") and not original.has_transparency_data:
            original.thumbnail((side, side))
        else:
            original.thumbnail((4 * side, 4 * side), Image.Resampling.NEAREST, reducing_gap=None)
        # ImageOps.exif_transpose would write the EXIF out again, and fail on any tag of the wrong type.
        tags = original.getexif()
        turn = _TURNS.get(tags.get(ExifTags.Base.Orientation, 1))
        picture = original.transpose(Image.Transpose[turn]) if turn else original
        if picture.mode.startswith("I;16") or picture.mode == "I":  # a 16-bit scan would clip to white
            is_negative = tags.get(ExifTags.Base.PhotometricInterpretation) == 0  # Pillow inverts only 8 bits
            scale, offset = (-1 / 257, 255) if is_negative else (1 / 256, 0)
            picture = picture.convert("I").point(lambda level: level * scale + offset)
        picture = picture.convert("RGBA" if picture.has_transparency_data else "RGB")
        picture.thumbnail((side, side))
    opaque = Image.new("RGB", picture.size, "white")
    opaque.paste(picture, mask=picture if picture.mode == "RGBA" else None)
    data = io.BytesIO()
    opaque.save(data, "JPEG", quality=88, icc_profile=profile)
    return data.getvalue()


def _keep(data: bytes, name: Path) -> None:
    """Write under another name first, so that a reader never sees half a file."""
    name.parent.mkdir(parents=True, exist_ok=True)
    with NamedTemporaryFile(dir=name.parent, delete=False) as draft:
        draft.write(data)
    os.replace(draft.name, name)
