"""A query made ready for soft unification: how every word of a caption bears on each word of its own."""

from collections.abc import Sequence
from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np

from marie.match.keys import Keys
from marie.match.pattern import Slot
from marie.match.subjects import suggested_by
from marie.meaning import Concept, Kind
from marie.query.likely import kinship
from marie.query.likely.cast import cast_of
from marie.query.likely.outline import Outline
from marie.query.likely.similarity import Sensed, embedding, function_words, sensed, suggestions
from marie.words.vectors import Matrix, unit


class Bond(IntEnum):
    """How a caption's word bears on the query's, the closest first."""

    SAME = auto()
    KIND = auto()  # it would answer in an exact match: a UH-60, for helicopter
    SPELT = auto()  # the same word in another sense or use
    ROOT = auto()  # skiing, for skier
    PART = auto()  # truck, for fire truck
    SUGGESTS = auto()  # yacht, for water
    BROADER = auto()  # child, for boy
    RIVAL = auto()  # cat, for dog; Iran, for Iraq; blue, for red
    NEAR = auto()  # only the vectors say so


class Closeness(NamedTuple):
    """What the vectors say of one caption's word beside one of the query's. Each is a cosine."""

    words: float
    always_suggested: float  # to the nearest thing that the caption's word nearly always suggests
    often_suggested: float
    suggesting: float  # from the nearest thing that the query's word suggests
    setting: float  # to the mean of all that the caption's word suggests
    settings: float  # between the two words' settings
    whole_query: float


class Kinship(NamedTuple):
    """What the lexicon says of the same two words."""

    same: bool
    root: bool
    part: float  # the share of the query's entry that the caption's word holds
    broader: bool
    alike: bool
    sibling: bool
    opposite: bool
    defined_by: bool  # the query's word is in the definition of the caption's
    defines: bool


def rough_affinity(words: Matrix, always: Matrix, often: Matrix) -> Matrix:
    """A rough closeness from 0 to 1. It only picks what the model is shown."""
    rough: Matrix = np.maximum(np.maximum(0.9 * words, 0.8 * always**2), 0.6 * often**2)
    return rough


class Sought:
    """A word of the query, with all that the lexicon puts near it."""

    def __init__(self, slot: Slot, keys: Keys) -> None:
        node, lexicon = slot.node, keys.lexicon
        self.slot = slot
        self.node = node
        self.is_name = node.kind == Kind.NAME or node.guessed or lexicon.is_instance(node.concept)
        self.is_date = node.value is not None and node.value.type == "date"
        self.family = kinship.family(node.word, lexicon)
        self.parts = frozenset(node.word.split())
        self.rivals = kinship.rivals(node, lexicon)
        self.excludes_rivals = lexicon.is_instance(node.concept) or kinship.is_species(node, lexicon)
        subjects = (key.removeprefix("c:") for key in slot.wants if key.startswith("c:@"))
        self.hints = frozenset().union(*(suggested_by(each, lexicon) for each in (node.word, *subjects)))
        self._lexicon = lexicon
        self._known: dict[Sensed, Kinship] = {}

    def kinship(self, other: Sensed) -> Kinship:
        if other not in self._known:
            self._known[other] = self._kinship(*other)
        return self._known[other]

    def _kinship(self, word: str, concept: Concept) -> Kinship:
        node, lexicon = self.node, self._lexicon
        return Kinship(
            same=word == node.word,
            root=word in self.family,
            part=len(self.parts.intersection(word.split())) / max(1, len(self.parts)),
            broader=concept in kinship.broader(node.concept, lexicon),
            alike=word in kinship.alike(node.word),
            sibling=kinship.are_siblings(node.concept, concept, lexicon),
            opposite=word in self.rivals,
            defined_by=not self.family.isdisjoint(kinship.defining(concept, lexicon)),
            defines=word in kinship.defining(node.concept, lexicon),
        )


class Inquiry:
    """The words of a query, with their vectors."""

    def __init__(self, outline: Outline, keys: Keys) -> None:
        self.outline = outline
        self.keys = keys
        self.words = [Sought(slot, keys) for slot in outline.slots]
        self.cast = cast_of(outline.meaning, keys.lexicon)
        self.embedding = embedding([sensed(word.node) for word in self.words], keys.lexicon)
        self.mean = unit(self.embedding.weights @ self.embedding.own + function_words(outline.meaning))
        self.setting = unit(self.embedding.weights @ self.embedding.setting)

    def closeness(self, words: Sequence[Sensed]) -> Matrix:
        """The fields of Closeness, for each of the words and each slot."""
        asked, theirs, table = self.embedding, embedding(words, self.keys.lexicon), suggestions()
        cosines = theirs.own @ asked.own.T
        columns = (
            cosines,
            *table.towards(asked.own, theirs.entries).transpose(1, 0, 2),
            (table.targets[table.table[asked.entries, 0]] @ theirs.own.T).max(axis=1).T,
            theirs.setting @ asked.own.T,
            theirs.setting @ asked.setting.T,
            np.broadcast_to((theirs.own @ self.mean)[:, None], cosines.shape),
        )
        return np.stack(columns, axis=2)
