"""Senses and captions as word vectors. A sense fits a caption as far as their vectors point the same way."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

from marie.meaning import Concept
from marie.parsing.senses.examples import Examples
from marie.words.lexicon import Entry, Lexicon
from marie.words.vectors import UNKNOWN, Matrix, unit, vectors

# The ways in which the lexicon and the examples describe a sense. Each gets a weight of its own.
FACETS = ("gloss", "parents", "wholes", "kinds", "relatives", "cues")

_WORD = re.compile(r"[a-z]{3,}")
_MOST_CONCEPTS = 10  # of one facet
_REMEMBERED = 1 << 15


def facets(lemma: str, concepts: Sequence[Concept], lexicon: Lexicon, examples: Examples) -> Matrix:
    """For each sense and facet a unit vector, or zeros. The word, which all share, is left out."""
    table = vectors()
    own = {UNKNOWN, *_rows([lemma, *lemma.split()])}
    described = [
        [row for row in rows if row not in own]
        for concept in concepts
        for rows in _description(concept, examples.seen(lemma, concept).cues, lexicon)
    ]
    numbers = [number for number, rows in enumerate(described) for _ in rows]
    words = np.array([row for rows in described for row in rows], dtype=np.intp)
    shares = np.zeros((len(described), len(words)), dtype=np.float32)
    shares[numbers, np.arange(len(words))] = table.weights[words]
    return unit(shares @ table.at(words)).reshape(len(concepts), len(FACETS), -1)


def _description(concept: Concept, cues: Iterable[str], lexicon: Lexicon) -> list[list[int]]:
    """The rows of the words of each facet."""
    return [
        _rows(_WORD.findall(lexicon.gloss(concept).lower())),
        _named(lexicon.parents(concept)),
        _named(lexicon.wholes(concept) + lexicon.topics(concept)),
        _named(lexicon.children(concept)),
        _named(lexicon.derivations(concept) + lexicon.similar(concept)),
        _rows(cues),
    ]


def _named(concepts: tuple[Concept, ...]) -> list[int]:
    """The words in the concepts' names, which can be had without looking the concepts up."""
    return _rows(_WORD.findall(" ".join(concepts[:_MOST_CONCEPTS])))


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
    table = vectors()
    words = [lemma] if table.row(lemma) != UNKNOWN else lemma.split()
    return table.mean(words) * np.float32(table.weight(lemma))


def _rows(words: Iterable[str]) -> list[int]:
    return list(map(vectors().row, words))
