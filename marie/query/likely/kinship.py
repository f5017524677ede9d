"""What the lexicon puts near a word, and what rules it out."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import chain

from marie.meaning import Concept, Node
from marie.words.data import data_lines, data_sections
from marie.words.lexicon import Lexicon, per_lexicon
from marie.words.morphology import share_root

Contrast = tuple[frozenset[str], frozenset[str]]  # the words that say the same, and those that rule it out

_NO_CONTRAST: Contrast = frozenset(), frozenset()
_SENSES = 3  # of each part of speech, whose derivations are followed
_STEPS_UP = 3
_GLOSS_WORD = re.compile(r"[a-z]{3,}")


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


@per_lexicon
def broader(concept: Concept, lexicon: Lexicon) -> frozenset[Concept]:
    """The nearest things that a concept is a kind of."""
    found: set[Concept] = set()
    level = {concept}
    for _ in range(_STEPS_UP):
        level = {parent for each in level for parent in lexicon.parents(each)}
        found |= level
    return frozenset(found)


@per_lexicon
def defining(concept: Concept, lexicon: Lexicon) -> frozenset[str]:
    """The telling words of a concept's definition: a drummer is one who plays a drum."""
    words = gloss_words(concept, lexicon)
    return words | {entry.lemma for word in words for entry in lexicon.entries(word)}


def gloss_words(concept: Concept, lexicon: Lexicon) -> frozenset[str]:
    """The same words only as the definition spells them."""
    return frozenset(_GLOSS_WORD.findall(lexicon.gloss(concept).partition(";")[0])) - _vague_words()


def is_species(node: Node, lexicon: Lexicon) -> bool:
    """Whether the word names a sort of creature or plant, which its siblings cannot also be."""
    return lexicon.category(node.concept) in ("noun.animal", "noun.plant")


def alike(word: str) -> frozenset[str]:
    """The words that take the same side of a contrast: big, large, huge."""
    return _contrast(word)[0]


def rivals(node: Node, lexicon: Lexicon) -> frozenset[str]:
    """The words that cannot be true of what this one is true of."""
    opposites = (word for concept in lexicon.antonyms(node.concept) for word in lexicon.synonyms(concept))
    return _contrast(node.word)[1].union(opposites) - {node.word}


def is_colour(word: str) -> bool:
    """Whether the word is one of the common colours."""
    return word in _contrasts("colours")


@cache
def rival_relations(relation: str) -> tuple[str, ...]:
    """The relations that rule this one out, in the order of the file."""
    rivals = _contrasts("relations").get(relation, _NO_CONTRAST)[1]
    lines = (line.split() for line in data_sections("likely/contrasts.txt")["relations"])
    return tuple(dict.fromkeys(each for line in lines if relation in line for each in line if each in rivals))


def _contrast(word: str) -> Contrast:
    return _contrasts("colours").get(word) or _contrasts("words").get(word, _NO_CONTRAST)


@cache
def _contrasts(section: str) -> dict[str, Contrast]:
    found: dict[str, Contrast] = {}
    for line in data_sections("likely/contrasts.txt")[section]:
        words = frozenset(line.replace("|", " ").split())
        for side in (frozenset(part.split()) for part in line.split("|")):
            for word in side:
                same, others = found.get(word, _NO_CONTRAST)
                found[word] = same | side, others | (words - side)
    return found


@cache
def _vague_words() -> frozenset[str]:
    lines = chain(data_lines("vague-words.txt"), data_lines("closed-words.txt"))
    return frozenset(word for _, line in lines for word in re.findall(r"[a-z]+", line.rpartition(":")[2]))
