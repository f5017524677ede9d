"""The fine match: bind a pattern's slots to a caption's entities, with backtracking (MARIE-2, section 9)."""

from marie import limits
from marie.index.rules import link_rules
from marie.index.scene import DENIED, Scene
from marie.query.pattern import Pattern, Slot
from marie.query.wants import value_fits

Binding = dict[int, int]  # from slot to entity


class CutShort(Exception):
    """The steps ran out before the match was decided."""


def unify(pattern: Pattern, scene: Scene) -> Binding | None:
    """The first way to fill every slot so that the ties hold, distinct things with distinct things."""
    fillers = []
    for slot in pattern.slots:
        if not (found := fillers_of(slot, scene)):
            return None
        fillers.append(found)
    reach = link_rules().reach
    links = scene.all_links if pattern.denial else scene.links
    binding: Binding = {}
    taken: set[int] = set()
    steps_left = limits.UNIFICATION_STEPS

    def extend(depth: int) -> bool:
        nonlocal steps_left
        if depth == len(fillers):
            return not pattern.denial or _is_denied(pattern, scene, binding)
        slot, ties = pattern.steps[depth]
        distinct = pattern.slots[slot].distinct
        for entity in fillers[slot]:
            if distinct and entity in taken:
                continue
            if (steps_left := steps_left - 1) < 0:
                raise CutShort
            binding[slot] = entity
            if all(
                binding[target] in reach(relation, links, binding[source])
                for relation, source, target in ties
            ):
                if distinct:
                    taken.add(entity)
                if extend(depth + 1):
                    return True
                if distinct:
                    taken.remove(entity)
        return False

    return binding if extend(0) else None


def fillers_of(slot: Slot, scene: Scene) -> list[int]:
    """The entities that answer a slot, its count and value included."""
    wants, count, value = slot.wants, slot.node.count, slot.node.value
    found = [entity for entity, offers in scene.offers.items() if not wants.isdisjoint(offers)]
    if count is not None:
        found = [entity for entity in found if _has_count(scene, entity, count)]
    if value is not None:
        found = [
            each
            for each in found
            if any(not node.value or value_fits(value, node.value) for node in scene.nodes(each))
        ]
    return found


def _has_count(scene: Scene, entity: int, count: int) -> bool:
    nodes = scene.nodes(entity)
    if stated := {node.count for node in nodes} - {None}:
        return count in stated
    return count == 1 and not any(node.plural for node in nodes)


def _is_denied(pattern: Pattern, scene: Scene, binding: Binding) -> bool:
    """Whether the caption negates one of the things or links that it is bound by."""
    if any(key.startswith(DENIED) for entity in binding.values() for key in scene.offers[entity]):
        return True
    return any(
        scene.holds(relation, binding[source], binding[target]) is None
        for relation, source, target in pattern.ties
    )
