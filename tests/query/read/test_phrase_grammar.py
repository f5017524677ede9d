"""The notation of lexicon/query/requests.txt."""

import re

import pytest

from marie.query.read.phrase_grammar import PhraseGrammar, Phrases, Word
from marie.words.data import data_lines


@pytest.mark.parametrize(
    ("body", "text", "ends"),
    [
        ("a b | a", "a b c", {1, 2}),
        ("a [b] c", "a c", {2}),
        ("(a | b)* c", "b a c", {3}),
        ("a+", "a a b", {1, 2}),
        ("a+", "b", set()),
        ("a &b", "a b", {1}),
        ("a !b", "a b", set()),
        ("a $", "a b", set()),
        ("{word} {number} $", "a 7", {2}),
        ("<pair> <pair>", "x y x y", {4}),
        (r"\( a (! | ?)", "( a !", {3}),
        ("i'm", "im", {1}),
    ],
)
def test_a_rule_reaches_the_ends_of_its_phrases(body, text, ends):
    words = [Word(key, "number" if key.isdigit() else "noun") for key in text.split()]
    assert Phrases(PhraseGrammar([f"rule = {body}", "pair = x y"]), words).ends("rule", 0) == ends


def test_an_open_bracket_is_refused():
    with pytest.raises(ValueError, match="not closed"):
        PhraseGrammar(["rule = a (b | c"]).rule("rule")


def test_the_grammar_of_requests_is_well_formed():
    lines = [line for _, line in data_lines("query/requests.txt")]
    names = {line.partition(" = ")[0] for line in lines}
    assert set(re.findall(r"<([\w-]+)>", " ".join(lines))) <= names
    assert all(map(PhraseGrammar(lines).rule, names))
