"""A query is parsed with its own priors, and by how the library uses its words."""

import pytest

from marie.meaning import Kind
from marie.parsing.parser import shipped_parser
from marie.query.read.usage import part_of_speech_scores, truecased

pytestmark = pytest.mark.each_store


def verbs(text):
    return [n.word for n in shipped_parser().for_queries.parse(text).meaning.nodes if n.kind == Kind.EVENT]


def found(library, query):
    return sorted(hit.id for hit in library.search(query, mode="exact", limit=None))


@pytest.mark.parametrize(
    "query", ["monastery ruins", "Belgian troops in Chad", "pigeon races", "sails", "glacier remains", "hose"]
)
def test_a_query_is_usually_a_noun_phrase(query):
    assert verbs(query) == []


@pytest.mark.parametrize(
    ("query", "verb"),
    [("trawler towing dinghy", "tow"), ("nun painting", "paint"), ("a heron catches an eel", "catch")],
)
def test_a_query_may_still_have_a_verb(query, verb):
    assert verbs(query) == [verb]


def test_a_lone_noun_does_not_fall_back_on_a_verb(library_of):
    library = library_of(*[f"A {who} dove into the quarry." for who in ("boy", "girl", "swimmer", "man")])
    assert found(library, "dove") == []
    assert len(found(library, "diving")) == 4


def test_a_lone_adjective_falls_back_on_its_noun(library_of):
    assert found(library_of("A boy peels an orange."), "orange") == ["0"]


def test_the_librarys_usual_part_of_speech_is_favoured(library_of):
    choices = shipped_parser().for_queries.chooser.choices("stamps", "NNS")
    nouns = library_of("An album of stamps", "Two stamps on an envelope").workspace.snapshot()
    acts = library_of("A clerk stamps a passport", "A horse stamps its hoof").workspace.snapshot()
    for snapshot, usual, other in ((nouns, Kind.THING, Kind.EVENT), (acts, Kind.EVENT, Kind.THING)):
        scores = part_of_speech_scores("stamps", choices, snapshot)
        assert scores[usual] == 0 > scores[other]


def test_the_librarys_names_get_their_capitals(library_of):
    snapshot = library_of(
        "A canoe on Otter Creek at dawn", "A stone bridge over a creek"
    ).workspace.snapshot()
    assert truecased("canoe on otter creek", snapshot) == "canoe on Otter Creek"
    assert truecased("stone bridge", snapshot) == "stone bridge"
