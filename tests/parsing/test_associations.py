"""Degrees of association, and their inheritance (MARIE-2, sections 6 and 7)."""

import math
from collections import Counter

import pytest

import marie
from marie.learn.parser.tables import tabulate
from marie.parsing.statistics.associations import SMOOTHING, Associations
from marie.parsing.statistics.counts import Counts
from marie.words.lexicon import shipped

LEXICON = shipped()
F18 = marie.parse("f-18").meaning.nodes[0].concept
AIRCRAFT, BLIMP, DOG, LAND, EAT = "aircraft-1", "airship-1", "dog-1", "land-101", "eat-101"


def learned(pairs):
    """The associations after so many sightings of each agent with each verb, and one of an idle F-18."""
    counts = Counts(senses=Counter({("f-18", F18): 1}))
    for (agent, verb), n in pairs.items():
        counts.pairs["agent", agent, verb] += n
        counts.senses.update({("", agent): n, ("", verb): n})
    model = tabulate(counts, LEXICON, {})
    return Associations(LEXICON, model.concepts, model.pairs, Counts())


def degree(associations, agent, verb):
    return associations.degree("agent", associations.lineage(agent), associations.lineage(verb))


def test_f18_landing_inherits_from_aircraft_landing():
    associations = learned({(AIRCRAFT, LAND): 20, (DOG, EAT): 180})
    expected = 200 * (21 / 201) * (20 / 200)  # all pairs, times the shares of aircraft and of landing
    assert LEXICON.is_a(F18, AIRCRAFT)
    assert degree(associations, F18, LAND) == degree(associations, AIRCRAFT, LAND)
    assert degree(associations, F18, LAND) == pytest.approx(
        math.log((20 + SMOOTHING) / (expected + SMOOTHING))
    )
    assert degree(associations, F18, EAT) < 0 < degree(associations, F18, LAND)
    assert degree(associations, DOG, LAND) < 0


def test_a_pair_with_enough_data_of_its_own_does_not_inherit():
    associations = learned({(AIRCRAFT, LAND): 400, (BLIMP, EAT): 20, (DOG, EAT): 400})
    assert degree(associations, BLIMP, LAND) < 0 < degree(associations, F18, LAND)


def test_a_relation_never_counted_is_neither_for_nor_against():
    associations = learned({(AIRCRAFT, LAND): 20})
    assert associations.degree("under", associations.lineage(F18), associations.lineage(DOG)) == 0
