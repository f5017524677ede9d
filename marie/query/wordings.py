"""Other ways to say what a query says, each of which a caption may match."""

from collections.abc import Callable, Iterator
from itertools import islice

from msgspec.structs import replace

from marie.index.keys import Keys
from marie.meaning import Kind, Link, Node, Senses
from marie.parse.english import inflect
from marie.query.sketch import Sketch, as_relation
from marie.query.vocabulary import light_verbs
from marie.query.wants import is_in
from marie.words.names import part_of_speech

_MOST_WORDINGS = 12
_OBJECTS = {
    "on": "mount",
    "plays": "instrument",
    "does": "action",
}  # with these a verb says just the relation
_DOERS = ("er", "or")

Rewording = Callable[[Sketch, int, Keys], Sketch | None]


def wordings(sketch: Sketch, keys: Keys) -> list[Sketch]:
    """The sketch itself, then with one word said another way, then with two, as far as the limit."""
    for number, node in sketch.nodes.items():
        if _colour_counts(node, keys):
            sketch = _split(sketch, number, keys) or sketch
    return list(islice(_reworded(sketch, keys), _MOST_WORDINGS))


def _reworded(first: Sketch, keys: Keys) -> Iterator[Sketch]:
    yield first
    changes = [(reword, number) for reword in _REWORDINGS for number in first.nodes]
    queue = [(first, 0)]
    for sketch, start in queue:
        for position, (reword, number) in enumerate(changes[start:], start + 1):
            if number in sketch.nodes and (other := reword(sketch, number, keys)) and other is not sketch:
                queue.append((other, position))
                yield other


def _colour_counts(node: Node, keys: Keys) -> bool:
    """The lexicon has "blue jeans" as a synonym of "jeans", but who asks for the colour means it."""
    first, _, rest = node.word.partition(" ")
    is_synonym = rest and not {rest, rest[:-1]}.isdisjoint(keys.lexicon.synonyms(node.concept))
    return bool(is_synonym) and is_in("colour", Node(Kind.THING, first, _usual(first, keys), 0, 0), keys)


def _as_adjective(sketch: Sketch, number: int, keys: Keys) -> Sketch | None:
    """A noun and a participle as the one adjective that they also make: "snow covered"."""
    node, links = sketch.nodes[number], sketch.leaving(number)
    nouns = [link.target for link in links if sketch.nodes[link.target].end == node.start - 1]
    if node.kind != Kind.EVENT or not nouns or len(sketch.touching(nouns[0])) > 1:
        return None
    word = f"{sketch.nodes[nouns[0]].word} {inflect(node.word, 'past participle')}"
    adjective = replace(node, kind=Kind.QUALITY, word=word, senses=_usual(word, keys, "a"))
    described = [Link("property", link.target, number) for link in links if link.relation == "object"]
    kept = [link for link in sketch.links if link.source != number] + described
    return Sketch(sketch.nodes | {number: adjective}, kept).without({nouns[0]}) if adjective.senses else None


def _split(sketch: Sketch, number: int, keys: Keys) -> Sketch | None:
    """A multi-word entry as a compound. A "rail yard" is also the yard of a railroad, as its synonyms say."""
    node = sketch.nodes[number]
    *modifiers, last = node.word.split() or [""]
    if not modifiers or node.value or node.kind == Kind.EVENT or is_in("reciprocal", node, keys):
        return None
    head = keys.head(node.word, node.concept)
    senses = tuple((sense.concept, 1.0) for sense in head.senses) if head else ()
    nodes = sketch.nodes | {number: replace(node, word=last, senses=senses, guessed=not head)}
    links = list(sketch.links)
    synonyms = (synonym.rpartition(" ") for synonym in keys.lexicon.synonyms(node.concept))
    others = [first for first, _, end in synonyms if end == last and len(modifiers) == 1]
    for added, word in enumerate(modifiers, max(nodes) + 1):
        senses = tuple(sense for each in [word, *others] for sense in _usual(each, keys)) if head else ()
        nodes[added] = Node(Kind.THING if senses else Kind.NAME, word, senses, node.start, node.end)
        links.append(Link("compound" if head else "phrase", number, added))
    return Sketch(nodes, links)


def _as_doer(sketch: Sketch, number: int, keys: Keys) -> Sketch | None:
    """A "truck driver", or the driver of a truck, is someone who drives one."""
    node, lexicon = sketch.nodes[number], keys.lexicon
    if node.kind != Kind.THING or not node.word.endswith(_DOERS) or not is_in("person", node, keys):
        return None
    objects = [
        link
        for link in sketch.leaving(number)
        if (link.relation in ("of", "compound") or link.word == "+")
        and is_in("artifact", sketch.nodes[link.target], keys)
    ]
    derived = (each for each in lexicon.derivations(node.concept) if part_of_speech(each) == "v")
    verbs = ((word, each) for each in derived for word in lexicon.synonyms(each))
    word, concept = next((verb for verb in verbs if node.word.startswith(verb[0].rstrip("e"))), ("", ""))
    if not (word and objects):
        return None
    verb = max(sketch.nodes) + 1
    nodes = sketch.nodes | {
        number: replace(node, word="person", senses=_usual("person", keys)),
        verb: Node(Kind.EVENT, word, ((concept, 1.0),), node.start, node.end, depth=node.depth),
    }
    links = [link for link in sketch.links if link is not objects[-1]]
    return Sketch(nodes, [*links, Link("agent", verb, number), Link("object", verb, objects[-1].target)])


def _as_light_verb(sketch: Sketch, number: int, keys: Keys) -> Sketch | None:
    """Who is on a bicycle rides it, and to do a flip is to flip."""
    node = sketch.nodes[number]
    relation = light_verbs("or").get(node.word) if node.kind == Kind.EVENT and not node.negated else None
    links = sketch.leaving(number)
    objects = [sketch.nodes[link.target] for link in links if link.relation == "object"]
    if not (relation and objects and all(is_in(_OBJECTS[relation], each, keys) for each in objects)):
        return None
    if all(link.relation != "agent" for link in links):
        doer = max(sketch.nodes) + 1
        someone = Node(Kind.THING, "someone", _usual("person", keys), node.start, node.end)
        sketch = Sketch(sketch.nodes | {doer: someone}, [*sketch.links, Link("agent", number, doer)])
    return as_relation(sketch, number, relation)


def _without_repeat(sketch: Sketch, number: int, keys: Keys) -> Sketch | None:
    """A modifier that the head's own kind repeats adds nothing: every tank car is a railroad car."""
    links, lexicon = sketch.touching(number), keys.lexicon
    if len(links) != 1 or links[0].target != number or links[0].word != "+":
        return None
    head = sketch.nodes[links[0].source]
    kind = f"{sketch.nodes[number].word} {head.word.rpartition(' ')[2]}"
    repeats = any(kind in lexicon.synonyms(each) for each in lexicon.ancestors(head.concept) - {head.concept})
    return sketch.without({number}) if repeats else None


def _usual(word: str, keys: Keys, pos: str = "") -> Senses:
    """A word's usual sense, if it has any."""
    entries = [entry for entry in keys.lexicon.entries(word) if entry.pos == pos or not pos]
    return tuple((entry.usual.concept, 1.0) for entry in entries[:1])


_REWORDINGS: tuple[Rewording, ...] = (_without_repeat, _split, _as_doer, _as_adjective, _as_light_verb)
