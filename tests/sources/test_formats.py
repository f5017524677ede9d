"""Formats that are known by their signatures. Each has a small file in samples/."""

import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from marie import limits
from marie.sources.formats.mapping import mapped
from marie.sources.formats.notation import known_formats, read_formats
from marie.sources.formats.tree import tree_of

SAMPLES = Path(__file__).parent / "samples"
CAFE, QUAY, DAY, WEB = "Porters rest outside a café", "The quay", "2004-05-06", "https://example.org/"
PORTERS, FULL = ("Porters",), "/full/full/0/default.jpg"
# For each picture: id, text, title, keywords, date, image.
EXPECTED = {
    "oai-dc.xml": [
        ("oai:quay:1", CAFE, QUAY, ("Porters", "Rest", "Quill, Ada, 1880-1950"), "c. 1925", f"{WEB}1.jpg"),
        ("oai:quay:2", "A dredger", "A dredger", (), None, None),
    ],
    "dspace.xml": [(f"{WEB}handle/1", CAFE, QUAY, (), "1925", None)],
    "mods.xml": [("q1", CAFE, "The quay: noon", PORTERS, "1920-1929", f"{WEB}thumb/1")],
    "marc.xml": [("0041", CAFE, "The quay : noon", ("Porters", "Hull"), "1925", f"{WEB}1.jpg")],
    "ead.xml": [
        ("D/1", CAFE, "The Ada's berth, 1925", PORTERS, "1925", "1.jpg"),
        ("D/2", "Its buckets", "A dredger", (), None, "2a.jpg"),
        ("D/2/2", "A dredger", "A dredger", (), None, "2b.jpg"),
    ],
    "contentdm.xml": [
        (f"{WEB}id/0", CAFE, QUAY, (), "1925", f"{WEB}thumb?a=1&b=0"),
        ("3", "A dredger", "A dredger", (), None, f"{WEB}p1"),
        ("3/2", "Its buckets", "A dredger", (), None, f"{WEB}p2"),
    ],
    "omeka.xml": [("4", CAFE, QUAY, PORTERS, None, f"{WEB}1.jpg")],
    "omeka-classic.json": [(f"{WEB}api/items/4", CAFE, QUAY, PORTERS, "1925", None)],
    "omeka-s.json": [(f"{WEB}api/items/4", CAFE, QUAY, PORTERS, None, f"{WEB}1.jpg")],
    "iiif2.json": [
        ("c1", CAFE, QUAY, (), "1925", f"{WEB}1{FULL}"),
        ("c2", "A dredger", QUAY, (), "1925", f"{WEB}2{FULL}"),
    ],
    "iiif3.json": [
        ("c1", CAFE, "The quay: Noon", (), "1925", f"{WEB}1.jpg"),
        ("c2", "Views of the docks", QUAY, (), "1925", f"{WEB}2.jpg"),
    ],
    "iiif-collection.json": [("m1", CAFE, CAFE, (), None, None)],
    "tropy.json": [
        ("1.jpg", CAFE, QUAY, PORTERS, "1925", "1.jpg"),
        (f"{WEB}2.jpg", "A dredger", QUAY, PORTERS, "1925", f"{WEB}2.jpg"),
    ],
    "loc.json": [("http://www.loc.gov/item/1/", CAFE, QUAY, ("porters",), "1925", f"{WEB}1.jpg")],
    "dpla.json": [("a1", CAFE, QUAY, PORTERS, "c. 1925", f"{WEB}thumb/1")],
    "flickr.json": [("41000001", CAFE, None, ("porters",), DAY, f"{WEB}1.jpg")],
    "flickr-api.json": [
        ("41", CAFE, QUAY, ("porters", "docks"), None, "https://live.staticflickr.com/7/41_ab_b.jpg")
    ],
    "instagram.json": [
        (f"media/{number}.jpg", text, None, (), DAY, f"media/{number}.jpg")
        for number, text in enumerate([CAFE, CAFE, "A dredger"], 1)
    ],
    "instagram-old.json": [
        ("1.jpg", CAFE, None, (), DAY, "1.jpg"),
        ("2.jpg", "A dredger", None, (), DAY, "2.jpg"),
    ],
    "facebook.json": [("1.jpg", CAFE, None, (), DAY, "1.jpg")],
    "facebook-album.json": [("1.jpg", CAFE, None, (), DAY, "1.jpg")],
    "exiftool.json": [("1.jpg", CAFE, None, ("Work", "Porters", "Quill, Ada"), DAY, "1.jpg")],
    "exiftool.csv": [
        ("1.jpg", CAFE, None, ("Porters", "Docks"), DAY, "1.jpg"),
        ("2.jpg", "A dredger", None, (), None, "2.jpg"),
    ],
    "exiftool.xml": [("1.jpg", CAFE, None, ("Porters", "Docks"), None, "1.jpg")],
    "osxphotos.json": [("A-1", CAFE, None, PORTERS, DAY, "1.jpg")],
    "photoprism.yml": [("p007", CAFE, QUAY, ("porters", "docks"), DAY, None)],
}


def sample(name):
    return (SAMPLES / name).read_text(encoding="utf-8")


