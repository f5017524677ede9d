"""Other ways to say what a query says, each of which a caption may match."""

from msgspec.structs import replace

from marie.index.keys import Keys
from marie.meaning import Kind, Link, Node
from marie.query.sketch import Sketch, as_relation
from marie.query.vocabulary import light_verbs
from marie.query.wants import is_in

_MOST_REWORDED = 3  # words of one query that are also tried another way
_OBJECTS = {"on": "mount", "does": "action"}  # the class of object with which a verb says just the relation


def wordings(sketch: Sketch, keys: Keys) -> list[Sketch]:
    """The sketch with its multi-word entries whole and as compounds, and its light verbs as relations."""
    sketches = [sketch]
    words = [
        number for number in sketch.nodes if _is_entry(sketch, number) or _relation(sketch, number, keys)
    ]
    for number in words[:_MOST_REWORDED]:
        if relation := _relation(sketch, number, keys):
            sketches += [as_relation(each, number, relation) for each in sketches]
        else:
            split = [_split(each, number, keys) for each in sketches]
            sketches = split if _colour_counts(sketch.nodes[number], keys) else sketches + split
    return sketches


def _is_entry(sketch: Sketch, number: int) -> bool:
    node = sketch.nodes[number]
    return " " in node.word and not node.value


def _relation(sketch: Sketch, number: int, keys: Keys) -> str | None:
    node = sketch.nodes[number]
    relation = light_verbs("or").get(node.word) if node.kind == Kind.EVENT and not node.negated else None
    objects = [sketch.nodes[link.target] for link in sketch.leaving(number) if link.relation == "object"]
    fits = relation and objects and all(is_in(_OBJECTS[relation], each, keys) for each in objects)
    return relation if fits else None


def _colour_counts(node: Node, keys: Keys) -> bool:
    """The lexicon has "blue jeans" as a synonym of "jeans", but who asks for the colour means it."""
    first, _, rest = node.word.partition(" ")
    is_synonym = rest in keys.lexicon.synonyms(node.concept) or rest[:-1] in keys.lexicon.synonyms(
        node.concept
    )
    return is_synonym and is_in("colour", _word(first, node, keys), keys)


def _split(sketch: Sketch, number: int, keys: Keys) -> Sketch:
    """A multi-word entry as a compound: a "truck driver" is also one who drives a truck."""
    node = sketch.nodes[number]
    *modifiers, last = node.word.split()
    head = keys.head(node.word, node.concept)
    senses = tuple((sense.concept, 1.0) for sense in head.senses) if head else ()
    nodes = sketch.nodes | {number: replace(node, word=last, senses=senses, guessed=not head)}
    links = list(sketch.links)
    for added, word in enumerate(modifiers, max(nodes) + 1):
        nodes[added] = _word(word, node, keys) if head else Node(Kind.NAME, word, (), node.start, node.end)
        links.append(Link("compound" if head else "phrase", number, added))
    return Sketch(nodes, links)


def _word(word: str, entry: Node, keys: Keys) -> Node:
    """A word inside a multi-word entry, in its usual sense."""
    usual = (max(each.senses, key=lambda sense: sense.preferred) for each in keys.lexicon.entries(word)[:1])
    senses = tuple((sense.concept, 1.0) for sense in usual)
    return Node(Kind.THING if senses else Kind.NAME, word, senses, entry.start, entry.end)
