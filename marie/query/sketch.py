"""A query's meaning on its way to a pattern: what is idle dropped, denials and choices taken apart."""

from collections.abc import Iterator, Set
from dataclasses import dataclass

from msgspec.structs import replace

from marie.meaning import Kind, Link, Meaning, Node
from marie.query.vocabulary import light_verbs, query_words


@dataclass(frozen=True)
class Sketch:
    """Some of a meaning's nodes, under their own numbers, and the links among them."""

    nodes: dict[int, Node]
    links: list[Link]

    def only(self, kept: Set[int]) -> "Sketch":
        """The part made of these nodes."""
        links = [link for link in self.links if link.source in kept and link.target in kept]
        return Sketch({number: node for number, node in self.nodes.items() if number in kept}, links)

    def without(self, dropped: Set[int]) -> "Sketch":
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


def _ends(link: Link) -> set[int]:
    return {link.source, link.target}


def sketch_of(meaning: Meaning) -> Sketch:
    """What the best reading asks for."""
    nodes = dict(enumerate(meaning.nodes))
    sketch = Sketch(nodes, [link for link in meaning.links if link.weight == 1 and _is_asked(link, nodes)])
    sketch = sketch.without({number for number in nodes if _is_idle(sketch, number)})
    for number, node in nodes.items():
        if node.kind == Kind.EVENT and node.word in light_verbs():
            sketch = _as_relation(sketch, number)
    return sketch


def _is_asked(link: Link, nodes: dict[int, Node]) -> bool:
    """A conjunction, or the order of two events, asks no more than that both be there."""
    between_events = nodes[link.source].kind == nodes[link.target].kind == Kind.EVENT
    return link.relation == "or" or not (link.relation == "and" or between_events)


def _is_idle(sketch: Sketch, number: int) -> bool:
    node, links = sketch.nodes[number], sketch.touching(number)
    relations = {link.relation for link in links}
    if node.kind == Kind.NAME:
        return relations == {"written"}
    if relations and relations <= {"quantity", "shows"}:
        is_wrapper = all(
            number == (link.source if link.relation == "shows" else link.target) for link in links
        )
        return is_wrapper and (node.word in query_words("vague") or node.kind == Kind.VALUE)
    if node.kind == Kind.QUALITY and node.word in query_words("idle"):
        return all(sketch.nodes[link.source].kind != Kind.THING for link in links)
    return False


def _as_relation(sketch: Sketch, number: int) -> Sketch:
    """Turn "man wearing hat" into wears(man, hat). What else is said of the verb is said of its subject."""
    verb, links = sketch.nodes[number], sketch.leaving(number)
    relation = light_verbs()[verb.word]
    doers = [link for link in links if link.relation == "agent"]
    objects = [link for link in links if link.relation == "object"]
    if stated := [link for link in links if link.relation == relation]:  # "dressed in", "made of"
        doers, objects = objects or doers, stated
    elif relation == "material":
        return sketch
    if not (doers and objects):
        return sketch
    others = [link for link in links if link not in doers + objects and link.relation != "property"]
    said = [Link(relation, number, link.target, negated=verb.negated) for link in objects] + others
    adverbs = {link.target for link in links if link.relation == "property"}
    moved = [replace(link, source=doer.target) for doer in doers for link in said]
    return Sketch(sketch.nodes, sketch.links + moved).without({number} | adverbs)


def part_denials(sketch: Sketch, *, stated: bool) -> tuple[Sketch, list[Sketch]]:
    """What must be there, and each thing that must not.

    "Without X" rules out any X; "not wearing X" rules out the wearer wearing it. If denials are `stated`,
    all but those with "without" stay in the first part.
    """
    scopes: list[tuple[set[int], bool]] = []  # the nodes denied, and whether they stand alone
    for number, node in sketch.nodes.items():
        without = any(
            link.target == number and link.word.startswith(("without", "w/o")) for link in sketch.links
        )
        if node.negated and (without or not stated):
            verbs = [
                link.source for link in sketch.links if link.target == number and link.relation == "object"
            ]
            scopes.append(
                (_scope(sketch, verbs[0] if verbs else number), node.kind == Kind.THING and not verbs)
            )
    if not stated:
        scopes += [(_scope(sketch, link.target), False) for link in sketch.links if link.negated]
    wanted = sketch.without({number for scope, _ in scopes for number in scope})
    return wanted, [sketch.only(scope if alone else scope | wanted.nodes.keys()) for scope, alone in scopes]


def _scope(sketch: Sketch, denied: int) -> set[int]:
    """A denied node with all that is said of it, but not what it is said of."""
    start = sketch.nodes[denied].start
    is_thing = sketch.nodes[denied].kind == Kind.THING

    def is_host(link: Link) -> bool:
        if link.relation == "or":
            return True
        if link.target == denied:
            return not (is_thing and link.relation == "agent")
        return link.source == denied and not is_thing and sketch.nodes[link.target].start < start

    hosts = {end for link in sketch.touching(denied) if is_host(link) for end in _ends(link)} - {denied}
    return sketch.without(hosts).connected({denied})


def choices(sketch: Sketch) -> Iterator[Sketch]:
    """One sketch for each way of choosing among the "or"s."""
    either = Sketch(sketch.nodes, [link for link in sketch.links if link.relation == "or"])
    if not either.links:
        yield sketch
        return
    offered = either.connected({either.links[0].source})
    rest = Sketch(
        sketch.nodes, [link for link in sketch.links if link.relation != "or" or link.source not in offered]
    )
    for chosen in sorted(offered):
        kept = rest.without(offered - {chosen})
        yield from choices(kept.without(rest.connected(offered) - kept.connected({chosen})))
