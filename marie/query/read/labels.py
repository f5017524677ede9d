"""A reading put into words: the user's own, and a gloss on whatever sets it apart from its rivals."""

from collections.abc import Iterator

from marie.english.phrases import listed
from marie.meaning import Kind, Link, Meaning, Node
from marie.query.read.request import Request
from marie.words.lexicon import Lexicon

_WORD_CLASSES = {Kind.THING: "a thing", Kind.EVENT: "an action", Kind.QUALITY: "a quality"}


def label(wanted: str, request: Request, glosses: list[str]) -> str:
    """As in "crane on a barge (crane: lifting device), but not at night"."""
    words = f"{wanted} ({'; '.join(glosses)})" if glosses else wanted
    unwanted = [each.said for each in request.unwanted]
    unwanted += ['"{}"'.format(" ".join(each)) for each in request.unwanted_quotations]
    return f"{words or 'anything'}, but not {listed(unwanted, 'or')}" if unwanted else words


def with_quotes(request: Request) -> str:
    """The words wanted, with their quotation marks."""
    text = request.text
    for start, end in reversed(request.quoted):
        text = f'{text[:start]}"{text[start:end]}"{text[end:]}'
    return text


def sense_gloss(node: Node, lexicon: Lexicon) -> str:
    """The nearest kind of thing, in words that people know, that tells the sense from the word's others."""
    kinds = list(lexicon.parents(node.concept))
    for kind in kinds:
        for word in lexicon.synonyms(kind):
            if word != node.word and (" " in word or lexicon.commonness(word) > 1):
                return word
        kinds += lexicon.parents(kind)
    return node.concept


def of_word(node: Node, gloss: str, text: str) -> str:
    """The gloss, after its word unless that is the whole query."""
    word = text[node.start : node.end]
    return gloss if word == text else f"{word}: {gloss}"


def differences(rival: Meaning, best: Meaning, text: str) -> list[str]:
    """What a parse says that the best one does not: a word's class, or else what a phrase belongs to."""
    kinds = {node.start: node.kind for node in best.nodes}
    changed = [node for node in rival.nodes if kinds.get(node.start, node.kind) != node.kind]
    if glosses := [of_word(n, _WORD_CLASSES[n.kind], text) for n in changed if n.kind in _WORD_CLASSES]:
        return glosses
    known = set(_pairs(best, text))
    return [pair for pair in dict.fromkeys(_pairs(rival, text)) if pair not in known][:2]


def _pairs(meaning: Meaning, text: str) -> Iterator[str]:
    return (_pair(link, meaning, text) for link in meaning.links if link.weight == 1)


def _pair(link: Link, meaning: Meaning, text: str) -> str:
    """The two words of a link in the order typed, with any preposition between them."""
    first, second = sorted((meaning.nodes[link.source], meaning.nodes[link.target]), key=lambda n: n.start)
    joint = link.word if f" {link.word} " in text[first.end : second.start] else ""
    return " ".join(filter(None, [text[first.start : first.end], joint, text[second.start : second.end]]))
