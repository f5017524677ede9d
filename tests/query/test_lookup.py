"""Finding a record by what it is called."""

import pytest

from marie import Caption, Library

pytestmark = pytest.mark.each_store

CAPTIONS = [
    Caption(
        "GN-0317", "A windmill", image="/scans/Box 4/RB_20931.tif", fields={"Remarks": "Taken from a kite"}
    ),
    Caption("see", "A copy of GN-0317"),
    Caption("1931", "A lighthouse", fields={"Accession No.": "1979.3.14"}),
    Caption("1952", "A canal", image="https://example.org/files/old%20lock.jpg?size=2"),
    Caption("dog", "A cat", date="1931", image="summer fete.jpg", fields={"Accession No.": "1979.31.4"}),
]


@pytest.fixture(scope="module")
def shelf(tmp_path_factory):
    with Library(tmp_path_factory.mktemp("lookup")) as library:
        library.add(CAPTIONS)
        yield library


@pytest.mark.parametrize("mode", ["best", "likely", "exact"])
@pytest.mark.parametrize(
    ("query", "id"),
    [
        *((query, "GN-0317") for query in ("GN-0317", "gn0317", "GN 0317", "rb_20931", "RB_20931.JPG")),
        (r"D:\scans\RB_20931.tif", "GN-0317"),
        ("1979.3.14", "1931"),
        ("1952", "1952"),
        ("summer fete.jpg", "dog"),
    ],
)
def test_an_id_accession_number_or_file_name_finds_its_record_first(shelf, query, id, mode):
    results = shelf.search(query, mode)
    assert (results[0].id, results[0].exact, results[0].probability) == (id, True, 1.0)
    assert query in results[0].why[0] and "No caption" not in " ".join(results.notes)
    assert results.total == sum(hit.exact for hit in results)


def test_captions_that_mention_the_id_follow(shelf):
    assert [hit.id for hit in shelf.search("GN-0317", "exact")] == ["GN-0317", "see"]
    assert len(shelf.search("GN-0317", "exact", sort="date")) == 2


def test_a_word_or_a_year_keeps_its_meaning(shelf, found):
    assert (found(shelf, "dog"), found(shelf, "summer fete"), found(shelf, "1931")) == (set(), set(), {"dog"})


def test_filters_hold(shelf):
    assert not list(shelf.search("RB_20931", "exact", since="1900"))


@pytest.mark.parametrize("mode", ["exact", "keyword"])
def test_a_word_that_is_only_in_another_field_is_pointed_to(shelf, mode):
    assert any(note.endswith("remarks:kite") for note in shelf.search("windmill kite", mode).notes)
    assert not any("remarks" in note for note in shelf.search("canal kite", mode).notes)
    assert [hit.id for hit in shelf.search("remarks:kite", "keyword")] == ["GN-0317"]


def test_words_that_are_keywords_of_one_record_match_side_by_side(library_of, found):
    library = library_of(Caption("k", "A view", keywords=("ice", "huts")), "Mud on a road beside a wall")
    assert (found(library, "ice hut"), found(library, "mud wall")) == ({"k"}, set())
