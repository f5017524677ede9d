"""The mechanism of inference, and the shipped rules as data."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from marie import MarieError
from marie.match.concept_graph import implications
from marie.match.keys import paraphrases
from marie.match.path_rules import Rules, concept_rules, link_rules
from marie.words.lexicon import shipped


class Graph:
    """Links as (label, source, target). Even nodes have the trait is:even."""

    def __init__(self, *links):
        self.links = links
        self.labels = frozenset(label for label, _, _ in links)
        self.reached = {}

    def follow(self, label, nodes, backward):
        pairs = [(b, a) if backward else (a, b) for each, a, b in self.links if each == label]
        return {far for near, far in pairs if near in nodes}

    def traits(self, node):
        return frozenset([] if node % 2 else ["is:even"])


def rules_of(*lines):
    lines = ["[classes]", "even = is:even", "[otherwise]", "=", *lines]
    return Rules((f"line {number}", line) for number, line in enumerate(lines, -3))


RING = [("a", 0, 1), ("a", 1, 2), ("a", 2, 0), ("b", 1, 3)]


@pytest.mark.parametrize(
    ("path", "reached"),
    [
        ("a", {1}),
        ("~a", {2}),
        ("a b", {3}),
        ("a a|b", {2, 3}),
        ("c? a", {1}),
        ("c a", set()),
        ("self|c", {0}),
        ("a+", {0, 1, 2}),
        ("a* {even}", {0, 2}),
        ("a* {!even} $other", {3}),
    ],
)
def test_a_path_leads_where_its_steps_say(path, reached):
    assert rules_of("[rule]", path, "[other]", "b").reach("rule", Graph(*RING), 0) == reached


steps = st.sampled_from(["a", "~a", "b", "a|~b", "a*", "b+", "b?", "{even}", "$other"])
links = st.lists(st.tuples(st.sampled_from("ab"), st.integers(0, 3), st.integers(0, 3)), max_size=6)


@given(st.lists(steps, min_size=1, max_size=4), links)
def test_a_rule_walked_backward_is_its_converse(path, links):
    rules, graph = rules_of("[rule]", " ".join(path), "[other]", "a ~b"), Graph(*links)
    forward = {(a, b) for a in range(4) for b in rules.reach("rule", graph, a)}
    assert forward == {(a, b) for b in range(4) for a in rules.reach("~rule", graph, b)}


def test_the_reason_is_that_of_the_first_path_that_leads_there():
    rules = rules_of("[rule]", "a  : one step", "a+  : many steps")
    assert [rules.reason("rule", Graph(*RING), 0, end) for end in (1, 2, 3)] == [
        "one step",
        "many steps",
        None,
    ]


@pytest.mark.parametrize(
    ("path", "message"),
    [("$rule", "uses itself"), ("$lost", "no rule"), ("{odd}", "no class"), ("a**", "cannot read")],
)
def test_a_mistake_in_a_rule_is_reported_with_its_line(path, message):
    with pytest.raises(MarieError, match=f"line 2: .*{message}"):
        rules_of("[rule]", path).check()


def test_the_shipped_rules_name_only_concepts_and_words_that_exist():
    link_rules().check()
    concept_rules().check()
    lexicon = shipped()
    traits = {trait for members in link_rules().classes.values() for trait in members}
    concepts = {trait[2:] for trait in traits if trait.startswith("c:")}
    concepts |= {each for premise, conclusions in implications().items() for each in (premise, *conclusions)}
    assert {
        each for each in concepts if not re.search(r"-\d+$", each) or lexicon.concept(each) != each
    } == set()
    words = {word for conclusions in paraphrases().values() for word, _ in conclusions}
    assert {word for word in words if not lexicon.entries(word)} == set()
