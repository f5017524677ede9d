"""The table of what concepts imply is only a quicker way to walk the rules."""

import random

import pytest

from marie.match.concept_graph import implied, implied_table, walked
from marie.words.definitions.statements import read_definitions
from marie.words.lexicon import Lexicon, shipped


def test_the_table_agrees_with_the_rules():
    concepts = random.Random(0).sample(list(implied_table()), 500)
    assert [each for each in concepts if implied(each, shipped()) != walked(each, shipped())] == []


@pytest.mark.parametrize(
    ("statement", "word", "key"),
    [
        ("dog-1: kind of toy-1", "terrier", "c:plaything-1"),
        ("illinois-1: part of canada-1", "chicago", "c:canada-1"),
        ("zorbler: kind of bird-1", "zorbler", "c:animal-1"),
    ],
)
def test_a_librarys_definitions_outweigh_the_table(statement, word, key):
    lexicon = Lexicon(read_definitions(statement, "a test"))
    concept = lexicon.entries(word)[0].senses[0].concept
    assert key in implied(concept, lexicon) - implied(concept, shipped())
