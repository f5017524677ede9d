"""The rule mechanism, and the shipped rules as data."""

import pytest

from marie.errors import MarieError
from marie.match.concept_graph import implications
from marie.match.path_rules import Rules, concept_rules, link_rules, plausible_rules
from marie.words.lexicon import shipped


class Graph:
    def __init__(self, *links):
        self.links = [link.split() for link in links]
        self.labels = frozenset(label for _, label, _ in self.links)
        self.reached = {}

    def follow(self, label, nodes, backward):
        pairs = [(a, b)[:: -1 if backward else 1] for a, name, b in self.links if name == label]
        return {b for a, b in pairs if a in nodes}

    def traits(self, node):
        return frozenset([f"c:{node}"])


def rules(text):
    return Rules((f"line {number}", line.strip()) for number, line in enumerate(text.split(";"), 1))


BUS = Graph("sit agent cat", "sit on roof", "roof part_of cab", "cab part_of bus", "bus part_of roof")


@pytest.mark.parametrize(
    ("path", "reached"),
    [
        ("~agent on", {"roof"}),
        ("~agent on part_of?", {"roof", "cab"}),
        ("~agent on part_of*", {"roof", "cab", "bus"}),
        ("~agent on part_of part_of+", {"roof", "cab", "bus"}),
        ("~agent agent|on", {"cat", "roof"}),
        ("~agent on part_of* {vehicle}", {"bus"}),
        ("~agent on part_of* {!vehicle}", {"roof", "cab"}),
        ("self", {"cat"}),
        ("agent", set()),
    ],
)
def test_a_path_leads_where_its_steps_say(path, reached):
    found = rules(f"[classes]; vehicle = bus; [r]; {path}")
    assert found.reach("r", Graph(*map(" ".join, BUS.links)), "cat") == reached


def test_a_rule_can_be_used_backward_by_another_and_gives_its_reason():
    found = rules("[on]; ~agent on; [under]; under; ~$on : the converse")
    assert found.reason("under", BUS, "roof", "cat") == "the converse"
    assert found.reason("under", BUS, "cat", "roof") is None


def test_a_relation_without_a_rule_takes_the_one_for_all_others():
    assert rules("[otherwise]; ~agent =").reach("on", Graph("sit agent cat", "sit on mat"), "cat") == {"mat"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("on", "line 1: a rule needs"),
        ("[a]; $b", r"line 2: there is no rule \[b\]"),
        ("[a]; {big}", "line 2: there is no class big"),
        ("[a]; on**", "line 2: cannot read the step"),
        ("[a]; $b; [b]; ~$a", "uses itself"),
    ],
)
def test_a_mistake_is_reported_with_its_line(text, message):
    with pytest.raises(MarieError, match=message):
        rules(text).check()


def test_the_shipped_rules_compile_and_name_only_real_concepts():
    link_rules().check()
    plausible_rules().check()
    concept_rules().check()
    named = {trait[2:] for traits in link_rules().classes.values() for trait in traits if trait[0] == "c"}
    named.update(implications(), *implications().values())
    assert {name for name in named if shipped().concept(name) != name} == set()
