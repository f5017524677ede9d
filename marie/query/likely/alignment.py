"""Soft unification: which of a caption's words come nearest to each of the query's, and which ties they keep.

Each slot and each tie takes its own best fillers, with no backtracking.
"""

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from marie.english.tables import noun_or_verb
from marie.match.path_rules import link_rules, plausible_rules
from marie.match.pattern import Tie
from marie.match.query_keys import value_fits
from marie.meaning import Kind
from marie.query.likely import kinship
from marie.query.likely.inquiry import Bond, Closeness, Inquiry, rough_affinity
from marie.query.likely.outline import ACTS_ON
from marie.query.likely.portrait import Portrait
from marie.query.likely.similarity import SUGGESTED
from marie.words.vectors import Matrix

FILLERS = 3  # of a slot
ATTRIBUTES = frozenset(["property", "feature", "compound", "material"])
FAR = 4  # links

_PLACING = ("in", "on", "at", "under", "over")

# Affinities, on the scale of those that the vectors give.
_SAME, _ANSWERS, _ROOT, _PART = 1.0, 0.95, 0.85, 0.6
_TELLING = 0.3  # the least for a filler to be given as a reason
_STANDS_IN = 0.45  # the least for a filler to take part in a tie


class Fault(Enum):
    """What a caption says against the query."""

    RIVAL_WORD = auto()  # white, for green
    RIVAL_EVENT = auto()  # standing, for sitting
    RIVAL_RELATION = auto()  # under, for on
    REVERSED = auto()
    DENIAL = auto()  # one of the two says that it is so, and the other that it is not
    VALUE = auto()  # another date, measure or code
    COUNT = auto()


class Flaw(NamedTuple):
    """A flaw of one slot has a tie from the slot to itself."""

    fault: Fault
    tie: Tie
    instead: str = ""  # what the caption has


class Filler(NamedTuple):
    affinity: float
    node: int


class Verdict(NamedTuple):
    """How a tie fares between its best pair of fillers."""

    holds: bool = False
    plausible: bool = False
    adjacent: bool = False  # the two look like one noun phrase, whatever the parse made of them
    links_apart: int = FAR
    source: Filler | None = None
    target: Filler | None = None
    flaw: Flaw | None = None
    source_taken: bool = False  # the caption has the same relation from the source to something else
    target_taken: bool = False

    @property
    def is_crossed(self) -> bool:
        """Both are there, each tied to something else: "truck on the runway, jet in a hangar"."""
        are_there = all(end and end.affinity >= _ANSWERS for end in (self.source, self.target))
        return are_there and self.source_taken and self.target_taken and not (self.plausible or self.adjacent)


