"""Dates, people, places and the origin of a caption, where a photo's standards disagree."""

import hashlib
import json
import os
import struct
import sys
from datetime import datetime, timezone
from pathlib import Path

import pytest
from PIL import Image

from marie.sources.common import pictures
from marie.sources.common.options import Options
from marie.sources.photos.photos import read_photo
from marie.sources.photos.sidecars import Neighbours

SPACES = (
    ' xmlns:xmp="http://ns.adobe.com/xap/1.0/" xmlns:ext="http://iptc.org/std/Iptc4xmpExt/2008-02-29/"'
    ' xmlns:core="http://iptc.org/std/Iptc4xmpCore/1.0/xmlns/" xmlns:MP="http://ns.microsoft.com/photo/1.2/"'
    ' xmlns:rs="http://www.metadataworkinggroup.com/schemas/regions/" xmlns:reg="urn:region" '
)


def caption(content, name="a.jpg"):
    Path(name).write_bytes(content)
    return read_photo(name, Neighbours(os.listdir()).sidecars(name), Options()).caption


def exif(taken=None, scanned=None, zone=None):
    tags = Image.Exif()
    tags[0x8769] = {tag: text for tag, text in {0x9003: taken, 0x9004: scanned, 0x9011: zone}.items() if text}
    return tags.tobytes()


def bag(name, *items):
    return f"<{name}><rdf:Bag>{''.join(f'<rdf:li>{item}</rdf:li>' for item in items)}</rdf:Bag></{name}>"


def with_segment(jpeg, marker, data):
    return jpeg[:2] + struct.pack(">BBH", 0xFF, marker, len(data) + 2) + data + jpeg[2:]


@pytest.mark.parametrize(
    ("taken", "more", "date"),
    [
        ("1931:04:09 00:00:00", "", "1931-04-09"),
        ("1931-04-09T10:00:00.000CET", "", "1931-04-09"),
        ("1931:  :     :  :  ", "", "1931"),
        ("1931:04:00 00:00:00", "", "1931-04"),
        (None, bag("dc:date", "1931"), "1931"),
        (None, "<photoshop:DateCreated>circa 1931</photoshop:DateCreated>", "circa 1931"),
        ("    :  :     :  :  ", "", "2017-02-03"),
        ("0000:00:00 00:00:00", "", "2017-02-03"),
    ],
)
def test_the_date_taken_outranks_every_date_of_the_scan(make, taken, more, date):
    Path("a.xmp").write_bytes(make.xmp(attributes=SPACES + 'xmp:CreateDate="2017-02-03T09:00:00"'))
    content = make.picture(xmp=make.xmp("A pier", more), exif=exif(taken, "2016:01:02 09:00:00"))
    assert caption(content).date == date


@pytest.mark.parametrize(
    ("own", "longitude", "date"),
    [
        ({"taken": "2015:03:01 07:10:00"}, 0, "2015-03-01"),
        ({"taken": "1948:05:06 12:00:00", "scanned": "2015:03:01 07:10:00"}, 0, "1948-05-06"),
        ({"taken": "2001:01:01 00:00:00"}, 0, "2015-02-28"),  # corrected in Google Photos
        ({"zone": "+11:00"}, 0, "2015-03-01"),
        ({}, 151.2, "2015-03-01"),
        ({}, 0, "2015-02-28"),
    ],
)
def test_a_takeout_time_gives_the_local_day(make, read, own, longitude, date):
    seconds = int(datetime(2015, 2, 28, 20, 10, tzinfo=timezone.utc).timestamp())
    record = {"title": "a.jpg", "description": "Surf", "photoTakenTime": {"timestamp": str(seconds)}}
    alone = read(json.dumps(record | {"geoData": {"latitude": 1, "longitude": longitude}}), "a.jpg.json")
    assert caption(make.picture(exif=exif(**own))).date == date
    assert own or alone.captions[0].date == date


def test_a_date_that_is_not_understood_is_kept_and_reported(make, run, library):
    Path("a.jpg").write_bytes(
        make.picture(xmp=make.xmp("A pier", attributes='photoshop:DateCreated="wartime"'))
    )
    assert "its date was not understood" in run("index", "a.jpg").stderr
    assert next(iter(library)).fields["date as written"] == "wartime"


def test_people_places_and_alt_text_are_read_and_searched(make, run, library, found):
    more = (
        bag("ext:PersonInImage", "Tindall, Mary")
        + '<rs:Regions rdf:parseType="Resource"><rs:RegionList><rdf:Bag>'
        '<rdf:li><rdf:Description rs:Name="Ivo Brandvold" rs:Type="Face"/></rdf:li>'
        '<rdf:li rdf:parseType="Resource"><rs:Name>centre</rs:Name><rs:Type>Focus</rs:Type></rdf:li>'
        "</rdf:Bag></rs:RegionList></rs:Regions>"
        '<MP:RegionInfo><rdf:Bag><rdf:li reg:PersonDisplayName="Wen Akande"/></rdf:Bag></MP:RegionInfo>'
        + bag("ext:LocationShown", '<rdf:Description ext:City="Porto" ext:CountryName="Portugal"/>')
        + bag("ext:LocationCreated", '<rdf:Description ext:City="Gaia"/>')
    )
    alt = "<core:AltTextAccessibility>A donkey pulls a cart</core:AltTextAccessibility>"
    Path("a.jpg").write_bytes(make.picture(xmp=make.xmp("Market day", more + alt, SPACES)))
    Path("b.jpg").write_bytes(make.picture(xmp=make.xmp(None, alt, SPACES)))
    run("index", ".")
    first, second = library
    assert first.fields == {
        "people": "Tindall, Mary; Ivo Brandvold; Wen Akande",
        "city": "Porto",
        "country": "Portugal",
        "alt text": "A donkey pulls a cart",
        "caption from": "XMP dc:description",
    }
    assert (second.text, second.fields) == ("A donkey pulls a cart", {"caption from": "alt text"})
    for query in ("Mary Tindall", "Ivo Brandvold", "wen akande", "donkey in Portugal"):
        assert found(library, query) == {first.id}, query
    assert found(library, "animal pulling a cart") == {first.id, second.id}


