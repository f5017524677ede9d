import pytest
from hypothesis import given
from hypothesis import strategies as st

import marie
from marie.parsing.tokens.sentences import sentences
from marie.words.definitions.statements import read_definitions
from marie.words.lexicon import Lexicon, shipped

FORMS = ("designation", "person", "place", "name")


def names(text, lexicon=None):
    """Each name as written, with its likeliest sense or else its head."""
    tokens = [token for sentence in sentences(text, lexicon or shipped()) for token in sentence.tokens]
    return {t.text: t.senses[0][0] if t.senses else t.head for t in tokens if t.form in FORMS}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("two F 104 jets beside an f/a-18c", {"F 104": "f-104-0", "f/a-18c": "f-18c-0"}),
        ("apollo 15 astronauts", {"apollo 15": "apollo-15-0"}),
        ("Mrs. Okafor weeding beans", {"Mrs. Okafor": "woman-1"}),
        ("Mrs. John Brown at home", {"Mrs. John Brown": "woman-1"}),
        ("a talk by Dr. Amelia Earhart", {"Dr. Amelia Earhart": "woman-1"}),
        ("a model held by H. G. Wells", {"H. G. Wells": "person-1"}),
        ('a suit for Edwin E. "Buzz" Aldrin, Jr.', {'Edwin E. "Buzz" Aldrin, Jr.': "man-1"}),
        ("a rocket built by Wernher von Braun", {"Wernher von Braun": "man-1"}),
        ("a capsule by Maxime A. Faget", {"Maxime A. Faget": "man-1"}),
        ("a jeep carrying Colonel Patton", {"Colonel": "colonel-1", "Patton": "person-1"}),
        ("neil armstrong on a ladder", {"neil armstrong": "man-1"}),
        ("NEIL ARMSTRONG ON A LADDER", {"NEIL ARMSTRONG": "man-1"}),
        ("a statue of Beethoven", {"Beethoven": ""}),
        ("trucks outside the Ford plant", {"Ford": ""}),
        ("Ames Test Pilot", {"Ames": ""}),
        ("ames test pilot", {"ames": ""}),
        ("AMES NEUTRAL BUOYANCY TANK", {"AMES": ""}),
        ("ROTOR TEST WITH BILL MASON", {"BILL MASON": "man-1"}),
        ("GARDEN WITH ROSE BUSH", {}),
        ("Zoomer flies over a field", {}),
        ("two zoomers outside a barn", {}),
        ("Irish-American welder", {}),
        ("a Caterpillar tractor", {"Caterpillar": ""}),
        ("a Caterpillar on a leaf", {}),
        ("a Mustang fighter", {}),
        ("a probe for CAT (Cold Air Tests)", {"CAT": ""}),
        ("a probe for Cold Air Tests (CAT)", {"CAT": ""}),
        ("a CAT (asleep on a rug)", {}),
        ("a poster by the Bureau of Public Roads", {"Bureau of Public Roads": "agency-1"}),
        ("a Monon, Gary and Santa Fe train", {"Monon, Gary and Santa Fe": ""}),
        ("the tail of the Zorbach Lear Jet", {"Lear Jet": "learjet-0"}),
        ("a barn in Tulsa, Okla.", {"Tulsa": "tulsa-1", "Okla.": "oklahoma-1"}),
        ("tulsa ok", {"tulsa": "tulsa-1", "ok": "oklahoma-1"}),
        ("a mill at Gary IN", {"Gary": "gary-1", "IN": "indiana-1"}),
        ("Albany, N. Y.", {"Albany": "albany-1", "N. Y.": "new_york-2"}),
        ("Columbus, Georgia", {"Columbus": "columbus-4", "Georgia": "georgia-1"}),
        ("Moscow, Idaho", {"Moscow": "moscow_idaho-0", "Idaho": "idaho-1"}),
        ("Moscow, Kansas", {"Moscow": "geographical_area-1", "Kansas": "kansas-1"}),
        ("Seattle, Washington", {"Seattle": "seattle-1", "Washington": "washington-2"}),
        ("Washington, D.C.", {"Washington": "washington-1", "D.C.": "district_of_columbia-1"}),
        ("Pie Town, New Mexico", {"Pie Town": "geographical_area-1", "New Mexico": "new_mexico-1"}),
        ("Farmhouse, Nebraska", {"Nebraska": "nebraska-1"}),
        ("a market in turkey", {"turkey": "turkey-2"}),
        ("a hangar at Moffett Field, Calif.", {"Moffett Field": "field", "Calif.": "california-1"}),
        ("boys fishing in Turkey Pond", {"Turkey Pond": "pond"}),
        ("Sawtooth Mountains", {"Sawtooth Mountains": "mountains"}),
        ("workers leaving Bell Helicopter", {"Bell Helicopter": "company-1"}),
        ("tents at Fort Huachuca", {"Fort Huachuca": "garrison-1"}),
        ("sailors aboard the USS Wasp", {"USS Wasp": "warship-1"}),
        ("the choir of St. Anne's Church", {"St. Anne's Church": "church"}),
        ("a bridge of the Baltimore and Ohio Railroad", {"Baltimore and Ohio Railroad": "railroad"}),
    ],
)
def test_names_are_found(text, expected):
    assert names(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "a turkey beside a china bowl in the duck pond",
        "bill and mark the rose bush",
        "a guy with a jack, a frank and a rod",
        "Swept Wing Model In The Test Section",
        "SWEPT WING MODEL IN THE FLOW FIELD",
        "a crane lowers the Main Rotor Hub into the Payload Bay",
        "children playing at the Park",
        "Model in the W.T. Test Section",
        "a man who is ill, in a van or a bus",
    ],
)
def test_common_words_are_left_alone(text):
    assert names(text) == {}