def parts(result):
    return [(c.id, c.text, c.title, c.keywords, c.date, c.image) for c in result.captions]


@pytest.mark.parametrize("name", sorted(path.name for path in SAMPLES.iterdir()))
def test_each_format_gives_a_caption_for_each_picture(read, name):
    result = read(sample(name), name)
    assert parts(result) == EXPECTED[name]
    assert "read as" in result.told and not result.report.skipped


@pytest.mark.parametrize("name", [name for name in EXPECTED if name.endswith((".json", ".xml"))])
def test_a_format_is_known_whatever_its_name_and_encoding(read, name):
    assert parts(read(sample(name).replace("\n", "\r\n").encode("utf-16"), "export.txt")) == EXPECTED[name]


@pytest.mark.parametrize("name", ["iiif3.json", "tropy.json", "dpla.json", "flickr.json"])
def test_documents_may_be_lines_or_an_array(read, name):
    line = json.dumps(json.loads(sample(name)))
    assert parts(read(f"[{line}]", name)) == EXPECTED[name]
    assert parts(read(f'{{"broken": }}\n{line}\n', name)) == EXPECTED[name]


def test_what_has_no_role_is_kept(read):
    assert read(sample("oai-dc.xml"), "a.xml").captions[0].fields == {
        "place": "Hull",
        "other title": "Le quai",
        "description": "9 x 14 cm.",
    }
    assert read(sample("ead.xml"), "a.xml").captions[0].fields.items() >= {
        "series": ["Dock papers", "Prints"], "box": "4", "place": "Hull"
    }.items()  # fmt: skip
    assert read(sample("iiif2.json"), "a.json").captions[0].fields["rights"] == "Ask first"
    assert (
        read(sample("iiif3.json"), "a.json").captions[0].fields["description of the whole"]
        == "Views of the docks"
    )


def test_flags_choose_among_a_formats_own_names(read):
    result = read(sample("iiif2.json"), "a.json", columns={"title": "rights", "date": ""})
    assert [(c.id, c.title, c.date) for c in result.captions] == [
        ("c1", "Ask first", None),
        ("c2", "Ask first", None),
    ]
    assert read(sample("omeka-s.json"), "a.json", columns={"caption": "o:title"}).texts == [QUAY]
    assert "has no column 'legend'" in read(sample("mods.xml"), "a.xml", columns={"caption": "legend"}).told


def test_a_manifest_may_be_larger_than_any_record(read, monkeypatch):
    monkeypatch.setattr(limits, "ROW_CHARACTERS", 2_000)
    manifest = json.loads(sample("iiif2.json"))
    canvases = manifest["sequences"][0]["canvases"]
    canvases += [{"@id": f"d{n}", "label": "A tug " * (30_000 if n == 7 else 1)} for n in range(300)]
    result = read(json.dumps(manifest, indent=1), "a.json")
    assert len(result.captions) == 301 and "picture 10: it is longer than the limit" in result.told


def test_an_exports_pictures_are_found_from_its_top(read, tmp_path, make):
    for path in ("media/1.jpg", "data-download-1/quay_41000001_o.jpg", "your_instagram_activity/content/x"):
        Path(path).parent.mkdir(parents=True)
        Path(path).write_bytes(make.picture())
    posts = read(sample("instagram.json"), "your_instagram_activity/content/posts_1.json")
    assert Path(posts.captions[0].image) == tmp_path / "work/media/1.jpg"
    assert Path(read(sample("flickr.json"), "photo_1.json").captions[0].image).name == "quay_41000001_o.jpg"


@pytest.mark.parametrize(
    ("name", "record"),
    [
        ("métadonnées.json", {"title": "By the sea", "description": ""}),
        ("metadata(1).json", {"title": "By the sea"}),
        ("album.json", {"title": "By the sea", "description": "Our week", "access": "protected"}),
        ("a.json", {"title": "", "sharedAlbumComments": [{"text": "What a week"}]}),
        ("albums.json", {"albums": [{"title": "By the sea", "photo_count": "2"}]}),
        ("liked_posts.json", {"likes_media_likes": [{"title": "ada", "string_list_data": [{"value": "x"}]}]}),
        ("message_1.json", {"title": "Ada", "participants": [], "messages": [{"sender_name": "Ada"}]}),
    ],
)
def test_albums_and_the_rest_of_an_account_are_no_photos(read, name, record):
    result = read(json.dumps(record), name)
    assert result.captions == [] and "left aside" in result.told and not result.report.failed


def test_mangled_accents_are_repaired_beside_sound_ones(read):
    post = {
        "uri": "1.jpg",
        "title": "Voilà: " + "a café 🌊".encode().decode("latin-1"),
        "creation_timestamp": 1083837600000,
    }
    assert parts(read(json.dumps([post]), "a.json")) == [
        ("1.jpg", "Voilà: a café 🌊", None, (), DAY, "1.jpg")
    ]


