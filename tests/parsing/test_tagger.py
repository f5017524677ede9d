import pytest
from hypothesis import given
from hypothesis import strategies as st

from marie.errors import MarieError
from marie.parsing.tagging.brill import EDGE, Transformation
from marie.parsing.tagging.tagger import Tagger, describe, shipped_tagger, telling_case


def tagged(line):
    words, tags = zip(*(item.rsplit("/", 1) for item in line.split()), strict=True)
    return list(words), list(tags)


@pytest.mark.parametrize(
    "line",
    [
        "a/DT man/NN rides/VBZ a/DT horse/NN",
        "a/DT dog/NN runs/VBZ",
        "train/NN tracks/NNS",
        "two/CD dogs/NNS play/VBP in/IN snow/NN",
        "a/DT crane/NN lifts/VBZ steel/NN beams/NNS",
        "street/NN signs/NNS on/IN a/DT pole/NN",
        "a/DT woman/NN in/IN a/DT red/JJ dress/NN walks/VBZ her/PRP$ dog/NN",
        "they/PRP want/VBP to/TO park/VB in/IN the/DT park/NN",
    ],
)
def test_captions_are_tagged_as_captions(line):
    words, tags = tagged(line)
    assert shipped_tagger().tag(words) == tags


def test_unknown_words_are_tagged_by_their_spelling():
    words, tags = tagged("the/DT men/NNS are/VBP glorping/VBG 4812/CD snarfles/NNS blurgily/RB")
    assert shipped_tagger().tag(words) == tags


def test_capitals_mark_a_name_unless_every_word_has_them():
    tag = shipped_tagger().tag
    assert tag(["a", "photo", "of", "Zorbley"])[-1] == "NNP"
    sentence = ["the", "boy", "throws", "a", "ball", "over", "fences"]
    assert tag([word.upper() for word in sentence]) == tag([w.title() for w in sentence]) == tag(sentence)


def test_options_are_the_word_lists_probabilities():
    options = shipped_tagger().options("Ride")
    assert {"NN", "VB"} <= options.keys()
    assert sum(options.values()) == pytest.approx(1)
    assert shipped_tagger().options("snarfle") == {}


def test_a_rule_cannot_give_a_word_a_tag_that_it_never_has():
    tagger = Tagger(
        {"to": "TO 1", "hospital": "NN 5", "park": "NN 5 VB 1"},
        [Transformation.parse("NN -> VB if tag[-1]=TO")],
    )
    assert tagger.tag(["to", "park"]) == ["TO", "VB"]
    assert tagger.tag(["to", "hospital"]) == ["TO", "NN"]


def test_rules_read_back_as_they_are_written():
    assert all(Transformation.parse(str(rule)) == rule for rule in shipped_tagger().rules)


@pytest.mark.parametrize(
    "dialect", ["NN -> VB when the sun shines", "NN -> VB if tag[-7]=TO", "pod\tNN many"]
)
def test_a_damaged_dialect_is_refused(dialect):
    with pytest.raises(MarieError):
        shipped_tagger().extended(dialect)


@given(st.lists(st.text(max_size=8), max_size=8))
def test_any_words_get_one_tag_each(words):
    assert len(shipped_tagger().tag(words)) == len(words)


def rule_by_rule(tagger, words):
    """Brill's definition, with no index."""
    described = [describe(word, tagger.counts(word)) for word in telling_case(words)]
    tags = [word.tag for word in described]

    def holds(at, attribute, value):
        if not 0 <= at < len(words):
            return attribute in ("tag", "word") and value == EDGE
        return value == tags[at] if attribute == "tag" else value in described[at].features.get(attribute, ())

    for rule in tagger.rules:
        firing = [
            at
            for at, tag in enumerate(tags)
            if tag == rule.old and all(holds(at + offset, name, value) for name, offset, value in rule.tests)
        ]
        for at in firing:
            tags[at] = rule.new
    return tags


AMBIGUOUS = "a the that to is has man dogs runs play park left saw her up in and , Bell zorbed 12 light"


@given(st.lists(st.sampled_from(AMBIGUOUS.split()), max_size=12))
def test_the_index_agrees_with_applying_each_rule_in_turn(words):
    assert shipped_tagger().tag(words) == rule_by_rule(shipped_tagger(), words)
