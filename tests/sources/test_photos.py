"""Captions in photos and their sidecars."""

import io
import json
import os
import random
import struct
import zlib
from pathlib import Path

import pytest
from PIL import Image, PngImagePlugin, features

from marie import MarieError
from marie.sources.common.boilerplate import is_real
from marie.sources.common.options import Options
from marie.sources.common.pictures import open_picture
from marie.sources.photos.photos import read_photo
from marie.sources.photos.sidecars import Neighbours


def photo(content, name="a.jpg", **options):
    Path(name).write_bytes(content)
    return read_photo(name, Neighbours(os.listdir()).sidecars(name), Options(**options))


def test_the_first_real_caption_wins(make):
    files = {
        "a.jpg.xmp": make.xmp("full name"),
        "a.XMP": make.xmp("short name"),
        "a.jpg.json": b'{"description": "takeout"}',
        "a.txt": "text\r\n".encode("utf-16"),
    }
    for name, content in files.items():
        Path(name).write_bytes(content)
    order = ["full name", "short name", "takeout", "text", "xmp", "iptc", "exif", "windows", "comment", ""]
    for step, expected in enumerate(order):
        text = {name: name if name in order[step:] else "SONY DSC" for name in order}
        exif = make.exif(text["exif"], text["windows"], b"ASCII\0\0\0" + text["comment"].encode())
        content = make.picture(
            xmp=make.xmp(text["xmp"]), iptc=make.iptc((120, text["iptc"].encode())), exif=exif
        )
        assert photo(content).caption.text == expected
        if step < len(files):
            os.remove(list(files)[step])


def png_with(make, kind, data):
    """With the chunk after the picture, where some programs put it."""
    png, chunk = make.picture("PNG"), kind + data
    return png[:-12] + struct.pack(">I", len(data)) + chunk + struct.pack(">I", zlib.crc32(chunk)) + png[-12:]


def test_every_container(make):
    xmp, exif, iptc = make.xmp("A héron"), make.exif("A héron".encode()), make.iptc((120, b"A h\xe9ron"))
    (texts := PngImagePlugin.PngInfo()).add_itxt("XML:com.adobe.xmp", xmp.decode(), zip=True)
    profile = zlib.compress(f"\niptc\n{len(iptc)}\n{iptc.hex()}\n".encode())
    tiff = make.picture("TIFF", tiffinfo={33723: iptc})
    pictures = [
        make.picture("PNG", pnginfo=texts),
        make.picture("PNG", exif=exif),
        png_with(make, b"zTXt", b"Raw profile type iptc\0\0" + profile),
        make.picture("WEBP", xmp=xmp),
        make.picture("WEBP", exif=exif),
        make.picture("TIFF", tiffinfo={700: xmp}),
        make.picture("TIFF", tiffinfo={700: xmp}, big_tiff=True),
        tiff,
        b"IIRO" + tiff[4:],  # a RAW format's own magic number
        (Path(__file__).parent / "heron.heic").read_bytes(),
        *([make.picture("AVIF", exif=exif)] if "avif" in features.get_supported_modules() else []),
    ]
    assert [photo(content).caption.text for content in pictures] == ["A héron"] * len(pictures)


def test_english_comes_first_then_the_default(make):
    def text(**languages):
        return photo(
            make.picture(xmp=make.xmp({k.replace("_", "-"): v for k, v in languages.items()}))
        ).caption.text

    assert text(x_default="Ein Boot", fr="Un bateau", en_GB="A boat") == "A boat"
    assert text(fr="Un bateau", x_default="Ein Boot", en=" ") == "Ein Boot"


@pytest.mark.parametrize(("saved", "flag"), [("utf-8", None), ("cp1252", None), ("mac_roman", "mac_roman")])
def test_iptc_encodings(make, saved, flag):
    content = make.picture(iptc=make.iptc((120, "A “café”\rat noon".encode(saved))))
    assert photo(content, iptc_encoding=flag).caption.text == "A “café”\nat noon"


@pytest.mark.parametrize(
    ("label", "encoding"),
    [(b"UNICODE\0", "utf-16-le"), (b"UNICODE\0", "utf-16-be"), (b"UNICODE\0", "utf-16"), (bytes(8), "utf-8")],
)
@pytest.mark.parametrize("text", ["A fjörd", "Старая площадь"])
def test_user_comment_encodings(make, label, encoding, text):
    assert photo(make.picture(exif=make.exif(comment=label + text.encode(encoding)))).caption.text == text


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1253"])
def test_a_sidecar_is_read_in_the_encoding_that_it_declares(make, encoding):
    text = f'<?xml version="1.0" encoding="{encoding}"?>' + make.xmp("Αθήνα").decode()
    Path("a.xmp").write_bytes(text.encode(encoding))
    assert photo(make.picture()).caption.text == "Αθήνα"


def test_title_date_keywords_and_place(make):
    bag = "<lr:hierarchicalSubject><rdf:Bag><rdf:li>Birds|Heron</rdf:li></rdf:Bag></lr:hierarchicalSubject>"
    xmp = make.xmp("A heron", bag, 'photoshop:City="Bath"')
    iptc = make.iptc((5, b"IMG_0042"), (105, b"Fishing"), (55, b"00000000"))
    caption = photo(make.picture(xmp=xmp, iptc=iptc, exif=make.exif(taken="1999:12:06 16:38:40"))).caption
    assert (caption.title, caption.date, caption.keywords) == ("Fishing", "1999-12-06", ("Birds", "Heron"))
    assert caption.fields == {
        "city": "Bath",
        "date as written": "1999:12:06 16:38:40",
        "caption from": "XMP dc:description",
    }


