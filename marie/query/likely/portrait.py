"""What soft unification needs of a caption, whatever the query."""

from math import log1p
from typing import Final

from marie.match.keys import Keys, Keyset
from marie.match.scene import Scene
from marie.meaning import Kind, Meaning, Role
from marie.query.likely.cast import cast_of
from marie.query.likely.similarity import Buffer, arithmetic, direction, embeddings, gist

_REACH: Final = 3  # a word's passage is this many words to either side
_THING: Final = Kind.THING  # an enum's members are slow to look up
_EVENT: Final = Kind.EVENT
_NAME: Final = Kind.NAME
_ASIDE: Final = Role.ASIDE


class Portrait:
    """Its lists have an item for each node."""

    def __init__(self, meaning: Meaning, keys: Keys) -> None:
        self.nodes = meaning.nodes
        self.scene = Scene(meaning, keys)
        self.cast = cast_of(meaning, keys.lexicon)
        self.words = embeddings(self.nodes, keys.lexicon)
        self.spellings = [word.word for word in self.words]
        self.negated = [node.negated for node in self.nodes]
        self.traits: list[Keyset] = [self.scene.traits[entity] for entity in self.scene.entity]
        self.weights: list[float] = []
        self.salience: list[float] = []
        for node, word in zip(self.nodes, self.words):  # noqa: B905
            self.weights.append(0.0 if node.negated or node.role == _ASIDE else word.weight)
            salience = node.pictured / (1 + node.depth / 2) / (2 if node.kind == _NAME else 1)
            self.salience.append(0.0 if node.negated else salience)
        central = [weight * self.salience[number] for number, weight in enumerate(self.weights)]
        own: list[Buffer] = [word.own for word in self.words]
        # The caption as a vector: of all its words, of its subject, and of what that suggests.
        self.means: list[Buffer] = [
            gist(meaning, self.words, self.weights),
            direction(own, central),
            direction([word.setting for word in self.words], central),
        ]
        self._lengths: list[float] = []
        for number in range(len(own)):
            start, end = max(number - _REACH, 0), number + _REACH + 1
            length = arithmetic.summed(own[start:end], self.weights[start:end], len(own[0]) // 4)[1]
            self._lengths.append(max(length, 1e-6))
        self._modifiers = {self.scene.entity[link.target] for link in meaning.links if link.word == "+"}
        self._neighbours: dict[int, set[int]] = {}

    def features(self, number: int) -> list[float]:
        node, entity = self.nodes[number], self.scene.entity[number]
        return [
            node.pictured,
            self.words[number].weight,
            log1p(node.depth),
            log1p(number) / 2,
            node.kind == _THING,
            node.kind == _EVENT,
            node.kind == _NAME,
            "is:named" in self.traits[number],
            node.role == _ASIDE,
            entity in self.scene.settings,
            entity in self._modifiers,
            node.senses[0][1] if node.senses else 0.0,
            " " in node.word,
        ]

    def in_passages(self, cosines: list[float]) -> list[float]:
        """From the cosine of each word to that of its passage."""
        passages = []
        for number, length in enumerate(self._lengths):
            total = 0.0
            for other in range(max(number - _REACH, 0), min(number + _REACH + 1, len(cosines))):
                total += cosines[other] * self.weights[other]
            passages.append(total / length)
        return passages

    def offers(self, wants: Keyset) -> bool:
        """Whether any of its entities does."""
        return not all(wants.isdisjoint(offers) for offers in self.scene.offers.values())

    def neighbours(self, entity: int) -> set[int]:
        """The entities that are one link from this one."""
        if not self._neighbours:
            of_node = self.scene.entity
            found: dict[int, set[int]] = {each: set() for each in self.scene.offers}
            for link in self.scene.meaning.links:
                if link.relation != "and":
                    found[of_node[link.source]].add(of_node[link.target])
                    found[of_node[link.target]].add(of_node[link.source])
            self._neighbours = found
        return self._neighbours[entity]