def test_a_town_and_its_state_may_share_a_name():
    (sentence,) = sentences("New York, New York", shipped())
    assert [token.senses[0][0] for token in sentence.tokens if token.form] == ["new_york-1", "new_york-2"]


def test_a_short_title_stands_for_its_noun():
    concepts = [node.concept for node in marie.parse("Capt. Charles Yeager beside a truck").meaning.nodes]
    assert any(shipped().is_a(concept, "military_officer-1") for concept in concepts)


def test_a_librarys_own_place_is_known():
    text = "Goose Hollow: instance of town-1\ngoose_hollow-0: part of oregon-1"
    assert names("a tram in Goose Hollow", Lexicon(read_definitions(text, ""))) == {
        "Goose Hollow": "goose_hollow-0"
    }


PIECES = 'Dr. Mrs. J. A von ( ) " , and of '
PIECES += "Lake Fort Pond Railroad New York Texas CA in F 18 Ann ann Zork ZORK Ann's Jr. Fifth"


@given(st.lists(st.sampled_from(PIECES.split()), max_size=12).map(" ".join))
def test_names_keep_every_word_in_its_place(text):
    tokens = [token for sentence in sentences(text, shipped()) for token in sentence.tokens]
    covered = {at for token in tokens for at in range(token.start, token.end)}
    assert all(at in covered for at, letter in enumerate(text) if letter.isalnum())
    assert all(token.start <= start < end <= token.end for token in tokens for _, start, end in token.names)


CAPTIONS = [
    "Boys fishing in Turkey Pond, near Concord, New Hampshire",
    "Workers leaving the Bell Helicopter plant",
    "A hangar at Moffett Field, Calif.",
    "Col. James H. Doolittle beside a B-25B",
    "Questa, New Mexico. A flock of sheep",
    "A Saturn IB on the launch pad",
    "A UH-1 over a river",
]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("turkey pond", "0"),
        ("pond in new hampshire", "0"),
        ("bird", ""),
        ("bell helicopter", "1"),
        ("helicopter", "6"),
        ("MOFFETT FIELD", "2"),
        ("hangar in california", "2"),
        ("james doolittle", "3"),
        ("colonel doolittle", "3"),
        ("b25 bomber", "3"),
        ("sheep in questa", "4"),
        ("launch vehicle", "5"),
        ("saturn v", ""),
    ],
)
def test_queries_in_any_case_meet_the_names(library_of, query, expected):
    assert "".join(hit.id for hit in library_of(*CAPTIONS).search(query, mode="exact")) == expected


@pytest.mark.parametrize("rank", ["Private", "Major", "General"])
def test_a_rank_before_a_name_is_no_adjective(rank):
    meaning = marie.parse(f"{rank} John Okafor cleans a rifle").meaning
    assert f"{rank.lower()}-1" in [node.concept for node in meaning.nodes]
