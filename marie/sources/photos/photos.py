"""A photo's caption: the first real one that its sidecars and its own metadata offer."""

import os
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from marie.caption import Caption
from marie.errors import MarieError
from marie.sources.common import tiff_tags
from marie.sources.common.boilerplate import is_real
from marie.sources.common.dates import camera_date
from marie.sources.common.description import Description
from marie.sources.common.options import Options
from marie.sources.common.report import reason
from marie.sources.common.text import tidy
from marie.sources.photos import iptc, sidecars, xmp
from marie.sources.photos.containers import read_blocks


class Photo(NamedTuple):
    caption: Caption
    faults: list[tuple[str, str]]  # (path, why) for each description that could not be read
    cut_short: bool = False


def photo_id(path: str) -> str:
    """Its full path, with any byte that is not UTF-8 spelled out."""
    return os.fsencode(path).decode("utf-8", "backslashreplace")


def read_photo(path: str, sidecar_paths: Sequence[str], options: Options) -> Photo:
    """Raises MarieError or OSError if the photo itself cannot be read."""
    blocks = read_blocks(path)
    described, copied, faults = [], [], []
    for sidecar in sidecar_paths:
        try:
            described.append(sidecars.describe(sidecar, options.encoding))
        except (MarieError, OSError) as error:
            faults.append((sidecar, reason(error)))
    for packet in blocks.xmp:
        try:
            own, copy = xmp.describe(packet)
            described.append(own)
            copied.append(copy)
        except MarieError as error:
            faults.append((path, reason(error)))
    encoding = options.iptc_encoding or options.encoding
    described += [iptc.describe(blocks.iptc, encoding), tiff_tags.describe(blocks.exif, encoding), *copied]
    described.append(Description([blocks.texts.get("Description", "")], [blocks.texts.get("Title", "")]))
    make, model = blocks.exif.text(tiff_tags.Tag.MAKE), blocks.exif.text(tiff_tags.Tag.MODEL)
    labels = {label.lower() for label in (make, model, f"{make} {model}", os.path.basename(path))}
    return Photo(_merged(path, described, labels), faults, blocks.cut_short)


def _merged(path: str, described: list[Description], labels: set[str]) -> Caption:
    """Each part comes from the first description that has it."""

    def first_real(texts: Iterable[str]) -> str | None:
        return next((text for text in map(tidy, texts) if text and is_real(text, labels)), None)

    text = first_real(text for each in described for text in each.captions)
    title = first_real(text for each in described for text in each.titles)
    dates = (camera_date(tidy(date)) for each in described for date in each.dates)
    keywords = next(filter(None, (_levels(each.keywords) for each in described)), ())
    fields: dict[str, str] = {}
    for each in described:
        for name, value in each.fields.items():
            if tidy(value):
                fields.setdefault(name, tidy(value))
    return Caption(photo_id(path), text or "", title, keywords, next(filter(None, dates), None), path, fields)


def _levels(keywords: Iterable[str]) -> tuple[str, ...]:
    """Each level of a hierarchical keyword, such as Animals|Birds|Heron, is one; so is each of a list."""
    lists = (keyword.replace(",", "|") if keyword.count(",") > 2 else keyword for keyword in keywords)
    levels = (tidy(level) for keyword in lists for level in re.split("[|;]", keyword))
    return tuple(dict.fromkeys(filter(None, levels)))
