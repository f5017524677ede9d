"""The places that hold for the whole photo although the parser does not mark them so."""

from collections.abc import Set

from marie.index.keys import Keyset
from marie.index.links import Pairs
from marie.index.rules import has_class
from marie.meaning import Node, Role

_IDENTIFYING = frozenset(["compound", "modifier", "purpose", "owner", "property", "code", "of", "in", "at"])


def implied_settings(
    nodes: list[Node], traits: dict[int, Keyset], pairs: Pairs, marked: Set[int]
) -> set[int]:
    """A site that stands as a heading ("Acme radio factory."), and the one town that a caption names."""
    sites = {entity for entity in traits if has_class("site", traits[entity])}
    found = _headings(sites, traits, pairs) if sites else set()
    places = (place for label in ("in", "at") for _, place in pairs.get(label, ()))
    towns = [
        place for place in places if "is:individual" in traits[place] and has_class("region", traits[place])
    ]
    if towns and not any(has_class("region", traits[setting]) for setting in marked):
        named = {f"c:{nodes[town].concept}" for town in towns}
        found.update(town for town in towns if named <= traits[town])  # it lies in all the others
    return {place for place in found if nodes[place].role != Role.ASIDE and not nodes[place].negated}


def _headings(sites: set[int], traits: dict[int, Keyset], pairs: Pairs) -> set[int]:
    """The sites of which the caption says only what and where they are, if it also speaks of other things."""
    roots = traits.keys() - {target for each in pairs.values() for _, target in each}
    described = {source for label in pairs.keys() - _IDENTIFYING for source, _ in pairs[label]}
    return (sites & roots) - described if len(roots) > 1 else set()
