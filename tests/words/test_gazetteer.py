import pytest

from marie.errors import MarieError
from marie.words.data import data_sections
from marie.words.lexicon import shipped
from marie.words.names.gazetteer import FAMILY, WOMAN, Gazetteer, gazetteer, place_key
from marie.words.wordnet.reader import wordnet


def around(name):
    """The names of all that the most prominent bearer of a name lies in."""
    found = [gazetteer().bearers(name)[0][0]]
    for place in found:
        found += [whole for whole in shipped().wholes(place) if whole not in found]
    return {spelling for place in found[1:] for spelling in shipped().spellings(place)}


@pytest.mark.parametrize(
    ("name", "inside", "outside"),
    [
        ("Braga", {"Portugal", "Europe"}, {"Spain"}),
        ("Udaipur", {"Rajasthan", "India", "South Asia", "Asia"}, set()),
        ("Kyiv", {"Ukraine"}, {"Soviet Union"}),
        ("Kinshasa", {"Africa"}, {"Central African Republic"}),
        ("Irkutsk", {"Russia", "Asia"}, {"Europe"}),
        ("Smolensk", {"Russia", "Europe"}, {"Asia"}),
        ("Alps", {"Europe"}, {"France", "Italy"}),
        ("Maui", {"Hawaii", "United States"}, set()),
        ("Aroostook County", {"Maine"}, set()),
    ],
)
def test_a_place_lies_in_its_wholes(name, inside, outside):
    assert inside <= around(name)
    assert not outside & around(name)


def test_every_listed_region_is_in_some_country():
    world = data_sections("names/world.txt")
    lines = [line.rpartition(": ")[2] for code, lines in world.items() if len(code) == 2 for line in lines]
    names = [item.partition(" (")[0].split(", ")[0] for line in lines for item in line.split("; ")]
    assert len(names) > 400
    assert [name for name in names if not around(name)] == []


def test_a_town_is_a_concept_but_no_word():
    (town, _), *_ = gazetteer().bearers("Eagle")
    lexicon = shipped()
    assert lexicon.is_instance(town) and lexicon.is_a(town, "municipality-1")
    assert (lexicon.concept(town), lexicon.gloss(town)) == (town, "a place in Idaho")
    assert town not in [sense.concept for entry in lexicon.entries("eagle") for sense in entry.senses]


@pytest.mark.parametrize(
    ("word", "country"), [("Kosovar", "Kosovo"), ("Chinese", "China"), ("French", "France")]
)
def test_a_demonym_pertains_to_its_country(word, country):
    (adjective,) = [entry.senses[0].concept for entry in shipped().entries(word) if entry.pos == "a"]
    place = gazetteer().bearers(country)[0][0]
    assert shipped().pertainyms(adjective) == (place,)
    assert adjective in gazetteer().demonyms(place)


def test_spellings_of_a_name_share_a_key():
    assert len({place_key(name) for name in ("Saint John's", "St. Johns", "st john 's", "ST-JOHNS")}) == 1


def test_personal_names_come_from_many_languages():
    assert all(WOMAN in gazetteer().personal(name) for name in ("ayse", "ngozi", "malgorzata"))
    assert all(FAMILY in gazetteer().personal(name) for name in ("rossi", "tanaka", "fisher"))


def test_a_missing_table_is_reported(tmp_path):
    with pytest.raises(MarieError, match="Install MARIE again"):
        Gazetteer(tmp_path / "gazetteer.db", wordnet())
