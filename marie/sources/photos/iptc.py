"""IPTC's Information Interchange Model, and the Photoshop resources that carry it."""

from collections import defaultdict

from marie.sources.common.description import Description
from marie.sources.common.encodings import decode

_IPTC_RESOURCE = b"\x04\x04"
_OBJECT_NAME, _KEYWORDS, _CREATED, _HEADLINE, _CAPTION = 5, 25, 55, 105, 120
_FIELDS = {"creator": 80, "location": 92, "city": 90, "state": 95, "country": 101}


def from_photoshop(resources: bytes) -> bytes:
    """Each resource is "8BIM", a number, a name and its data, the last two padded to an even length."""
    at = 0
    while (at := resources.find(b"8BIM", at)) >= 0 and at + 12 <= len(resources):
        start = at + 6 + (resources[at + 6] + 2) // 2 * 2 + 4
        end = start + int.from_bytes(resources[start - 4 : start], "big")
        if resources[at + 4 : at + 6] == _IPTC_RESOURCE:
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
        captions=texts[_CAPTION],
        titles=texts[_OBJECT_NAME] + texts[_HEADLINE],
        dates=texts[_CREATED],
        keywords=texts[_KEYWORDS],
        fields={name: "; ".join(texts[number]) for name, number in _FIELDS.items()},
    )
