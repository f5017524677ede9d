"""A meaning list flattened to facts about one or two things, as a scene graph wants them."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from marie.meaning import Kind, Link, Meaning, Role
from marie.words.word_classes import word_classes

_UNSAID = frozenset(["and", "or", "name", "written", "code", "complement", "because"])


class Fact(NamedTuple):
    """`subject` stands to `other` (a node, or -1) as the verb and the words say."""

    kind: str
    subject: int
    other: int = -1
    verb: str = ""
    words: str = ""  # a preposition or an attribute


class Flattener:
    def __init__(self, text: str, meaning: Meaning) -> None:
        self._text = text
        self._nodes = meaning.nodes
        self._out: dict[int, list[Link]] = defaultdict(list)
        for link in meaning.links:
            ends = self._nodes[link.source], self._nodes[link.target]
            denied = link.negated or any(node.negated or node.role is Role.ASIDE for node in ends)
            if link.weight == 1 and not denied and link.relation not in _UNSAID:
                self._out[link.source].append(link)
        self._absorbed: set[int] = set()

    def facts(self) -> list[Fact]:
        found: list[Fact] = []
        for number, node in enumerate(self._nodes):
            if node.kind is Kind.THING:
                found += self._of_thing(number)
            elif node.kind is Kind.EVENT:
                found += self._of_event(number)
        return [fact for fact in found if fact.subject not in self._absorbed]

    def written(self, number: int) -> str:
        node = self._nodes[number]
        return self._text[node.start : node.end].lower()

    def _of_thing(self, number: int) -> Iterator[Fact]:
        node = self._nodes[number]
        if node.count is not None:
            yield Fact("count", number, words=str(node.count))
        for link in self._out[number]:
            target = self._nodes[link.target]
            if (target.start, target.end) == (node.start, node.end):
                continue  # a part of a hyphenated word
            if link.word == "+" and target.kind is Kind.THING:
                yield Fact("compound", number, link.target, link.relation, self.written(link.target))
            elif target.kind is not Kind.THING:
                yield Fact(
                    "attribute", number, verb=target.kind.name.lower(), words=self._quality(link.target)
                )
            elif link.relation in ("quantity", "shows"):
                ends = (number, link.target) if link.relation == "quantity" else (link.target, number)
                yield Fact(link.relation, *ends, words=self._nodes[ends[1]].word)
            else:
                for words, other in self._reach(link):
                    yield Fact(link.relation, number, other, words=words)

    def _of_event(self, number: int) -> Iterator[Fact]:
        verb, links = self._nodes[number].word, self._out[number]
        agents, objects = ([k.target for k in links if k.relation == role] for role in ("agent", "object"))
        others = [k for k in links if k.relation not in ("agent", "object", "property")]
        reached = [
            pair
            for link in others
            if self._nodes[link.target].kind is Kind.THING
            for pair in self._reach(link)
        ]
        particle = "".join(
            f" {link.word}" for link in links if link.relation == "property" and link.word.isalpha()
        )
        for agent in agents:
            for thing in objects:
                yield Fact("action", agent, thing, verb + particle)
        for words, other in reached:
            for agent in agents:
                yield Fact("actor" if objects else "active", agent, other, verb, words)
            for thing in objects:
                yield Fact("acted on" if agents else "passive", thing, other, verb, words)
        if not (agents and objects):
            before = [
                thing for thing in agents + objects if self._nodes[thing].start > self._nodes[number].start
            ]
            for thing in before or ([] if reached else agents + objects):
                yield Fact(
                    "attribute",
                    thing,
                    verb="before" if before else "after",
                    words=self.written(number) + particle,
                )

    def _reach(self, link: Link) -> Iterator[tuple[str, int]]:
        """A link's wording and object, where "on the side of a bus" is "on side of" and the bus."""
        target = self._nodes[link.target]
        wholes = [k.target for k in self._out[link.target] if k.word == "of" and k.relation != "quantity"]
        if wholes and target.word in word_classes().regions and link.word not in ("of", "'s"):
            self._absorbed.add(link.target)
            yield from ((f"{link.word} {target.word} of", whole) for whole in wholes)
        else:
            yield link.word, link.target

    def _quality(self, number: int) -> str:
        """An adjective with its shade: "light blue"."""
        shades = [link.target for link in self._out[number] if link.word == "+"]
        return " ".join(dict.fromkeys(self.written(n) for n in [*shades, number]))
