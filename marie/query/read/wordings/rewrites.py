"""All the wordings of a query, and those that put one event in other words."""

from collections.abc import Callable, Iterator
from itertools import islice, product

from msgspec.structs import replace

from marie.match.doings import deeds, defining_deed, doers_of, in_one_word, means
from marie.match.keys import Keys, concepts_of, lemma_key
from marie.match.path_rules import has_class
from marie.match.query_keys import is_in
from marie.meaning import Kind, Link, Node, Senses
from marie.query.read.query_graph import QueryGraph, as_relation
from marie.query.read.wordings.converses import any_of, converses
from marie.query.read.wordings.redundancy import as_anyone, without_defined, without_doer, without_genus
from marie.query.read.wordings.subject_names import as_subject, other_names, with_subjects
from marie.words.concept_names import part_of_speech
from marie.words.names.gazetteer import DIVISION, gazetteer
from marie.words.query_words import light_verbs, query_word, query_words

_MOST_WORDINGS = 12
_FEW_SENSES = 8

Rewrite = Callable[[QueryGraph, int, Keys], QueryGraph | None]


def rewrites(graph: QueryGraph, keys: Keys) -> list[QueryGraph]:
    """The graph itself, then with one word said another way, then with two, as far as the limit."""
    for number, node in graph.nodes.items():
        if _colour_counts(node, keys):
            graph = _split(graph, number, keys) or graph
    graph = with_subjects(graph)
    wordings = list(islice(_reworded(graph, keys), _MOST_WORDINGS))
    renamed = (other for each in wordings for other in other_names(each, keys))
    return [*wordings, *converses(graph, keys), *islice(renamed, _MOST_WORDINGS // 2)]


def _reworded(first: QueryGraph, keys: Keys) -> Iterator[QueryGraph]:
    """Changes are made in one order, so that each wording comes once. A later one may build on an earlier."""
    yield first
    queue = [(first, (-1, 0))]
    for graph, last in queue:
        for change in product(range(len(_REWORDINGS)), sorted(graph.nodes)):
            other = _REWORDINGS[change[0]](graph, change[1], keys) if change > last else None
            if other and other is not graph:
                queue.append((other, change))
                yield other


def _colour_counts(node: Node, keys: Keys) -> bool:
    """The lexicon has "blue jeans" as a synonym of "jeans", but who asks for the colour means it."""
    first, _, rest = node.word.partition(" ")
    is_synonym = rest and not {rest, rest[:-1]}.isdisjoint(keys.lexicon.synonyms(node.concept))
    return bool(is_synonym) and is_in("colour", Node(Kind.THING, first, _usual(first, keys), 0, 0), keys)


def _split(graph: QueryGraph, number: int, keys: Keys) -> QueryGraph | None:
    """A multi-word entry as a compound."""
    node = graph.nodes[number]
    *modifiers, last = node.word.split() or [""]
    if not modifiers or node.value or node.kind == Kind.EVENT or is_in("reciprocal", node, keys):
        return None
    if gazetteer().place(node.concept).rank == DIVISION:
        return None  # the United States are not any state that is united
    head = keys.head(node.word, node.concept)
    senses = tuple((sense.concept, 1.0) for sense in head.senses) if head else ()
    nodes = graph.nodes | {number: replace(node, word=last, senses=senses, guessed=not head)}
    links = list(graph.links)
    for added, word in enumerate(modifiers, max(nodes) + 1):
        senses = _usual(word, keys) if head else ()
        nodes[added] = Node(Kind.THING if senses else Kind.NAME, word, senses, node.start, node.end)
        links.append(Link("compound" if head else "phrase", number, added))
    return QueryGraph(nodes, links)


def _as_doer(graph: QueryGraph, number: int, keys: Keys) -> QueryGraph | None:
    """A hiker is someone who hikes. A "truck driver", or the driver of a truck, is someone who drives one."""
    node = graph.nodes[number]
    if node.kind != Kind.THING or not is_in("person", node, keys):
        return None
    objects = [
        link
        for link in graph.leaving(number)
        if (link.relation in ("of", "compound") or link.word == "+")
        and is_in("practised", graph.nodes[link.target], keys)
    ][-1:]
    word, concept = next(deeds(node.word, node.concept, keys.lexicon), ("", ""))
    if not word or not (objects or _is_one_activity(word, keys)):
        return None
    verb = max(graph.nodes) + 1
    nodes = graph.nodes | {
        number: replace(node, word="person", senses=_usual("person", keys)),
        verb: Node(Kind.EVENT, word, ((concept, 1.0),), node.start, node.end, depth=node.depth),
    }
    roles = [Link("agent", verb, number), *(Link("object", verb, link.target) for link in objects)]
    return QueryGraph(nodes, [link for link in graph.links if link not in objects] + roles)


def _as_defined(graph: QueryGraph, number: int, keys: Keys) -> QueryGraph | None:
    """A musician is someone who plays a musical instrument."""
    node = graph.nodes[number]
    deed = defining_deed(node.concept, keys.lexicon) if node.kind == Kind.THING else None
    if not deed:
        return None
    verb, thing = max(graph.nodes) + 1, max(graph.nodes) + 2
    nodes = graph.nodes | {number: replace(node, word="person", senses=_usual("person", keys))}
    for added, kind, entry in zip((verb, thing), (Kind.EVENT, Kind.THING), deed, strict=True):
        senses = ((entry.usual.concept, 1.0),)
        nodes[added] = Node(kind, entry.lemma, senses, node.start, node.end, depth=node.depth + 1)
    return QueryGraph(nodes, [*graph.links, Link("agent", verb, number), Link("object", verb, thing)])


def _is_one_activity(verb: str, keys: Keys) -> bool:
    """Who surfs is a surfer and who works a worker, but who plays or catches need be no player or catcher."""
    if has_class("labouring", frozenset([lemma_key(verb, "verb")])):
        return True
    return sum(len(entry.senses) for entry in keys.lexicon.entries(verb) if entry.pos == "v") <= _FEW_SENSES


def _as_one_word(graph: QueryGraph, number: int, keys: Keys) -> QueryGraph | None:
    """To ride a bike is to bicycle, and to play tennis is what a tennis player does."""
    node, lexicon = graph.nodes[number], keys.lexicon
    objects = [link.target for link in graph.leaving(number) if link.relation == "object"]
    if node.kind != Kind.EVENT or len(objects) != 1 or len(graph.touching(objects[0])) > 1:
        return None
    thing = graph.nodes[objects[0]]
    found = [verb for each in concepts_of(thing) for verb in in_one_word(node.word, each, lexicon)]
    found = [
        verb for verb in found if node.word not in lexicon.synonyms(verb)
    ]  # to load is not to load cargo
    found += [person for each in concepts_of(node) for person in doers_of(each, thing.word, lexicon)]
    if not found or thing.count is not None:
        return None
    word = lexicon.synonyms(found[0])[0] if part_of_speech(found[0]) == "v" else f"{node.word} {thing.word}"
    named = replace(node, word=word, senses=tuple((concept, 1.0) for concept in found))
    return QueryGraph(graph.nodes | {number: named}, graph.links).without(set(objects))


def _as_riding(graph: QueryGraph, number: int, keys: Keys) -> QueryGraph | None:
    """To kayak is to be in a kayak, whether one is said to paddle it or not."""
    node = graph.nodes[number]
    if (
        node.kind != Kind.EVENT
        or node.negated
        or any(each.relation == "object" for each in graph.leaving(number))
    ):
        return None
    word, concept = next(means(node.concept, keys.lexicon), ("", ""))
    if not word:
        return None
    thing = max(graph.nodes) + 1
    ridden = Node(Kind.THING, word, ((concept, 1.0),), node.start, node.end, depth=node.depth + 1)
    graph = QueryGraph(graph.nodes | {thing: ridden}, [*graph.links, Link("object", number, thing)])
    return as_relation(_with_agent(graph, number, keys), number, "on")


def _as_covered(graph: QueryGraph, number: int, keys: Keys) -> QueryGraph | None:
    """A roof that is covered with moss is a mossy roof."""
    node, links = graph.nodes[number], graph.leaving(number)
    if node.kind != Kind.EVENT or node.negated or not is_in("covering", node, keys):
        return None
    covered = [link.target for link in links if link.relation == "object"]
    covers = [link.target for link in links if link.relation in ("agent", "with", "in") or link.word == "+"]
    if not (len(covered) == len(covers) == 1 and covered != covers):
        return None
    return QueryGraph(graph.nodes, [*graph.links, Link("property", covered[0], covers[0])]).without({number})


def _as_aerial(graph: QueryGraph, number: int, keys: Keys) -> QueryGraph | None:
    """What is seen from the air is in an aerial view."""
    node = graph.nodes[number]
    sources = [link.source for link in graph.links if link.target == number and link.relation == "from"]
    if len(sources) != 1 or not is_in("aloft", node, keys) or is_in("moving", graph.nodes[sources[0]], keys):
        return None
    aerial = any_of("aerial", Kind.THING, "aerial view", node)
    source = graph.nodes[sources[0]]
    idle = is_in("depicting", source, keys) or source.word in query_words("variable") | query_words("picture")
    links = [link for link in graph.links if number not in (link.source, link.target)]
    return QueryGraph(graph.nodes | {number: aerial}, links).without(set(sources) if idle else set())


def _as_from_aloft(graph: QueryGraph, number: int, keys: Keys) -> QueryGraph | None:
    """An aerial view shows what is seen from the air."""
    node = graph.nodes[number]
    if node.kind != Kind.THING or not is_in("aerial", node, keys):
        return None
    air = max(graph.nodes) + 1
    nodes = {
        number: any_of("depicting", Kind.EVENT, "see", node),
        air: Node(Kind.THING, "air", _usual("air", keys), node.start, node.end, depth=node.depth + 1),
    }
    links = [link for link in graph.links if number not in (link.source, link.target)]
    return QueryGraph(graph.nodes | nodes, [*links, Link("from", number, air)])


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
    return as_relation(_with_agent(graph, number, keys), number, relation)


def _with_agent(graph: QueryGraph, verb: int, keys: Keys) -> QueryGraph:
    if any(link.relation == "agent" for link in graph.leaving(verb)):
        return graph
    doer, node = max(graph.nodes) + 1, graph.nodes[verb]
    someone = Node(Kind.THING, "someone", _usual("person", keys), node.start, node.end)
    return QueryGraph(graph.nodes | {doer: someone}, [*graph.links, Link("agent", verb, doer)])


def _usual(word: str, keys: Keys, pos: str = "") -> Senses:
    """A word's usual sense, if it has any."""
    entries = [entry for entry in keys.lexicon.entries(word) if entry.pos == pos or not pos]
    return tuple((entry.usual.concept, 1.0) for entry in entries[:1])


_REWORDINGS: tuple[Rewrite, ...] = (
    as_anyone,
    without_doer,
    as_subject,
    without_genus,
    without_defined,
    _split,
    _as_doer,
    _as_defined,
    _as_riding,
    _as_one_word,
    _as_covered,
    _as_aerial,
    _as_from_aloft,
    _as_light_verb,
)
