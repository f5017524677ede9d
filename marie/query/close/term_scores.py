"""What the postings alone say of how close each caption is to a query.

A clue is worth its rarity, about log(captions / captions that have it), times how far it is trusted.
For each word of the query, a caption earns the worth of its best clue. Every other gain and loss is
on the same scale: a word that one caption in a hundred has is worth about 5.
"""

import math
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from pyroaring import AbstractBitMap, BitMap

from marie.index.terms import CAST, KIND, SIZE, SIZE_BANDS, THEME, WORD
from marie.index.themes import cast_of, themes_of
from marie.match.keys import Keyset
from marie.match.pattern import Slot
from marie.match.scene import DENIED
from marie.meaning import Kind, Meaning, Node
from marie.query.close import related_words
from marie.store.snapshot import Snapshot
from marie.words.lexicon import Lexicon

Weighted = tuple[AbstractBitMap, float]


class Bond(Enum):
    """How a caption's word bears on the query's."""

    SAME = auto()
    KIND = auto()  # it would answer in an exact match: a UH-60, for helicopter
    SPELT = auto()  # the same word in another sense or use
    ROOT = auto()  # skiing, for skier
    PART = auto()  # truck, for fire truck
    BROADER = auto()  # child, for boy
    ALIKE = auto()  # huge, for big
    THEME = auto()  # surf, for beach
    COMPANION = auto()  # the library's captions often have the two together
    SIBLING = auto()  # another kind of the same thing
    DEFINING = auto()  # a word of the definition


HAVING = (Bond.SAME, Bond.KIND, Bond.SPELT, Bond.ROOT)  # a keyword engine would say that the word is there

_TRUST = {
    Bond.SAME: 1.0,
    Bond.KIND: 0.85,
    Bond.SPELT: 0.8,
    Bond.ROOT: 0.75,
    Bond.BROADER: 0.75,
    Bond.ALIKE: 0.7,
    Bond.PART: 0.6,
    Bond.THEME: 0.6,
    Bond.COMPANION: 0.4,
    Bond.SIBLING: 0.35,
    Bond.DEFINING: 0.3,
}
# Two people who describe one photo agree on its things and colours more than on its verbs and adjectives.
_AGREEMENT = {Kind.EVENT: 0.9, Kind.QUALITY: 0.6}
_ABSTRACT = 0.6
_COMMON = 0.1  # a word in a larger share of a library goes with everything
_LOOSE = (Bond.COMPANION, Bond.SIBLING, Bond.DEFINING)
_SLIGHT = 0.6  # a loose clue that is worth less than this is noise
_FLOOR = 0.5  # what it is worth to have a word that every caption has
_DENIAL = -1.0
_SHARED_THEME = 0.2  # of its rarity
# Gained for showing the same one of a pair as the query does, and lost twice over for the other.
_CONTRASTS = {("male", "female"): 1.0, ("child", "adult"): 0.4}
_STRANGER = -2.0  # a person in a query about animals, or the reverse
_HEAD_COUNT = 2.0
_CLUTTER = -0.5  # for each band of size
_SMALL = 3  # the largest band that loses nothing


class Clue(NamedTuple):
    """One way for a caption to bear on a word of the query: by any of some terms."""

    bond: Bond
    terms: Keyset
    rows: AbstractBitMap
    worth: float


