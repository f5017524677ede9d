"""Other ways to say what a query says, each of which a caption may match."""

from collections.abc import Callable, Iterator
from itertools import islice

from msgspec.structs import replace

from marie.english.generator import inflect
from marie.match.keys import Keys
from marie.match.query_keys import is_in
from marie.meaning import Kind, Link, Node, Senses
from marie.query.read.query_graph import QueryGraph, as_relation
from marie.words.concept_names import part_of_speech
from marie.words.morphology import is_doer_of
from marie.words.query_words import light_verbs, query_word

_MOST_WORDINGS = 12

Rewrite = Callable[[QueryGraph, int, Keys], QueryGraph | None]


def rewrites(graph: QueryGraph, keys: Keys) -> list[QueryGraph]:
    """The graph itself, then with one word said another way, then with two, as far as the limit."""
    for number, node in graph.nodes.items():
        if _colour_counts(node, keys):
            graph = _split(graph, number, keys) or graph
    return list(islice(_reworded(graph, keys), _MOST_WORDINGS))


def _reworded(first: QueryGraph, keys: Keys) -> Iterator[QueryGraph]:
    yield first
    changes = [(reword, number) for reword in _REWORDINGS for number in first.nodes]
    queue = [(first, 0)]
    for graph, start in queue:
        for position, (reword, number) in enumerate(changes[start:], start + 1):
            if number in graph.nodes and (other := reword(graph, number, keys)) and other is not graph:
                queue.append((other, position))
                yield other


def _colour_counts(node: Node, keys: Keys) -> bool:
    """The lexicon has "blue jeans" as a synonym of "jeans", but who asks for the colour means it."""
    first, _, rest = node.word.partition(" ")
    is_synonym = rest and not {rest, rest[:-1]}.isdisjoint(keys.lexicon.synonyms(node.concept))
    return bool(is_synonym) and is_in("colour", Node(Kind.THING, first, _usual(first, keys), 0, 0), keys)


def _as_adjective(graph: QueryGraph, number: int, keys: Keys) -> QueryGraph | None:
    """A noun and a participle as the one adjective that they also make: "snow covered"."""
    node, links = graph.nodes[number], graph.leaving(number)
    nouns = [link.target for link in links if graph.nodes[link.target].end == node.start - 1]
    if node.kind != Kind.EVENT or not nouns or len(graph.touching(nouns[0])) > 1:
        return None
    word = f"{graph.nodes[nouns[0]].word} {inflect(node.word, 'past participle')}"
    adjective = replace(node, kind=Kind.QUALITY, word=word, senses=_usual(word, keys, "a"))
    described = [Link("property", link.target, number) for link in links if link.relation == "object"]
    kept = [link for link in graph.links if link.source != number] + described
    return (
        QueryGraph(graph.nodes | {number: adjective}, kept).without({nouns[0]}) if adjective.senses else None
    )


def _split(graph: QueryGraph, number: int, keys: Keys) -> QueryGraph | None:
    """A multi-word entry as a compound. A "rail yard" is also the yard of a railroad, as its synonyms say."""
    node = graph.nodes[number]
    *modifiers, last = node.word.split() or [""]
    if not modifiers or node.value or node.kind == Kind.EVENT or is_in("reciprocal", node, keys):
        return None
    head = keys.head(node.word, node.concept)
    senses = tuple((sense.concept, 1.0) for sense in head.senses) if head else ()
    nodes = graph.nodes | {number: replace(node, word=last, senses=senses, guessed=not head)}
    links = list(graph.links)
    synonyms = (synonym.rpartition(" ") for synonym in keys.lexicon.synonyms(node.concept))
    others = [first for first, _, end in synonyms if end == last and len(modifiers) == 1]
    for added, word in enumerate(modifiers, max(nodes) + 1):
        senses = tuple(sense for each in [word, *others] for sense in _usual(each, keys)) if head else ()
        nodes[added] = Node(Kind.THING if senses else Kind.NAME, word, senses, node.start, node.end)
        links.append(Link("compound" if head else "phrase", number, added))
    return QueryGraph(nodes, links)


def _as_doer(graph: QueryGraph, number: int, keys: Keys) -> QueryGraph | None:
    """A "truck driver", or the driver of a truck, is someone who drives one."""
    node, lexicon = graph.nodes[number], keys.lexicon
    if node.kind != Kind.THING or not is_in("person", node, keys):
        return None
    objects = [
        link
        for link in graph.leaving(number)
        if (link.relation in ("of", "compound") or link.word == "+")
        and is_in("artifact", graph.nodes[link.target], keys)
    ]
    derived = (each for each in lexicon.derivations(node.concept) if part_of_speech(each) == "v")
    verbs = ((word, each) for each in derived for word in lexicon.synonyms(each))
    word, concept = next((verb for verb in verbs if is_doer_of(node.word, verb[0])), ("", ""))
    if not (word and objects):
        return None
    verb = max(graph.nodes) + 1
    nodes = graph.nodes | {
        number: replace(node, word="person", senses=_usual("person", keys)),
        verb: Node(Kind.EVENT, word, ((concept, 1.0),), node.start, node.end, depth=node.depth),
    }
    links = [link for link in graph.links if link is not objects[-1]]
    return QueryGraph(nodes, [*links, Link("agent", verb, number), Link("object", verb, objects[-1].target)])


def _as_light_verb(graph: QueryGraph, number: int, keys: Keys) -> QueryGraph | None:
    """Who is on a bicycle rides it, and to do a flip is to flip."""
    node = graph.nodes[number]
    relation = light_verbs("or").get(node.word) if node.kind == Kind.EVENT and not node.negated else None
    links = graph.leaving(number)
    objects = [graph.nodes[link.target] for link in links if link.relation == "object"]
    if not (
        relation
        and objects
        and all(is_in(query_word(f"object of {relation}"), each, keys) for each in objects)
    ):
        return None
    if all(link.relation != "agent" for link in links):
        doer = max(graph.nodes) + 1
        someone = Node(Kind.THING, "someone", _usual("person", keys), node.start, node.end)
        graph = QueryGraph(graph.nodes | {doer: someone}, [*graph.links, Link("agent", number, doer)])
    return as_relation(graph, number, relation)


def _without_repeat(graph: QueryGraph, number: int, keys: Keys) -> QueryGraph | None:
    """A modifier that the head's own kind repeats adds nothing: every tank car is a railroad car."""
    links, lexicon = graph.touching(number), keys.lexicon
    if len(links) != 1 or links[0].target != number or links[0].word != "+":
        return None
    head = graph.nodes[links[0].source]
    kind = f"{graph.nodes[number].word} {head.word.rpartition(' ')[2]}"
    repeats = any(kind in lexicon.synonyms(each) for each in lexicon.ancestors(head.concept) - {head.concept})
    return graph.without({number}) if repeats else None


def _usual(word: str, keys: Keys, pos: str = "") -> Senses:
    """A word's usual sense, if it has any."""
    entries = [entry for entry in keys.lexicon.entries(word) if entry.pos == pos or not pos]
    return tuple((entry.usual.concept, 1.0) for entry in entries[:1])


_REWORDINGS: tuple[Rewrite, ...] = (_without_repeat, _split, _as_doer, _as_adjective, _as_light_verb)
