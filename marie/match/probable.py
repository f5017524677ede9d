"""An exact match needs a probable sense.

A key is as probable as all the senses that offer it together. So a "jet" that is a fighter at 0.3 and an
airliner at 0.3 is probably an aircraft, and probably neither of the two. The word itself needs less:
it is offered as each homonym that is plausible, so that a wrong guess does not hide it from its own name.
"""

from collections import defaultdict
from collections.abc import Callable
from functools import lru_cache, partial

from marie.match.keys import Keys, Keyset, concepts_of, keys_of
from marie.meaning import Kind, Node, Senses
from marie.words.lexicon import Lexicon

PROBABLE = 0.4

_CONCEPT = "c:"


def probable_traits(node: Node, keys: Keys) -> Keyset:
    """The traits of a caption's word, without the concepts that it probably is not."""
    traits = keys.traits(node.kind, node.word, concepts_of(node), node.guessed)
    if not node.senses or (len(node.plausible) == 1 and node.senses[0][1] >= PROBABLE):
        return traits
    return keys.lexicon.own(_memory)(traits, node.kind, node.word, node.plausible)


def probability(node: Node, wanted: Keyset, keys: Keys) -> float:
    """How probable it is that a caption's word has a sense which offers any of the keys."""
    if not node.senses:
        return float(not wanted.isdisjoint(keys.offered(node.kind, node.word, ())))
    return sum(
        p
        for concept, p in node.senses
        if not wanted.isdisjoint(keys.offered(node.kind, node.word, (concept,)))
    )


def _memory(lexicon: Lexicon) -> Callable[[Keyset, Kind, str, Senses], Keyset]:
    return lru_cache(maxsize=1 << 13)(partial(_without_improbable, keys_of(lexicon)))


def _without_improbable(keys: Keys, traits: Keyset, kind: Kind, word: str, senses: Senses) -> Keyset:
    pooled: dict[str, float] = defaultdict(float)
    for concept, p in senses:
        for key in keys.offered(kind, word, (concept,)):
            pooled[key] += p
    return traits - {key for key, p in pooled.items() if p < PROBABLE and key.startswith(_CONCEPT)}