def test_manifests_are_found_after_any_number_of_collections(read):
    items = [{"id": f"k{n}", "type": "Collection", "label": {"en": ["More"]}} for n in range(30)]
    items.append({"id": "m", "type": "Manifest", "label": {"gsw": ["Es Schiff"], "en-GB": ["A tug"]}})
    assert read(json.dumps({"type": "Collection", "items": items}), "a.json").texts == ["A tug"]


def test_names_may_be_addresses(read):
    item = {"@type": "Item", "http://purl.org/dc/elements/1.1/title": "A tug", "photo": [{"path": "1.jpg"}]}
    assert read(json.dumps({"@graph": [item]}), "a.json").texts == ["A tug"]


def test_a_collections_own_table_keeps_its_numbers_and_first_pictures(read):
    table = 'Accession Number,Title,Period,Filenames\n1998.04.07,A tug,1920-1929,"Hull, 1.jpg,2.jpg"'
    assert parts(read(table)) == [("1998.04.07", "A tug", "A tug", (), "1920-1929", "Hull, 1.jpg")]


def test_a_described_photo_is_no_album_whatever_its_files_name(read):
    assert read('{"title": "The quay", "description": "A tug"}', "metadata.json").texts == ["A tug"]


def test_a_new_format_is_a_few_lines():
    (format,) = read_formats(
        "[Cards]\njson .\nwhen kind=card\ncaption sides[face=back]/words > wordy\n+shop sold/at"
    )
    sides = [{"face": "front", "words": "A pier"}, {"face": "back", "words": "Wish you were here"}]
    card = tree_of({"kind": "Card", "sides": sides, "sold": {"at": "Hull", "for": 2}})
    assert format.fits(card, "a.json") and not format.fits(tree_of({"kind": "letter"}), "a.json")
    (values,) = mapped(format, card)
    assert (values["caption"], values["shop"], values["sold"]) == ("Wish you were here", "Hull", {"for": 2})


@pytest.mark.parametrize("line", ["titel a", "title a[b", "title a b", "is wet"])
def test_a_mistake_in_the_notation_is_not_passed_over(line):
    with pytest.raises(ValueError, match=r"not|cannot"):
        read_formats(f"[Cards]\n{line}")


NAMES = st.sampled_from(
    ["", "@id", "@value", "@list", "en", "label", "value", "metadata", "items", "title", "photo", "date"]
)
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.sampled_from(["", ":", "@", "Range", "A tug", "1925"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(NAMES, inner, max_size=4),
    max_leaves=12,
)


@given(st.dictionaries(NAMES, VALUES, max_size=5))
@settings(max_examples=60, derandomize=True, deadline=None)
def test_any_record_maps_to_text_and_plain_fields(record):
    for format in known_formats():
        for values in mapped(format, tree_of(record)):
            assert all(isinstance(values[role], str) for role in ("id", "caption", "title", "date", "image"))
            assert json.loads(json.dumps(values)) == values


@pytest.mark.parametrize(
    "document",
    [
        {"photo": {"id": 7, "caption": "A tug", "sets": [{"title": "Boats"}, {"title": "Docks"}]}},
        {"reply": {"record": {"id": 7, "title": "A tug", "comments": [{"text": "Good one"}] * 2}}},
        {"item": {"id": 7, "title": "A tug"}, "suggested": [{"title": "A barge"}, {"title": "A ferry"}]},
        {"id": 7, "scene": "A tug", "tags": [{"title": "boats"}, {"title": "docks"}]},
    ],
)
def test_a_list_within_an_unknown_record_is_not_taken_for_the_records(read, document):
    result = read(json.dumps(document), "a.json")
    assert (result.ids, result.texts) == (["7"], ["A tug"])


def test_an_unknown_record_with_several_pictures_gives_a_caption_for_each(read):
    photos = [{"caption": "A tug", "file": "1.jpg"}, {"caption": "A barge", "file": "2.jpg"}]
    sizes = [{"caption": "A hen", "file": name} for name in ("3.jpg", "3-small.jpg")]
    records = [{"id": 1, "title": "Docks", "photos": photos}, {"id": 2, "title": "Farm", "photos": sizes}]
    assert [(c.id, c.text, c.image) for c in read(json.dumps(records), "a.json").captions] == [
        ("1", "A tug", "1.jpg"),
        ("1/2", "A barge", "2.jpg"),
        ("2", "A hen", "3.jpg"),
    ]
    album = {"id": 1, "description": "In fog", "photos": photos}
    assert read(json.dumps(album), "a.json").texts == ["A tug", "A barge"]
    assert read(json.dumps([album]), "a.json").texts == ["A tug\nIn fog", "A barge\nIn fog"]


def test_the_list_of_records_may_be_named(read):
    document = json.dumps({"photos": [{"title": "A tug"}], "more": {"slides": [{"title": "A barge"}]}})
    assert read(document, "a.json", table="slides").texts == ["A barge"]
    assert "Its lists are: photos, more.slides" in read(document, "a.json", table="prints").told


@pytest.mark.parametrize(
    ("text", "why"), [("a: &x [b]\nc: *x", "aliases"), ("a: b\n c: [", "damaged at line 2")]
)
def test_bad_yaml_is_refused(read, text, why):
    assert why in read(text, "a.yml").told
