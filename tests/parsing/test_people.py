import pytest

import marie
from marie.parsing.tokens.sentences import sentences
from marie.words.lexicon import shipped


def people(text):
    """The words of each person's name."""
    tokens = [token for sentence in sentences(text, shipped()) for token in sentence.tokens]
    return [" ".join(word for word, _, _ in token.names) for token in tokens if token.form == "person"]


@pytest.mark.parametrize("case", [str, str.lower, str.upper, str.title])
@pytest.mark.parametrize("name", ["Carmen Fox", "Halima Abdi", "Peter Baker"])
def test_a_name_is_read_in_any_letter_case(name, case):
    assert people(case(f"{name} waits for the ferry")) == [name.lower()]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Oyelaran, Kit", ["kit oyelaran"]),
        ("Smith, John A., 1901-1965", ["john a smith"]),
        ("Lt. Col. Hawk Lindqvist salutes", ["hawk lindqvist"]),
        ("General Bill Irish", ["bill irish"]),
        ("a talk by Mohammed bin Salman", ["mohammed bin salman"]),
        ("a lab of George Washington Carver", ["george washington carver"]),
        ("Fox Wins Prize. A judge greets Carmen Fox", ["fox", "carmen fox"]),
        ("Fox Cubs. A photo by the warden Carmen Fox", ["carmen fox"]),
        ("a queue at the General Post Office", []),
        ("Amina carries water", ["amina"]),
        ("Anna Swimming At The Lido", ["anna"]),
        ("a team at the U.S. Olympic Stadium", []),
        ("the band of Roosevelt High", []),
        ("roofs lost to Hurricane Katrina", []),
        ("Private Rose Garden", []),
        ("a Lady Slipper in bloom", []),
        ("Reading, Writing", []),
    ],
)
def test_people_are_told_from_things(text, expected):
    assert people(text) == expected


def test_an_age_leaves_the_sentence_whole():
    analysis = marie.parse("Halima Abdi, 34, lifts a bucket")
    assert not analysis.fitted
    assert "measure" in {link.relation for link in analysis.meaning.links}


CAPTIONS = [
    "Ines Duarte, 91, shells peas",
    "Tariq, 6, flies a kite",
    "Tariq Malik, 46, flies a kite",
    "A baker with her daughter, aged 14",
    "Ana Fisher at a desk. Fisher is a nurse",
    "Maj. Gen. Paul T. Irish Jr. boards a bus",
    "Tech. Sgt. Dana Wolf and Airman 1st Class Lee Crane load a truck",
    "Oyelaran, Kit",
    "Paul Adams talks with an Irish general",
    "Platform, 8, and the clock",
    "Cardinal Bertone blesses a boat",
]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("elderly woman shelling peas", {0}),
        ("boy flying a kite", {1}),
        ("man flying a kite", {2}),
        ("6 year old", {1}),
        ("children", {1, 3}),
        ("teenager", {3}),
        ("nurse at a desk", {4}),
        ("fisherman", set()),
        ("animals", set()),
        ("General Paul Irish", {5}),
        ("major general paul irish", {5}),
        ("Paul Irish", {5}),
        ("Technical Sergeant Dana Wolf", {6}),
        ("Sgt. Wolf", {6}),
        ("Sgt. Crane", set()),
        ("Kit Oyelaran", {7}),
        ("Duarte, Ines", {0}),
    ],
)
def test_a_person_is_found_by_name_title_and_age(library_of, query, expected):
    assert {int(hit.id) for hit in library_of(*CAPTIONS).search(query, mode="exact")} == expected
