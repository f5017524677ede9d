"""The kernel that walks rules over bit masks, against the plain walk over sets."""

from random import Random

import pytest

from marie.match import programs
from marie.match.link_graph import LinkGraph
from marie.match.path_rules import OTHERWISE, link_rules, plausible_rules

pytestmark = pytest.mark.skipif(programs._walker is None, reason="the kernel is not compiled")


def random_graph(seed):
    """Links with the labels that the rules follow, between entities of the classes that they test."""
    chance, rules = Random(seed), plausible_rules()
    steps = [step for name in rules.paths for route in rules.routes(name) for step in route.steps]
    labels = [move.name for step in steps for move in step.moves if not move.is_rule]
    labels = [label for label in labels if label not in ("self", "anywhere", "setting")]
    traits = [min(rules.classes[name]) for step in steps for name in step.classes]
    entities = sorted(chance.sample([0, 1, 2, 3, 31, 32, 62, 63], chance.randint(2, 6)))
    pairs = {}
    for label in [*chance.choices(labels, k=3 * len(entities)), "aboard"]:
        pairs.setdefault(label, []).append(tuple(chance.choices(entities, k=2)))
    return pairs, {each: frozenset(chance.sample(traits, 30)) for each in entities}, {entities[-1]}


@pytest.mark.parametrize("seed", range(25))
def test_the_kernel_leads_where_the_plain_walk_does(seed):
    pairs, traits, settings = random_graph(seed)
    graph = LinkGraph(pairs, traits, settings)
    for rules in link_rules(), plausible_rules():
        for name in [*rules.paths.keys() - {OTHERWISE}, "~has", "~in", "aboard"]:
            for source in traits:
                reached = {target for target in traits if graph.leads(rules, name, source, target)}
                assert reached == rules.reach(name, graph, source), name


@pytest.mark.parametrize("seed", range(25))
def test_the_related_pairs_are_the_same_without_the_kernel(seed, monkeypatch):
    wanted = [(name,) for name in link_rules().paths] + [("with", "has"), ("owner", "~has", "whole")]
    related = LinkGraph(*random_graph(seed)).related(link_rules(), wanted)
    monkeypatch.setattr(programs, "_walker", None)
    assert related == LinkGraph(*random_graph(seed)).related(link_rules(), wanted) != []
