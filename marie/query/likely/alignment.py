"""Soft unification: which of a caption's words come nearest to each of the query's, and which ties they keep.

Each slot and each tie takes its own best fillers, with no backtracking.
"""

from enum import Enum, auto
from typing import Final

from marie.english.tables import noun_or_verb
from marie.match.path_rules import link_rules, plausible_rules
from marie.match.pattern import Tie
from marie.match.query_keys import value_fits
from marie.meaning import Kind
from marie.query.likely import kinship
from marie.query.likely.inquiry import Bond, Inquiry
from marie.query.likely.outline import ACTS_ON
from marie.query.likely.portrait import Portrait
from marie.query.likely.similarity import SUGGESTED

FILLERS: Final = 3  # of a slot
ATTRIBUTES: Final = frozenset(["property", "feature", "compound", "material"])
FAR: Final = 4  # links

_PLACING: Final = ["in", "on", "at", "under", "over"]

# Affinities, on the scale of those that the vectors give.
_SAME: Final = 1.0
_ANSWERS: Final = 0.95
_ROOT: Final = 0.85
_PART: Final = 0.6
_TELLING: Final = 0.3  # the least for a filler to be given as a reason
_STANDS_IN: Final = 0.45  # the least for a filler to take part in a tie


class Fault(Enum):
    """What a caption says against the query."""

    RIVAL_WORD = auto()  # white, for green
    RIVAL_EVENT = auto()  # standing, for sitting
    RIVAL_RELATION = auto()  # under, for on
    REVERSED = auto()
    DENIAL = auto()  # one of the two says that it is so, and the other that it is not
    VALUE = auto()  # another date, measure or code
    COUNT = auto()


class Flaw:
    """A flaw of one slot has a tie from the slot to itself."""

    def __init__(self, fault: Fault, tie: Tie, instead: str = "") -> None:
        self.fault = fault
        self.tie = tie
        self.instead = instead  # what the caption has


class Filler:
    def __init__(self, affinity: float, node: int) -> None:
        self.affinity = affinity
        self.node = node


class Verdict:
    """How a tie fares between its best pair of fillers."""

    def __init__(self, source: Filler | None = None, target: Filler | None = None) -> None:
        self.source = source
        self.target = target
        self.holds = False
        self.plausible = False
        self.adjacent = False  # the two look like one noun phrase, whatever the parse made of them
        self.links_apart = FAR
        self.flaw: Flaw | None = None
        self.source_taken = False  # the caption has the same relation from the source to something else
        self.target_taken = False

    def merit(self) -> int:
        return (4 * self.holds + 2 * self.plausible + self.adjacent) * (FAR + 1) - self.links_apart

    def is_crossed(self) -> bool:
        """Both are there, each tied to something else: "truck on the runway, jet in a hangar"."""
        if self.source is None or self.target is None or self.plausible or self.adjacent:
            return False
        are_there = min(self.source.affinity, self.target.affinity) >= _ANSWERS
        return are_there and self.source_taken and self.target_taken


