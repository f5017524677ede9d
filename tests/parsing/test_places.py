import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import marie
from marie.meaning import Kind, Role
from marie.parsing.tokens.sentences import sentences
from marie.words.lexicon import shipped

SOMEWHERE = "geographical_area-1"


def places(text):
    """The likeliest sense of each place, in order."""
    tokens = [token for sentence in sentences(text, shipped()) for token in sentence.tokens]
    return [token.senses[0][0] if token.senses else token.head for token in tokens if token.form == "place"]


def settings_of(text):
    nodes = marie.parse(text).meaning.nodes
    return {node.word for node in nodes if node.role == Role.SETTING and node.kind == Kind.THING}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ferry porto", ["porto-1"]),
        ("Stalls in Jodhpur", ["jodhpur_rajasthan-0"]),
        ("a tiled wall in Lisboa", ["lisbon-1"]),
        ("a reef off Hawai\u02bbi", ["hawaii-1"]),
        ("a reef off Hawai'i", ["hawaii-1"]),
        ("a pier in Saint Petersburg, Fla.", ["st._petersburg-1", "florida-1"]),
        ("boats at Cox's Bazar", ["coxs_bazar_bangladesh-0"]),
        ("a clinic in south sudan", ["south_sudan_africa-0"]),
        ("a port in the UAE", ["united_arab_emirates-1"]),
        ("US sailors", ["united_states-1"]),
        ("a bus in Reading", ["reading-6"]),
        ("Markets in Nice", ["nice-1"]),
        ("Eagle, Idaho. A barn", ["eagle_idaho-0", "idaho-1"]),
        ("A BARN IN EAGLE, IDAHO", ["eagle_idaho-0", "idaho-1"]),
        ("Stavanger Norway", ["stavanger-1", "norway-1"]),
        ("jets at Kandahar Airfield", ["kandahar-1", "airfield"]),
        ("shops at Elm and Pine Streets", ["street-1", "street-1"]),
    ],
)
def test_places_are_known_in_any_spelling(text, expected):
    assert places(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "Reading a nice book about an eagle on a mobile",
        "Nice Mobile Phones on Sale in Spring",
        "CHILDREN PLAYING IN BATH",
        "a man in jersey at a reunion",
        "Portrait, Man",
        "a guide shows us round",
        "Florence and Tom at the beach",
        "a bust of King Edward",
    ],
)
def test_words_and_people_are_no_places(text):
    assert places(text) == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a bridge in Perth", ["perth-1"]),
        ("a bridge in Perth, Scotland", ["perth_scotland-0", "scotland-1"]),
        ("a bridge in Perth, WA", ["perth-1", "western_australia-1"]),
        ("a bridge in Tacoma, WA", ["tacoma-1", "washington-2"]),
        ("a fort in Tbilisi, Georgia", ["tbilisi-1", "georgia-3"]),
        ("a quay in Truro, Cornwall", ["truro_england-0", "cornwall-1"]),
        ("a bridge near Boston, seen from Cambridge", ["boston-1", "cambridge-2"]),
        ("flags of Chile, Brazil, Peru", ["chile-1", "brazil-1", "peru-1"]),
        ("a shop in Northbridge", [SOMEWHERE]),
        ("a shop in Northbridge, Perth", [SOMEWHERE, "perth-1"]),
        ("Paris, Idaho. The road into Paris", [SOMEWHERE, "idaho-1", SOMEWHERE]),
    ],
)
def test_the_caption_tells_which_place_is_meant(text, expected):
    assert places(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("A bakery, 12 Elm Street (rear), Wembly Downs, May 1984", {"elm street", "wembly downs"}),
        ("NAIROBI, Kenya (Reuters) -- Vendors count coins", {"nairobi", "kenya"}),
        ("A nurse from Tulsa, Okla., bandages a hand", set()),
        ("Ann Lee of Tulsa, Okla., bandages a hand", set()),
        ("Teams march behind the flags of Chile, Brazil, Peru", set()),
    ],
)
def test_an_address_is_the_setting_and_an_origin_is_not(text, expected):
    assert settings_of(text) == expected


def test_a_sentence_tells_that_its_title_is_a_name():
    meaning = marie.parse("Cypress Swamp. A boardwalk crosses Cypress Swamp").meaning
    assert [node.kind for node in meaning.nodes if node.word == "cypress"] == [Kind.NAME, Kind.NAME]


def test_a_house_number_counts_nothing():
    assert [node.count for node in marie.parse("12 Elm Street").meaning.nodes if node.count] == []


CAPTIONS = [
    "A funicular climbs past tiled houses, Porto",
    "Thrissur, Kerala. Elephants at a temple",
    "A diner in Paris, Texas",
    "A carousel in Paris",
    "Cafe Roma, 8 St. Anne's Tce, Subiaco, 1979",
    "A terrace at St Anne's school",
    "A bank, corner of Elm and Pine Streets",
    "Barges on the Danube",
    "Cranes in the port of Vladivostok",
    "Divers from the United Arab Emirates",
    "Kenyan runners on a track",
]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("Portugal", {0}),
        ("funicular porto", {0}),
        ("Europe", {0, 3, 7}),
        ("Germany", set()),
        ("elephants in India", {1}),
        ("Asia", {1, 8, 9}),
        ("Paris, France", {3}),
        ("USA", {2}),
        ("St Annes Terrace", {4}),
        ("Saint Anne's Terrace", {4}),
        ("cafe in Subiaco", {4}),
        ("Elm Street", {6}),
        ("Pine St", {6}),
        ("trees", set()),
        ("Middle East", {9}),
        ("Emirati divers", {9}),
        ("runners from Kenya", {10}),
        ("Kenya", set()),
        ("Indian temple", {1}),
    ],
)
def test_a_place_is_found_by_what_it_lies_in(library_of, query, expected):
    assert {int(hit.id) for hit in library_of(*CAPTIONS).search(query, mode="exact")} == expected


PIECES = "in , Perth WA Georgia Nice St 's Anne and Streets 12 Street Airport US ( ) -- Zork aged Gen."


@settings(derandomize=True, max_examples=150)
@given(st.lists(st.sampled_from(PIECES.split()), max_size=10).map(" ".join))
def test_a_places_senses_are_probabilities(text):
    for sentence in sentences(text, shipped()):
        for token in sentence.tokens:
            assert 0 <= token.start <= token.end <= len(text)
            assert sum(p for _, p in token.senses) <= 1.02
