"""What a caption only mentions is no exact match, but its names, dates and words can still be found."""

import pytest
from msgspec import msgpack

import marie
from marie.store.encoding import decode_meaning

STORY = "Ines Prado mends a fence. Her uncle, Hugo Varga, was killed in a tractor accident in Lisbon in 1987."


def found(library, query, mode="exact"):
    return {hit.id for hit in library.search(query, mode, limit=None)}


@pytest.mark.parametrize(
    ("query", "shown", "mentioned"),
    [
        ("tractor", "A tractor in a field", STORY),
        ("vehicle", "A tractor in a field", STORY),
        ("yacht", "A yacht at anchor", 'A welder eats his lunch. "One day I will buy a yacht," he says.'),
        ("piano", "A girl at a piano", "A boy sweeps a porch. He hopes to learn the piano next year."),
        (
            "pony",
            "A pony in a yard",
            "The image shows a saddle, suggesting that the owner might keep a pony.",
        ),
        ("brewery", "A brewery by a canal", "Block of flats, formerly a brewery, 1971"),
        ("balloon", "A balloon over a farm", "The estuary at low tide, photographed from a balloon"),
        ("airship", "An airship over a bay", "An airship hangar at dusk"),
        ("horse", "A horse team on a road", "A horse trailer in a lay-by"),
        ("dog", "A dog in a park", "A bench in a dog park"),
    ],
)
def test_a_mention_is_no_exact_match(library_of, query, shown, mentioned):
    assert found(library_of(shown, mentioned), query) == {"0"}


@pytest.mark.parametrize(
    ("query", "text"),
    [
        ("goat", "The animal by the gate appears to be a goat."),
        ("wagon", "Farmhands loaded the wagon with hay, and a boy held the reins."),
        ("canoe", "A lake at dawn. Two men are fishing. A canoe can be seen in the background."),
        ("kettle", "A porter, who had come in after the bell had rung, knelt to fill a kettle."),
        ("aircraft", "Two airmen walk toward a C-130 Hercules"),
        ("frisbee", "A collie leaps to catch a frisbee"),
    ],
)
def test_what_is_pictured_is_found_in_any_tense_or_sentence(library_of, query, text):
    assert found(library_of(text), query) == {"0"}


@pytest.mark.parametrize("query", ["Hugo Varga", "Varga", "Lisbon", "Portugal", "1987"])
def test_names_places_and_dates_are_found_wherever_they_stand(library_of, query):
    assert found(library_of(STORY, "A quiet lane"), query) == {"0"}


def test_a_mentioned_name_is_not_found_by_its_kind(library_of):
    assert found(library_of(STORY, "Rooftops of Lisbon"), "city") == {"1"}


@pytest.mark.parametrize("mode", ["keyword", "best"])
def test_every_word_is_found_in_the_other_modes(library_of, mode):
    assert found(library_of(STORY), "tractor", mode) == {"0"}


@pytest.mark.parametrize("query", ["horse trailer", "dog park", "airship hangar"])
def test_a_compound_finds_itself(library_of, query):
    assert found(library_of(f"A man beside the {query}"), query) == {"0"}


def test_a_mention_triggers_no_exclusion(library_of):
    library = library_of(STORY, "A woman mends a fence beside a tractor")
    assert found(library, "fence without tractor") == found(library, "fence -tractor") == {"0"}


def test_an_empty_search_says_that_the_thing_is_only_mentioned(library_of):
    library = library_of(STORY)
    assert "photo does not show" in " ".join(library.search("vehicles", "exact").notes)
    assert "No caption mentions" in " ".join(library.search("giraffe", "exact").notes)


def test_a_meaning_stored_without_probabilities_is_wholly_pictured():
    nodes, *rest = msgpack.decode(msgpack.encode(marie.parse(STORY).meaning))
    older = decode_meaning(msgpack.encode([[node[:12] for node in nodes], *rest]))
    assert {node.pictured for node in older.nodes} == {1.0}


def test_only_a_particular_site_is_a_heading(library_of):
    library = library_of("A school. A man rows on a river", "Hillside school. A man sweeps a floor")
    assert found(library, "man in school") == {"1"}


def test_a_town_of_the_back_story_is_not_the_setting(library_of):
    library = library_of(
        "A woman sells fish. Her father died in Lisbon.", "A market in Lisbon. A woman sells fish."
    )
    assert found(library, "woman in Lisbon") == {"1"}


def test_only_a_particle_joins_the_next_word_of_a_name(library_of):
    library = library_of("Mr. Paul Du Bois at his desk", "Mr. Carl Green Berg at his desk")
    assert found(library, "DuBois") == {"0"}
    assert "1" not in found(library, "Greenberg")
