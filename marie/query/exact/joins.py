"""Unification in the index: which rows match a pattern, by the terms of match/pairs.py alone.

    person <--agent-- hold --object--> something

    some seat e has "hold", and
        for some seat t:  p:agent@et  and t has a person,  and
        for some seat t:  p:object@et  and t has a thing

Where the ties make a tree, each branch is joined by itself (Yannakakis, 1981), so the expression grows with
the ties and not with the bindings. What that cannot decide lies between two bounds, and is left to `unify`.
"""

from collections.abc import Iterator
from itertools import combinations, product
from typing import NamedTuple, TypeVar

from marie.match.pairs import CROWDED, DENYING, SEATS, SEVERAL, is_posted, pair_term, posted_under, seat_term
from marie.match.path_rules import link_rules
from marie.match.pattern import Pattern, Tie
from marie.store.selecting.rows import EVERYTHING, NOTHING, Rows, all_of, any_of, at_least, bearing
from marie.store.selecting.view import View

K = TypeVar("K")

_LARGEST_COUNT = 12  # that is added up in the index


class Bounds(NamedTuple):
    """Every row of `certain` matches, and none outside `possible` does."""

    certain: Rows
    possible: Rows


def offering(pattern: Pattern) -> Rows:
    """The rows that offer something for every slot."""
    return all_of(bearing(*slot.wants) for slot in pattern.slots)


def coarse(pattern: Pattern) -> Bounds:
    """The bounds that cost least."""
    rows = bearing(DENYING) & offering(pattern) if pattern.denial else offering(pattern)
    return Bounds(rows if pattern.plain else NOTHING, rows)


def joined(pattern: Pattern, view: View) -> Bounds:
    """Closer bounds, which for most patterns and captions are the same."""
    rough = coarse(pattern)
    if pattern.plain or pattern.denial or not view.count(rough.possible):
        return rough
    join = _Join(pattern, view, rough.possible)
    bound, crowded = join.bound(), bearing(CROWDED)
    if not join.is_whole:
        return Bounds(NOTHING, rough.possible & (bound | crowded))
    shared = join.shared()
    if not pattern.counts:
        return Bounds(bound - shared, rough.possible & (bound | crowded))
    counted = join.counted()
    return Bounds(
        (bound & counted) - (shared | crowded), rough.possible & ((bound & (counted | shared)) | crowded)
    )


