"""Where a thing is from, in either wording: Syrian refugees are refugees from Syria."""

from marie.match.keys import Keys, Keyset, concepts_of, lemma_key
from marie.meaning import Concept, Kind, Link, Node
from marie.words.names.gazetteer import gazetteer
from marie.words.word_lists import named_sense


def names_origin(link: Link, target: Node, keys: Keys) -> bool:
    """Whether a query's link says which place a thing is from, by a demonym or by the place's name."""
    if link.relation == "from":
        return any(map(gazetteer().demonyms, concepts_of(target)))
    return (link.relation == "property" or link.word == "+") and bool(_homelands(target, keys))


def origin_keys(node: Node, keys: Keys) -> Keyset:
    """For a demonym the key of its place, and for a place those of its demonyms, as adjectives or nouns."""
    adjectives = [each for concept in concepts_of(node) for each in gazetteer().demonyms(concept)]
    nouns = [lemma_key(word, "person") for each in adjectives for word in keys.lexicon.synonyms(each)]
    return frozenset([*nouns, *(f"c:{concept}" for concept in adjectives + _homelands(node, keys))])


def _homelands(node: Node, keys: Keys) -> list[Concept]:
    """The place that a word is the demonym of, whether it was parsed as an adjective or as an inhabitant."""
    lexicon, adjectives = keys.lexicon, [node.concept]
    if node.kind == Kind.THING and lexicon.is_a(node.concept, named_sense("anyone")):
        adjectives = [entry.usual.concept for entry in lexicon.entries(node.word) if entry.pos == "a"]
    return [place for each in adjectives for place in lexicon.pertainyms(each) if gazetteer().demonyms(place)]
