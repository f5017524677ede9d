"""What a caption is about: the subjects of lexicon/subjects.txt, and the words of a sense's definition."""

import re
from collections import defaultdict
from functools import cache

from marie.meaning import Concept
from marie.words.data import data_lines
from marie.words.lexicon import Lexicon

_WORD = re.compile(r"[a-z]{3,}")
_ENDING = re.compile(r"(?:ing|ed|es|s|e)$")


def subjects_of(concept: Concept, lexicon: Lexicon) -> int:
    """The subjects that a concept belongs to, one bit each: its kind's, its whole's and its topic's."""
    members = _members()
    subjects = 0
    for related in (concept, *lexicon.wholes(concept), *lexicon.topics(concept)):
        for ancestor in members.keys() & lexicon.ancestors(related):
            subjects |= members[ancestor]
    return subjects


def subjects_cued_by(lemma: str) -> int:
    """The subjects that a word suggests in any of its senses."""
    return _members().get(lemma.replace(" ", "_"), 0)


def defining_words(concept: Concept, lexicon: Lexicon) -> frozenset[str]:
    """The stems of the concept's gloss, and of the names of its parents and wholes."""
    related = (concept, *lexicon.parents(concept), *lexicon.wholes(concept))
    names = [name for each in related for name in lexicon.synonyms(each)]
    text = " ".join([lexicon.gloss(concept), *names]).lower()
    return frozenset(map(stem, _WORD.findall(text))) - _vague()


def stem(word: str) -> str:
    """Enough of a word for "wading" in a gloss to meet "wade" in a caption."""
    return _ENDING.sub("", word) if len(word) > 3 else word


@cache
def _members() -> dict[str, int]:
    bits: dict[str, int] = {}
    members: dict[str, int] = defaultdict(int)
    for _, line in data_lines("subjects.txt"):
        subject, _, names = line.partition(":")
        for name in names.split():
            members[name] |= bits.setdefault(subject, 1 << len(bits))
    return dict(members)


@cache
def _vague() -> frozenset[str]:
    return frozenset(stem(word) for _, line in data_lines("vague-words.txt") for word in line.split())
