"""A photo's caption: the first real one that its sidecars and its own metadata offer."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from marie.caption import Caption
from marie.errors import MarieError
from marie.sources.common import tiff_tags
from marie.sources.common.boilerplate import is_real
from marie.sources.common.dates import AS_WRITTEN
from marie.sources.common.description import CAPTION_FROM, Description, labelled
from marie.sources.common.encodings import decode
from marie.sources.common.options import Options
from marie.sources.common.pictures import NoDecoder
from marie.sources.common.report import reason
from marie.sources.common.text import tidy
from marie.sources.photos import iptc, sidecars, xmp
from marie.sources.photos.containers import Blocks, read_blocks
from marie.sources.photos.date_taken import date_taken
from marie.words.names.headings import split_list

_STAND_INS = ("alt text", "extended description")  # fields that are the caption if there is none


class Photo(NamedTuple):
    caption: Caption
    faults: list[tuple[str, str]]  # (path, why) for each description that could not be read
    cut_short: bool = False
    unread: Sequence[str] = ()  # the sidecars of which nothing was understood


def photo_id(path: str) -> str:
    """Its full path, with any byte that is not UTF-8 spelled out."""
    return os.fsencode(path).decode("utf-8", "backslashreplace")


def read_photo(path: str, sidecar_paths: Sequence[str], options: Options) -> Photo:
    """Raises MarieError or OSError if the photo itself cannot be read."""
    described, unread = [], []
    faults: list[tuple[str, str]] = []
    try:
        blocks = read_blocks(path)
    except NoDecoder as error:
        if not sidecar_paths:
            raise
        blocks, faults = Blocks(), [(path, reason(error))]
    for sidecar in sidecar_paths:
        try:
            if description := sidecars.describe(sidecar, path, options.encoding):
                described.append(description)
            else:
                unread.append(sidecar)
        except (MarieError, OSError) as error:
            faults.append((sidecar, reason(error)))
    packets = []
    for packet in blocks.xmp:
        try:
            packets.append(xmp.describe(packet))
        except MarieError as error:
            faults.append((path, reason(error)))
    described += _embedded(blocks, packets, options.iptc_encoding or options.encoding)
    make, model = blocks.exif.text(tiff_tags.Tag.MAKE), blocks.exif.text(tiff_tags.Tag.MODEL)
    labels = {label.lower() for label in (make, model, f"{make} {model}", os.path.basename(path))}
    return Photo(_merged(path, described, labels, blocks), faults, blocks.cut_short, unread)


def _embedded(blocks: Blocks, packets: list[xmp.Packet], encoding: str | None) -> list[Description]:
    """What the file itself says, in the order in which it counts."""
    modern, legacy = [packet.own for packet in packets], iptc.describe(blocks.iptc, encoding)
    edited = [_edits(legacy, modern)] if iptc.edited_since_xmp(blocks.iptc, blocks.photoshop) else []
    png = Description(
        [("PNG Description", blocks.texts.get("Description", ""))], [blocks.texts.get("Title", "")]
    )
    exif = tiff_tags.describe(blocks.exif, encoding)
    return [*edited, *modern, legacy, exif, *(packet.copied for packet in packets), png]


def _edits(legacy: Description, modern: list[Description]) -> Description:
    """IPTC without the texts that are only XMP's, cut to its limits."""
    texts = [text for each in modern for text in (*each.titles, *(text for _, text in each.captions))]

    def is_cut(text: str, limit: int) -> bool:
        return len(text.encode()) > limit - 4 and any(whole.startswith(text[:-1]) for whole in texts)

    return replace(
        legacy,
        captions=[(name, text) for name, text in legacy.captions if not is_cut(text, iptc.LONGEST_CAPTION)],
        titles=[text for text in legacy.titles if not is_cut(text, iptc.LONGEST_TITLE)],
    )


def _merged(path: str, described: list[Description], labels: set[str], blocks: Blocks) -> Caption:
    """Each part comes from the first description that has it."""
    fields: dict[str, str] = {}
    for each in described:
        for name, value in each.fields.items():
            if tidy(value):
                fields.setdefault(name, tidy(value))
    captions = [
        *(caption for each in described for caption in each.captions),
        *((name, fields.get(name, "")) for name in _STAND_INS),
        *labelled("JPEG comment", *map(decode, blocks.comments)),
        ("PNG Comment", blocks.texts.get("Comment", "")),
    ]
    origin, text = next(
        ((name, tidy(text)) for name, text in captions if is_real(tidy(text), labels)), ("", "")
    )
    titles = (tidy(title) for each in described for title in each.titles)
    title = next((title for title in titles if is_real(title, labels)), None)
    keywords = next(filter(None, (_levels(each.keywords) for each in described)), ())
    date, written = date_taken(described)
    fields |= {origin: "", AS_WRITTEN: "" if written == date else written, CAPTION_FROM: origin}
    fields = {name: value for name, value in fields.items() if value}
    return Caption(photo_id(path), text, title, keywords, date, path, fields)


def _levels(keywords: Sequence[str]) -> tuple[str, ...]:
    """Each level of a hierarchical keyword, such as Animals|Birds|Heron, is one.

    An item is one value whatever its commas, unless a program has put a whole list into its only item.
    """
    if len(set(keywords)) == 1 and keywords[0].count(",") > 2:
        keywords = split_list(keywords[0])
    levels = (tidy(level) for keyword in keywords for level in re.split("[|;]", keyword))
    return tuple(dict.fromkeys(filter(None, levels)))
