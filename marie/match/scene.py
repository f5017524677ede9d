"""A caption's meaning, arranged for matching: its entities, what each offers, and how they are linked.

Nodes that stand for one thing (an appositive, a repeated noun, the words of a name, a group and its
members) are one entity, numbered as its first node.
"""

from functools import cache, cached_property, lru_cache

from marie.match.implied_settings import implied_settings
from marie.match.keys import Keys, Keyset, concepts_of, name_key, value_keys
from marie.match.link_graph import LinkGraph, Pairs
from marie.match.mentions import as_mentioned, naming, unseen_nodes
from marie.match.path_rules import has_class, link_rules
from marie.match.probable import probable_traits
from marie.meaning import Kind, Link, Meaning, Node, Role
from marie.words.data import data_sections
from marie.words.lexicon import Lexicon, per_lexicon

_PLANE = "airplane-1"
_UNITING = frozenset(["same", "name", "written", "quantity"])

GENERIC = "g:"  # before the inferred keys of a mere modifier: "bomber plant" shows no aircraft
DENIED = "x:"  # before the own keys of what the caption denies
ASIDE = "a:"  # before the name words and numbers of a credit line


class Scene:
    """What a caption asserts and denies."""

    def __init__(self, meaning: Meaning, keys: Keys) -> None:
        self.meaning = meaning
        self._keys = keys
        self.entity = _entities(meaning)
        self.traits: dict[int, Keyset] = {}
        self.settings: set[int] = set()
        self._gather_traits()
        pairs = self._pairs([link for link in meaning.links if not link.negated])
        self._mark_roles(pairs)
        self._mark_models(pairs)
        self.settings |= implied_settings(meaning.nodes, self.traits, pairs, self.settings)
        self.links = LinkGraph(pairs, self.traits, self.settings)
        self.offers = dict(self.traits)
        self._demote_modifiers(pairs)
        self._demote_mentions(pairs)
        self._demote_asides()
        self._withdraw_denied(pairs)
        self._mark_topics(pairs)

    def holds(self, relation: str, source: int, target: int, *, denied: bool = False) -> str | None:
        """Why the relation holds between two entities ("" if the caption just says so), or None."""
        return link_rules().reason(relation, self.all_links if denied else self.links, source, target)

    def nodes(self, entity: int) -> list[Node]:
        """The nodes that stand for an entity."""
        return self._nodes[entity]

    def size(self, entity: int) -> int | None:
        """How many things an entity stands for, if the caption tells."""
        return self._sizes[entity]

    @cached_property
    def _nodes(self) -> dict[int, list[Node]]:
        nodes: dict[int, list[Node]] = {}
        for node, entity in zip(self.meaning.nodes, self.entity, strict=True):
            nodes.setdefault(entity, []).append(node)
        return nodes

    @cached_property
    def _sizes(self) -> dict[int, int | None]:
        return {entity: self._size(entity, nodes) for entity, nodes in self._nodes.items()}

    def _size(self, entity: int, nodes: list[Node]) -> int | None:
        if stated := next((node.count for node in nodes if node.count is not None), None):
            return stated
        if has_class("pair", self.traits[entity]):
            return 2
        return (
            None
            if any(node.plural for node in nodes) or has_class("collective", self._own_keys(entity))
            else 1
        )

    @cached_property
    def all_links(self) -> LinkGraph:
        """The links with those that are denied, for a query that asks for a denial."""
        return LinkGraph(self._pairs(self.meaning.links), self.traits, self.settings)

    def _gather_traits(self) -> None:
        traits = self.traits
        before = None
        for node, entity in zip(self.meaning.nodes, self.entity, strict=True):
            offered = self._traits_of(node)
            if node.role == Role.SETTING or ("is:date" in offered and node.role != Role.ASIDE):
                self.settings.add(entity)
            traits[entity] = traits[entity] | offered if entity in traits else offered
            if before and before.kind == node.kind == Kind.NAME and before.word in _particles():
                traits[entity] |= {name_key(before.word + node.word)}
            before = node

    def _traits_of(self, node: Node) -> Keyset:
        traits = probable_traits(node, self._keys)
        return traits | value_keys(node.value) if node.value else traits

    def _pairs(self, links: list[Link]) -> Pairs:
        pairs: Pairs = {}
        entity, reciprocal = self.entity, link_rules().classes["reciprocal"]
        for link in links:
            pair = entity[link.source], entity[link.target]
            if pair[0] != pair[1] and not (link.weight < 1 and _has_wearer(link, links)):
                pairs.setdefault(link.relation, []).append(pair)
                if link.word == "+":
                    pairs.setdefault("compound", []).append(pair)
                elif not reciprocal.isdisjoint(self.traits[pair[1]]):
                    pairs[link.relation] += self._each_other(link, links)
        return pairs

    def _each_other(self, link: Link, links: list[Link]) -> list[tuple[int, int]]:
        """A link to "each other" leads to those that it is said of."""
        agents = [each.target for each in links if each.relation == "agent" and each.source == link.source]
        peers = [each.target for each in links if each.relation == "and" and each.source == link.source]
        peers += [each.source for each in links if each.relation == "and" and each.target == link.source]
        return [(self.entity[link.source], self.entity[each]) for each in agents or peers or [link.source]]

    def _mark_roles(self, pairs: Pairs) -> None:
        events = [entity for entity, traits in self.traits.items() if "is:event" in traits]
        for role in ("agent", "object") if events else ():
            filled = {source for source, _ in pairs.get(role, ())}
            for event in events:
                if event not in filled:
                    self.traits[event] = _with_trait(self.traits[event], f"is:{role}less")

    def _mark_models(self, pairs: Pairs) -> None:
        """A maker's name with a number is what it makes: a Boeing 707."""
        for maker, _ in pairs.get("code", ()):
            if has_class("planemaker", self.traits[maker]):
                self.traits[maker] |= self._keys.implied(_PLANE)

    def _mark_topics(self, pairs: Pairs) -> None:
        for entity in self.traits.keys() - {target for each in pairs.values() for _, target in each}:
            self.traits[entity] = _with_trait(self.traits[entity], "is:topic")

    def _own_keys(self, entity: int) -> Keyset:
        own = (self._keys.own(node.kind, node.word, concepts_of(node)) for node in self.nodes(entity))
        return frozenset().union(*own)

    def _demote_modifiers(self, pairs: Pairs) -> None:
        compounds = pairs.get("compound", ())
        for head, modifier in compounds:
            if self._is_adjectival(modifier):
                self.offers[modifier] = self._own_keys(modifier)
            elif (
                modifier in link_rules().reach("generic", self.links, head) and len(self.nodes(modifier)) == 1
            ):
                self.offers[modifier] = _as_modifier(self.traits[modifier], self._own_keys(modifier))

    def _is_adjectival(self, modifier: int) -> bool:
        """Whether a noun was probably meant as an adjective: no soldier runs the General Post Office."""
        node, *others = self.nodes(modifier)
        return not others and node.kind == Kind.THING and _is_usually_adjective(node.word, self._keys.lexicon)

    def _demote_mentions(self, pairs: Pairs) -> None:
        """Each node answers for itself: a house that was once a school is shown, and no school is."""
        mentions = unseen_nodes(self.meaning) | self._viewpoints()
        unseen = {self.entity[number] for number in mentions}
        for entity in unseen:
            traits = self.traits[entity]
            shown = (n for n, each in enumerate(self.entity) if each == entity and n not in mentions)
            kept = naming(traits, self._keys.lexicon).union(
                *(self._traits_of(self.meaning.nodes[number]) for number in shown)
            )
            self.offers[entity] = (self.offers[entity] & kept) | as_mentioned(traits - kept)
        for head, modifier in pairs.get("compound", ()) if unseen else ():
            # It still says what sort of thing is shown.
            if modifier in unseen and head not in unseen and not self._is_adjectival(modifier):
                self.offers[modifier] |= {GENERIC + key for key in self.traits[modifier] if key[0] == "c"}

    def _viewpoints(self) -> set[int]:
        """The nodes of the places that a view is taken from."""
        entity, reach = self.entity, link_rules().reach
        return {
            link.target
            for link in self.meaning.links
            if link.relation == "from"
            and entity[link.target] in reach("viewpoint", self.links, entity[link.source])
        }

    def _demote_asides(self) -> None:
        for number, node in enumerate(self.meaning.nodes):
            if node.role == Role.ASIDE and self.entity[number] == number:
                findable = (key for key in self.traits[number] if key[0] in "mv" and "year" not in key)
                self.offers[number] = frozenset(ASIDE + key for key in findable)

    def _withdraw_denied(self, pairs: Pairs) -> None:
        negated = {self.entity[number] for number, node in enumerate(self.meaning.nodes) if node.negated}
        if not negated:
            return
        denied = {each for entity in negated for each in link_rules().reach("denied", self.links, entity)}
        denied = {entity for entity in denied if entity in negated or not self._is_mentioned_twice(entity)}
        for entity in denied:
            self.offers[entity] = frozenset(DENIED + key for key in self._own_keys(entity))
        kept = {label: [pair for pair in each if denied.isdisjoint(pair)] for label, each in pairs.items()}
        self.links = LinkGraph(kept, self.traits, self.settings)

    def _is_mentioned_twice(self, entity: int) -> bool:
        """Such a thing is there, whatever is denied of it: "Women at lathes. The firm never hired women"."""
        words = [node.word for node in self.nodes(entity) if node.kind == Kind.THING]
        return len(set(words)) < len(words)


