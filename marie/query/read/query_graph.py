"""A query's meaning on its way to a pattern: what is idle dropped, denials and choices taken apart."""

from collections.abc import Iterator, Set

from msgspec import Struct
from msgspec.structs import replace

from marie.meaning import Kind, Link, Meaning, Node
from marie.words.query_words import light_verbs, query_words


class QueryGraph(Struct, frozen=True):
    """Some of a meaning's nodes, under their own numbers, and the links among them."""

    nodes: dict[int, Node]
    links: list[Link]

    def only(self, kept: Set[int]) -> "QueryGraph":
        """The part made of these nodes."""
        links = [link for link in self.links if link.source in kept and link.target in kept]
        return QueryGraph({number: node for number, node in self.nodes.items() if number in kept}, links)

    def without(self, dropped: Set[int]) -> "QueryGraph":
        """All but these nodes."""
        return self.only(self.nodes.keys() - dropped)

    def leaving(self, number: int) -> list[Link]:
        """The links from a node."""
        return [link for link in self.links if link.source == number]

    def touching(self, number: int) -> list[Link]:
        """The links from and to a node."""
        return [link for link in self.links if number in (link.source, link.target)]

    def connected(self, start: Set[int]) -> set[int]:
        """The nodes that links in either direction join to these."""
        found = set(start)
        while fresh := {end for link in self.links if _ends(link) & found for end in _ends(link)} - found:
            found |= fresh
        return found


def is_cue(node: Node) -> bool:
    """Whether the word was only put in to help the parser, and so takes up none of the user's text."""
    return node.start == node.end


def _ends(link: Link) -> set[int]:
    return {link.source, link.target}


def query_graph(meaning: Meaning) -> QueryGraph:
    """What the best reading asks for."""
    nodes = dict(enumerate(meaning.nodes))
    graph = QueryGraph(nodes, [link for link in meaning.links if link.weight == 1])
    idle = {number for number in nodes if _is_idle(graph, number)}
    graph = QueryGraph(nodes, [link for link in graph.links if _is_asked(link, nodes)]).without(idle)
    for number, node in list(graph.nodes.items()):
        if node.kind == Kind.EVENT and (relation := light_verbs().get(node.word)):
            graph = as_relation(graph, number, relation)
        elif node.word in query_words("colouring"):
            graph = _as_colour(graph, number)
    return _with_shared_phrases(_without_possessives(graph))


def _is_asked(link: Link, nodes: dict[int, Node]) -> bool:
    """A conjunction, or the order of two events, asks no more than that both be there."""
    between_events = nodes[link.source].kind == nodes[link.target].kind == Kind.EVENT
    return link.relation == "or" or not (link.relation == "and" or between_events)


def _is_idle(graph: QueryGraph, number: int) -> bool:
    node, links = graph.nodes[number], graph.touching(number)
    relations = {link.relation for link in links}
    if node.kind == Kind.NAME:
        return relations == {"written"}
    if node.negated or not links:
        return False
    if relations <= {"quantity", "shows"}:
        is_wrapper = all(
            number == (link.source if link.relation == "shows" else link.target) for link in links
        )
        return is_wrapper and (node.word in query_words("vague") or node.kind == Kind.VALUE)
    if node.kind == Kind.EVENT:
        leads_on = any(link.relation in ("complement", "purpose") for link in graph.leaving(number))
        return leads_on and node.word in query_words("leading")
    if node.kind == Kind.THING:
        return node.word in query_words("picture") and relations == {"in"} and not graph.leaving(number)
    hosts = [graph.nodes[link.source] for link in links if link.target == number]
    if node.word in query_words("particle"):
        if all(host.kind == Kind.THING for host in hosts):  # "up in the air"
            return any(
                link.word == "in" and graph.nodes[link.target].start > node.start for link in graph.links
            )
        return all(host.kind == Kind.EVENT and host.word not in query_words("directed") for host in hosts)
    return node.word in query_words("idle")


def as_relation(graph: QueryGraph, number: int, relation: str) -> QueryGraph:
    """Turn "man wearing hat" into wears(man, hat). What else is said of the verb is said of its subject."""
    verb, links = graph.nodes[number], graph.leaving(number)
    doers = [link for link in links if link.relation == "agent"]
    objects = [link for link in links if link.relation == "object"]
    if stated := [link for link in links if link.relation == relation]:  # "dressed in", "made of"
        doers, objects = objects or doers, stated
    elif relation == "material":
        return graph
    elif relation == "has" and not objects:  # "has on a hat"
        relation, objects = "wears", [link for link in links if link.relation == "on"]
    elif relation == "wears" and not (doers and objects):  # "dressed in" may have gone to the wearer
        wearers = {link.source for link in graph.links if link.relation == "wears"}
        return graph.without({number}) if any(link.target in wearers for link in links) else graph
    if not (doers and objects):
        return graph
    others = [link for link in links if link not in doers + objects]
    said = [Link(relation, number, link.target, negated=verb.negated) for link in objects] + others
    moved = [replace(link, source=doer.target) for doer in doers for link in said]
    return QueryGraph(graph.nodes, graph.links + moved).without({number})


