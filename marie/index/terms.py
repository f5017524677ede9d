"""Under which terms is a record posted?

Every key that its entities offer (keys.py, scene.py), and:

    w:geese w:goose   each word as written, in the singular, and as a lemma
    u:conard          a word that the lexicon lacks
    h:c:bird-1        a key of the caption's subject
    z:3               how much else the caption holds, in bands
    fitted            some sentence needed the fitted parse
"""

from functools import lru_cache

from marie.caption import Caption
from marie.index.keys import Keyset, keys_of
from marie.index.ranking_terms import ranking_terms
from marie.index.scene import DENIED, GENERIC, Scene
from marie.index.wording import searched_texts, singular, written_words
from marie.meaning import Concept, Kind, Meaning, Role
from marie.words.lexicon import Lexicon

WORD = "w:"
UNKNOWN = "u:"
SUBJECT = "h:"
SIZE = "z:"
SIZE_BANDS = 12


def terms(caption: Caption, meaning: Meaning, lexicon: Lexicon) -> set[str]:
    """All the postings of a record."""
    scene = Scene(meaning, keys_of(lexicon))
    found = ranking_terms(caption, meaning, lexicon)
    found.update(*scene.offers.values())
    for text in searched_texts(caption):
        for word in written_words(text):
            found.add(WORD + word.text)
            found.add(WORD + singular(word.text, lexicon))
    for node, entity in zip(meaning.nodes, scene.entity, strict=True):
        if node.kind != Kind.VALUE:
            found.add(WORD + node.word)
        if node.guessed:
            found.add(UNKNOWN + node.word)
        if node.depth == 0 and node.role == Role.SHOWN:
            found |= _as_subject(scene.offers[entity])
    found.add(f"{SIZE}{_size_band(len(scene.offers))}")
    if meaning.fitted:
        found.add("fitted")
    return found


def concept_terms(concept: Concept) -> list[str]:
    """The terms under which a concept is posted: asserted, as a mere modifier, and denied."""
    return [f"{prefix}c:{concept}" for prefix in ("", GENERIC, DENIED)]


@lru_cache(maxsize=1 << 13)
def _as_subject(offers: Keyset) -> Keyset:
    return frozenset(SUBJECT + key for key in offers if key[0] in "clm")


def _size_band(entities: int) -> int:
    """Single steps for short captions, then ever wider ones."""
    return min(entities if entities < 6 else 2 + (entities * entities // 4).bit_length(), SIZE_BANDS - 1)
