"""How near is one word to another? By their vectors, and by what a photo of the one would also show.

Vectors cannot tell that a yacht means water while water means no yacht. lexicon/likely/suggestions.txt can,
and vectors carry it further: what suggests "sea" also suggests "ocean".
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from marie.meaning import Concept
from marie.words.data import data_lines
from marie.words.lexicon import Lexicon, per_lexicon
from marie.words.vectors import UNKNOWN, Matrix, Rows, unit, vectors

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
        self.targets = embedded(list(places))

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
    """The unit vector of each word. An entry that has none takes the mean of its parts."""
    table = vectors()
    rows = np.array([table.row(word) for word in words], dtype=np.intp)
    found = table.at(rows)
    for number in np.flatnonzero(rows == UNKNOWN).tolist():
        if " " in words[number]:
            found[number] = table.mean(words[number].split())
    return found


class Embedding(NamedTuple):
    """Some words of captions or of a query, a row for each."""

    own: Matrix
    setting: Matrix  # the mean of all that the word suggests
    weights: Matrix
    entries: Rows  # in the table of suggestions


def embedding(words: Sequence[tuple[str, Concept]], lexicon: Lexicon) -> Embedding:
    """Each word comes with its sense, or with "" if it is part of a name."""
    table, own = suggestions(), embedded([word for word, _ in words])
    entries = np.array([_entry(word, concept, lexicon) for word, concept in words], dtype=np.intp)
    for number in np.flatnonzero(~own.any(axis=1)).tolist():
        own[number] = _vector_of_kind(words[number][1], lexicon)
    suggested = table.targets[table.table[entries].reshape(len(words), 2 * _MOST_SUGGESTED)].sum(axis=1)
    weights = np.array([vectors().weight(word) for word, _ in words], dtype=np.float32)
    return Embedding(own, unit(own + suggested), weights, entries)


def _entry(word: str, concept: Concept, lexicon: Lexicon) -> int:
    return (suggestions().rows.get(word) or _inherited_entry(concept, lexicon)) if concept else 0


@per_lexicon
def _inherited_entry(concept: Concept, lexicon: Lexicon) -> int:
    """A vireo suggests what a songbird does."""
    return next(filter(None, map(suggestions().rows.get, _names(concept, lexicon))), 0)


@per_lexicon
def _vector_of_kind(concept: Concept, lexicon: Lexicon) -> Matrix:
    """An F-18 has no vector, but a fighter has."""
    return vectors().mean([name for name in _names(concept, lexicon) if vectors().row(name) != UNKNOWN][:2])


def _names(concept: Concept, lexicon: Lexicon) -> list[str]:
    return [name for kind in lexicon.lineage(concept)[:_INHERITED_FROM] for name in lexicon.synonyms(kind)]
