"""Lists, headings, frames and exclusions, by what they find and how they are read back."""

import pytest

import marie

CAPTIONS = """
A ferry leaves the quay, Oslo
A ferry at a quay in Dublin, 1974
A ferry in Dublin, 1991
A shepherd dozes. His goat eats thistles
A shepherd with a crook
A pantry with a ladder and a barrel
A ladder in an orchard
A goat butting a sheep
A sheep butting a goat
A purple scarf
A purple coat and a white scarf
A swan with a broken wing. A glider passes
A stone bridge over a canal
An iron bridge over a canal. A stone lies on the bank
A sofa by the window
Dunes at sunrise, with a camel
A donkey in a yard. A beach can be seen on a poster
A museum in winter
A gallery at night
A violin on a chair
A trumpet in its case
Mist in the valley
Frost on a gate
A rear view of a lorry
A lorry by the rear door of a shop
Aerial photograph of a quarry
A kite in the air over a quarry
Kite flying. A quarry
A wooden fence
A wire fence
A red van
A blue van by a red door
A pony on a trailer
A pony beside a trailer
An empty lawn
Anglers on a lawn
The main street of Badger, Iowa
A harbour in Turkey
Two sea lions bask
""".strip().splitlines()


@pytest.fixture(scope="module")
def search(tmp_path_factory):

    with marie.Library(tmp_path_factory.mktemp("readings")) as library:
        library.add(marie.Caption(str(number), text) for number, text in enumerate(CAPTIONS))
        yield lambda query, **options: library.search(query, "exact", None, **options)


def texts(results):
    return sorted(hit.text for hit in results)


@pytest.mark.parametrize(
    ("query", "read_as", "found"),
    [
        ("ferry oslo", "ferry + oslo (a list)", ["A ferry leaves the quay, Oslo"]),
        ("dublin ferry 1970s", "dublin + ferry + 1970s (a list)", ["A ferry at a quay in Dublin, 1974"]),
        ("shepherd thistles", "shepherd + thistles (a list)", ["A shepherd dozes. His goat eats thistles"]),
        (
            "dublin ferry before 1980",
            "dublin + ferry + before 1980 (a list)",
            ["A ferry at a quay in Dublin, 1974"],
        ),
        ("kite flying quarry", "kite + flying + quarry (a list)", ["Kite flying. A quarry"]),
        ("barrel, ladder", "barrel + ladder (a list)", ["A pantry with a ladder and a barrel"]),
        (
            "pantry barrel ladder",
            "pantry + barrel + ladder (a list)",
            ["A pantry with a ladder and a barrel"],
        ),
        ("couch settee window", "couch/settee + window (a list)", ["A sofa by the window"]),
        ("dunes sand camel", "dunes + sand + camel (a list)", ["Dunes at sunrise, with a camel"]),
        ("stone bridge canal", "stone bridge + canal (a list)", ["A stone bridge over a canal"]),
    ],
)
def test_words_side_by_side_are_a_list(search, query, read_as, found):
    results = search(query)
    assert (results.read_as, texts(results)) == (read_as, found)


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("goat butting sheep", ["A goat butting a sheep"]),
        ("purple scarf", ["A purple scarf"]),
        ("stone bridge", ["A stone bridge over a canal"]),
        ("glider wing", []),
        ("spaniel dog", []),
        ("donkeys on a beach", []),
        ("goat butting shepherd", []),
        ("shepherd with a crook, eating", []),
    ],
)
def test_a_clause_a_phrase_or_one_thing_keeps_its_structure(search, query, found):
    results = search(query)
    assert texts(results) == found
    assert "list" not in results.read_as


def test_a_remote_reading_is_offered_but_not_taken_unasked(search):
    [as_list] = search("glider wing").readings
    assert texts(search("glider wing", reading=as_list.key)) == ["A swan with a broken wing. A glider passes"]


def test_a_common_noun_is_taken_as_a_name_only_if_it_has_a_capital_or_is_a_known_one(search):
    assert not search("badger")
    assert (search("Badger").read_as, search("Badger").total) == ("Badger (the name)", 1)
    assert texts(search("turkey")) == ["A harbour in Turkey"]
    assert not search("Lion")


def test_two_nouns_are_one_thing_where_the_library_writes_them_so(library_of):
    apart = "A lamp on a desk by the garden"
    assert texts(library_of(apart, "A garden lamp").search("garden lamp", "exact")) == ["A garden lamp"]
    assert texts(library_of(apart, "A lamp").search("garden lamp", "exact")) == [apart]


def test_a_heading_asks_for_either_of_its_subjects(search):
    results = search("museums and galleries")
    assert texts(results) == ["A gallery at night", "A museum in winter"]
    assert "either" in results.read_as
    assert len(search("violins and trumpets")) == 2
    assert not search("a violin and a trumpet")
    assert texts(search("ladders and barrels")) == ["A pantry with a ladder and a barrel"]


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("misty scenery", ["Mist in the valley"]),
        ("beautiful winter scenes", ["A museum in winter"]),
        ("night views of a gallery", ["A gallery at night"]),
        ("1970s photos of ferries", ["A ferry at a quay in Dublin, 1974"]),
        ("rear view of a lorry", ["A rear view of a lorry"]),
        ("quarries from the air", ["Aerial photograph of a quarry"]),
        ("pictures taken before 1980", ["A ferry at a quay in Dublin, 1974"]),
        ("photos taken between 1980 and 1999", ["A ferry in Dublin, 1991"]),
        ("quays or ferries in Oslo", ["A ferry leaves the quay, Oslo"]),
    ],
)
def test_a_frame_asks_no_more_than_it_means(search, query, found):
    assert texts(search(query)) == found


@pytest.mark.parametrize(
    ("query", "read_as", "found"),
    [
        ("fences, but not wooden ones", "fences, but not wooden ones", ["A wire fence"]),
        ("vans, but not red", "vans, but not red", ["A blue van by a red door"]),
        ("ponies, not on a trailer", "ponies, but not on a trailer", ["A pony beside a trailer"]),
        ("a lawn with nobody on it", "a lawn, but not people", ["An empty lawn"]),
        ("ferries except Oslo and 1974", "ferries, but not Oslo and 1974", ["A ferry in Dublin, 1991"]),
        ("ferries, nothing after 1970", "ferries, but not after 1970", ["A ferry leaves the quay, Oslo"]),
        ("ferries, but not in Dublin", "ferries, but not in Dublin", ["A ferry leaves the quay, Oslo"]),
    ],
)
def test_an_exclusion_is_kept_and_read_back(search, query, read_as, found):
    results = search(query)
    assert (results.read_as, texts(results)) == (read_as, found)


def test_a_query_is_read_back_in_the_user_s_own_words(library_of):
    library = library_of(
        "A mural and some scribbles", "Two geese", "Girls by their bikes. A man rides a mule"
    )
    assert library.search("show me graffiti on walls").read_as == "graffiti on walls"
    assert library.search("graffiti", "exact").notes == ['No caption mentions "graffiti".']
    assert '"geese" answers Birds' in library.search("Birds", "exact")[0].why[0]
    [girls] = library.search("girls riding bikes", limit=1)
    assert 'does not say "riding bikes"' in girls.lacks
