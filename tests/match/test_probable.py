import pytest

from marie.match.keys import keys_of
from marie.match.probable import probability, probable_traits
from marie.meaning import Kind, Node
from marie.words.lexicon import shipped

KEYS = keys_of(shipped())


def node(word, senses):
    return Node(Kind.THING, word, tuple(senses.items()), 0, len(word))


def test_a_runner_up_offers_its_word_and_not_its_kinds():
    traits = probable_traits(node("crane", {"crane-4": 0.7, "crane-5": 0.25}), KEYS)
    assert {"c:device-1", "l:crane:thing", "l:crane:animal"} <= traits
    assert "c:bird-1" not in traits


def test_senses_pool_their_probability_in_what_they_share():
    bike = node("bike", {"bicycle-1": 0.35, "motorcycle-1": 0.3})
    traits = probable_traits(bike, KEYS)
    assert "c:vehicle-1" in traits
    assert traits.isdisjoint({"c:bicycle-1", "c:motorcycle-1"})
    assert probability(bike, frozenset(["c:vehicle-1"]), KEYS) == pytest.approx(0.65)
    assert probability(bike, frozenset(["c:motorcycle-1"]), KEYS) == pytest.approx(0.3)


def test_a_word_with_no_probable_sense_is_found_only_as_itself(library_of):
    library = library_of("a vintage typewriter", "a glass of claret")
    assert [hit.text for hit in library.search("wine", mode="exact")] == ["a glass of claret"]
    assert "l:vintage:plant" in probable_traits(node("vintage", {"vintage-1": 0.2}), KEYS)


@pytest.mark.parametrize(
    ("query", "shows", "does_not"),
    [
        ("aircraft", "a fighter outside a hangar", "a guerrilla fighter with a rifle guards a village"),
        ("animals", "a seal asleep on an ice floe", "a wax seal on an old document"),
        ("weapons", "a soldier carries a shell to the howitzer", "a child finds a shell in the surf"),
        ("vehicles", "a tank fires at the enemy", "a tank full of diesel fuel"),
        ("buildings", "smoke above a cement plant", "a plant with yellow blossoms"),
    ],
)
def test_a_broad_query_passes_over_the_other_sense(library_of, query, shows, does_not):
    found = [hit.text for hit in library_of(shows, does_not).search(query, mode="exact")]
    assert shows in found
    assert does_not not in found


def test_a_probable_sense_counts_though_it_comes_after_an_implausible_one():
    traits = probable_traits(node("crane", {"crane-4": 0.5, "crane-1": 0.02, "crane-5": 0.45}), KEYS)
    assert {"c:device-1", "c:bird-1"} <= traits
