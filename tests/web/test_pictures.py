import io
import os
import struct
from pathlib import Path

import pytest
from PIL import ExifTags, Image

from marie import Caption
from marie.display.thumbnails import thumbnail


def opened(data):
    return Image.open(io.BytesIO(data))


@pytest.mark.parametrize("name", ["a.jpg", "a.png", "a.webp", "a.tif"])
def test_a_thumbnail_is_small_and_upright(client_of, photo, name):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    client = client_of(Caption("7", "a dog", image=photo(name, exif=exif)))
    assert opened(client.get("/thumbnail?id=7").data).size == (320, 480)
    assert opened(client.get("/preview?id=7").data).size == (600, 900)


@pytest.mark.parametrize(
    ("name", "mode", "colour", "grey"),
    [
        ("scan.tif", "I;16", 32768, 128),
        ("print.jpg", "CMYK", (0, 0, 0, 127), 128),
        ("clear.png", "RGBA", (0, 0, 0, 0), 255),
        ("line-art.tif", "1", 0, 0),
        ("palette.gif", "P", (128, 128, 128), 128),
        ("grey.png", "LA", (128, 255), 128),
    ],
)
def test_tones_survive_any_pixel_format(photo, name, mode, colour, grey):
    shown = opened(thumbnail(photo(name, (2400, 100), mode=mode, colour=colour))).getpixel((5, 5))
    assert shown == pytest.approx((grey,) * 3, abs=3)


def test_a_tag_of_the_wrong_type_does_not_hide_a_photo(photo):
    entries = struct.pack("<HHI4sHHI4s", 0x112, 3, 1, b"\6", 0x11A, 2, 3, b"72")
    path = photo(exif=b"Exif\0\0II*\0\x08\0\0\0\2\0" + entries + bytes(4))
    assert opened(thumbnail(path)).size == (320, 480)


def test_a_deep_scan_in_which_zero_is_white_is_no_negative(photo):
    path = Path(photo("a.tif", mode="I;16", colour=0))
    black, white = (struct.pack("<HHIH", 262, 3, 1, zero_is) for zero_is in (1, 0))
    path.write_bytes(path.read_bytes().replace(black, white))
    assert min(opened(thumbnail(str(path))).getpixel((5, 5))) > 250


def test_an_original_from_before_1970_has_a_time_that_windows_can_write(client_of, photo):
    os.utime(path := photo(), (-(10**9), -(10**9)))
    with client_of(Caption("7", "a dog", image=path)).get("/original?id=7") as answer:
        assert answer.last_modified.year == 1970


def test_a_raw_photo_is_shown_by_its_largest_preview(photo, tmp_path):
    header = photo("header.tif", (16, 12), tiffinfo={ExifTags.Base.Orientation: 8})
    small, large = photo("small.jpg", (160, 120)), photo("large.jpg", colour="blue")
    false_start = b"\xff\xd8\xff\xdb sensor data"
    raw = tmp_path / "a.NEF"
    raw.write_bytes(false_start.join(Path(part).read_bytes() for part in (header, large, small)))
    shown = opened(thumbnail(str(raw)))
    assert shown.size == (320, 480) and shown.getpixel((5, 5))[2] > 200
    for damaged in b"", false_start:
        raw.write_bytes(damaged)
        assert thumbnail(str(raw)) is None


def test_a_thumbnail_is_made_once_and_again_after_an_edit(client_of, photo, monkeypatch):
    path = photo()
    client = client_of(Caption("7", "a dog", image=path))
    first = client.get("/thumbnail?id=7")
    unchanged = {"If-None-Match": first.headers["ETag"]}
    with monkeypatch.context() as patch:
        patch.delattr("PIL.Image.open")
        assert client.get("/thumbnail?id=7", headers=unchanged).status_code == 304
    before = os.stat(path)
    os.utime(photo(colour="blue"), ns=(before.st_atime_ns, before.st_mtime_ns))
    assert opened(client.get("/thumbnail?id=7", headers=unchanged).data).getpixel((5, 5))[2] > 200


def test_a_cache_that_cannot_be_written_costs_no_picture(photo, monkeypatch):
    monkeypatch.setenv("MARIE_CACHE", photo("a-file.jpg"))
    assert opened(thumbnail(photo())).size == (480, 320)


def test_what_is_no_picture_gets_a_placeholder_and_is_never_served(client_of, photo, tmp_path):
    for name in "secret.txt", "secret.jpg":
        (tmp_path / name).write_text("the secret")
    (tmp_path / "cut.png").write_bytes(Path(photo("whole.png")).read_bytes()[:200])
    os.mkfifo(tmp_path / "pipe.jpg")
    names = "secret.txt", "secret.jpg", "cut.png", "pipe.jpg", "missing.jpg", "", "n" * 5000, "a\0.jpg"
    client = client_of(
        *(Caption(str(n), "a dog", image=f"{tmp_path}/{name}") for n, name in enumerate(names))
    )
    for number in range(len(names)):
        with client.get(f"/thumbnail?id={number}") as answer:
            assert answer.mimetype == "image/svg+xml"
        assert client.get(f"/original?id={number}").status_code == 404


def test_a_picture_is_served_by_its_record_and_never_by_its_path(client_of, photo):
    mine, other = photo("mine.jpg"), photo("other.jpg")
    client = client_of(Caption("7", "a dog", image=mine))
    with client.get("/original?id=7") as answer:
        assert answer.data == Path(mine).read_bytes()
    for path in f"/original?id={other}", f"/thumbnail?id={mine}", f"/static/../../../..{other}":
        assert client.get(path).status_code == 404