class Alignment:
    """One caption beside one query. Its lists have an item for each slot, and in that one for each node."""

    def __init__(self, inquiry: Inquiry, portrait: Portrait) -> None:
        self.inquiry = inquiry
        self.portrait = portrait
        self.scene = portrait.scene
        self.nodes = portrait.nodes
        slots, by_node = range(len(inquiry.words)), [inquiry.closeness(word) for word in portrait.words]
        self.closeness = [[each[slot] for each in by_node] for slot in slots]
        self.affinities = [self._affinities(slot) for slot in slots]
        self.fillers = [_best(each) for each in self.affinities]
        self.standing_in = [self._standing_in(slot) for slot in slots]
        choices = inquiry.outline.choices
        self.slots: list[int] = max(choices, key=self._fullness) if len(choices) > 1 else choices[0]
        ties = [tie for tie in inquiry.ties if tie.source in self.slots and tie.target in self.slots]
        self.verdicts = {tie: self._verdict(tie) for tie in ties}
        flaws = [each.flaw for each in self.verdicts.values()] + [
            self._slot_flaw(each) for each in self.slots
        ]
        self.flaws = [flaw for flaw in flaws if flaw is not None]

    def filled(self, slot: int) -> float:
        """The affinity of the slot's best filler."""
        return self.fillers[slot][0].affinity if self.fillers[slot] else 0.0

    def answers(self, slot: int, node: int) -> bool:
        """Whether the node would fill the slot in an exact match."""
        offers = self.scene.offers[self.scene.entity[node]]
        is_offered = not self.inquiry.words[slot].wants.isdisjoint(offers)
        return is_offered and self.affinities[slot][node] >= _ANSWERS

    def witness(self, slot: int) -> tuple[Bond, int] | None:
        """The node that speaks best for a slot, and how. A rival does not, however near it is."""
        found = [each for each in self._bonds(slot) if each[0] != Bond.RIVAL]
        return min(found, key=lambda each: each[0]) if found else None

    @property
    def is_ruled_out(self) -> bool:
        """Whether the caption contradicts the query, or has only a rival of something that it asks for."""
        return (
            any(self._is_sure(flaw) for flaw in self.flaws)
            or any(each.is_crossed() for each in self.verdicts.values())
            or any(self.inquiry.words[s].excludes_rivals and self._has_only_a_rival(s) for s in self.slots)
        )

    def _fullness(self, slots: list[int]) -> float:
        return sum([self.filled(slot) - 1 for slot in slots])

    def _standing_in(self, slot: int) -> list[Filler]:
        """The fillers that are near enough to take part in a tie."""
        rivals, least = self.inquiry.words[slot].rivals, max(_STANDS_IN, self.filled(slot) - 0.25)
        spellings = self.portrait.spellings
        return [f for f in self.fillers[slot] if f.affinity >= least and spellings[f.node] not in rivals]

    def _has_only_a_rival(self, slot: int) -> bool:
        bonds = [bond for bond, _ in self._bonds(slot)]
        return bool(bonds) and bonds[0] == min(bonds) == Bond.RIVAL

    def _bonds(self, slot: int) -> list[tuple[Bond, int]]:
        return [(self._bond(slot, f.node), f.node) for f in self.fillers[slot] if f.affinity >= _TELLING]

    def _is_sure(self, flaw: Flaw) -> bool:
        """Another verb may be someone else's, and a tie between mere stand-ins says little."""
        if flaw.fault in (Fault.RIVAL_RELATION, Fault.REVERSED):
            return min(self.filled(flaw.tie.source), self.filled(flaw.tie.target)) >= _ANSWERS
        return flaw.fault != Fault.RIVAL_EVENT

    def _bond(self, slot: int, node: int) -> Bond:
        word = self.inquiry.words[slot]
        close = self.closeness[slot][node]
        kin = close.kinship()
        hinted = not word.hints.isdisjoint(self.portrait.traits[node])
        bonds = {
            Bond.SAME: kin.same and self.answers(slot, node),
            Bond.SPELT: kin.same,
            Bond.KIND: self.affinities[slot][node] >= _ANSWERS,
            Bond.ROOT: kin.root,
            Bond.RIVAL: kin.opposite,
            Bond.PART: kin.part > 0,
            Bond.SUGGESTS: hinted or max(close.always_suggested, close.often_suggested) >= SUGGESTED,
            Bond.BROADER: kin.broader,
        }
        otherwise = Bond.RIVAL if kin.sibling and not kin.alike else Bond.NEAR
        return next((bond for bond, holds in bonds.items() if holds), otherwise)

    def _affinities(self, slot: int) -> list[float]:
        word, portrait = self.inquiry.words[slot], self.portrait
        spelling, value, is_denied = word.node.word, word.node.value, word.node.negated
        found = []
        for number, close in enumerate(self.closeness[slot]):
            affinity, traits = close.affinity, portrait.traits[number]
            stated = self.nodes[number].value if value is not None else None
            if portrait.negated[number] and not is_denied:
                affinity = 0.0
            elif value is not None and stated is not None:
                affinity = _SAME if value_fits(value, stated) else 0.0
            elif portrait.spellings[number] == spelling:
                affinity = _SAME
            elif not word.wants.isdisjoint(traits):
                affinity = _ANSWERS + affinity / 100  # of an entity's words, the nearest speaks for it
            elif portrait.spellings[number] in word.family:
                affinity = max(affinity, _ROOT)
            elif close.shares_part or (word.hints and not word.hints.isdisjoint(traits)):
                affinity = max(affinity, _PART)
            found.append(affinity)
        return found

    def _verdict(self, tie: Tie) -> Verdict:
        sources, targets, best = self.standing_in[tie.source], self.standing_in[tie.target], Verdict()
        for source in sources:
            for target in targets:
                verdict = self._judge(tie.relation, source, target)
                if best.source is None or verdict.merit() > best.merit():
                    best = verdict
        if not best.holds:
            self._look_elsewhere(tie.relation, best, sources, targets)
        entity = self.scene.entity
        if tie.relation in ATTRIBUTES:
            rivals = self.inquiry.words[tie.target].rivals
            if rivals and not (best.plausible or best.adjacent):
                beside = [each for host in sources for each in self.portrait.neighbours(entity[host.node])]
                if said := rivals.intersection([self.portrait.spellings[each] for each in beside]):
                    best.flaw = Flaw(Fault.RIVAL_WORD, tie, min(said))
        # A long chain of inferences is no ground for a contradiction.
        elif best.source and best.target and not best.plausible and 0 < best.links_apart <= 2:
            best.flaw = self._contradiction(tie, entity[best.source.node], entity[best.target.node])
        return best

    def _judge(self, relation: str, source: Filler, target: Filler) -> Verdict:
        first, second = self.scene.entity[source.node], self.scene.entity[target.node]
        verdict = Verdict(source, target)
        verdict.links_apart = self._links_apart(first, second)
        verdict.adjacent = self._stands_before(target.node, source.node)
        verdict.holds = self._holds(relation, first, second)
        verdict.plausible = verdict.holds or (
            relation != ACTS_ON and self.scene.links.leads(plausible_rules(), relation, first, second)
        )
        return verdict

    def _look_elsewhere(
        self, relation: str, verdict: Verdict, sources: list[Filler], targets: list[Filler]
    ) -> None:
        """An aircraft that is said to be in a hangar is less likely to be on the runway than one of which
        nothing is said."""
        links, entity = self.scene.links, self.scene.entity
        starts, ends = {entity[each.node] for each in sources}, {entity[each.node] for each in targets}
        starts.update(links.follow("agent", starts, True))
        for label in _PLACING if relation in _PLACING else [relation]:
            for source, target in links.labelled(label):
                verdict.source_taken = verdict.source_taken or (source in starts and target not in ends)
                verdict.target_taken = verdict.target_taken or (target in ends and source not in starts)

    def _contradiction(self, tie: Tie, source: int, target: int) -> Flaw | None:
        rivals = kinship.rival_relations(tie.relation)
        for rival in rivals:
            if self._holds(rival, source, target):
                return Flaw(Fault.RIVAL_RELATION, tie, rival)
        one_way = tie.relation == ACTS_ON or (bool(rivals) and self.nodes[source].kind == Kind.THING)
        return Flaw(Fault.REVERSED, tie) if one_way and self._holds(tie.relation, target, source) else None

    def _holds(self, relation: str, source: int, target: int) -> bool:
        links = self.scene.links
        if relation == ACTS_ON:
            return target in links.follow("object", links.follow("agent", {source}, True), False)
        return links.states(relation, source, target) or links.leads(link_rules(), relation, source, target)

    def _stands_before(self, modifier: int, head: int) -> bool:
        if not 0 < head - modifier <= 3:
            return False
        between = self.nodes[modifier + 1 : head]
        spaces = self.nodes[head].start - self.nodes[modifier].end - sum([n.end - n.start for n in between])
        return spaces <= 2 * len(between) + 1

    def _links_apart(self, source: int, target: int) -> int:
        reached, edge = {source}, [source]
        for steps in range(FAR):
            if target in reached:
                return steps
            edge = [far for near in edge for far in self.portrait.neighbours(near) if far not in reached]
            reached.update(edge)
        return FAR

    def _slot_flaw(self, slot: int) -> Flaw | None:
        word, is_filled, spellings = (
            self.inquiry.words[slot],
            self.filled(slot) >= _ANSWERS,
            self.portrait.spellings,
        )
        asked = word.node
        denials = [self.portrait.negated[n] for n, spelling in enumerate(spellings) if spelling == asked.word]
        if denials and asked.negated not in denials:
            return Flaw(Fault.DENIAL, Tie("", slot, slot))
        if not is_filled and asked.kind == Kind.EVENT:
            for spelling in spellings:
                if spelling in word.rivals:
                    return Flaw(Fault.RIVAL_EVENT, Tie("", slot, slot), spelling)
        elif asked.value and not is_filled:
            for node in self.nodes:
                if node.value and node.value.type == asked.value.type:
                    return Flaw(Fault.VALUE, Tie("", slot, slot), noun_or_verb(node))
        elif asked.count and asked.count > 1 and is_filled:
            entities = {self.scene.entity[f.node] for f in self.fillers[slot] if f.affinity >= _ANSWERS}
            sizes = [self.scene.size(entity) or 0 for entity in sorted(entities)]
            if all(sizes) and asked.count not in sizes and asked.count != sum(sizes):
                return Flaw(Fault.COUNT, Tie("", slot, slot), str(sizes[0]))
        return None


def _best(affinities: list[float]) -> list[Filler]:
    """The nearest nodes, and of equals the first."""
    best: list[Filler] = []
    for node, affinity in enumerate(affinities):
        place = len(best)
        while place and affinity > best[place - 1].affinity:
            place -= 1
        if affinity > 0 and place < FILLERS:
            best.insert(place, Filler(affinity, node))
    return best[:FILLERS]