@pytest.mark.parametrize(
    "text",
    [
        *("   ", "000123", "KONICA MINOLTA DIGITAL CAMERA", "SAMSUNG CSC", "DCIM\\101MEDIA\\DJI_0007.JPG"),
        *("IMG_2041", "Created with GIMP", "Processed with VSCO with c1 preset", "default", "oznor"),
        *("AE: 12 AF: 3 WB: 410 G: 77 end", "filter: 0; mode: auto; hdr: off;", "\x01\x02a\x03", "Boxflex 2"),
    ],
)
def test_boilerplate_is_no_caption(text):
    assert not is_real(text, {"boxflex 2"})


@pytest.mark.parametrize(
    "text",
    [
        *("Dog", "P-51", "A digital camera", "Woman holding digital camera", "Sony headquarters"),
        *("Made with love", "Screenshot of a map", "Trains at 9:15, 10:15, 11:15 and 12:15", "山" * 60),
    ],
)
def test_captions_that_resemble_boilerplate_are_kept(text):
    assert is_real(text)


@pytest.mark.parametrize(
    ("name", "sidecar"),
    [
        ("a.jpg", "a.jpg.supplemental-metadata.json"),
        ("a.jpg", "a.json"),
        ("a(2).jpg", "a.jpg(2).json"),
        ("a(2).jpg", "a(2).jpg.json"),
        ("a-edited.jpg", "a.jpg.json"),
        ("a" * 36 + "(1).jpg", "a" * 36 + ".jpg.suppl(1).json"),
        ("a" * 47 + ".jpg", "a" * 46 + ".json"),
    ],
)
def test_takeout_names(make, name, sidecar):
    Path(sidecar).write_text(json.dumps({"description": "Gulls", "photoTakenTime": {"timestamp": "86400"}}))
    caption = photo(make.picture(), name).caption
    assert (caption.text, caption.date) == ("Gulls", "1970-01-02")


def test_a_numbered_photo_does_not_take_its_twins_sidecar():
    assert Neighbours(["a.jpg.json", "a.jpg(2).json"]).sidecars("a(1).jpg") == []


@pytest.mark.parametrize(
    ("content", "why"),
    [
        (b"<a>" * 500, "nested deeper"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><a/>', "entities"),
        (b"<a><b>", "damaged"),
    ],
    ids=range(3),
)
def test_a_bad_sidecar_is_reported_and_the_next_caption_used(make, content, why):
    Path("a.xmp").write_bytes(content)
    found = photo(make.picture(xmp=make.xmp("A heron")))
    assert found.caption.text == "A heron"
    assert found.faults[0][0] == "a.xmp" and why in found.faults[0][1]


@pytest.mark.filterwarnings("ignore:Image size")
def test_a_picture_past_the_limits_is_refused(make):
    png = make.picture("PNG")
    header = b"IHDR" + struct.pack(">II", 20_000, 20_000) + png[24:29]
    with pytest.raises(MarieError, match="more pixels"):
        photo(png[:12] + header + struct.pack(">I", zlib.crc32(header)) + png[33:], "a.png")
    with pytest.raises(MarieError, match="more pixels"), open_picture("a.png"):
        pass
    with pytest.raises(MarieError, match="metadata is larger"):
        photo(png_with(make, b"zTXt", b"Description\0\0" + zlib.compress(bytes(17_000_000))))


def test_a_jpeg_that_is_cut_short_keeps_its_caption(make):
    content = make.picture(xmp=make.xmp("A heron"))
    assert not photo(content).cut_short and not photo(content + b"a video").cut_short
    assert photo(content[:-4]).cut_short and photo(content[:-4]).caption.text == "A heron"


@pytest.mark.parametrize("format", ["JPEG", "PNG", "WEBP", "TIFF"])
def test_damage_anywhere_is_a_clear_error_or_harmless(make, format):
    sound = make.picture(format, xmp=make.xmp("A heron"), exif=make.exif("A weir", "A mill"))
    chance, refused = random.Random(format), 0
    for _ in range(200):
        content = bytearray(sound[: chance.choice([len(sound), chance.randrange(1, len(sound))])])
        for _ in range(4):
            content[chance.randrange(len(content))] = chance.choice([0, 255, chance.randrange(256)])
        try:
            photo(content)
        except MarieError:
            refused += 1
    assert 0 < refused < 200


def test_a_raw_file_shows_its_largest_preview(make):
    raw = make.picture("TIFF", tiffinfo={274: 6}) + make.picture(size=(40, 30)) + make.picture()
    Path("a.nef").write_bytes(raw)
    with open_picture("a.nef") as picture:
        assert (picture.size, picture.getexif()[274]) == ((40, 30), 6)


def test_only_photo_formats_are_opened():
    Image.new("RGB", (2, 2)).save(file := io.BytesIO(), "EPS")
    Path("a.jpg").write_bytes(file.getvalue())
    with pytest.raises(MarieError, match="not a picture"), open_picture("a.jpg"):
        pass
