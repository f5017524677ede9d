"""Under which terms is a record posted?

Every key that its entities offer (keys.py, scene.py), its related pairs (pairs.py), and:

    w:geese w:goose   each word as written, in the singular, and as a lemma
    u:conard          a word that the lexicon lacks
    h:c:bird-1        a key of the caption's subject
    r:5f0c…:9a1e…     a sentence that could be stock, and what comes before it (stock.py)
    id:p-0042         its id, and the name of its file
    other:kite        a word of a field that is not searched
    z:3               how much else the caption holds, in bands
    fitted            some sentence needed the fitted parse
"""

from collections.abc import Callable, Iterator
from functools import lru_cache

from marie.caption import Caption
from marie.index.identifiers import identifier_keys, unsearched_words
from marie.index.stock import sentence_terms
from marie.match.keys import Keyset, keys_of
from marie.match.mentions import MENTIONED
from marie.match.pairs import pair_terms
from marie.match.scene import DENIED, GENERIC, Scene
from marie.meaning import Concept, Kind, Meaning, Role
from marie.store.courier import Bundle, spelled
from marie.words.data import fold
from marie.words.fields import field_name, field_values
from marie.words.lexicon import Lexicon
from marie.words.tables.memo import remembered
from marie.words.written_words import folded_words, searched_texts, singular

WORD = "w:"
UNKNOWN = "u:"
SUBJECT = "h:"
IDENTIFIER = "id:"
UNSEARCHED = "other:"
SIZE = "z:"
SIZE_BANDS = 12
KIND = "c:"  # a concept or any kind of it; exact matching posts these
YEARS = "y:"  # y:1943-1943
DAYS = "d:"  # d:19430701-19430731
FIELD = "f:"  # f:creator, for a record that has the field
VALUE = "b:"  # b:creator=john vachon

_LONGEST_VALUE = 60
_VALUE = Kind.VALUE  # an enum's members are slow to look up


def terms(caption: Caption, meaning: Meaning, lexicon: Lexicon) -> set[str]:
    """All the postings of a record."""
    return spelled(bundled_terms(caption, Scene(meaning, keys_of(lexicon)), lexicon))


def bundled_terms(caption: Caption, scene: Scene, lexicon: Lexicon) -> list[Bundle]:
    """The same postings, some of them more than once."""
    meaning = scene.meaning
    others = [*_date_terms(meaning), *_field_terms(caption), *sentence_terms(caption.text)]
    others.append(f"{SIZE}{_size_band(len(scene.offers))}")
    if meaning.fitted:
        others.append("fitted")
    words = [word for text in searched_texts(caption) for word in folded_words(text)]
    words += list(map(lexicon.own(_singulars), words))
    found: list[Bundle] = [("", others, ""), (WORD, words, ""), *pair_terms(scene)]
    found += [("", offers, "") for offers in scene.offers.values()]
    for number, node in enumerate(meaning.nodes):
        if node.kind != _VALUE:
            words.append(node.word)
        if node.guessed:
            others.append(UNKNOWN + node.word)
        if node.depth == 0 and node.role == Role.SHOWN:
            found.append((SUBJECT, _as_subject(scene.offers[scene.entity[number]]), ""))
    return found


def concept_terms(concept: Concept) -> list[str]:
    """The terms under which a concept is posted: asserted, as a mere modifier, denied and only mentioned."""
    return [f"{prefix}c:{concept}" for prefix in ("", GENERIC, DENIED, MENTIONED)]


def _singulars(lexicon: Lexicon) -> Callable[[str], str]:
    return remembered(lambda word: singular(word, lexicon))


@lru_cache(maxsize=1 << 13)
def _as_subject(offers: Keyset) -> tuple[str, ...]:
    return tuple([key for key in offers if key[0] in "clm"])


def _size_band(entities: int) -> int:
    """Single steps for short captions, then ever wider ones."""
    return min(entities if entities < 6 else 2 + (entities * entities // 4).bit_length(), SIZE_BANDS - 1)


@lru_cache(maxsize=1 << 10, typed=True)
def field_term(name: str, value: object = None) -> str:
    """The term for having a field, or for its value. Case, accents and spacing do not count."""
    if value is None:
        return FIELD + field_name(name)
    text = " ".join(fold(str(value)).split())
    if len(text) > _LONGEST_VALUE:
        from hashlib import blake2b

        text = blake2b(ascii(text).encode(), digest_size=8).hexdigest()
    return f"{VALUE}{field_name(name)}={text}"


def _field_terms(caption: Caption) -> Iterator[str]:
    yield from (IDENTIFIER + key for key in identifier_keys(caption))
    yield from (UNSEARCHED + word for word in unsearched_words(caption))
    for name, content in caption.fields.items():
        yield field_term(name)
        for value in field_values(content):
            yield field_term(name, value)


def _date_terms(meaning: Meaning) -> Iterator[str]:
    """The record's own date, or failing that the first that its words give for the photo."""
    dates = [
        (node.field != "date", node.role == Role.ASIDE, position, node.value.numbers)
        for position, node in enumerate(meaning.nodes)
        if node.value and node.kind == _VALUE and node.value.type == "date" and node.value.numbers
    ]
    if dates:
        days = min(dates)[-1]
        first, last = int(days[0]), int(days[-1])
        if first > 10000:  # a day with no year cannot be placed
            yield f"{YEARS}{first // 10000:04}-{last // 10000:04}"
            yield f"{DAYS}{first:08}-{last:08}"
