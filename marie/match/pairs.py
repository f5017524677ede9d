"""A caption's related pairs as terms, from which an index can tell whether it matches without reading it.

To post a relation between every two kinds of two things would take hundreds of terms a link. So each entity
gets a seat, and the two halves are posted apart. In "Two men in hats are fishing":

    s:c:man-1@t0  s:c:person-1@t0 ...     what the first thing offers
    s:c:hat-1@t1  s:c:clothing-1@t1 ...   and the second
    s:#@t0  s:#2@t0                       the first is not just one, but two
    p:wears@t0t1  p:agent@e0t0 ...        the rules that lead from one seat to another, stated or inferred

A person wears clothing if, for some two seats, the caption bears all three terms. query/exact/joins.py asks.
Where one rule takes in another, as [with] does [has], a pair is posted only under the narrower.
"""

from collections.abc import Collection
from functools import cache, lru_cache
from typing import Final

from marie.match.path_rules import OTHERWISE, link_rules
from marie.match.programs import MOST_NODES
from marie.match.scene import Scene
from marie.meaning import Kind

# Things, events and the rest are seated apart, so that a word is found in few seats.
SEATS: Final = [f"{row}{n:x}" for row, size in (("t", 16), ("e", 8), ("q", 8)) for n in range(size)]
_SEATED: Final = "s:"
_AT_SEATS: Final = [f"@{seat}" for seat in SEATS]
_FIRST_SEATS: Final = [SEATS.index("t0"), SEATS.index("e0"), SEATS.index("q0"), len(SEATS)]
_ROW_OF: Final = {Kind.THING: 0, Kind.NAME: 0, Kind.EVENT: 1, Kind.QUALITY: 2, Kind.VALUE: 2}
_BASE: Final[int] = MOST_NODES

CROWDED: Final = "crowded"  # some entity has no seat
DENYING: Final = "denying"  # some word or link is negated
SEVERAL: Final = "#"  # a seat's key if its entity is not just one thing; with a number, if that is known

# Steps of other rules, and rules that hold of many pairs though they only ever tie a rare word or a value.
_UNPOSTED: Final = frozenset(
    [
        *("alias", "company", "here", "support", "whole", "next", "close_by", "places"),
        *("denied", "generic", "viewpoint", "anywhere", "setting", OTHERWISE),
        *("code", "measure", "origin", "term"),
    ]
)


class _Posting:
    """How one rule is posted."""

    def __init__(self, rule: str) -> None:
        narrower = [each for each in link_rules().included(rule) if is_posted(each.name)]
        self.names = tuple([rule] + ["~" * each.backward + each.name for each in narrower])
        self.opening = pair_term(rule, "", "")


def pair_terms(scene: Scene) -> list[tuple[str, Collection[str], str]]:
    """The terms of a caption's seats, and of the relations between them, in bundles (store/courier.py)."""
    whole = [DENYING] if scene.denies else []
    found: list[tuple[str, Collection[str], str]] = [("", whole, "")]
    if not scene.links.is_small:
        whole.append(CROWDED)
        return found
    seats = _seats(scene)
    for entity, offers in scene.offers.items():
        if seats[entity] < 0:
            whole.append(CROWDED)
            continue
        seat, size = SEATS[seats[entity]], scene.size(entity)
        found.append((_SEATED, offers, _AT_SEATS[seats[entity]]))
        if size != 1:
            whole.append(seat_term(SEVERAL, seat))
            if size is not None:
                whole.append(seat_term(f"{SEVERAL}{size}", seat))
    postings, wanted = _postings(scene.links.labels.difference(link_rules().paths))
    last, cells, both = -1, list[str](), _cells()
    for pair in scene.links.related(link_rules(), wanted):
        source, target = seats[pair // _BASE % _BASE], seats[pair % _BASE]
        if source >= 0 and target >= 0:
            if (rule := pair // (_BASE * _BASE)) != last:
                last, cells = rule, []
                found.append((postings[rule].opening, cells, ""))
            cells.append(both[source * len(SEATS) + target])
    return found


def seat_term(key: str, seat: str) -> str:
    """The term of the captions in which the entity in a seat offers a key."""
    return f"{_SEATED}{key}@{seat}"


def pair_term(rule: str, source: str, target: str) -> str:
    """The term of the captions in which a rule, and none that it takes in, leads from one seat to another."""
    return f"p:{rule}@{source}{target}"


def is_posted(rule: str) -> bool:
    return rule not in _UNPOSTED


def posted_under(rule: str) -> set[tuple[str, bool]]:
    """The rules whose pairs together are this one's, each with whether its pairs are to be turned round."""
    found = {(rule, False)}
    for each in link_rules().included(rule):
        if is_posted(each.name):
            found.update([(name, turned != each.backward) for name, turned in posted_under(each.name)])
    return found


def _seats(scene: Scene) -> list[int]:
    """For each entity, its place in SEATS or -1."""
    nodes = scene.meaning.nodes
    seats, free = [-1] * len(nodes), _FIRST_SEATS.copy()
    for entity in scene.offers:
        row = _ROW_OF[nodes[entity].kind]
        if free[row] < _FIRST_SEATS[row + 1]:
            seats[entity] = free[row]
            free[row] += 1
    return seats


@cache
def _cells() -> list[str]:
    return [source + target for source in SEATS for target in SEATS]


@lru_cache(maxsize=1 << 11)
def _postings(labels: frozenset[str]) -> tuple[list[_Posting], list[tuple[str, ...]]]:
    """A relation with no rule of its own can hold only where some link has it as its label."""
    postings = _named() + [_posting(label) for label in labels if is_posted(label)]
    return postings, [each.names for each in postings]


@cache
def _named() -> list[_Posting]:
    return [_posting(name) for name in link_rules().paths if is_posted(name)]


@lru_cache(maxsize=1 << 9)
def _posting(rule: str) -> _Posting:
    return _Posting(rule)
