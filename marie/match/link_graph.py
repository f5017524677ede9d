"""A caption's links, as a graph for the rules of lexicon/inference/links.txt to walk."""

from collections.abc import Set

from marie.match.keys import Keyset

Pairs = dict[str, list[tuple[int, int]]]  # for each label, the entities that it links

_SCANNED = 12  # links with one label; more than this are worth an index
_NOTHING: frozenset[int] = frozenset()


class LinkGraph:
    """`traits` are those of each entity, and `settings` the entities that hold for the whole photo."""

    def __init__(self, pairs: Pairs, traits: dict[int, Keyset], settings: Set[int]) -> None:
        self.traits = traits.__getitem__
        self.reached: dict[tuple[str, int], Set[int]] = {}
        self.labels = frozenset([*pairs, "anywhere", "setting"])
        self._pairs = pairs
        self._indexed: dict[tuple[str, bool], dict[int, list[int]]] = {}
        self._settings = settings
        self._entities = traits.keys()

    def states(self, relation: str, source: int, target: int) -> bool:
        """Whether the caption says just this, so that no rule need be walked."""
        return (source, target) in self._pairs.get(relation, ())

    def follow(self, label: str, nodes: Set[int], backward: bool) -> Set[int]:
        """The far ends of the entities' links with this label."""
        pairs = self._pairs.get(label)
        if pairs is None:
            if label == "anywhere":
                return self._entities
            return self._settings if label == "setting" and not backward else _NOTHING
        if len(pairs) > _SCANNED:
            ends = self._ends(label, backward)
            return {far for node in nodes for far in ends.get(node, ())}
        if backward:
            return {source for source, target in pairs if target in nodes}
        return {target for source, target in pairs if source in nodes}

    def _ends(self, label: str, backward: bool) -> dict[int, list[int]]:
        if (label, backward) not in self._indexed:
            ends = self._indexed[label, backward] = {}
            for pair in self._pairs[label]:
                ends.setdefault(pair[backward], []).append(pair[not backward])
        return self._indexed[label, backward]