class Alignment:
    """One caption beside one query. `closeness` is that of each node to each slot."""

    def __init__(self, inquiry: Inquiry, portrait: Portrait, closeness: Matrix) -> None:
        self.inquiry = inquiry
        self.portrait = portrait
        self.closeness = closeness
        self.scene = portrait.scene
        self.nodes = self.scene.meaning.nodes
        by_vectors = rough_affinity(*closeness.T[:3]).tolist()
        self.affinities = [self._affinities(slot, each) for slot, each in enumerate(by_vectors)]
        self.fillers = [self._best(each) for each in self.affinities]
        outline = inquiry.outline
        self.slots = max(outline.choices, key=lambda slots: sum(self.filled(slot) - 1 for slot in slots))
        chosen = set(self.slots)
        ties = (tie for tie in outline.ties + outline.shortcuts if chosen.issuperset(tie[1:]))
        self.verdicts = {tie: self._verdict(tie) for tie in ties}
        self.flaws = [verdict.flaw for verdict in self.verdicts.values() if verdict.flaw]
        self.flaws += [flaw for slot in self.slots for flaw in self._slot_flaws(slot)]

    def filled(self, slot: int) -> float:
        """The affinity of the slot's best filler."""
        return self.fillers[slot][0].affinity if self.fillers[slot] else 0.0

    def answers(self, slot: int, node: int) -> bool:
        """Whether the node would fill the slot in an exact match."""
        offers = self.scene.offers[self.scene.entity[node]]
        return self.affinities[slot][node] >= _ANSWERS and not self.inquiry.words[slot].slot.wants.isdisjoint(
            offers
        )

    def standing_in(self, slot: int) -> list[Filler]:
        """The fillers that are near enough to take part in a tie."""
        rivals, least = self.inquiry.words[slot].rivals, max(_STANDS_IN, self.filled(slot) - 0.25)
        return [
            f for f in self.fillers[slot] if f.affinity >= least and self.nodes[f.node].word not in rivals
        ]

    def witness(self, slot: int) -> tuple[Bond, int] | None:
        """The node that speaks best for a slot, and how. A rival does not, however near it is."""
        bonds = (
            (self._bond(slot, node), node) for affinity, node in self.fillers[slot] if affinity >= _TELLING
        )
        return min((each for each in bonds if each[0] != Bond.RIVAL), key=lambda each: each[0], default=None)

    @property
    def is_ruled_out(self) -> bool:
        """Whether the caption contradicts the query, or has only a rival of something that it asks for."""
        if any(map(self._is_sure, self.flaws)) or any(each.is_crossed for each in self.verdicts.values()):
            return True
        asked = (slot for slot in self.slots if self.inquiry.words[slot].excludes_rivals)
        return any(self._has_only_a_rival(slot) for slot in asked)

    def _has_only_a_rival(self, slot: int) -> bool:
        bonds = [self._bond(slot, node) for affinity, node in self.fillers[slot] if affinity >= _TELLING]
        return bool(bonds) and bonds[0] == min(bonds) == Bond.RIVAL

    def _is_sure(self, flaw: Flaw) -> bool:
        """Another verb may be someone else's, and a tie between mere stand-ins says little."""
        if flaw.fault in (Fault.RIVAL_RELATION, Fault.REVERSED):
            return min(self.filled(flaw.tie.source), self.filled(flaw.tie.target)) >= _ANSWERS
        return flaw.fault != Fault.RIVAL_EVENT

    def _bond(self, slot: int, node: int) -> Bond:
        word = self.inquiry.words[slot]
        kin, close = word.kinship(self.portrait.sensed[node]), Closeness(*self.closeness[node, slot])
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

    def _affinities(self, slot: int, by_vectors: list[float]) -> list[float]:
        word = self.inquiry.words[slot]
        asked, wants = word.node, word.slot.wants
        found = []
        for node, traits, affinity in zip(self.nodes, self.portrait.traits, by_vectors, strict=True):
            if node.negated and not asked.negated:
                affinity = 0.0
            elif asked.value and node.value:
                affinity = _SAME * value_fits(asked.value, node.value)
            elif node.word == asked.word:
                affinity = _SAME
            elif not wants.isdisjoint(traits):
                affinity = _ANSWERS + affinity / 100  # of an entity's words, the nearest speaks for it
            elif node.word in word.family:
                affinity = max(affinity, _ROOT)
            elif not (word.parts.isdisjoint(node.word.split()) and word.hints.isdisjoint(traits)):
                affinity = max(affinity, _PART)
            found.append(affinity)
        return found

    def _best(self, affinities: list[float]) -> list[Filler]:
        order = sorted(range(len(affinities)), key=affinities.__getitem__, reverse=True)
        return [Filler(affinities[node], node) for node in order[:FILLERS] if affinities[node] > 0]

    def _verdict(self, tie: Tie) -> Verdict:
        sources, targets = self.standing_in(tie.source), self.standing_in(tie.target)
        verdicts = (self._judge(tie, source, target) for source in sources for target in targets)
        best = max(verdicts, key=lambda each: (*each[:3], -each.links_apart), default=Verdict())
        if not best.holds:
            best = self._with_others(tie, best, sources, targets)
        if tie.relation in ATTRIBUTES and not (best.plausible or best.adjacent):
            said = (
                self.nodes[n].word
                for host in sources
                for n in self.portrait.neighbours[self.scene.entity[host.node]]
            )
            if rival := min(self.inquiry.words[tie.target].rivals.intersection(said), default=""):
                return best._replace(flaw=Flaw(Fault.RIVAL_WORD, tie, rival))
        return best

    def _judge(self, tie: Tie, source: Filler, target: Filler) -> Verdict:
        relation, first, second = tie.relation, self.scene.entity[source.node], self.scene.entity[target.node]
        apart, adjacent = self._links_apart(first, second), self._stands_before(target.node, source.node)
        holds = self._holds(relation, first, second)
        plausible = holds or (
            relation != ACTS_ON and second in plausible_rules().reach(relation, self.scene.links, first)
        )
        # A long chain of inferences is no ground for a contradiction.
        is_doubted = not plausible and 0 < apart <= 2 and relation not in ATTRIBUTES
        flaw = self._contradiction(tie, first, second) if is_doubted else None
        return Verdict(holds, plausible, adjacent, apart, source, target, flaw)

    def _with_others(
        self, tie: Tie, verdict: Verdict, sources: list[Filler], targets: list[Filler]
    ) -> Verdict:
        """An aircraft that is said to be in a hangar is less likely to be on the runway than one of which
        nothing is said."""
        relations = _PLACING if tie.relation in _PLACING else (tie.relation,)
        links, entity = self.scene.links, self.scene.entity
        starts, ends = ({entity[each.node] for each in fillers} for fillers in (sources, targets))
        starts |= links.follow("agent", starts, True)
        return verdict._replace(
            source_taken=any(links.follow(each, starts, False) - ends for each in relations),
            target_taken=any(links.follow(each, ends, True) - starts for each in relations),
        )

    def _contradiction(self, tie: Tie, source: int, target: int) -> Flaw | None:
        rivals = kinship.rival_relations(tie.relation)
        if rival := next((each for each in rivals if self._holds(each, source, target)), ""):
            return Flaw(Fault.RIVAL_RELATION, tie, rival)
        one_way = tie.relation == ACTS_ON or (rivals and self.nodes[source].kind == Kind.THING)
        return Flaw(Fault.REVERSED, tie) if one_way and self._holds(tie.relation, target, source) else None

    def _holds(self, relation: str, source: int, target: int) -> bool:
        links = self.scene.links
        if relation == ACTS_ON:
            return target in links.follow("object", links.follow("agent", {source}, True), False)
        return links.states(relation, source, target) or target in link_rules().reach(relation, links, source)

    def _stands_before(self, modifier: int, head: int) -> bool:
        if not 0 < head - modifier <= 3:
            return False
        between = self.nodes[modifier + 1 : head]
        spaces = self.nodes[head].start - self.nodes[modifier].end - sum(n.end - n.start for n in between)
        return spaces <= 2 * len(between) + 1

    def _links_apart(self, source: int, target: int) -> int:
        reached = {source}
        for steps in range(FAR):
            if target in reached:
                return steps
            reached = reached.union(*[self.portrait.neighbours[entity] for entity in reached])
        return FAR

    def _slot_flaws(self, slot: int) -> Iterator[Flaw]:
        word, itself, is_filled = self.inquiry.words[slot], Tie("", slot, slot), self.filled(slot) >= _ANSWERS
        asked = word.node
        if {node.negated for node in self.nodes if node.word == asked.word} == {not asked.negated}:
            yield Flaw(Fault.DENIAL, itself)
        elif asked.kind == Kind.EVENT and not is_filled:
            if rival := next((node.word for node in self.nodes if node.word in word.rivals), ""):
                yield Flaw(Fault.RIVAL_EVENT, itself, rival)
        elif asked.value and not is_filled:
            values = (node for node in self.nodes if node.value and node.value.type == asked.value.type)
            if other := next(values, None):
                yield Flaw(Fault.VALUE, itself, noun_or_verb(other))
        elif asked.count and asked.count > 1 and is_filled:
            entities = {
                self.scene.entity[each.node] for each in self.fillers[slot] if each.affinity >= _ANSWERS
            }
            sizes = [self.scene.size(entity) or 0 for entity in sorted(entities)]
            if all(sizes) and asked.count not in (*sizes, sum(sizes)):
                yield Flaw(Fault.COUNT, itself, str(sizes[0]))