@cache
def _particles() -> list[str]:
    """The words of a surname that are written apart or joined: Du Bois, DuBois."""
    return " ".join(data_sections("names/people.txt")["particles"]).split()


@per_lexicon
def _is_usually_adjective(word: str, lexicon: Lexicon) -> bool:
    uses = {entry.pos: sum(sense.count for sense in entry.senses) for entry in lexicon.entries(word)}
    return uses.get("a", 0) > 2 * uses.get("n", 0)


def _has_wearer(doubtful: Link, links: list[Link]) -> bool:
    """In "a woman with a man in a hat" the hat is the man's, however close the call."""
    return doubtful.relation in ("wears", "with") and any(
        link.weight == 1 and link.relation == "wears" and link.target == doubtful.target for link in links
    )


def _entities(meaning: Meaning) -> list[int]:
    """For each node, the first node that stands for the same thing."""
    nodes = meaning.nodes
    earlier = list(range(len(nodes)))

    def first(node: int) -> int:
        while earlier[node] != node:
            earlier[node] = earlier[earlier[node]]
            node = earlier[node]
        return node

    for link in meaning.links:
        differs = link.relation == "same" and nodes[link.source].negated != nodes[link.target].negated
        if link.relation in _UNITING and link.weight == 1 and not (link.negated or differs):
            kept, merged = sorted((first(link.source), first(link.target)))
            earlier[merged] = kept
    for node, each in enumerate(earlier):
        earlier[node] = earlier[each]
    return earlier


@lru_cache(maxsize=1 << 13)
def _with_trait(traits: Keyset, trait: str) -> Keyset:
    return traits | {trait}


@lru_cache(maxsize=1 << 13)
def _as_modifier(traits: Keyset, own: Keyset) -> Keyset:
    return frozenset(GENERIC + key if key[0] == "c" and key not in own else key for key in traits)
