"""XMP, in a sidecar or inside a photo."""

import io
import re
from collections import defaultdict
from xml.etree.ElementTree import Element, ParseError

from defusedxml.ElementTree import fromstring

from marie.errors import MarieError
from marie.sources.common.description import Description
from marie.sources.common.encodings import decode_document
from marie.sources.common.xml_limits import check_xml

_RDF = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"
_LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"
_PREFIXES = {
    "http://purl.org/dc/elements/1.1": "dc",
    "http://ns.adobe.com/xap/1.0": "xmp",
    "http://ns.adobe.com/exif/1.0": "exif",
    "http://ns.adobe.com/tiff/1.0": "tiff",
    "http://ns.adobe.com/photoshop/1.0": "photoshop",
    "http://ns.adobe.com/lightroom/1.0": "lr",
    "http://iptc.org/std/Iptc4xmpCore/1.0/xmlns": "iptc",
    "http://www.digikam.org/ns/1.0": "digiKam",
    "http://ns.microsoft.com/photo/1.0": "microsoft",
}
_FIELDS = {
    "creator": "dc:creator",
    "location": "iptc:Location",
    "city": "photoshop:City",
    "state": "photoshop:State",
    "country": "photoshop:Country",
}
_ENCODING = re.compile(rb"""<\?xml[^>]{1,80}encoding=["'](?!(?i:utf))([\w-]+)""")
_DECLARATION = re.compile(r"<\?(?:xml|xpacket)\b[^<>]*>|[\0-\x08\x0b\x0c\x0e-\x1f]")


def describe(packet: bytes) -> tuple[Description, Description]:
    """What XMP itself says, and its copy of EXIF's captions, which ranks with those."""
    found = _properties(packet)

    def all_of(*names: str) -> list[str]:
        return [text for name in names for text in found[name]]

    paths = all_of("digiKam:TagsList", "microsoft:LastKeywordXMP")
    own = Description(
        captions=all_of("dc:description"),
        titles=all_of("dc:title", "photoshop:Headline"),
        dates=all_of("photoshop:DateCreated", "exif:DateTimeOriginal"),
        keywords=all_of("dc:subject", "lr:hierarchicalSubject") + [path.replace("/", "|") for path in paths],
        fields={field: "; ".join(found[name]) for field, name in _FIELDS.items()},
    )
    copied = Description(all_of("tiff:ImageDescription", "exif:UserComment"), dates=all_of("xmp:CreateDate"))
    return own, copied


def _properties(packet: bytes) -> defaultdict[str, list[str]]:
    """The values of each property of the photo itself, not those of a face or an ingredient in it."""
    found: defaultdict[str, list[str]] = defaultdict(list)
    for rdf in _tree(packet).iter(f"{_RDF}RDF"):
        for description in rdf:
            for name, value in description.attrib.items():
                found[_short(name)].append(value)
            for element in description:
                items = sorted(element.iter(f"{_RDF}li"), key=_language_rank) or [element]
                found[_short(element.tag)] += [item.text for item in items if item.text]
    return found


def _tree(packet: bytes) -> Element:
    declared = _ENCODING.match(packet)
    text = _DECLARATION.sub("", decode_document(packet, declared[1].decode() if declared else None))
    data = (text[text.find("<") : text.rfind(">") + 1] or text.strip() or "<empty/>").encode()  # unpadded
    check_xml(io.BytesIO(data))
    try:
        root: Element = fromstring(data)
    except ParseError as error:
        raise MarieError(f"its XML is damaged ({error})") from error
    return root


def _short(name: str) -> str:
    namespace, _, local = name.lstrip("{").rpartition("}")
    return f"{_PREFIXES.get(namespace.rstrip('/'))}:{local}"


def _language_rank(item: Element) -> int:
    language = item.get(_LANGUAGE, "x-default").lower()
    return 0 if re.match(r"eng?\b", language.replace("_", "-")) else 1 if language == "x-default" else 2
