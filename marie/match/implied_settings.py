"""The places that hold for a whole photo, though the parser has not marked them as its setting."""

from collections.abc import Set

from marie.match.keys import Keyset
from marie.match.link_graph import Pairs
from marie.match.mentions import only_mentioned
from marie.match.path_rules import has_class, link_rules
from marie.meaning import Node, Role

_IDENTIFYING = frozenset(["compound", "modifier", "purpose", "owner", "property", "code", "of", "in", "at"])


def implied_settings(
    nodes: list[Node], traits: dict[int, Keyset], pairs: Pairs, marked: Set[int]
) -> set[int]:
    """A particular site that stands as a heading ("Acme radio factory."), and the caption's one town."""
    found = _headings(traits, pairs)
    if not any(has_class("region", traits[setting]) for setting in marked):
        found |= _only_town(nodes, traits, pairs)
    return {place for place in found if _is_of_the_photo(nodes[place])}


def _headings(traits: dict[int, Keyset], pairs: Pairs) -> set[int]:
    """The sites of which the caption says which they are and no more, if it also speaks of other things.

    A bare "A hospital." may be just one of the things in view.
    """
    site = link_rules().classes["site"]
    sites = {entity for entity, own in traits.items() if not site.isdisjoint(own)}
    if not sites:
        return sites
    roots = traits.keys() - {target for each in pairs.values() for _, target in each}
    described = {source for label in pairs.keys() - _IDENTIFYING for source, _ in pairs[label]}
    particular = {entity for entity in sites if "is:named" in traits[entity]}
    particular.update(source for label in _IDENTIFYING - {"property"} for source, _ in pairs.get(label, ()))
    return (sites & roots & particular) - described if len(roots) > 1 else set()


def _only_town(nodes: list[Node], traits: dict[int, Keyset], pairs: Pairs) -> set[int]:
    """The named place that something pictured is in, if it lies in all the other such places."""
    towns = [
        place
        for label in ("in", "at")
        for thing, place in pairs.get(label, ())
        if "is:individual" in traits[place]
        and has_class("region", traits[place])
        and _is_of_the_photo(nodes[thing])
    ]
    named = {f"c:{nodes[town].concept}" for town in towns}
    return {town for town in towns if named <= traits[town]}


def _is_of_the_photo(node: Node) -> bool:
    return node.role != Role.ASIDE and not node.negated and not only_mentioned(node)