@pytest.mark.parametrize(
    ("items", "keywords"),
    [
        (["Hale, Ruth, Dame, 1888-1970"], ("Hale, Ruth, Dame, 1888-1970",)),
        (["Ships, boats, and barges, old", "Docks"], ("Ships, boats, and barges, old", "Docks")),
        (["hay, cart, horse, barn"], ("hay", "cart", "horse", "barn")),
    ],
)
def test_an_item_of_a_bag_is_one_keyword_unless_it_is_the_whole_list(make, items, keywords):
    assert caption(make.picture(xmp=make.xmp("A pier", bag("dc:subject", *items)))).keywords == keywords


@pytest.mark.parametrize(
    ("legacy", "digested", "expected"),
    [
        (b"A sloop", b"A yawl", "A sloop"),
        (b"A sloop", b"A sloop", "A yawl"),
        (b"A sloop", None, "A yawl"),
        (b"A yawl " * 285 + b"A yaw", b"other", "A yawl " * 300),  # cut to IPTC's limit
    ],
    ids=range(4),
)
def test_iptc_wins_if_it_was_edited_after_the_xmp(make, legacy, digested, expected):
    def resource(number, data):
        return b"8BIM" + struct.pack(">HHI", number, 0, len(data)) + data + bytes(len(data) % 2)

    digest = resource(0x425, hashlib.md5(make.iptc((120, digested))).digest()) if digested else b""
    resources = b"Photoshop 3.0\0" + resource(0x404, make.iptc((120, legacy))) + digest
    jpeg = make.picture(xmp=make.xmp("A yawl " * (300 if len(legacy) > 100 else 1)))
    assert caption(with_segment(jpeg, 0xED, resources)).text == expected.strip()


def test_a_jpeg_comment_is_the_last_resort(make):
    signed = with_segment(make.picture(comment="A lock gate"), 0xFE, b"CREATOR: XV Version 3.10")
    assert (caption(signed).text, caption(signed).fields) == ("A lock gate", {"caption from": "JPEG comment"})
    assert caption(make.picture(comment="A lock gate", exif=make.exif("A weir"))).text == "A weir"


@pytest.mark.parametrize("text", ["Mill", "An old mill", "Un moulin à eau", "水車小屋"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le"])
def test_a_unicode_comment_may_be_utf8(make, text, encoding):
    assert caption(make.picture(exif=make.exif(comment=b"UNICODE\0" + text.encode(encoding)))).text == text


def test_a_sidecar_may_say_which_photo_it_is_for(make):
    Path("a.xmp").write_bytes(make.xmp("Salt & tar", attributes='photoshop:SidecarForExtension="JPG"'))
    assert [caption(make.picture(), name).text for name in ("a.jpeg", "a.png")] == ["Salt & tar", ""]


@pytest.mark.parametrize(
    ("name", "content", "origin"),
    [
        (
            "a.jpg.json",
            '[{"SourceFile": "a.jpg", "XMP:Description": "Goats", "XMP:Subject": ["farm", "hill"],'
            ' "XMP:PersonInImage": ["Ida Roe"], "EXIF:DateTimeOriginal": "2011:10:09 08:00:00"}]',
            "ExifTool sidecar XMP:Description",
        ),
        (
            "a.yml",
            "TakenAt: 2011-10-08T22:00:00Z\nUID: p7\nType: image\nYear: 2011\nMonth: 10\nDay: 9\n"
            "Caption: Goats\nDetails:\n  Keywords: farm, hill\n",
            "PhotoPrism sidecar description",
        ),
        ("a.json", '{"Summary": "Goats", "tags": ["farm", "hill"], "date": "2011-10-09"}', "sidecar Summary"),
    ],
    ids=["osxphotos", "PhotoPrism", "other"],
)
def test_sidecars_of_other_programs(make, run, library, name, content, origin):
    Path(name).write_text(content)
    Path("a.jpg").write_bytes(make.picture())
    assert "left aside" not in run("index", ".").stderr
    (photo,) = library
    assert (photo.text, photo.keywords, photo.date) == ("Goats", ("farm", "hill"), "2011-10-09")
    assert photo.fields["caption from"] == origin
    assert photo.fields.get("people") == ("Ida Roe" if "Ida" in content else None)


def test_a_sidecar_that_is_not_understood_is_named(make, run):
    Path("a.json").write_text('{"boxes": [[1, 2, 3, 4]]}')
    Path("a.jpg").write_bytes(make.picture())
    assert "a.json, and any others like it: left aside" in run("index", ".").stderr


def test_without_pi_heif_a_heic_names_the_remedy_and_keeps_its_sidecar(run, library, monkeypatch):
    monkeypatch.setitem(sys.modules, "pi_heif", None)
    Image.init()
    monkeypatch.delitem(Image.OPEN, "HEIF", raising=False)
    monkeypatch.setattr(pictures, "_formats", pictures._formats.__wrapped__)
    for name in ("a.heic", "b.heic"):
        Path(name).write_bytes((Path(__file__).parent / "heron.heic").read_bytes())
    Path("b.txt").write_text("A crane")
    assert "Skipped a.heic: HEIC needs the package pi-heif" in run("index", ".").stderr
    assert [photo.text for photo in library] == ["A crane"]
