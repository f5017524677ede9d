"""Do two words of a query say the same? People pile up wordings in the hope that a caption has one."""

from itertools import takewhile

from marie.match.keys import Keys
from marie.meaning import Concept, Kind, Node
from marie.words.lexicon import Lexicon
from marie.words.query_words import query_words
from marie.words.written_words import singular, written_words

_STEM = 4  # letters
_NARROW = 6  # kinds
_USUAL_SHARE = 0.2  # of a word's uses; its rarer senses would tie it to too many others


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
    if one.word[:_STEM] == other.word[:_STEM]:
        return not _family(one, lexicon).isdisjoint(_family(other, lexicon))
    return _mention(first, other.word, lexicon) and _mention(second, one.word, lexicon)


def is_defined_by(node: Node, word: str, lexicon: Lexicon) -> bool:
    """Whether the word is part of what the node means, as sand is of a dune."""
    return bool(node.senses) and _mention({node.concept}, word, lexicon)


def _all(node: Node, lexicon: Lexicon, least_share: float = 0) -> set[Concept]:
    found = {concept for concept, _ in node.senses}
    for entry in lexicon.entries(node.word) if node.kind == Kind.THING else ():
        uses = sum(sense.count + 1 for sense in entry.senses)
        if entry.pos == "n":
            found.update(sense.concept for sense in entry.senses if sense.count + 1 >= least_share * uses)
    return found


def _usual(node: Node, lexicon: Lexicon) -> set[Concept]:
    return _all(node, lexicon, _USUAL_SHARE)


def _family(node: Node, lexicon: Lexicon) -> set[str]:
    """The words for a node's senses and for what derives from them, cut to their first: camping site."""
    senses = _all(node, lexicon)
    concepts = senses.union(*map(lexicon.derivations, senses))
    words = (word.partition(" ")[0] for concept in concepts for word in lexicon.synonyms(concept))
    return {word for word in words if word[:_STEM] == node.word[:_STEM]}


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
