from types import SimpleNamespace

import pytest

from marie.display.answer import Tally, chance, doubts, in_brief
from marie.query.results import Count, Results, Summary


@pytest.mark.parametrize(
    ("mode", "exact", "both", "words"),
    [
        ("best", Count(3), Count(14), "3 exact and 11 likely matches"),
        ("best", Count(1), Count(1), "1 exact match"),
        ("likely", Count(0), Count(1), "1 likely match"),
        ("best", Count(0), Count(0), "No exact or likely match"),
        ("np", Count(0), Count(0), "No exact match"),
        ("best", Count(2), Count(402, True), "2 exact and at least 400 likely matches"),
        ("best", Count(0), Count(400, True), "At least 400 likely matches"),
        ("best", Count(1200, True), Count(1200, True), "About 1,200 exact matches (likely ones not counted)"),
        ("exact", Count(1200, True), Count(1200, True), "About 1,200 exact matches"),
    ],
)
def test_the_answer_is_told_without_a_full_count(mode, exact, both, words):
    summary = Summary(count={True: exact}.__getitem__, likely_count={True: both}.__getitem__)
    assert str(Tally.of(Results([], False, "", summary), mode)) == words


def test_a_likely_hit_is_never_called_certain():
    assert [chance(SimpleNamespace(probability=p)) for p in (0.724, 0.999)] == ["72% likely", "99% likely"]


def test_a_brief_reason_keeps_what_is_assumed():
    hit = SimpleNamespace(likely=True, why=['has "a"', "b", "c", "d", 'assumes "e"'], lacks=["no e"])
    assert in_brief(hit) == 'b; c; assumes "e"'
    assert in_brief(SimpleNamespace(likely=True, why=['has "a"'], lacks=["no e"])) == "no e"


def test_a_likely_hit_repeats_no_absence_and_hides_no_contradiction():
    lacks = ["hat is red, not blue", 'has "pier", not beach', "no dog", 'does not say "running"']
    likely, close = (SimpleNamespace(likely=each, why=["a"], lacks=lacks) for each in (True, False))
    assert (doubts(likely), doubts(close)) == (lacks[:1], lacks)
    assert in_brief(likely) == "a; hat is red, not blue"
