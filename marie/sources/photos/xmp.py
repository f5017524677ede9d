"""XMP, in a sidecar or inside a photo."""

import io
import re
from collections import defaultdict
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError

from defusedxml.ElementTree import fromstring

from marie.errors import MarieError
from marie.sources.common.description import Description, labelled
from marie.sources.common.encodings import decode_document
from marie.sources.common.xml_limits import check_xml
from marie.sources.formats.xml_stream import escape_ampersands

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
    "http://iptc.org/std/Iptc4xmpExt/2008-02-29": "iptcExt",
    "http://www.metadataworkinggroup.com/schemas/regions": "mwg",
    "http://ns.microsoft.com/photo/1.2": "microsoft",
    "http://ns.acdsee.com/regions": "acdsee",
    "http://www.digikam.org/ns/1.0": "digiKam",
    "http://ns.microsoft.com/photo/1.0": "microsoft",
}
# A member of a structure follows the name of its property, however deep it lies.
_FIELDS = {
    "people": (
        "iptcExt:PersonInImage",
        "iptcExt:PersonInImageWDetails/PersonName",
        "mwg:Regions/Name",
        "microsoft:RegionInfo/PersonDisplayName",
        "acdsee:Regions/Name",
    ),
    "location": ("iptc:Location", "{place}/Sublocation", "{place}/LocationName"),
    "city": ("photoshop:City", "{place}/City"),
    "state": ("photoshop:State", "{place}/ProvinceState"),
    "country": ("photoshop:Country", "{place}/CountryName"),
    "event": ("iptcExt:Event",),
    "alt text": ("iptc:AltTextAccessibility",),
    "extended description": ("iptc:ExtDescrAccessibility",),
    "creator": ("dc:creator",),
    "credit": ("photoshop:Credit",),
    "copyright": ("dc:rights",),
}
_NOT_FACES = ("Focus", "BarCode")  # types of region
_ENCODING = re.compile(rb"""<\?xml[^>]{1,80}encoding=["'](?!(?i:utf))([\w-]+)""")
_DECLARATION = re.compile(r"<\?(?:xml|xpacket)\b[^<>]*>|[\0-\x08\x0b\x0c\x0e-\x1f]")


class Packet(NamedTuple):
    own: Description
    copied: Description  # from EXIF, with which it ranks
    extension: str  # of the one photo that a sidecar is for, if it says


def describe(packet: bytes, label: str = "XMP") -> Packet:
    found = _properties(packet)

    def all_of(*names: str) -> list[str]:
        return [text for name in names for text in found[name]]

    def captions(*names: str) -> list[tuple[str, str]]:
        return [each for name in names for each in labelled(f"{label} {name}", *found[name])]

    is_shown = any(name.startswith("iptcExt:LocationShown/") for name, texts in found.items() if texts)
    place = "iptcExt:LocationShown" if is_shown else "iptcExt:LocationCreated"
    paths = all_of("digiKam:TagsList", "microsoft:LastKeywordXMP")
    own = Description(
        captions=captions("dc:description"),
        titles=all_of("dc:title", "photoshop:Headline"),
        keywords=all_of("dc:subject", "lr:hierarchicalSubject") + [path.replace("/", "|") for path in paths],
        fields={
            field: "; ".join(dict.fromkeys(all_of(*(name.format(place=place) for name in names))))
            for field, names in _FIELDS.items()
        },
        taken=all_of("photoshop:DateCreated", "exif:DateTimeOriginal"),
        dated=all_of("dc:date"),
        digitised=all_of("exif:DateTimeDigitized", "xmp:CreateDate"),
    )
    copied = Description(captions("tiff:ImageDescription", "exif:UserComment"))
    return Packet(own, copied, "".join(found["photoshop:SidecarForExtension"][:1]))


def _properties(packet: bytes) -> defaultdict[str, list[str]]:
    """The values of each property. Those of a face or an ingredient are not taken for the photo's own."""
    found: defaultdict[str, list[str]] = defaultdict(list)
    for rdf in _tree(packet).iter(f"{_RDF}RDF"):
        for description in rdf:
            for name, value in description.attrib.items():
                found[_short(name)].append(value)
            for element in description:
                _gather(element, _short(element.tag), "", found)
    return found


def _gather(element: Element, name: str, member: str, found: defaultdict[str, list[str]]) -> None:
    """A structure's members may be attributes or elements, with or without an rdf:Description round them."""
    attributes = {_local(key): text for key, text in element.items() if not key.startswith(_RDF)}
    types = [attributes.get("Type"), *(child.text for child in element if _local(child.tag) == "Type")]
    if any(type in _NOT_FACES for type in types):
        return
    for key, text in attributes.items():
        found[f"{name}/{key}"].append(text)
    if element.text and element.text.strip():
        found[name + member].append(element.text.strip())
    children = list(element)
    if element.tag == f"{_RDF}Alt":
        children.sort(key=_language_rank)
        if name not in ("dc:description", "dc:title", "dc:subject"):  # whose first may be boilerplate
            children = [child for child in children if (child.text or "").strip()][:1]
    for child in children:
        _gather(child, name, member if child.tag.startswith(_RDF) else f"/{_local(child.tag)}", found)


def _tree(packet: bytes) -> Element:
    declared = _ENCODING.match(packet)
    text = _DECLARATION.sub("", decode_document(packet, declared[1].decode() if declared else None))
    text = "".join(escape_ampersands([text]))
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


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _language_rank(item: Element) -> int:
    language = item.get(_LANGUAGE, "x-default").lower()
    return 0 if re.match(r"eng?\b", language.replace("_", "-")) else 1 if language == "x-default" else 2
