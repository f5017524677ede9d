"""What a caption is about: the subjects of lexicon/subjects.txt, and the words of a sense's definition."""

import re
from functools import cache, lru_cache
from typing import Final

from marie.meaning import Concept
from marie.words.data import data_lines, fold
from marie.words.lexicon import Lexicon
from marie.words.morphology import stem

Stems = tuple[str, ...]

_WORD: Final = re.compile(r"[a-z]{3,}")
_REMEMBERED: Final = 1 << 15


class Topics:
    """Works out what concepts are about, and remembers it."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        remember = lru_cache(_REMEMBERED)
        self.of = remember(self._of)
        self.defining_words = remember(self._defining_words)
        self._inherited = remember(self._find_inherited)
        self._names = remember(self._find_names)

    def is_organic(self, concept: Concept) -> bool:
        """Whether the concept is an animal, a plant or food."""
        return self._lexicon.category(concept) in ("noun.animal", "noun.food", "noun.plant")

    def _of(self, concept: Concept) -> int:
        """The subjects that a concept belongs to, one bit each: its kind's, its whole's and its topic's."""
        subjects = self._inherited(concept)
        for related in self._lexicon.wholes(concept) + self._lexicon.topics(concept):
            subjects |= self._inherited(related)
        return subjects

    def _find_inherited(self, concept: Concept) -> int:
        members = _members()
        subjects = 0
        for ancestor in self._lexicon.ancestors(concept):
            subjects |= members.get(ancestor, 0)
        return subjects

    def _defining_words(self, concept: Concept) -> Stems:
        """The stems of the concept's gloss, and of the names of its parents and wholes."""
        lexicon = self._lexicon
        stems = _stems(lexicon.gloss(concept)) + self._names(concept)
        for related in lexicon.parents(concept) + lexicon.wholes(concept):
            stems += self._names(related)
        return stems

    def _find_names(self, concept: Concept) -> Stems:
        return _stems(fold(" ".join(self._lexicon.spellings(concept))))


def topics_cued_by(lemma: str) -> int:
    """The subjects that a word suggests in any of its senses."""
    return _members().get(lemma.replace(" ", "_"), 0)


def _stems(text: str) -> Stems:
    vague = _vague()
    return tuple([each for word in _WORD.findall(text.lower()) if (each := stem(word)) not in vague])


@cache
def _members() -> dict[str, int]:
    bits: dict[str, int] = {}
    members: dict[str, int] = {}
    for _, line in data_lines("subjects.txt"):
        subject, _, names = line.partition(":")
        for name in names.split():
            members[name] = members.get(name, 0) | bits.setdefault(subject, 1 << len(bits))
    return members


@cache
def _vague() -> frozenset[str]:
    return frozenset(stem(word) for _, line in data_lines("vague-words.txt") for word in line.split())
