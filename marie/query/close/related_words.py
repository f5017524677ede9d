"""A word's kin: what the lexicon and the library's own captions put near it, and what rules it out."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain

from pyroaring import AbstractBitMap

from marie.index.terms import THEME, WORD
from marie.index.themes import shown
from marie.meaning import Concept, Node
from marie.store.snapshot import Snapshot
from marie.words.data import data_lines, data_sections
from marie.words.lexicon import Lexicon, per_lexicon
from marie.words.morphology import share_root

Contrast = tuple[frozenset[str], frozenset[str]]  # the words that say the same, and those that rule it out

_NO_CHOICE: Contrast = frozenset(), frozenset()
_SENSES = 3  # of each part of speech, whose derivations are followed
_STEPS_UP = 3
_SAMPLE = 48  # captions read to learn what goes with a word; the counts are of the whole library
_COMPANIONS = 6
_LEAST_LIFT = 4.0


@per_lexicon
def family(word: str, lexicon: Lexicon) -> frozenset[str]:
    """The words with the same root: ski, skier, skiing."""
    found = {word, word.replace(" ", "")} | {entry.lemma for entry in lexicon.entries(word)}
    for _ in range(2):
        found |= {derived for each in found for derived in _derived(each, lexicon)}
    return frozenset(found)


def _derived(word: str, lexicon: Lexicon) -> Iterator[str]:
    for entry in lexicon.entries(word):
        for sense in entry.senses[:_SENSES]:
            for concept in (*lexicon.derivations(sense.concept), *lexicon.pertainyms(sense.concept)):
                yield from (other for other in lexicon.synonyms(concept) if share_root(word, other))


def broader(concept: Concept, lexicon: Lexicon) -> list[Concept]:
    """What a concept is a kind of, nearest first."""
    found: list[Concept] = []
    level = [concept]
    for _ in range(_STEPS_UP):
        level = [parent for each in level for parent in lexicon.parents(each) if parent not in found]
        found += level
    return found


def defining(concept: Concept, lexicon: Lexicon) -> set[str]:
    """The telling words of a concept's definition: a drummer is one who plays a drum."""
    definition = lexicon.gloss(concept).partition(";")[0]
    return set(re.findall(r"[a-z]{3,}", definition)) - _vague_words()


def companions(snapshot: Snapshot, word: str, rows: AbstractBitMap) -> list[tuple[str, float]]:
    """The words that make a word likelier in this library's captions, each with the log of how much."""
    sample = snapshot.meanings(rows[:: len(rows) // _SAMPLE + 1])
    met = Counter(other for meaning in sample for other in {node.word for node in shown(meaning)} - {word})
    found = []
    for other in sorted(other for other, times in met.items() if times > 1):
        theirs = snapshot.postings(WORD + other)
        together = theirs.intersection_cardinality(rows) - 1  # one meeting may be chance
        lift = together / (len(theirs) + 2) * snapshot.size / len(rows)
        if together > 1 and lift >= _LEAST_LIFT:
            found.append((together * math.log(lift), other, math.log(lift)))
    return [(other, lift) for _, other, lift in sorted(found, reverse=True)[:_COMPANIONS]]


def alike(word: str) -> frozenset[str]:
    """The words that say much the same: big, large, huge."""
    return _choice(word)[0] | _alike().get(word, frozenset())


def rivals(node: Node, lexicon: Lexicon) -> frozenset[str]:
    """The words that cannot be true of what this one is true of."""
    opposites = (word for concept in lexicon.antonyms(node.concept) for word in lexicon.synonyms(concept))
    return _choice(node.word)[1].union(opposites) - {node.word}


def is_colour(word: str) -> bool:
    """Whether the word is one of the common colours."""
    return word in _choices("colours")


def is_abstract(concept: Concept, lexicon: Lexicon) -> bool:
    """Whether the concept is nothing to be seen. A named place is."""
    return lexicon.category(concept) in _abstract_categories() and not lexicon.is_instance(concept)


def clash(snapshot: Snapshot, theme: str, others: Iterable[str]) -> float:
    """How far the library keeps a theme apart from some others: the log of how much rarer it is with them."""
    rows = snapshot.postings(THEME + theme)
    lifts = (
        (rows.intersection_cardinality(theirs) + 2) / (len(rows) * len(theirs) / snapshot.size + 2)
        for theirs in (snapshot.postings(THEME + other) for other in others)
    )
    return max(0.0, -math.fsum(map(math.log, lifts)))


def rival_relations(relation: str) -> frozenset[str]:
    """The relations that rule this one out."""
    return _choices("relations").get(relation, _NO_CHOICE)[1]


def _choice(word: str) -> Contrast:
    return _choices("colours").get(word) or _choices("words").get(word, _NO_CHOICE)


@cache
def _choices(section: str) -> dict[str, Contrast]:
    found: dict[str, Contrast] = {}
    for line in data_sections("ranking/contrasts.txt")[section]:
        words = frozenset(line.replace("|", " ").split())
        for choice in (frozenset(part.split()) for part in line.split("|")):
            for word in choice:
                same, others = found.get(word, _NO_CHOICE)
                found[word] = same | choice, others | (words - choice)
    return found


@cache
def _alike() -> dict[str, frozenset[str]]:
    found: dict[str, frozenset[str]] = {}
    for _, line in data_lines("ranking/alike.txt"):
        words = frozenset(word.replace("_", " ") for word in line.split())
        found |= {word: words | found.get(word, words) for word in words}
    return found


@cache
def _abstract_categories() -> frozenset[str]:
    return frozenset(name for _, line in data_lines("ranking/abstract.txt") for name in line.split())


@cache
def _vague_words() -> frozenset[str]:
    lines = chain(data_lines("vague-words.txt"), data_lines("closed-words.txt"))
    return frozenset(word for _, line in lines for word in re.findall(r"[a-z]+", line.rpartition(":")[2]))
