"""The fine match: bind a pattern's slots to a caption's entities, with backtracking (MARIE-2, section 9)."""

from collections.abc import Iterator

from marie import limits
from marie.match.path_rules import Rules, link_rules
from marie.match.pattern import Pattern, Slot
from marie.match.query_keys import value_fits
from marie.match.scene import DENIED, Scene
from marie.meaning import Kind

Binding = dict[int, int]  # from slot to entity

_ENTITIES_A_STEP = 8  # walking a rule costs more in a long caption


class CutShort(Exception):
    """The steps ran out before the match was decided."""


def unify(pattern: Pattern, scene: Scene, rules: Rules | None = None) -> Binding | None:
    """The first way to fill every slot so that the ties hold, distinct things with distinct things.

    A count is met by one entity or by several together: a man and a woman are two people.
    The ties are tested by the rules of exact mode, unless others are given.
    """
    fillers = []
    for each in pattern.slots:
        if not (found := fillers_of(each, scene)):
            return None
        fillers.append(found)
    first = None
    counted: dict[int, set[int]] = {slot: set() for slot in pattern.counts}
    for binding in _Search(pattern, scene, rules or link_rules(), fillers).bindings():
        if all(scene.size(binding[slot]) == count for slot, count in pattern.counts.items()):
            return binding
        first = first or dict(binding)
        for slot, entities in counted.items():
            entities.add(binding[slot])
    sizes = {slot: [scene.size(entity) or 0 for entity in entities] for slot, entities in counted.items()}
    return first if all(sum(sizes[slot]) == count for slot, count in pattern.counts.items()) else None


class _Search:
    """The bindings of one pattern in one caption, given the entities that can fill each slot."""

    def __init__(self, pattern: Pattern, scene: Scene, rules: Rules, fillers: list[list[int]]) -> None:
        self._pattern, self._scene, self._rules, self._fillers = pattern, scene, rules, fillers
        self._links = scene.all_links if pattern.denial else scene.links
        self._binding: Binding = {}
        self._taken: dict[Kind, list[int]] = {slot.node.kind: [] for slot in pattern.slots}
        self._steps_left = limits.UNIFICATION_STEPS

    def bindings(self, depth: int = 0) -> Iterator[Binding]:
        pattern, scene, binding = self._pattern, self._scene, self._binding
        if depth == len(self._fillers):
            if not pattern.denial or _is_denied(pattern, scene, binding):
                yield binding
            return
        slot, ties = pattern.steps[depth]
        # A thing need only differ from other things: "hikers" are both the people and the hiking.
        distinct, rivals = pattern.slots[slot].distinct, self._taken[pattern.slots[slot].node.kind]
        before = len(rivals)
        for entity in self._fillers[slot]:
            if distinct and entity in rivals and not _has_another(pattern, scene, entity, rivals):
                continue
            self._steps_left -= 1
            if self._steps_left < 0:
                raise CutShort
            binding[slot] = entity
            if all(self._holds(rule, binding[source], binding[target]) for rule, source, target in ties):
                if distinct:
                    rivals.append(entity)
                yield from self.bindings(depth + 1)
                del rivals[before:]

    def _holds(self, rule: str, source: int, target: int) -> bool:
        links = self._links
        if links.states(rule, source, target):
            return True
        if not (links.is_small or self._rules.has_walked(rule, links, source)):
            self._steps_left -= len(self._scene.offers) // _ENTITIES_A_STEP
        return links.leads(self._rules, rule, source, target)


def _has_another(pattern: Pattern, scene: Scene, entity: int, taken: list[int]) -> bool:
    """Two giraffes are a giraffe and another animal."""
    return not pattern.counts and taken.count(entity) < (scene.size(entity) or 2)


def fillers_of(slot: Slot, scene: Scene) -> list[int]:
    """The entities that answer a slot, with its value, and that have or can help to make up its count."""
    wants, count, value = slot.wants, slot.node.count, slot.node.value
    found = [entity for entity, offers in scene.offers.items() if not wants.isdisjoint(offers)]
    if count is not None:
        sizes = {entity: size for entity in found if (size := scene.size(entity)) and size <= count}
        found = list(sizes) if sum(sizes.values()) >= count else []
    if value is not None:
        found = [
            entity
            for entity in found
            if any(not node.value or value_fits(value, node.value) for node in scene.nodes(entity))
        ]
    return found


def _is_denied(pattern: Pattern, scene: Scene, binding: Binding) -> bool:
    """Whether the caption negates one of the things or links that it is bound by."""
    if any(key.startswith(DENIED) for entity in binding.values() for key in scene.offers[entity]):
        return True
    return any(
        scene.holds(relation, binding[source], binding[target]) is None
        for relation, source, target in pattern.ties
    )
