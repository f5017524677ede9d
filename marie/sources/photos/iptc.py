"""IPTC's Information Interchange Model, and the Photoshop resources that carry it."""

import hashlib
from collections import defaultdict

from marie.sources.common.description import Description, labelled
from marie.sources.common.encodings import decode

LONGEST_CAPTION, LONGEST_TITLE = 2000, 64  # bytes; programs cut XMP's longer texts to these

_IPTC_RESOURCE, _DIGEST_RESOURCE = b"\x04\x04", b"\x04\x25"
_OBJECT_NAME, _KEYWORDS, _CREATED, _DIGITISED, _HEADLINE, _CAPTION = 5, 25, 55, 62, 105, 120
_FIELDS = {
    "creator": 80,
    "location": 92,
    "city": 90,
    "state": 95,
    "country": 101,
    "credit": 110,
    "copyright": 116,
}


def from_photoshop(resources: bytes) -> bytes:
    return _resource(resources, _IPTC_RESOURCE)


def edited_since_xmp(block: bytes, resources: bytes) -> bool:
    """A program that writes both IPTC and XMP leaves a digest of the IPTC. One that knows no XMP does not.

    This is the Metadata Working Group's test. TIFF pads the block with zeros.
    """
    digest, bare = _resource(resources, _DIGEST_RESOURCE), block.rstrip(b"\0")
    forms = (block, *(bare + bytes(padding) for padding in range(4)))
    return any(digest) and all(hashlib.md5(form, usedforsecurity=False).digest() != digest for form in forms)


def _resource(resources: bytes, number: bytes) -> bytes:
    """Each resource is "8BIM", a number, a name and its data, the last two padded to an even length."""
    at = 0
    while (at := resources.find(b"8BIM", at)) >= 0 and at + 12 <= len(resources):
        start = at + 6 + (resources[at + 6] + 2) // 2 * 2 + 4
        end = start + int.from_bytes(resources[start - 4 : start], "big")
        if resources[at + 4 : at + 6] == number:
            return resources[start:end]
        at = end
    return b""


def describe(block: bytes, encoding: str | None) -> Description:
    """Text is UTF-8 if it can be, since the declared character set is often missing or wrong."""
    texts: defaultdict[int, list[str]] = defaultdict(list)
    at = block.find(b"\x1c")
    while block[at : at + 1] == b"\x1c" and at + 5 <= len(block):
        record, number, size = block[at + 1], block[at + 2], int.from_bytes(block[at + 3 : at + 5], "big")
        at += 5
        if size & 0x8000:  # the rest says how many bytes the real size takes
            at, size = at + size - 0x8000, int.from_bytes(block[at : at + size - 0x8000], "big")
        if record == 2:
            texts[number].append(decode(block[at : at + size], encoding))
        at += size
    return Description(
        captions=labelled("IPTC Caption-Abstract", *texts[_CAPTION]),
        titles=texts[_OBJECT_NAME] + texts[_HEADLINE],
        taken=texts[_CREATED],
        digitised=texts[_DIGITISED],
        keywords=texts[_KEYWORDS],
        fields={name: "; ".join(texts[number]) for name, number in _FIELDS.items()},
    )
