"""Senses and captions as word vectors. A sense fits a caption as far as their vectors point the same way."""

from collections.abc import Iterable
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Final

from marie.meaning import Concept
from marie.words.lexicon import Entry, Lexicon
from marie.words.patterns import lazily
from marie.words.vector_table import UNKNOWN, vector_table

if TYPE_CHECKING:
    from marie.parsing.senses.space import Space

# The ways in which the lexicon and the examples describe a sense. Each gets a weight of its own.
FACETS: Final = ("gloss", "parents", "wholes", "kinds", "relatives", "cues")
REACH: Final = 100  # content words to either side that count, so that work is linear in a caption's length

Facets = list[list[int]]  # the rows of the words of each

_WORD: Final = lazily(r"[a-z]{3,}")
_MOST_CONCEPTS: Final = 10  # of one facet
_REMEMBERED: Final = 1 << 15


def description(concept: Concept, lexicon: Lexicon) -> Facets:
    """All the facets but the cues, which belong to one lemma of the concept."""
    return [
        rows(_WORD.findall(lexicon.gloss(concept).lower())),
        _named(lexicon.parents(concept)),
        _named(lexicon.wholes(concept) + lexicon.topics(concept)),
        _named(lexicon.children(concept)),
        _named(lexicon.derivations(concept) + lexicon.similar(concept)),
    ]


def _named(concepts: tuple[Concept, ...]) -> list[int]:
    """The words in the concepts' names, which can be had without looking the concepts up."""
    return rows(_WORD.findall(" ".join(concepts[:_MOST_CONCEPTS]))) if concepts else []


def stand_in(entry: Entry, lexicon: Lexicon) -> str:
    """The word by which an entry speaks to its neighbours. A B-29 has no vector, so it speaks as a bomber."""
    if len(entry.senses) == 1 and not rows([entry.lemma]):
        for kind in lexicon.lineage(entry.senses[0].concept)[1:]:
            for name in lexicon.spellings(kind)[:1]:
                if name.islower() and rows([name]):  # a Phantom is no ghost
                    return name
    return entry.lemma


@lru_cache(_REMEMBERED)
def word_vector(lemma: str) -> bytes:
    """A word's vector, as long as the word is telling."""
    return space().word(rows([lemma]) or rows(lemma.split()), vector_table().weight(lemma))


def rows(words: Iterable[str]) -> list[int]:
    """Those of the words that have a vector."""
    return [row for row in map(vector_table().row, words) if row != UNKNOWN]


@cache
def space() -> "Space":
    try:
        from marie.parsing.senses._space import Space
    except ImportError:  # there was no compiler
        from marie.parsing.senses.space import Space
    return Space(vector_table(), REACH)