def _as_colour(graph: QueryGraph, number: int) -> QueryGraph:
    """A "purple coloured suit" is a purple suit."""
    links = graph.touching(number)
    ends = sorted({end for link in links for end in _ends(link)} - {number})
    ends += [link.target for end in ends for link in graph.leaving(end) if link.word == "+"]
    before = [end for end in ends if graph.nodes[end].end == graph.nodes[number].start - 1]
    hosts = [link.target for link in graph.leaving(number) if link.relation == "object"]
    hosts += [link.source for link in links if link.relation == "property" and link.target == number]
    shades = [Link("property", host, shade) for host in hosts for shade in before if shade != host]
    described = any(
        link.relation == "property" and link.source in hosts and link not in links for link in graph.links
    )
    return QueryGraph(graph.nodes, graph.links + shades).without({number}) if shades or described else graph


def _without_possessives(graph: QueryGraph) -> QueryGraph:
    """In "a man walks his dog" the verb already ties the two, and a caption need not say whose dog it is."""
    for link in graph.links:
        if link.word == "'s":
            rest = QueryGraph(graph.nodes, [each for each in graph.links if each is not link])
            if link.target in rest.connected({link.source}):
                graph = rest
    return graph


def _with_shared_phrases(graph: QueryGraph) -> QueryGraph:
    """In "ships or crews from Norway" the ships are from Norway too, if nothing else is said after them."""
    nodes, shared = graph.nodes, []

    def phrases_after(noun: int) -> list[Link]:
        return [
            link
            for link in graph.leaving(noun)
            if link.relation not in ("or", "name")
            and link.word
            and nodes[link.target].start > nodes[noun].start
        ]

    for link in (link for link in graph.links if link.relation == "or"):
        first, last = sorted((link.source, link.target), key=lambda number: nodes[number].start)
        if nodes[first].kind == Kind.THING and not phrases_after(first):
            shared += [replace(phrase, source=first) for phrase in phrases_after(last)]
        elif nodes[first].kind == Kind.THING:  # a phrase cannot reach the first noun and skip the last
            beyond = (each for each in phrases_after(first) if nodes[each.target].start > nodes[last].start)
            shared += [replace(phrase, source=last) for phrase in beyond]
    return QueryGraph(nodes, graph.links + [link for link in shared if link not in graph.links])


def part_denials(graph: QueryGraph, *, stated: bool) -> tuple[QueryGraph, list[QueryGraph]]:
    """What must be there, and each thing that must not.

    "Without X" rules out any X; "not wearing X" rules out the wearer wearing it. If denials are `stated`,
    all but those with "without" stay in the first part.
    """
    scopes: list[tuple[set[int], bool]] = []  # the nodes denied, and whether they stand alone
    for number, node in graph.nodes.items():
        without = any(
            link.target == number and link.word.startswith(tuple(query_words("without")))
            for link in graph.links
        )
        if node.negated and (without or not stated):
            verbs = [
                link.source for link in graph.links if link.target == number and link.relation == "object"
            ]
            scopes.append(
                (_scope(graph, verbs[0] if verbs else number), node.kind == Kind.THING and not verbs)
            )
    if not stated:
        scopes += [(_scope(graph, link.target), False) for link in graph.links if link.negated]
    wanted = graph.without({number for scope, _ in scopes for number in scope})
    return wanted, [graph.only(scope if alone else scope | wanted.nodes.keys()) for scope, alone in scopes]


def _scope(graph: QueryGraph, denied: int) -> set[int]:
    """A denied node with all that is said of it, but not what it is said of."""
    start = graph.nodes[denied].start
    is_thing = graph.nodes[denied].kind == Kind.THING

    def is_host(link: Link) -> bool:
        if link.relation == "or":
            return True
        if link.target == denied:
            return not (is_thing and link.relation == "agent")
        return link.source == denied and not is_thing and graph.nodes[link.target].start < start

    hosts = {end for link in graph.touching(denied) if is_host(link) for end in _ends(link)} - {denied}
    return graph.without(hosts).connected({denied})


def choices(graph: QueryGraph) -> Iterator[QueryGraph]:
    """One graph for each way of choosing among the "or"s."""
    either = QueryGraph(graph.nodes, [link for link in graph.links if link.relation == "or"])
    if not either.links:
        yield graph
        return
    offered = either.connected({either.links[0].source})
    rest = QueryGraph(
        graph.nodes, [link for link in graph.links if link.relation != "or" or link.source not in offered]
    )
    for chosen in sorted(offered):
        kept = rest.without(offered - {chosen})
        yield from choices(kept.without(rest.connected(offered) - kept.connected({chosen})))
