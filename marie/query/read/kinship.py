"""Do two words of a query say the same? People pile up wordings in the hope that a caption has one."""

from itertools import takewhile

from marie.match.keys import Keys
from marie.meaning import Concept, Node
from marie.words.lexicon import Lexicon
from marie.words.query_words import query_words
from marie.words.written_words import singular, written_words

_STEM = 4  # letters
_NARROW = 6  # kinds
_USUAL_SENSES = 3  # a word's later senses would tie it to too many others


def shared_senses(one: Node, other: Node, lexicon: Lexicon) -> set[Concept]:
    """The senses that both words have, and that are usual for at least one of them."""
    return (_usual(one, lexicon) & _all(other, lexicon)) | (_all(one, lexicon) & _usual(other, lexicon))


def are_near_synonyms(one: Node, other: Node, keys: Keys) -> bool:
    """Whether they share a sense or a root, one is just a kind of the other, or each defines the other."""
    lexicon = keys.lexicon
    if one.value or other.value or not (one.senses and other.senses):
        return False
    if shared_senses(one, other, lexicon):
        return True
    first, second = _usual(one, lexicon), _usual(other, lexicon)
    if not (_above(first, lexicon).isdisjoint(second) and _above(second, lexicon).isdisjoint(first)):
        return True
    defines = _mention(first, other.word, lexicon), _mention(second, one.word, lexicon)
    if one.word[:_STEM] != other.word[:_STEM]:
        return all(defines)
    return any(defines) or any(not second.isdisjoint(lexicon.derivations(concept)) for concept in first)


def is_defined_by(node: Node, word: str, lexicon: Lexicon) -> bool:
    """Whether the word is part of what the node means, as sand is of a dune."""
    return bool(node.senses) and _mention({node.concept}, word, lexicon)


def _all(node: Node, lexicon: Lexicon, most: int | None = None) -> set[Concept]:
    listed = (entry.senses[:most] for entry in lexicon.entries(node.word) if entry.pos == "n")
    return {concept for concept, _ in node.senses} | {sense.concept for each in listed for sense in each}


def _usual(node: Node, lexicon: Lexicon) -> set[Concept]:
    return _all(node, lexicon, _USUAL_SENSES)


def _above(concepts: set[Concept], lexicon: Lexicon) -> set[Concept]:
    """The parents that are themselves narrow: a pub is much the same as a tavern, but no dog as an animal."""
    parents = (parent for concept in concepts for parent in lexicon.parents(concept))
    return {parent for parent in parents if len(lexicon.children(parent)) <= _NARROW}


def _mention(concepts: set[Concept], word: str, lexicon: Lexicon) -> bool:
    """Whether a definition has the word before it turns to what is merely usual."""
    for concept in concepts:
        words = (each.text for each in written_words(lexicon.gloss(concept).partition('"')[0]))
        essence = takewhile(lambda each: each not in query_words("ends a definition"), words)
        if f" {word} " in " {} ".format(" ".join(singular(each, lexicon) for each in essence)):
            return True
    return False
