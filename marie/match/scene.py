"""A caption's meaning, arranged for matching: its entities, what each offers, and how they are linked.

Nodes that stand for one thing (an appositive, a repeated noun, the words of a name, a group and its
members) are one entity, numbered as its first node.
"""

from functools import cache, lru_cache
from typing import Final

from marie.match.implied_settings import implied_settings
from marie.match.keys import Keys, Keyset, name_key, value_keys
from marie.match.link_graph import LinkGraph, Pairs
from marie.match.mentions import as_mentioned, naming, unseen_nodes
from marie.match.path_rules import has_class, link_rules
from marie.match.probable import word_keys
from marie.meaning import Kind, Link, Meaning, Node, Role
from marie.words.data import data_sections
from marie.words.lexicon import Lexicon, per_lexicon

_PLANE: Final = "airplane-1"
_UNITING: Final = frozenset(["same", "name", "written", "quantity"])
_NAME: Final = Kind.NAME  # an enum's members are slow to look up
_SETTING: Final = Role.SETTING
_ASIDE: Final = Role.ASIDE

GENERIC: Final = "g:"  # before the inferred keys of a mere modifier: "bomber plant" shows no aircraft
DENIED: Final = "x:"  # before the own keys of what the caption denies
ASIDE: Final = "a:"  # before the name words and numbers of a credit line