class Sought:
    """A word of the query, with all that bears on it in one library."""

    def __init__(self, slot: Slot, snapshot: Snapshot, lexicon: Lexicon) -> None:
        self.slot = slot
        self.node = slot.node
        self.themes = frozenset(themes_of(slot.node.word))
        self.is_date = slot.node.value is not None and slot.node.value.type == "date"
        self.rivals = related_words.rivals(slot.node, lexicon)
        self._snapshot = snapshot
        self._lexicon = lexicon
        self._answering = snapshot.any_of(slot.wants)
        self._spelt = snapshot.postings(WORD + slot.node.word)
        agreement = _agreement(slot.node, lexicon)
        ceiling = rarity(snapshot, self._spelt)
        self.worth = agreement * ceiling
        clues = [
            Clue(bond, frozenset(terms), rows, agreement * _TRUST[bond] * min(worth, ceiling))
            for bond, terms, rows, worth in self._clues()
            if rows
        ]
        telling = (clue for clue in clues if clue.worth >= _SLIGHT or clue.bond not in _LOOSE)
        self.clues = sorted(telling, key=lambda clue: -clue.worth)

    @cached_property
    def denying(self) -> BitMap:
        """The rows that say that it is not there."""
        denials = (DENIED + key for key in self.slot.wants if key.startswith("l:"))
        return self._snapshot.any_of(denials) - self._answering

    @cached_property
    def near(self) -> frozenset[str]:
        """The words that can stand in for it in a tie."""
        standing_in = (Bond.ROOT, Bond.PART, Bond.BROADER, Bond.ALIKE)
        terms = (term for clue in self.clues if clue.bond in standing_in for term in clue.terms)
        return frozenset(term.removeprefix(WORD) for term in terms)

    def rows(self, *bonds: Bond) -> BitMap:
        """The rows that have a clue with any of the bonds."""
        return BitMap().union(BitMap(), *(clue.rows for clue in self.clues if clue.bond in bonds))

    def weighted(self) -> Iterator[Weighted]:
        """Each row under its best clue."""
        yield self.denying, _DENIAL
        seen = self.denying.copy()
        for clue in self.clues:
            yield clue.rows - seen, clue.worth
            seen |= clue.rows

    def _clues(self) -> Iterator[tuple[Bond, Iterable[str], AbstractBitMap, float]]:
        snapshot, word, spelt, answering = self._snapshot, self.node.word, self._spelt, self._answering
        yield Bond.SAME, _terms([word]), spelt & answering, math.inf
        yield Bond.KIND, self.slot.wants, answering, rarity(snapshot, answering | spelt)
        yield Bond.SPELT, _terms([word]), spelt, math.inf
        if " " in word:
            parts = _terms(word.split())
            yield (
                Bond.SPELT,
                parts,
                snapshot.everything().intersection(*map(snapshot.postings, parts)),
                math.inf,
            )
        for bond, terms in self._related():
            if rows := snapshot.any_of(terms):
                yield bond, terms, rows, rarity(snapshot, rows | answering)
        for concept in related_words.broader(self.node.concept, self._lexicon):
            terms, kinds = _terms(self._lexicon.synonyms(concept)), snapshot.postings(KIND + concept)
            yield Bond.BROADER, terms, snapshot.any_of(terms) & kinds, rarity(snapshot, kinds)
        if 1 < len(spelt) < _COMMON * snapshot.size:
            for other, lift in related_words.companions(snapshot, word, spelt):
                yield Bond.COMPANION, _terms([other]), snapshot.postings(WORD + other), lift

    def _related(self) -> Iterator[tuple[Bond, list[str]]]:
        word, concept, lexicon = self.node.word, self.node.concept, self._lexicon
        if " " in word:
            yield from ((Bond.PART, [term]) for term in _terms(word.split()))
        yield Bond.ROOT, _terms(related_words.family(word, lexicon))
        if self.node.senses and not self.node.guessed:
            yield Bond.ALIKE, _terms(related_words.alike(word))
            yield from ((Bond.THEME, [THEME + theme]) for theme in sorted(self.themes))
            yield from ((Bond.SIBLING, [KIND + parent]) for parent in lexicon.parents(concept))
            yield from ((Bond.DEFINING, [term]) for term in _terms(related_words.defining(concept, lexicon)))


def _agreement(node: Node, lexicon: Lexicon) -> float:
    if related_words.is_colour(node.word):
        return 1.0
    if related_words.is_abstract(node.concept, lexicon) and not themes_of(node.word):
        return _ABSTRACT
    return _AGREEMENT.get(node.kind, 1.0)


def _terms(words: Iterable[str]) -> list[str]:
    return [WORD + word for word in sorted(words)]


def rarity(snapshot: Snapshot, rows: AbstractBitMap) -> float:
    """What it is worth to be among the rows."""
    return math.log((snapshot.size + 1) / (len(rows) + 1)) + _FLOOR


def overall(
    snapshot: Snapshot, meaning: Meaning, themes: Iterable[str], lexicon: Lexicon
) -> Iterator[Weighted]:
    """The gains and losses of a caption as a whole: for its themes, its cast and its size."""
    for theme in themes:
        rows = snapshot.postings(THEME + theme)
        yield rows, _SHARED_THEME * rarity(snapshot, rows)
    sorts, people = cast_of(meaning, lexicon)
    for pair, gain in _CONTRASTS.items():
        if not sorts.isdisjoint(pair):
            yield from (
                (snapshot.postings(CAST + sort), gain if sort in sorts else -2 * gain) for sort in pair
            )
    if sorts:
        yield from ((snapshot.postings(CAST + sort), _STRANGER) for sort in {"person", "animal"} - sorts)
    if people:
        yield snapshot.postings(f"{CAST}{people}"), _HEAD_COUNT
    for band in range(_SMALL + 1, SIZE_BANDS):
        yield snapshot.postings(f"{SIZE}{band}"), _CLUTTER * (band - _SMALL)
