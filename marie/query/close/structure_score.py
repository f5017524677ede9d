"""How one caption fits a query's structure: which ties hold, which are in doubt, and which it contradicts."""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from marie.english.generator import noun_or_verb
from marie.index.themes import themes_of
from marie.match.path_rules import link_rules
from marie.match.pattern import Tie
from marie.match.query_keys import value_fits
from marie.match.scene import Scene
from marie.meaning import Kind, Node
from marie.query.close import related_words
from marie.query.close.outline import ACTS_ON, Outline
from marie.query.close.term_scores import Sought

ANSWERS = 0.8  # how well a kind fills a slot, where the word itself is 1
_STANDS_IN = 0.6  # and how well a related word does

_MOST_FILLERS = 4  # of a slot: it bounds the work on a repetitive caption

_TIE = 1.0  # lost for a tie that is missing; twice as much for one that is contradicted
_ATTRIBUTE = 1.5
_ORDER = 0.1  # a weak witness to who does what, for when a parse is wrong
_WRONG_COUNT, _NO_COUNT, _WRONG_NUMBER = 1.5, 1.0, 0.7
_RIVAL_EVENT = 0.7
_BY_DISTANCE = (0.5, 0.25, 0.1)  # how nearly a tie holds between things one, two and three links apart
_ADJACENT = 0.8  # and between an adjective and the noun after it
_ATTRIBUTES = frozenset(["property", "feature", "compound", "material"])


class Fault(Enum):
    """What is amiss."""

    UNSAID = auto()  # a tie
    RIVAL_WORD = auto()  # white, for green
    RIVAL_RELATION = auto()  # under, for on
    REVERSED = auto()
    DENIAL = auto()  # one of the two says that it is so, and the other that it is not
    VALUE = auto()  # another date, measure or code
    COUNT = auto()
    WORDING = auto()  # no fault in meaning: another order of words, or a plural for a singular


class Flaw(NamedTuple):
    """One way in which a caption falls short. A flaw of one slot has a tie from the slot to itself."""

    fault: Fault
    tie: Tie
    loss: float
    instead: str = ""  # what the caption has


