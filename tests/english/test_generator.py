"""English from a meaning list."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import marie
from marie.english.generator import english, inflect, noun_or_verb, statement
from marie.english.tables import table
from marie.meaning import Kind, Link, Meaning, Node, Value
from marie.words.lexicon import shipped

LEXICON = shipped()
KINDS = {"": Kind.THING, "v": Kind.EVENT, "a": Kind.QUALITY}


def graph(words, links):
    """A meaning from "man watch/v dog" and "agent 1 0, object 1 2", whatever the parser would say."""
    nodes = []
    for place, item in enumerate(words.split()):
        word, _, kind = item.partition("/")
        nodes.append(Node(KINDS[kind], word, (), 20 * place, 20 * place + 19))
    triples = [link.split() for link in links.split(", ")]
    return Meaning(nodes, [Link(name, int(one), int(other), *word) for name, one, other, *word in triples])


def said(text):
    return english(marie.parse(text).meaning, LEXICON, text)


@pytest.mark.parametrize(
    ("links", "expected"),
    [
        ("in 2 3, with 3 4", "man watching dog in park with telescope"),
        ("in 2 3, with 2 4", "man watching dog in park, with telescope"),
        ("in 2 3, with 1 4", "man watching dog (in park), with telescope"),
        ("in 2 3, with 0 4", "man with telescope, watching dog in park"),
        ("in 1 3, with 3 4", "man watching dog, in park with telescope"),
        ("in 1 3, with 1 4", "man watching dog, in park, with telescope"),
    ],
)
def test_each_attachment_has_its_own_wording(links, expected):
    meaning = graph("man watch/v dog park telescope", f"agent 1 0, object 1 2, {links}")
    assert english(meaning, LEXICON) == expected


@pytest.mark.parametrize(
    ("words", "links", "expected"),
    [
        ("man woman hat", "and 0 1, wears 0 2, wears 1 2", "man and woman wearing hat"),
        ("man woman hat", "and 0 1, wears 1 2", "man and woman (wearing hat)"),
        ("cat dog hen", "or 0 1, or 1 2", "cat, dog or hen"),
        ("girl sing/v dance/v", "agent 1 0, agent 2 0, and 1 2", "girl singing and dancing"),
        ("girl sing/v dance/v", "agent 1 0, agent 2 0, or 1 2", "girl singing or dancing"),
        ("paper mill", "material 1 0 +", "mill made of paper"),
        ("paper mill", "modifier 1 0 +", "paper mill"),
        ("paper mill roof", "material 1 0 +, modifier 2 1 +", "paper mill roof"),
        ("wreck/v car", "object 0 1 +", "wrecked car"),
        ("load/v hay", "object 0 1", "loading hay"),
        ("hay load/v", "object 1 0", "hay loaded"),
        ("boy kick/v ball hard/a", "agent 1 0, object 1 2, property 1 3", "boy hard kicking ball"),
        ("boy put/v hat on/a", "agent 1 0, object 1 2, property 1 3 on", "boy putting on hat"),
        ("boy sleep/v dog bark/v", "agent 1 0, during 1 3, agent 3 2", "boy sleeping while dog is barking"),
        ("boy eat/v walk/v", "agent 1 0, during 1 2, agent 2 0", "boy eating while walking"),
    ],
)
def test_wordings(words, links, expected):
    assert english(graph(words, links), LEXICON) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("A man in a red hat sits on a bench.", "man wearing red hat, sitting on bench"),
        ("The dog chases a man", "dog chasing man"),
        ("The dog is chased by a man", "dog chased by man"),
        ("two geese", "2 geese"),
        ("a beach without a dog", "beach without dog"),
        ("a man is not wearing a helmet", "man not wearing helmet"),
        ("the nurse's cap", "nurse's cap"),
        ("A girl raises her hand", "girl raising the girl's hand"),
        ("a boy tries to catch a ball", "boy trying to catch ball"),
        ("f-18 over chicago", "F-18 over Chicago"),
        ("USS Enterprise at sea", "USS Enterprise at sea"),
        ("a parade on June 3, 1942", "parade on 3 June 1942"),
        ("a pair of dancers", "pair of dancers"),
        ("a group of five men", "group of 5 men"),
        ("her husband", "her husband"),
        ("WORKERS IN A FIELD", "workers in field"),
        ("", ""),
    ],
)
def test_parsed_captions(text, expected):
    assert said(text) == expected


@pytest.mark.parametrize(
    ("form", "pairs"),
    [
        ("plural", "box:boxes lady:ladies knife:knives child:children woman:women sheep:sheep bus:buses"),
        ("plural", "men:men hands:hands lens:lenses glass:glasses roof:roofs body_of_water:bodies_of_water"),
        ("present participle", "sit:sitting read:reading rear:rearing lie:lying see:seeing refit:refitting"),
        ("present participle", "open:opening ride:riding take_off:taking_off ski:skiing"),
        (
            "past participle",
            "hold:held wear:worn carry:carried stop:stopped build:built feed:fed rear:reared",
        ),
        ("past participle", "bend:bent land:landed load:loaded throw:thrown sweep:swept blend:blended"),
    ],
)
def test_inflection(form, pairs):
    expected = dict(pair.replace("_", " ").split(":") for pair in pairs.split())
    assert {lemma: inflect(lemma, form) for lemma in expected} == expected


def test_an_event_is_left_to_its_own_subject():
    meaning = graph("boy jump/v girl watch/v", "agent 1 0, agent 3 2, object 3 0")
    meaning.nodes[1].depth = meaning.nodes[3].depth = 1
    assert english(meaning, LEXICON) == "boy jumping; girl watching the boy"


def test_an_unknown_verb_is_not_inflected_twice():
    assert noun_or_verb(Node(Kind.EVENT, "zorbling", (), 0, 8, guessed=True)) == "zorbling"


def test_a_date_is_said_in_words():
    assert noun_or_verb(Node(Kind.VALUE, "", (), 0, 0, value=Value("date", "1943-07"))) == "July 1943"


def test_links_are_stated_one_at_a_time():
    meaning = graph("dog hold/v wing plane", "agent 1 0, object 1 2, part_of 2 3, in_front_of 1 3")
    meaning.nodes[0].plural = meaning.links[3].negated = True
    assert [statement(link, meaning) for link in meaning.links] == [
        "dogs are holding",
        "wing is held",
        "wing is part of plane",
        "not so: holding in front of plane",
    ]


def test_no_word_of_the_sample_captions_is_lost(sample_captions):
    for caption in sample_captions:
        meaning = marie.parse(caption.text).meaning
        text = re.sub(r"\W", "", english(meaning, LEXICON).lower())
        abbreviations = {link.target for link in meaning.links if link.relation == "written"}
        for number, node in enumerate(meaning.nodes):
            forms = node.word, noun_or_verb(node), noun_or_verb(node, passive=True)
            assert number in abbreviations or any(re.sub(r"\W", "", f.lower()) in text for f in forms), (
                caption
            )


RELATIONS = sorted({key.split()[0] for key in table("relations")} | {"and", "or", "on", "name"})


@settings(max_examples=200)
@given(st.data())
def test_any_graph_is_said_whole_with_its_brackets_paired(data):
    kinds = data.draw(st.lists(st.sampled_from(Kind), min_size=1, max_size=7))
    depths, ends = st.integers(0, 2), st.integers(0, len(kinds) - 1)
    nodes = [
        Node(kind, f"w{'abcdefg'[n]}x", (), n, n + 1, depth=data.draw(depths)) for n, kind in enumerate(kinds)
    ]
    link = st.builds(Link, st.sampled_from(RELATIONS), ends, ends, st.sampled_from(["", "+", "'s"]))
    meaning = Meaning(nodes, data.draw(st.lists(link, max_size=10)))
    text = english(meaning, LEXICON).lower()
    assert all(node.word in text for node in nodes)
    assert text.count("(") == text.count(")")
    assert all(statement(link, meaning) for link in meaning.links)


def test_a_very_long_chain_does_not_exhaust_the_stack():
    meaning = graph("box " * 2000, ", ".join(f"on {n} {n + 1}" for n in range(1999)))
    assert english(meaning, LEXICON).count("box") >= 2000
