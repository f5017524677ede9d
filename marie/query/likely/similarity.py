"""How near is one word to another? By their vectors, and by what a photo of the one would also show.

Vectors cannot tell that a yacht means water while water means no yacht. lexicon/likely/suggestions.txt can,
and vectors carry it further: what suggests "sea" also suggests "ocean".
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache, partial
from typing import NamedTuple

import numpy as np

from marie.english.tables import inflect, table
from marie.meaning import Concept, Meaning, Node
from marie.words.concept_names import part_of_speech
from marie.words.data import data_lines
from marie.words.lexicon import Lexicon
from marie.words.vectors import UNKNOWN, Matrix, Rows, unit, vectors

Sensed = tuple[str, Concept]  # a word, and its likeliest sense or ""

SUGGESTED = 0.8  # the cosine from which a thing suggested is the thing asked for

_MOST_SUGGESTED = 8  # of each strength, for one word
_INHERITED_FROM = 4  # ancestors, nearest first


class Suggestions:
    """Row 0 is that of a word with no entry, and target 0 fills the places that an entry leaves empty."""

    def __init__(self) -> None:
        self.rows: dict[str, int] = {}
        places = {"": 0}
        table = [[[0] * _MOST_SUGGESTED] * 2]
        for _, line in data_lines("likely/suggestions.txt"):
            word, _, rest = line.partition(": ")
            parts = (part.strip().split(", ") for part in rest.partition("|")[::2])
            numbers = ([places.setdefault(target, len(places)) for target in part] for part in parts)
            self.rows[word] = len(table)
            table.append([(each + [0] * _MOST_SUGGESTED)[:_MOST_SUGGESTED] for each in numbers])
        self.table: Rows = np.array(table, dtype=np.intp)
        self._uses = np.bincount(self.table.ravel(), minlength=len(places)).astype(np.float32)
        self.targets = unit(embedded(list(places)))
        self.sums = np.zeros((len(table), vectors().size), np.float32)  # of all that each entry suggests
        for column in self.table.reshape(len(table), -1).T:
            self.sums += self.targets[column]

    def towards(self, asked: Matrix, rows: Rows) -> Matrix:
        """For each of the rows, strength and vector asked for, the cosine of the nearest thing suggested."""
        nearest: Matrix = (self.targets @ asked.T)[self.table[rows]].max(axis=2)
        return nearest

    def breadth(self, asked: Matrix) -> Matrix:
        """About how many words suggest each vector: many for "animal", and few for "otter"."""
        breadth: Matrix = self._uses @ (self.targets @ asked.T > SUGGESTED)
        return breadth


@cache
def suggestions() -> Suggestions:
    return Suggestions()


def embedded(words: Sequence[str]) -> Matrix:
    """The vector of each word, as long as its weight. A multi-word entry's adds to those of its parts."""
    known = vectors()
    pieces = [[word, *word.split()] if " " in word else [word] for word in words]
    rows = np.array([known.row(piece) for each in pieces for piece in each], dtype=np.intp)
    weighted = known.at(rows) * known.weights[rows, None]
    starts = np.cumsum([0, *map(len, pieces)])[:-1]
    summed: Matrix = np.add.reduceat(weighted, starts) if len(rows) > len(words) else weighted
    return summed


def function_words(meaning: Meaning) -> Matrix:
    """The summed vector of what a meaning says between its nodes: its counts and its prepositions."""
    counts = [table("numbers").get(str(node.count), "") for node in meaning.nodes if node.count]
    words = [link.word for link in meaning.links if link.weight == 1 and link.word.isalpha()]
    summed: Matrix = sum(map(_vector, [*counts, *words]), np.zeros(vectors().size, np.float32))
    return summed


@lru_cache(maxsize=1 << 10)
def _vector(word: str) -> Matrix:
    vector: Matrix = embedded([word])[0]
    return vector


class Embedding(NamedTuple):
    """Some words of captions or of a query, a row for each."""

    own: Matrix
    setting: Matrix  # the mean of all that the word suggests
    weights: Matrix
    entries: Rows  # in the table of suggestions

    def of(self, rows: Sequence[int]) -> "Embedding":
        chosen = np.array(rows, dtype=np.intp)
        return Embedding(self.own[chosen], self.setting[chosen], self.weights[chosen], self.entries[chosen])


def sensed(node: Node) -> Sensed:
    return node.word, node.concept if node.senses and not node.guessed else ""


def distinct(texts: Sequence[Sequence[Sensed]]) -> tuple[list[Sensed], list[list[int]]]:
    """The words of some texts once each, and where among them each text's words are."""
    numbers: dict[Sensed, int] = {}
    places = [[numbers.setdefault(word, len(numbers)) for word in text] for text in texts]
    return list(numbers), places


def embedding(words: Sequence[Sensed], lexicon: Lexicon) -> Embedding:
    found = [_looked_up(word, lexicon) for word in words]
    weighted = embedded([spelling for spelling, _ in found])
    own, lengths = unit(weighted), np.linalg.norm(weighted, axis=1)
    entries = np.array([entry for _, entry in found], dtype=np.intp)
    weights = np.where(lengths > 0, lengths, np.float32(1))  # an unknown word is rare
    return Embedding(own, unit(own + suggestions().sums[entries]), weights, entries)


@cache
def landmarks() -> Matrix:
    return np.array([vectors().mean(line.split()) for _, line in data_lines("likely/landmarks.txt")])


def _looked_up(word: Sensed, lexicon: Lexicon) -> tuple[str, int]:
    return lexicon.own(_memory)(*word)


def _memory(lexicon: Lexicon) -> Callable[[str, Concept], tuple[str, int]]:
    return lru_cache(maxsize=1 << 16)(partial(_look_up, lexicon))


def _look_up(lexicon: Lexicon, word: str, concept: Concept) -> tuple[str, int]:
    """The spelling whose vector stands for a word, and its row in the table of suggestions.

    A verb goes by its participle, which tells firing from a fire. A word that is not listed goes by its
    nearest kind: a vireo suggests what a songbird does, and an F-18 has a fighter's vector.
    """
    if not concept:
        return word, 0

    def spellings() -> Iterator[str]:
        if part_of_speech(concept) == "v":
            yield inflect(word, "present participle")
        yield word
        yield from (
            name for kind in lexicon.lineage(concept)[:_INHERITED_FROM] for name in lexicon.synonyms(kind)
        )

    known = (each for each in spellings() if vectors().row(each) != UNKNOWN or (each == word and " " in word))
    return next(known, word), next(filter(None, map(suggestions().rows.get, spellings())), 0)
