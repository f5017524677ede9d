"""What the grammar covers, and the meaning that each construction gives."""

import re
from pathlib import Path

import pytest

import marie
from marie.meaning import Kind, Role

LINES = Path(__file__).with_name("meanings.txt").read_text(encoding="utf-8").splitlines()
CASES = [[part.strip() for part in line.split("|")] for line in LINES if "|" in line]


def links(text):
    meaning = marie.parse(text).meaning
    names = ["~" * node.negated + node.word for node in meaning.nodes]
    return {f"{k.relation}({names[k.source]}, {names[k.target]})" for k in meaning.links if k.weight == 1}


def node(text, word):
    return next(node for node in marie.parse(text).meaning.nodes if node.word == word)


@pytest.mark.parametrize(("text", "expected"), CASES, ids=[text for text, _ in CASES])
def test_links(text, expected):
    found = links(text)
    assert not marie.parse(text).fitted
    for forbidden, link in re.findall(r"(!?)(\w+\(.*?\))", expected):
        assert (link in found) != bool(forbidden), found


def test_the_papers_meaning_list():
    assert sorted(marie.parse("Navy aircraft on runway").meaning) == [
        "a_kind_of(v1, aircraft-1)",
        "a_kind_of(v2, navy-1)",
        "a_kind_of(v3, runway-4)",
        "on(v1, v3)",
        "owner(v1, v2)",
    ]


def test_a_pod_on_a_fighter_is_a_container():
    parser = marie.parsing.parser.shipped_parser()
    assert "container-1" in parser.lexicon.ancestors(node("pod on f-4", "pod").concept)


@pytest.mark.parametrize(
    ("text", "word", "count"),
    [("three goats", "goat", 3), ("a pair of swans", "swan", 2), ("a pair of gloves", "glove", None)],
)
def test_counts(text, word, count):
    assert node(text, word).count == count


def test_an_irregular_plural_has_its_singular_for_a_lemma():
    assert node("men on a raft", "man").plural


def test_an_age_alone_is_a_person():
    child = marie.parse("a 3 year old on a swing").meaning.nodes[0]
    assert (child.kind, child.concept) == (Kind.THING, "person-1")


def test_an_unknown_word_takes_its_kind_from_its_neighbours():
    assert node("a woman wearing a blorvet", "blorvet").concept == "clothing-1"


@pytest.mark.parametrize(("text", "word"), [("blorvet", "blorvet"), ("a man eating a qzx-12", "qzx-12")])
def test_an_unknown_word_is_equipment_by_default(text, word):
    assert node(text, word).guessed
    assert node(text, word).concept == "equipment-1"


def test_a_place_in_a_sentence_of_its_own_holds_for_the_photo():
    text = "Toledo, Ohio. A welder at work"
    assert (node(text, "ohio").role, node(text, "welder").role) == (Role.SETTING, Role.SHOWN)


@pytest.mark.parametrize("opening", ["The image shows", "This black and white photograph depicts"])
def test_what_the_picture_shows_is_the_subject(opening):
    nodes = marie.parse(f"{opening} a dog under a cart. It is barking.").meaning.nodes
    assert [node.word for node in nodes if node.depth == 0] == ["dog"]
    assert "agent(bark, dog)" in links(f"{opening} a dog under a cart. It is barking.")


def test_a_person_who_shows_something_stays_the_subject():
    assert [node("A ranger shows a fossil", word).depth for word in ("ranger", "fossil")] == [0, 1]


def test_a_close_call_keeps_both_attachments(sample_captions):
    meanings = [marie.parse(caption.text).meaning for caption in sample_captions]
    runners_up = [(meaning, link) for meaning in meanings for link in meaning.links if link.weight < 1]
    assert runners_up
    for meaning, link in runners_up:
        chosen = {end for k in meaning.links if k.weight == 1 for end in (k.source, k.target)}
        assert {link.source, link.target} & chosen
