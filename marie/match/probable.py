"""An exact match needs a probable sense.

A key is as probable as all the senses that offer it together. So a "jet" that is a fighter at 0.3 and an
airliner at 0.3 is probably an aircraft, and probably neither of the two. The word itself needs less:
it is offered as each homonym that is plausible, so that a wrong guess does not hide it from its own name.
"""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Final

from marie.match.keys import Keys, Keyset, keys_of
from marie.match.path_rules import has_class
from marie.meaning import Concept, Kind, Node, Senses, plausible
from marie.words.lexicon import Lexicon

PROBABLE: Final = 0.4

_CONCEPT: Final = "c:"


class WordKeys:
    """The keys of a caption's word in its plausible senses, however probable each of those is."""

    def __init__(
        self, keys: Keys, kind: Kind, word: str, concepts: tuple[Concept, ...], guessed: bool
    ) -> None:
        self.own: Keyset = keys.own(kind, word, concepts)
        self._traits: Keyset = keys.traits(kind, word, concepts, guessed)
        self.is_collective = has_class("collective", self.own)
        self.is_pair = has_class("pair", self._traits)
        offered = [keys.offered_afresh(kind, word, (each,)) for each in concepts] if len(concepts) > 1 else []
        self._pools = _pooled(self._traits, offered or [self._traits] * len(concepts))
        self._without: dict[int, Keyset] = {0: self._traits}

    def probable(self, senses: Senses) -> Keyset:
        """The word's traits, without the concepts that it probably is not, given its plausible senses."""
        doubtful = 0  # a bit for each pool
        for number, (ranks, _) in enumerate(self._pools):
            pooled = 0.0
            for rank in range(len(senses)):
                pooled += senses[rank][1] if ranks >> rank & 1 else 0.0
            if pooled < PROBABLE:
                doubtful |= 1 << number
        if doubtful not in self._without:
            pools = [pool for number, (_, pool) in enumerate(self._pools) if doubtful >> number & 1]
            self._without[doubtful] = self._traits.difference(*pools)
        return self._without[doubtful]


def _pooled(traits: Keyset, offered: list[Keyset]) -> list[tuple[int, tuple[str, ...]]]:
    """The concepts among the traits, parted by which of the senses offer them: a bit for each sense."""
    pools: dict[int, list[str]] = {}
    for key in traits:
        if key.startswith(_CONCEPT):
            ranks = 0
            for rank, keys in enumerate(offered):
                ranks |= (key in keys) << rank
            pools.setdefault(ranks, []).append(key)
    return [(ranks, tuple(pool)) for ranks, pool in pools.items() if ranks]


def word_keys(nodes: list[Node], keys: Keys) -> list[tuple[WordKeys, Keyset]]:
    """Those of each of a caption's words, with its probable traits."""
    remembered, found = keys.lexicon.own(_memory), []
    for node in nodes:
        senses = plausible(node.senses)
        word: WordKeys = remembered(node.kind, node.word, tuple([each[0] for each in senses]), node.guessed)
        found.append((word, word.probable(senses)))
    return found


def probable_traits(node: Node, keys: Keys) -> Keyset:
    """The traits of a caption's word, without the concepts that it probably is not."""
    return word_keys([node], keys)[0][1]


def probability(node: Node, wanted: Keyset, keys: Keys) -> float:
    """How probable it is that a caption's word has a sense which offers any of the keys."""
    if not node.senses:
        return float(not wanted.isdisjoint(keys.offered(node.kind, node.word, ())))
    total, offered, kind, word = 0.0, keys.offered, node.kind, node.word
    for concept, p in node.senses:
        if not wanted.isdisjoint(offered(kind, word, (concept,))):
            total += p
    return total


def _memory(lexicon: Lexicon) -> Callable[[Kind, str, tuple[Concept, ...], bool], WordKeys]:
    return lru_cache(maxsize=1 << 15)(partial(WordKeys, keys_of(lexicon)))
