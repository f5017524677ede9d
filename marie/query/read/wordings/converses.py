"""Wordings that state the same fact from another side.

plane in the air           plane flying; plane over a place
pilot receiving a medal    a medal is given to a pilot
truck carrying timber      a timber truck
"""

from collections.abc import Iterator

from marie.match.keys import Keys
from marie.match.path_rules import link_rules
from marie.match.query_keys import is_in
from marie.meaning import Kind, Link, Node
from marie.query.read.query_graph import QueryGraph, as_relation


def converses(graph: QueryGraph, keys: Keys) -> Iterator[QueryGraph]:
    """The graph with one of its links said otherwise."""
    for link in graph.links:
        source, target = graph.nodes[link.source], graph.nodes[link.target]
        if link.negated or source.negated or target.negated:
            continue
        is_last = len(graph.touching(link.target)) == 1
        if (
            link.relation == "in"
            and is_last
            and is_in("flier", source, keys)
            and is_in("airborne", target, keys)
        ):
            yield _with(graph, link, "in", any_of("flying", Kind.EVENT, "fly", target))
            yield _with(graph, link, "over", any_of("overflown", Kind.THING, "location", target))
        elif link.relation == "agent" and is_in("receiving", source, keys):
            yield from _as_given(graph, link, keys)
        elif link.relation == "agent" and is_in("carrying", source, keys) and is_in("vehicle", target, keys):
            yield as_relation(graph, link.source, "phrase")


def any_of(name: str, kind: Kind, word: str, place: Node) -> Node:
    """A node for the concepts of a class, in the place of another."""
    senses = tuple((key.removeprefix("c:"), 1.0) for key in sorted(link_rules().classes[name]))
    return Node(kind, word, senses, place.start, place.end, depth=place.depth)


def _with(graph: QueryGraph, link: Link, relation: str, target: Node) -> QueryGraph:
    """The graph with another relation and target for one link."""
    links = [Link(relation, link.source, link.target) if each is link else each for each in graph.links]
    return QueryGraph(graph.nodes | {link.target: target}, links)


def _as_given(graph: QueryGraph, agent: Link, keys: Keys) -> Iterator[QueryGraph]:
    relations = {link.relation for link in graph.leaving(agent.source)}
    if "object" in relations and "from" not in relations:
        given = _with(graph, agent, "recipient", graph.nodes[agent.target])
        verb = any_of("giving", Kind.EVENT, "present", graph.nodes[agent.source])
        yield QueryGraph(given.nodes | {agent.source: verb}, given.links)
