"""A caption's links, as a graph for the rules of lexicon/inference/links.txt to walk."""

from collections.abc import Set
from typing import Any, Final

from marie.match.keys import Keyset
from marie.match.path_rules import Rules
from marie.match.programs import MOST_NODES, walker_of

Pairs = dict[str, list[tuple[int, int]]]  # for each label, the entities that it links

_SCANNED: Final = 12  # links with one label; more than this are worth an index
_NOTHING: Final[frozenset[int]] = frozenset()


class LinkGraph:
    """`traits` are those of each entity, and `settings` the entities that hold for the whole photo."""

    def __init__(self, pairs: Pairs, traits: dict[int, Keyset], settings: Set[int]) -> None:
        self.reached: dict[tuple[str, int], Set[int]] = {}
        self.labels = frozenset([*pairs, "anywhere", "setting"])
        self.is_small = not traits or max(traits) < MOST_NODES
        self._pairs = pairs
        self._traits = traits
        self._settings = settings
        self._indexed: dict[tuple[str, bool], dict[int, list[int]]] = {}
        self._walkers: dict[Rules, Any] = {}

    def traits(self, node: int) -> Keyset:
        return self._traits[node]

    def labelled(self, label: str) -> list[tuple[int, int]]:
        """The source and target of each link with the label."""
        return self._pairs.get(label, [])

    def states(self, relation: str, source: int, target: int) -> bool:
        """Whether the caption says just this, so that no rule need be walked."""
        return (source, target) in self.labelled(relation)

    def leads(self, rules: Rules, name: str, source: int, target: int) -> bool:
        """Whether a rule leads from one entity to another."""
        if walker := self._walker(rules):
            return bool(walker.leads(name, source, target))
        return target in rules.reach(name, self, source)

    def related(self, rules: Rules, wanted: list[tuple[str, ...]]) -> list[int]:
        """The pairs of a small graph that the first rule of each tuple joins, and none of its others.

        Each is a number in base MOST_NODES: the tuple's place, the source, the target. It goes without saying
        that a reflexive rule joins an entity to itself.
        """
        if walker := self._walker(rules):
            found: list[int] = walker.related(wanted)
            return found
        found = []
        for number, names in enumerate(wanted):
            for source in self._traits if rules.may_lead(names[0], self) else ():
                for target in sorted(rules.reach(names[0], self, source)):
                    is_plain = source == target and rules.is_reflexive(names[0])
                    if not (is_plain or any(target in rules.reach(name, self, source) for name in names[1:])):
                        found.append((number * MOST_NODES + source) * MOST_NODES + target)
        return found

    def _walker(self, rules: Rules) -> Any:
        if rules not in self._walkers:
            self._walkers[rules] = self.is_small and walker_of(
                rules, self._pairs, self._traits, self._settings
            )
        return self._walkers[rules]

    def follow(self, label: str, nodes: Set[int], backward: bool) -> Set[int]:
        """The far ends of the entities' links with this label."""
        pairs = self._pairs.get(label)
        if pairs is None:
            if label == "anywhere":
                return self._traits.keys()
            return self._settings if label == "setting" and not backward else _NOTHING
        if len(pairs) > _SCANNED:
            ends = self._ends(label, backward)
            return {far for node in nodes for far in ends.get(node, [])}
        if backward:
            return {source for source, target in pairs if target in nodes}
        return {target for source, target in pairs if source in nodes}

    def _ends(self, label: str, backward: bool) -> dict[int, list[int]]:
        if (label, backward) not in self._indexed:
            ends: dict[int, list[int]] = {}
            for source, target in self._pairs[label]:
                ends.setdefault(target if backward else source, []).append(source if backward else target)
            self._indexed[label, backward] = ends
        return self._indexed[label, backward]