class Scene:
    """What a caption asserts and denies."""

    def __init__(self, meaning: Meaning, keys: Keys) -> None:
        self.meaning = meaning
        self.entity = _entities(meaning)
        self.traits: dict[int, Keyset] = {}
        self.settings: set[int] = set()
        self._keys = keys
        self._members: dict[int, list[int]] = {}  # the nodes of each entity
        self._words = word_keys(meaning.nodes, keys)
        self._all_links: LinkGraph | None = None
        self._negated: set[int] = set()
        self._asides: list[int] = []
        self._gather_traits()
        stated = [link for link in meaning.links if not link.negated]
        self.denies = bool(self._negated) or len(stated) < len(meaning.links)
        pairs = self._pairs(stated)
        self._mark_roles(pairs)
        self._mark_models(pairs)
        self.settings.update(implied_settings(meaning.nodes, self.traits, pairs, self.settings))
        self.offers = self.traits.copy()
        self._mark_topics(pairs)
        self.links = LinkGraph(pairs, self.traits, self.settings)
        self._demote_modifiers(pairs)
        self._demote_mentions(pairs)
        self._demote_asides()
        if self._negated:
            self._withdraw_denied(pairs)

    def holds(self, relation: str, source: int, target: int, *, denied: bool = False) -> str | None:
        """Why the relation holds between two entities ("" if the caption just says so), or None."""
        return link_rules().reason(relation, self.all_links if denied else self.links, source, target)

    def nodes(self, entity: int) -> list[Node]:
        """The nodes that stand for an entity."""
        nodes = self.meaning.nodes
        return [nodes[number] for number in self._members[entity]]

    def size(self, entity: int) -> int | None:
        """How many things an entity stands for, if the caption tells."""
        nodes, is_many, is_pair = self.meaning.nodes, False, False
        for number in self._members[entity]:
            node, word = nodes[number], self._words[number][0]
            if node.count:
                return node.count
            is_many = is_many or node.plural or word.is_collective
            is_pair = is_pair or word.is_pair
        return 2 if is_pair else None if is_many else 1

    @property
    def all_links(self) -> LinkGraph:
        """The links with those that are denied, for a query that asks for a denial."""
        if self._all_links is None:
            self._all_links = LinkGraph(self._pairs(self.meaning.links), self.traits, self.settings)
        return self._all_links

    def _gather_traits(self) -> None:
        traits = self.traits
        name_before = ""
        for number, node in enumerate(self.meaning.nodes):
            entity, offered, role = self.entity[number], self._traits_of(number, node), node.role
            if role == _ASIDE:
                self._asides.append(number)
            elif role == _SETTING or "is:date" in offered:
                self.settings.add(entity)
            if node.negated:
                self._negated.add(entity)
            if entity == number:
                traits[entity], self._members[entity] = offered, [number]
            else:
                traits[entity] = traits[entity] | offered
                self._members[entity].append(number)
            name = node.word if node.kind == _NAME else ""
            if name and name_before and name_before in _particles():
                traits[entity] |= {name_key(name_before + name)}
            name_before = name

    def _traits_of(self, number: int, node: Node) -> Keyset:
        traits = self._words[number][1]
        return traits | value_keys(node.value) if node.value else traits

    def _pairs(self, links: list[Link]) -> Pairs:
        pairs: Pairs = {}
        entity, reciprocal = self.entity, link_rules().classes["reciprocal"]
        for link in links:
            source, target = entity[link.source], entity[link.target]
            if source != target and not (link.weight < 1 and _has_wearer(link, links)):
                pairs.setdefault(link.relation, []).append((source, target))
                if link.word == "+":
                    pairs.setdefault("compound", []).append((source, target))
                elif not reciprocal.isdisjoint(self.traits[target]):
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
        if events:
            for role, lack in ("agent", "is:agentless"), ("object", "is:objectless"):
                filled = {source for source, _ in pairs.get(role, [])}
                for event in events:
                    if event not in filled:
                        self.traits[event] = _with_trait(self.traits[event], lack)

    def _mark_models(self, pairs: Pairs) -> None:
        """A maker's name with a number is what it makes: a Boeing 707."""
        for maker, _ in pairs.get("code", []):
            if has_class("planemaker", self.traits[maker]):
                self.traits[maker] |= self._keys.implied(_PLANE)

    def _mark_topics(self, pairs: Pairs) -> None:
        targets = {target for each in pairs.values() for _, target in each}
        for entity in self._members:
            if entity not in targets:
                self.traits[entity] = _with_trait(self.traits[entity], "is:topic")

    def _own_keys(self, entity: int) -> Keyset:
        own = self._words[entity][0].own
        for number in self._members[entity][1:]:
            own |= self._words[number][0].own
        return own

    def _demote_modifiers(self, pairs: Pairs) -> None:
        for head, modifier in pairs.get("compound", []):
            if self._is_adjectival(modifier):
                self.offers[modifier] = self._own_keys(modifier)
            elif len(self._members[modifier]) == 1 and self.links.leads(
                link_rules(), "generic", head, modifier
            ):
                self.offers[modifier] = _as_modifier(self.traits[modifier], self._own_keys(modifier))

    def _is_adjectival(self, modifier: int) -> bool:
        """Whether a noun was probably meant as an adjective: no soldier runs the General Post Office."""
        node = self.meaning.nodes[modifier]
        is_noun = len(self._members[modifier]) == 1 and node.kind == Kind.THING
        return is_noun and _is_usually_adjective(node.word, self._keys.lexicon)

    def _demote_mentions(self, pairs: Pairs) -> None:
        """Each node answers for itself: a house that was once a school is shown, and no school is."""
        mentions = unseen_nodes(self.meaning)
        if "from" in pairs:
            mentions |= self._viewpoints()
        if not mentions:
            return
        unseen = {self.entity[number] for number in mentions}
        for entity in unseen:
            traits = self.traits[entity]
            kept = naming(traits, self._keys.lexicon)
            for number in self._members[entity]:
                if number not in mentions:
                    kept |= self._traits_of(number, self.meaning.nodes[number])
            self.offers[entity] = _as_unseen(self.offers[entity], traits, kept)
        for head, modifier in pairs.get("compound", []):
            # It still says what sort of thing is shown.
            if modifier in unseen and head not in unseen and not self._is_adjectival(modifier):
                self.offers[modifier] |= {GENERIC + key for key in self.traits[modifier] if key[0] == "c"}

    def _viewpoints(self) -> set[int]:
        """The nodes of the places that a view is taken from."""
        entity = self.entity
        return {
            link.target
            for link in self.meaning.links
            if link.relation == "from"
            and self.links.leads(link_rules(), "viewpoint", entity[link.source], entity[link.target])
        }

    def _demote_asides(self) -> None:
        for number in self._asides:
            if self.entity[number] == number:
                findable = [key for key in self.traits[number] if key[0] in "mv" and "year" not in key]
                self.offers[number] = frozenset([ASIDE + key for key in findable])

    def _withdraw_denied(self, pairs: Pairs) -> None:
        negated = self._negated
        denied = {each for entity in negated for each in link_rules().reach("denied", self.links, entity)}
        denied = {entity for entity in denied if entity in negated or not self._is_mentioned_twice(entity)}
        for entity in denied:
            self.offers[entity] = frozenset([DENIED + key for key in self._own_keys(entity)])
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
    uses = {entry.pos: sum([sense.count for sense in entry.senses]) for entry in lexicon.entries(word)}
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
    for link in meaning.links:
        if link.relation in _UNITING and link.weight == 1 and not link.negated:
            differs = link.relation == "same" and nodes[link.source].negated != nodes[link.target].negated
            if not differs:
                one, other = _first(earlier, link.source), _first(earlier, link.target)
                earlier[max(one, other)] = min(one, other)
    for node, each in enumerate(earlier):
        earlier[node] = earlier[each]
    return earlier


def _first(earlier: list[int], node: int) -> int:
    while earlier[node] != node:
        earlier[node] = earlier[earlier[node]]
        node = earlier[node]
    return node


@lru_cache(maxsize=1 << 13)
def _with_trait(traits: Keyset, trait: str) -> Keyset:
    return traits | {trait}


@lru_cache(maxsize=1 << 13)
def _as_modifier(traits: Keyset, own: Keyset) -> Keyset:
    return frozenset([GENERIC + key if key[0] == "c" and key not in own else key for key in traits])


@lru_cache(maxsize=1 << 12)
def _as_unseen(offers: Keyset, traits: Keyset, kept: Keyset) -> Keyset:
    return (offers & kept) | as_mentioned(traits - kept - {"is:topic"})