class Fit:
    """One caption beside one query. Each tie takes its own best fillers, with no backtracking."""

    def __init__(self, outline: Outline, words: Sequence[Sought], scene: Scene) -> None:
        self.outline = outline
        self.words = words
        self.scene = scene
        self._nodes = scene.meaning.nodes
        self.fillers = [self._fillers(word) for word in words]
        self.choice = max(outline.choices, key=lambda slots: sum(self.filled(slot) - 1 for slot in slots))
        chosen = set(self.choice)
        ties = (tie for tie in outline.ties + outline.shortcuts if chosen.issuperset(tie[1:]))
        self.flaws = [flaw for tie in ties for flaw in self._tie_flaws(tie)]
        self.flaws += [flaw for slot in self.choice for flaw in self._slot_flaws(slot)]

    @property
    def loss(self) -> float:
        """What all the flaws cost."""
        return sum(flaw.loss for flaw in self.flaws)

    @property
    def contradicts(self) -> bool:
        """Whether the caption says something that rules the query out."""
        return any(
            flaw.fault in (Fault.RIVAL_WORD, Fault.RIVAL_RELATION, Fault.DENIAL) for flaw in self.flaws
        )

    def filled(self, slot: int) -> float:
        """How well the slot's best filler fills it, from 0 to 1."""
        return max(self.fillers[slot].values(), default=0.0)

    def _fillers(self, word: Sought) -> dict[int, float]:
        found: dict[int, float] = {}
        for node, entity in zip(self._nodes, self.scene.entity, strict=True):
            if (strength := self.strength(word, node, entity)) > found.get(entity, 0):
                found[entity] = strength
        return dict(sorted(found.items(), key=lambda filler: -filler[1])[:_MOST_FILLERS])

    def strength(self, word: Sought, node: Node, entity: int) -> float:
        """How well one of the caption's words fills a slot."""
        asked = word.node
        if node.negated and not asked.negated:
            return 0.0
        if asked.value and node.value:
            return float(value_fits(asked.value, node.value))
        if node.word == asked.word:
            return 1.0
        if not word.slot.wants.isdisjoint(self.scene.offers[entity]):
            return ANSWERS
        shares_theme = node.kind == asked.kind and not word.themes.isdisjoint(themes_of(node.word))
        return _STANDS_IN if shares_theme or node.word in word.near else 0.0

    def _tie_flaws(self, tie: Tie) -> Iterator[Flaw]:
        sources, targets = self.fillers[tie.source], self.fillers[tie.target]
        asked, goal = self.words[tie.source].node, self.words[tie.target].node
        is_attribute = tie.relation in _ATTRIBUTES
        weight = _ATTRIBUTE if is_attribute and goal.kind == Kind.QUALITY else _TIE
        trials = [
            (first * second * nearness, nearness, instead)
            for source, first in sources.items()
            for target, second in targets.items()
            for nearness, instead in [self._judge(tie.relation, source, target)]
        ]
        share, nearness, instead = max(trials, default=(0.0, 0.0, ""))
        if is_attribute and share < 0.5 and (rival := self._rival_attribute(tie)):
            yield Flaw(Fault.RIVAL_WORD, tie, 2 * weight, rival)
        elif nearness < 0:
            yield Flaw(
                Fault.RIVAL_RELATION if instead else Fault.REVERSED, tie, weight * (1 - share), instead
            )
        elif share < 1:
            yield Flaw(Fault.UNSAID if nearness < 1 else Fault.WORDING, tie, weight * (1 - share))
        if trials and not is_attribute:
            in_order = next(iter(sources)) < next(iter(targets))
            if in_order != (asked.start < goal.start):
                yield Flaw(Fault.WORDING, tie, _ORDER)

    def _judge(self, relation: str, source: int, target: int) -> tuple[float, str]:
        """How nearly a relation holds, from 0 to 1; or -1 if it is contradicted, and by which rival."""
        if self._holds(relation, source, target):
            return 1.0, ""
        if source == target:
            return 0.0, ""
        if relation in _ATTRIBUTES:
            if self._stands_before(target, source):
                return _ADJACENT, ""
            return max(0.0, 2 * self._nearness(source, target) - _BY_DISTANCE[0]), ""
        nearness = self._nearness(source, target)
        if nearness < _BY_DISTANCE[1]:
            return nearness, ""  # a long chain of inferences is no ground for a contradiction
        rivals = related_words.rival_relations(relation)
        for rival in sorted(rivals):
            if self._holds(rival, source, target):
                return -1.0, rival
        one_way = relation == ACTS_ON or (rivals and self._nodes[source].kind == Kind.THING)
        return -1.0 if one_way and self._holds(relation, target, source) else nearness, ""

    def _holds(self, relation: str, source: int, target: int) -> bool:
        links = self.scene.links
        if relation == ACTS_ON:
            return target in links.follow("object", links.follow("agent", {source}, True), False)
        return target in link_rules().reach(relation, links, source)

    def _stands_before(self, modifier: int, head: int) -> bool:
        """Whether the two look like one noun phrase, whatever the parse made of them."""
        first, last = self._nodes[modifier], self._nodes[head]
        between = self._nodes[modifier + 1 : head]
        spaces = last.start - first.end - sum(node.end - node.start for node in between)
        return modifier < head and len(between) < 3 and spaces <= 2 * len(between) + 1

    def _nearness(self, source: int, target: int) -> float:
        reached = {source}
        for nearness in _BY_DISTANCE:
            reached = reached.union(*(self._neighbours[entity] for entity in reached))
            if target in reached:
                return nearness
        return 0.0

    @cached_property
    def _neighbours(self) -> dict[int, set[int]]:
        entity = self.scene.entity
        found: dict[int, set[int]] = {each: set() for each in entity}
        for link in self.scene.meaning.links:
            if link.relation != "and":
                found[entity[link.source]].add(entity[link.target])
                found[entity[link.target]].add(entity[link.source])
        return found

    def _rival_attribute(self, tie: Tie) -> str:
        said = (
            self._nodes[each] for host in self.fillers[tie.source] for each in sorted(self._neighbours[host])
        )
        return next((node.word for node in said if node.word in self.words[tie.target].rivals), "")

    def _slot_flaws(self, slot: int) -> Iterator[Flaw]:
        word, fillers, itself = self.words[slot], self.fillers[slot], Tie("", slot, slot)
        polarities = {node.negated for node in self._nodes if node.word == word.node.word}
        if polarities == {not word.node.negated}:
            yield Flaw(Fault.DENIAL, itself, _ATTRIBUTE)
        elif word.node.kind == Kind.EVENT and self.filled(slot) < ANSWERS:
            if rival := next((node.word for node in self._nodes if node.word in word.rivals), ""):
                yield Flaw(Fault.RIVAL_WORD, itself, _RIVAL_EVENT, rival)
        elif word.node.value and not fillers:
            values = (node for node in self._nodes if node.value and node.value.type == word.node.value.type)
            if other := next(values, None):
                yield Flaw(Fault.VALUE, itself, _WRONG_COUNT, noun_or_verb(other))
        elif word.node.count and word.node.count > 1:
            sizes = [self.scene.size(entity) for entity in fillers]
            if word.node.count not in sizes:
                stated = str(sizes[0]) if sizes and all(sizes) else ""
                yield Flaw(Fault.COUNT, itself, _WRONG_COUNT if stated else _NO_COUNT, stated)
        elif fillers and all(self._nodes[entity].plural != word.node.plural for entity in fillers):
            yield Flaw(Fault.WORDING, itself, _WRONG_NUMBER)
