"""Do two words of a list say the same? People pile up wordings in the hope that a caption has one."""

from marie.match.keys import Keys
from marie.meaning import Concept, Node
from marie.words.lexicon import Lexicon
from marie.words.written_words import singular, written_words

_SHORTEST_STEM = 4
_SENSES = 3  # a word's later senses would tie it to too many others


def are_near_synonyms(one: Node, other: Node, keys: Keys) -> bool:
    """Whether they share a sense or a root, or each is defined by the other: train and locomotive."""
    lexicon = keys.lexicon
    if one.value or other.value or not (one.senses and other.senses):
        return False
    first, second = _senses(one, lexicon), _senses(other, lexicon)
    if not first.isdisjoint(second):
        return True
    if _defines(one.word, second, lexicon) and _defines(other.word, first, lexicon):
        return True
    if one.word[:_SHORTEST_STEM] != other.word[:_SHORTEST_STEM]:
        return False
    is_derived = any(not second.isdisjoint(lexicon.derivations(concept)) for concept in first)
    return is_derived or _defines(one.word, second, lexicon) or _defines(other.word, first, lexicon)


def _senses(node: Node, lexicon: Lexicon) -> set[Concept]:
    listed = (entry.senses[:_SENSES] for entry in lexicon.entries(node.word) if entry.pos == "n")
    return {concept for concept, _ in node.senses} | {sense.concept for each in listed for sense in each}


def _defines(word: str, concepts: set[Concept], lexicon: Lexicon) -> bool:
    definitions = (lexicon.gloss(concept).partition('"')[0] for concept in concepts)
    return any(singular(each.text, lexicon) == word for text in definitions for each in written_words(text))