class _Join:
    """The slots as a forest. `is_whole` says that it leaves out nothing but what `shared` finds."""

    def __init__(self, pattern: Pattern, view: View, candidates: Rows) -> None:
        self._pattern = pattern
        self._view = view
        self._candidates = candidates
        self._counts = pattern.counts
        if len(self._counts) > 1 or not all(0 < count <= _LARGEST_COUNT for count in self._counts.values()):
            self._counts = {}
        ties = [tie for tie in pattern.ties if is_posted(tie.relation)]
        has_value = any(slot.node.value for slot in pattern.slots)
        self.is_whole = len(ties) == len(pattern.ties) and self._counts == pattern.counts and not has_value
        self._rules = {tie.relation: sorted(posted_under(tie.relation)) for tie in ties}
        self._reflexive = {
            name for name, rules in self._rules.items() if any(link_rules().is_reflexive(r) for r, _ in rules)
        }
        slots = range(len(pattern.slots))
        self._seats = [self._seated(slot, ties) for slot in slots]
        self._rivals = [pair for pair in combinations(slots, 2) if self._are_rivals(*pair)]
        self._edges: list[dict[int, list[Tie]]] = [{} for _ in slots]
        self._roots = list(slots)
        for tie in ties:
            if tie.source != tie.target and not self._connect(tie.source, tie.target, [tie]):
                self.is_whole = False
        for one, other in self._rivals:  # an edge with no tie still keeps them apart
            self._connect(one, other, [])
        self._branches: dict[tuple[int, str, int | None], Rows] = {}

    def bound(self) -> Rows:
        """The rows in which every tree can be seated."""
        roots = dict.fromkeys(self._roots)
        return all_of(any_of(self._branch(root, seat) for seat in self._seats[root]) for root in roots)

    def shared(self) -> Rows:
        """The rows in which two slots that must differ, and share no edge, could take the same seat."""
        both = {
            (one, other, seat): rows & self._seats[other][seat]
            for one, other in self._rivals
            if other not in self._edges[one]
            for seat, rows in self._seats[one].items()
            if seat in self._seats[other]
        }
        return any_of(
            self._branch(one, seat) & self._branch(other, seat) for one, other, seat in self._occurring(both)
        )

    def counted(self) -> Rows:
        """The rows in which one filler has the count, or all of them together do."""
        [(slot, count)] = self._counts.items()
        fillers = {seat: self._branch(slot, seat) for seat in self._seats[slot]}
        alone = any_of(rows & _of_size(seat, count) for seat, rows in fillers.items())
        sized = product(fillers.items(), range(1, count))
        units = [unit for (seat, rows), size in sized for unit in [rows & _of_size(seat, size)] * size]
        return alone | (at_least(count, units) - at_least(count + 1, units))

    def _seated(self, slot: int, ties: list[Tie]) -> dict[str, Rows]:
        """For each seat in which a candidate has a filler of the slot, the rows."""
        keys = self._view.perhaps_borne(self._pattern.slots[slot].wants)
        seat_of = {seat_term(key, seat): seat for seat in SEATS for key in keys}
        terms: dict[str, list[str]] = {}
        for term in self._view.perhaps_borne(seat_of):
            terms.setdefault(seat_of[term], []).append(term)
        loops = [tie.relation for tie in ties if tie.source == tie.target == slot]

        def conditions(seat: str) -> Iterator[Rows]:
            yield bearing(*terms[seat])
            yield from (self._related(rule, seat, seat) for rule in loops)
            if slot in self._counts:
                yield any_of(_of_size(seat, size + 1) for size in range(self._counts[slot]))

        return self._occurring({seat: all_of(conditions(seat)) for seat in terms})

    def _occurring(self, sets: dict[K, Rows]) -> dict[K, Rows]:
        """Those of the sets that hold any candidate. The others need no place in the expression."""
        counts = self._view.counts(rows & self._candidates for rows in sets.values())
        return {key: rows for (key, rows), count in zip(sets.items(), counts, strict=True) if count}

    def _are_rivals(self, one: int, other: int) -> bool:
        first, second = self._pattern.slots[one], self._pattern.slots[other]
        return first.distinct and second.distinct and first.node.kind == second.node.kind

    def _connect(self, one: int, other: int, ties: list[Tie]) -> bool:
        """Add ties to the edge between two slots, unless a new edge would close a cycle."""
        if other not in self._edges[one]:
            kept, merged = self._roots[one], self._roots[other]
            if kept == merged:
                return False
            self._roots = [kept if root == merged else root for root in self._roots]
            self._edges[one][other] = self._edges[other][one] = []
        self._edges[one][other] += ties
        return True

    def _branch(self, slot: int, seat: str, parent: int | None = None) -> Rows:
        """The rows in which the slot can take the seat, as far as the edges away from its parent go."""
        if (slot, seat, parent) not in self._branches:
            parts = [self._seats[slot][seat]]
            for child in self._edges[slot]:
                if child != parent:
                    ways = (
                        all_of([self._branch(child, far, slot), *self._edge(slot, seat, child, far)])
                        for far in self._seats[child]
                    )
                    parts.append(any_of(ways))
            self._branches[slot, seat, parent] = all_of(parts)
        return self._branches[slot, seat, parent]

    def _edge(self, slot: int, seat: str, other: int, far: str) -> Iterator[Rows]:
        for rule, source, _ in self._edges[slot][other]:
            yield self._related(rule, seat, far) if source == slot else self._related(rule, far, seat)
        if seat == far and self._are_rivals(slot, other):  # two giraffes are a giraffe and another animal
            yield NOTHING if self._pattern.counts else bearing(seat_term(SEVERAL, seat))

    def _related(self, rule: str, source: str, target: str) -> Rows:
        if source == target and rule in self._reflexive:
            return EVERYTHING
        return bearing(
            *[
                pair_term(name, target, source) if turned else pair_term(name, source, target)
                for name, turned in self._rules[rule]
            ]
        )


def _of_size(seat: str, size: int) -> Rows:
    if size == 1:
        return EVERYTHING - bearing(seat_term(SEVERAL, seat))
    return bearing(seat_term(f"{SEVERAL}{size}", seat))
