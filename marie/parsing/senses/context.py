"""Senses and captions as word vectors. A sense fits a caption as far as their vectors point the same way."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

from marie.meaning import Concept
from marie.words.data import fold
from marie.words.lexicon import Entry, Lexicon
from marie.words.vectors import UNKNOWN, Matrix, unit, vectors

# The ways in which the lexicon and the examples describe a sense. Each gets a weight of its own.
FACETS = ("gloss", "parents", "synonyms", "wholes", "kinds", "relatives", "cues")

_WORD = re.compile(r"[a-z]{3,}")
_MOST_NAMES = 3  # of one concept
_MOST_CONCEPTS = 10  # of one facet
_REMEMBERED = 1 << 15


class Describer:
    """Turns what a lexicon says of a sense into vectors."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._names = lru_cache(_REMEMBERED)(self._find_names)

    def facets(self, lemma: str, concepts: Sequence[Concept], cues: Sequence[Iterable[str]]) -> Matrix:
        """For each sense and facet a unit vector, or zeros. The word, which all share, is left out."""
        table = vectors()
        own = {UNKNOWN, *_rows([lemma, f"{lemma}s", *lemma.split()])}
        facets = [rows for each in zip(concepts, cues, strict=True) for rows in self._facets(*each)]
        numbers = [number for number, rows in enumerate(facets) for row in rows if row not in own]
        words = np.array([row for rows in facets for row in rows if row not in own], dtype=np.intp)
        shares = np.zeros((len(facets), len(words)), dtype=np.float32)
        shares[numbers, np.arange(len(words))] = table.weights[words]
        return unit(shares @ table.at(words)).reshape(len(concepts), len(FACETS), -1)

    def _facets(self, concept: Concept, cues: Iterable[str]) -> list[list[int]]:
        lexicon = self._lexicon
        return [
            _rows(_WORD.findall(fold(lexicon.gloss(concept)))),
            self._named(lexicon.parents(concept)),
            self._names(concept),
            self._named(lexicon.wholes(concept) + lexicon.topics(concept)),
            self._named(lexicon.children(concept)),
            self._named(lexicon.derivations(concept) + lexicon.similar(concept)),
            _rows(cues),
        ]

    def _named(self, concepts: tuple[Concept, ...]) -> list[int]:
        return [row for concept in concepts[:_MOST_CONCEPTS] for row in self._names(concept)]

    def _find_names(self, concept: Concept) -> list[int]:
        return _rows(word for name in self._lexicon.synonyms(concept)[:_MOST_NAMES] for word in _known(name))


def stand_in(entry: Entry, lexicon: Lexicon) -> str:
    """The word by which an entry speaks to its neighbours. A B-29 has no vector, so it speaks as a bomber."""
    if len(entry.senses) == 1 and vectors().row(entry.lemma) == UNKNOWN:
        for kind in lexicon.lineage(entry.senses[0].concept)[1:]:
            for name in lexicon.spellings(kind)[:1]:
                if name.islower() and vectors().row(name) != UNKNOWN:  # a Phantom is no ghost
                    return name
    return entry.lemma


def surroundings(lemmas: Sequence[str], places: Sequence[int]) -> Matrix:
    """For each of some places in a caption, the unit vector of the other words. Near ones count more."""
    first: dict[str, int] = {}
    words = np.array([first.setdefault(lemma, len(first)) for lemma in lemmas])
    at = np.array(places)[:, None]
    distances = np.abs(at - np.arange(len(lemmas)), dtype=np.float32)
    nearness = (words[at] != words) / np.sqrt(np.maximum(distances, 1))
    return unit(nearness @ np.array([word_vector(lemma) for lemma in lemmas]))


@lru_cache(_REMEMBERED)
def word_vector(lemma: str) -> Matrix:
    """A word's vector, as long as the word is telling."""
    return vectors().mean(_known(lemma)) * np.float32(vectors().weight(lemma))


def _known(phrase: str) -> list[str]:
    """A phrase whole if it has a vector, and otherwise its words."""
    return [phrase] if " " not in phrase or vectors().row(phrase) != UNKNOWN else phrase.split()


def _rows(words: Iterable[str]) -> list[int]:
    return list(map(vectors().row, words))
