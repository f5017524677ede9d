import pytest

import marie
from marie.discovery.places import located_places
from marie.vocabulary import Vocabulary
from marie.words.lexicon import shipped

ADDRESSED = ["A bakery, 4 Elm Street, Zorbury, Adelaide", "A tram in Zorbury, Adelaide, 1950"]


def found(*texts):
    return [str(finding.definition) for finding in located_places(texts, shipped())]


def test_addresses_put_an_unknown_place_in_its_city():
    assert found(*ADDRESSED) == ["Zorbury: instance of geographical_area-1", "zorbury-0: part of adelaide-1"]


def test_addresses_tell_which_town_is_meant():
    assert found("A mill in Northbridge, Massachusetts", "Northbridge, Massachusetts. A dam") == [
        "Northbridge: prefer northbridge_massachusetts-0"
    ]


def test_a_collections_home_tells_which_town_is_meant():
    at_home = [f"Shop {number}, Perth" for number in range(25)]
    assert found(*at_home, "Whalers in Albany") == ["Albany: prefer albany_western_australia-0"]
    assert found(*at_home[:5], "Whalers in Albany") == []


@pytest.mark.parametrize(
    "texts",
    [
        ADDRESSED[:1],
        ["A tram in Zorbury, Adelaide", "A bus in Zorbury, Leeds"],
        ["A sale at Zorbury, Adelaide", "Zorbury, Adelaide"],
        ["A barn in Eagle, Idaho", "A silo in Eagle, Idaho"],
        ["Halima Zorbury, Kenya", "A goat, Halima Zorbury, Kenya"],
    ],
)
def test_too_little_or_a_word_or_a_person_teaches_nothing(texts):
    assert found(*texts) == []


def test_a_library_uses_what_it_learned_until_that_is_removed(tmp_path):
    captions = [marie.Caption(str(n), text) for n, text in enumerate([*ADDRESSED, "A kiosk, Zorbury"])]
    with marie.Library(tmp_path) as library:
        library.add(captions)
        assert [hit.id for hit in library.search("kiosk in Australia", mode="exact")] == ["2"]
        vocabulary = Vocabulary(library.workspace)
        vocabulary.remove(["Zorbury"])
        vocabulary.learn(captions)
        assert library.search("kiosk in Australia", mode="exact").total == 0
