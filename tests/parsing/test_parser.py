"""The parser as a whole: any string, in bounded work, with its other readings on demand."""

import itertools
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import marie
from marie.parsing.chart import chart
from marie.parsing.chart.bans import Ban
from marie.parsing.parser import Parser, shipped_parser
from marie.words.word_classes import word_classes

CONTENT = "dog barn red sailor lifts running painted quickly rope f-18 blorvet code-sl 12ft".split()  # noqa: SIM905
FUNCTION = "the a of in with and or , ; ( ) is not who to while 's that has by".split()  # noqa: SIM905
JUMBLES = st.lists(st.sampled_from(CONTENT + FUNCTION), max_size=30).map(" ".join)


@given(st.text(max_size=120) | JUMBLES)
@settings(max_examples=250)
def test_any_string_parses_with_spans_inside_it(text):
    analysis = marie.parse(text)
    meaning = analysis.meaning
    for part in [*meaning.nodes, *analysis.noun_phrases(), *analysis.noun_phrases(simple=True)]:
        assert 0 <= part.start < part.end <= len(text)
    assert all(
        end in range(len(meaning.nodes)) for link in meaning.links for end in (link.source, link.target)
    )
    assert all(all(triple) for triple in analysis.triples())


@given(JUMBLES)
@settings(max_examples=250)
def test_no_content_word_is_lost(text):
    spans = [range(node.start, node.end) for node in marie.parse(text).meaning.nodes]
    start = 0
    for word in text.split():
        assert word not in CONTENT or any(start in span for span in spans), word
        start += len(word) + 1


def test_a_reading_does_not_depend_on_what_was_parsed_before(sample_captions):
    texts = [caption.text for caption in sample_captions[::3]]
    forwards, backwards = Parser(), Parser()
    meanings = [backwards.parse(text).meaning for text in reversed(texts)]
    assert [forwards.parse(text).meaning for text in texts] == meanings[::-1]


def test_a_score_is_the_sum_of_the_features_that_are_fitted():
    ranker = shipped_parser().chooser.ranker
    for text in ["two dogs and a cat chases a red ball", "the pilot's helmet on the wing of an F-18"]:
        analysis = marie.parse(text)
        total = sum(ranker.total(ranker.features(edge)) for edge in analysis.edges())
        assert analysis.score == pytest.approx(total)


@pytest.mark.parametrize("word", ["dog", "dog near", "red and", "running,"])
def test_work_is_linear_in_length(word):
    words = 130 * len(word.split())
    assert len(marie.parse(f"{word} " * 130).chart()) < 80 * words


def test_when_the_budget_runs_out_the_parse_is_fitted(monkeypatch):
    if chart.__file__.endswith((".so", ".pyd")):
        pytest.skip("a compiled constant cannot be changed")
    monkeypatch.setattr(chart, "EDGES_PER_WORD", 0)
    analysis = marie.parse("a dog on a bench")
    assert analysis.fitted
    assert {node.word for node in analysis.meaning.nodes} >= {"dog", "bench"}


def test_a_fitted_parse_prefers_a_clause_for_its_head_and_keeps_every_piece():
    analysis = marie.parse("an old barn the the a goat chases a boy")
    depths = {node.word: node.depth for node in analysis.meaning.nodes}
    assert analysis.fitted
    assert depths["chase"] < depths["barn"]
    assert {("barn", "is", "old"), ("goat", "chase", "boy")} <= set(analysis.triples())


def test_a_long_sentence_is_parsed_in_fragments():
    text = "The officer, who arrived by jeep, sat down to read a map while the drivers ate their lunch"
    fragments = marie.parse(text).fragments()
    assert len(fragments) > 2
    assert [word for line in fragments for word in line.split() if word[0] != "<"] == text.replace(
        ",", " ,"
    ).split()


def test_noun_phrases():
    text = "The big dog ran from a man in a red hat"
    analysis = marie.parse(text)
    simple = analysis.noun_phrases(simple=True)
    assert [phrase.text for phrase in simple] == ["The big dog", "a man", "a red hat"]
    assert [text[phrase.start : phrase.end] for phrase in simple] == [phrase.text for phrase in simple]
    assert {node.word for node in simple[2].frame.nodes} == {"red", "hat"}
    assert "a man in a red hat" in [phrase.text for phrase in analysis.noun_phrases()]
    assert analysis.skeleton() == "NP1 ran from NP2"


@pytest.mark.parametrize(
    ("text", "triples"),
    [
        (
            "a man in a red hat sits on a bench",
            [("hat", "is", "red"), ("man", "wear", "hat"), ("man", "sit on", "bench")],
        ),
        ("the zebra's tail", [("zebra", "have", "tail")]),
        ("two mugs beneath a shelf", [("mugs", "is", "2"), ("mugs", "under", "shelf")]),
        ("a window on the side of a barn", [("window", "on side of", "barn")]),
        ("a lighthouse", [("lighthouse",)]),
    ],
)
def test_triples(text, triples):
    assert marie.parse(text).triples() == triples


def test_readings_are_distinct_and_start_with_the_best():
    text = "a man watches a crane with a telescope"
    readings = list(itertools.islice(shipped_parser().readings(text), 4))
    assert readings[0].meaning == marie.parse(text).meaning
    assert len({str(reading.meaning) for reading in readings}) == 4
    hosts = {
        reading.meaning.nodes[link.source].word
        for reading in readings
        for link in reading.meaning.links
        if link.relation == "with" and link.weight == 1
    }
    assert hosts >= {"watch", "crane"}


def test_a_reading_keeps_any_ban(sample_captions):
    rng, checked = random.Random(3), 0
    for caption in rng.sample(sample_captions, 25):
        meaning = marie.parse(caption.text).meaning
        node = rng.choice([node for node in meaning.nodes if node.senses])
        for reading in itertools.islice(shipped_parser().readings(caption.text, [Ban.sense(node)]), 2):
            assert (node.start, node.concept) not in {(n.start, n.concept) for n in reading.meaning.nodes}
            checked += 1
    assert checked > 20


@pytest.mark.parametrize(
    ("given", "remedy"), [(None, "Give a string"), ("x " * 10**6, "Shorten it")], ids=["none", "long"]
)
def test_what_cannot_be_parsed_is_refused(given, remedy):
    with pytest.raises(marie.MarieError, match=remedy):
        marie.parse(given)


def test_every_closed_word_has_a_category_that_some_rule_uses():
    grammar = shipped_parser().chooser.grammar
    assert {
        item.category for items in word_classes().closed.values() for item in items
    } <= grammar.lexical.keys()


@pytest.mark.parametrize("text", ["A lynx leaps to catch a grouse", "A boy tries to climb a fence"])
def test_the_beam_costs_no_clause_its_parse(text):
    assert not marie.parse(text).fitted
