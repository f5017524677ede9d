"""The sentences that the word vectors are fitted to, and the words that get one."""

import random
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Set
from pathlib import Path

from marie.learn.data import texts_by_id
from marie.words.concept_names import word_key
from marie.words.lexicon import Lexicon
from marie.words.morphology import forms
from marie.words.vector_table import LONGEST_WORD
from marie.words.written_words import written_words

# Each source, with the most sentences that it gives.
SOURCES = {
    "wild/stock/rest.jsonl.gz": 16_000,
    "wild/museum/rest.jsonl.gz": 7_000,
    "wild/nature/rest.jsonl.gz": 4_000,
    "wild/generated/rest.jsonl.gz": 4_000,
    "bulk/wartime.jsonl.gz": 10_000,
    "bulk/nasa.jsonl.gz": 5_000,
    "train/graphs.jsonl.gz": 14_000,
}
_ROOTS = ("entity-1",)
_VISIBLE = frozenset(
    f"noun.{name}" for name in ["act", "animal", "artifact", "event", "food", "object", "person", "plant"]
)
_WORDS = 52_000
_SENTENCE_END = re.compile(r"(?<=[a-z0-9)]{3}[.;!?])\s+")


def sentences(data: Path) -> list[str]:
    found: list[str] = []
    for name, most in SOURCES.items():
        parts = {part for text in texts_by_id(data / name).values() for part in _SENTENCE_END.split(text)}
        usable = sorted(part for part in parts if 8 <= len(part) <= 220)
        found += random.Random(name).sample(usable, min(most, len(usable)))
    return found


def vocabulary(texts: Iterable[str], common: Set[str], lexicon: Lexicon) -> list[str]:
    """The words of the texts and the `common` ones, then WordNet's names of things, the likeliest first."""
    uses: Counter[str] = Counter()
    for text in texts:
        words = [word.text for word in written_words(text)]
        uses.update(word for word in words if word.isalpha())
        uses.update(
            e.lemma for at in range(len(words)) for _, found in lexicon.phrases(words, at) for e in found
        )
    merit = {word: 2.0 + count for word, count in uses.items() if count > 1 or lexicon.entries(word)}
    merit |= {word: 3.0 + uses[word] for word in common}
    for word, worth in _names_of_things(lexicon):
        merit[word] = max(merit.get(word, 0), worth)
    kept = [
        word for word in merit if len(word.encode()) <= LONGEST_WORD and not _is_plural(word, merit, lexicon)
    ]
    return sorted(sorted(kept, key=lambda word: (-merit[word], word))[:_WORDS], key=str.encode)


def _names_of_things(lexicon: Lexicon) -> Iterator[tuple[str, float]]:
    """A standard name, a single word and a concept that has kinds are each likelier to be typed."""
    concepts, seen = list(_ROOTS), set(_ROOTS)
    for concept in concepts:
        kinds = lexicon.children(concept)
        concepts += [kind for kind in kinds if kind not in seen]
        seen.update(kinds)
        is_seen = lexicon.category(concept) in _VISIBLE
        for place, spelling in enumerate(lexicon.spellings(concept)):
            word = word_key(spelling)
            if spelling.islower() and word.replace(" ", "").isalpha():
                signs = (place == 0, " " not in word, bool(kinds), is_seen, lexicon.commonness(word) > 1)
                yield word, sum(signs) - len(word) / 100


def _is_plural(word: str, known: dict[str, float], lexicon: Lexicon) -> bool:
    """Such a word shares its lemma's vector. "Ruins" and "glasses" are lemmas themselves."""
    is_lemma = any(entry.lemma == word for entry in lexicon.entries(word))
    return not is_lemma and any(form.lemma in known for form in forms(word) if {"NNS", "VBZ"} & {*form.tags})
