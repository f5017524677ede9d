"""What soft unification needs of a caption, whatever the query."""

from functools import cached_property
from math import log1p

import numpy as np

from marie.match.keys import Keys, Keyset
from marie.match.scene import Scene
from marie.meaning import Kind, Meaning, Role
from marie.query.likely.cast import cast_of
from marie.query.likely.similarity import Embedding, function_words, sensed
from marie.words.vectors import Matrix, unit

_REACH = 3  # a word's passage is this many words to either side


class Portrait:
    """`words` has a row for each node."""

    def __init__(self, meaning: Meaning, words: Embedding, keys: Keys) -> None:
        nodes = meaning.nodes
        self.scene = Scene(meaning, keys)
        self.cast = cast_of(meaning, keys.lexicon)
        self.sensed = list(map(sensed, nodes))
        self.traits = [self.scene.traits[entity] for entity in self.scene.entity]
        self.weights = words.weights * np.array([n.role != Role.ASIDE and not n.negated for n in nodes])
        self.salience = np.array(
            [n.pictured * (not n.negated) / (1 + n.depth / 2) / (1 + (n.kind == Kind.NAME)) for n in nodes]
        )
        central = (self.weights * self.salience).astype(np.float32)
        # The caption as a vector: of all its words, of its subject, and of what that suggests.
        whole = self.weights @ words.own + function_words(meaning)
        self.means = unit(np.array([whole, central @ words.own, central @ words.setting]))
        places = np.arange(len(nodes))
        self._ends = (places - _REACH).clip(min=0), (places + _REACH + 1).clip(max=len(nodes))
        self._lengths = np.linalg.norm(self._summed(words.own), axis=1, keepdims=True).clip(min=1e-6)
        self.features = [
            [
                node.pictured,
                weight,
                log1p(node.depth),
                log1p(number) / 2,
                node.kind == Kind.THING,
                node.kind == Kind.EVENT,
                node.kind == Kind.NAME,
                "is:named" in traits,
                node.role == Role.ASIDE,
                entity in self.scene.settings,
                entity in self._modifiers,
                node.senses[0][1] if node.senses else 0.0,
                " " in node.word,
            ]
            for number, (node, weight, traits, entity) in enumerate(
                zip(nodes, words.weights.tolist(), self.traits, self.scene.entity, strict=True)
            )
        ]

    def in_passages(self, cosines: Matrix) -> Matrix:
        """From the cosines of each word to those of its passage."""
        passages: Matrix = self._summed(cosines) / self._lengths
        return passages

    @cached_property
    def offers(self) -> Keyset:
        """All that its entities offer."""
        return frozenset().union(*self.scene.offers.values())

    @cached_property
    def neighbours(self) -> dict[int, set[int]]:
        """The entities that are one link from each."""
        entity = self.scene.entity
        found: dict[int, set[int]] = {each: set() for each in entity}
        for link in self.scene.meaning.links:
            if link.relation != "and":
                found[entity[link.source]].add(entity[link.target])
                found[entity[link.target]].add(entity[link.source])
        return found

    @cached_property
    def _modifiers(self) -> set[int]:
        return {self.scene.entity[link.target] for link in self.scene.meaning.links if link.word == "+"}

    def _summed(self, rows: Matrix) -> Matrix:
        totals = np.zeros((len(rows) + 1, rows.shape[1]), np.float32)
        np.cumsum(rows * self.weights[:, None], axis=0, out=totals[1:])
        summed: Matrix = totals[self._ends[1]] - totals[self._ends[0]]
        return summed
