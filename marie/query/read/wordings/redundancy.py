"""Wordings that do without a word of the query, because its other words already say it.

sandy beach, rainbow in the sky     beach, rainbow: the definition has the rest
opening ceremony                    an opening, which is a ceremony
speaker addressing a crowd          anyone who addresses a crowd
people dancing                      dancing, if the caption names no other doer
"""

from msgspec.structs import replace

from marie.match.doings import deeds
from marie.match.keys import Keys, concepts_of
from marie.match.query_keys import is_in
from marie.meaning import Kind, Link, Node
from marie.query.read.kinship import is_defined_by
from marie.query.read.query_graph import QueryGraph
from marie.words.query_words import query_words


def without_defined(graph: QueryGraph, number: int, keys: Keys) -> QueryGraph | None:
    """A noun without the words that only repeat its definition."""
    node = graph.nodes[number]
    if node.kind != Kind.THING or node.guessed or keys.lexicon.is_instance(node.concept):
        return None
    repeated = {
        link.target
        for link in graph.leaving(number)
        if _is_bare(graph, link.target)
        and any(is_defined_by(node, words, keys.lexicon) for words in _as_defined(link, graph, keys))
    }
    if is_in("animate", node, keys):
        said = (link.target for link in graph.leaving(number) if link.relation == "property")
        repeated.update(each for each in said if graph.nodes[each].word in query_words("of any creature"))
    return graph.without(repeated) if repeated else None


def _as_defined(link: Link, graph: QueryGraph, keys: Keys) -> list[str]:
    """How a definition would say what a link says."""
    word = graph.nodes[link.target].word
    if link.relation == "property":
        noun = keys.noun_behind(word)
        return [f"of {noun}"] if noun else []
    return [f"{link.word} the {word}"] if link.relation in ("in", "on") else []


def without_genus(graph: QueryGraph, number: int, keys: Keys) -> QueryGraph | None:
    """A compound as its modifier alone, if that is a kind of its head."""
    node, lexicon = graph.nodes[number], keys.lexicon
    for link in graph.leaving(number) if node.kind == Kind.THING else ():
        modifier = graph.nodes[link.target]
        if link.word != "+" or modifier.end + 1 != node.start or not _is_bare(graph, link.target):
            continue
        nouns = [entry for entry in lexicon.entries(modifier.word) if entry.pos == "n"]
        usual = [sense.concept for entry in nouns for sense in entry.senses if sense.count]
        kinds = [each for each in usual if node.concept in lexicon.parents(each)]
        if kinds and not is_in("animate", node, keys):
            senses = tuple((kind, 1.0) for kind in kinds)
            merged = replace(node, word=modifier.word, senses=senses, start=modifier.start)
            return QueryGraph(graph.nodes | {number: merged}, graph.links).without({link.target})
    return None


def as_anyone(graph: QueryGraph, number: int, keys: Keys) -> QueryGraph | None:
    """Someone who is named only for what the query says they do is whoever does it."""
    node, lexicon = graph.nodes[number], keys.lexicon
    verbs = [
        graph.nodes[link.source] for link in graph.links if (link.relation, link.target) == ("agent", number)
    ]
    if not verbs or node.kind != Kind.THING or not is_in("person", node, keys):
        return None
    done = {word for verb in verbs for each in concepts_of(verb) for word in lexicon.synonyms(each)}
    if done.isdisjoint(word for word, _ in deeds(node.word, node.concept, lexicon)):
        return None
    anyone = replace(node, word="person", senses=(("person-1", 1.0),))
    return QueryGraph(graph.nodes | {number: anyone}, graph.links)


def without_doer(graph: QueryGraph, number: int, keys: Keys) -> QueryGraph | None:
    """An activity without its "people", who go without saying. To play a game is for the game to be on."""
    node, links = graph.nodes[number], graph.leaving(number)
    doers = [link.target for link in links if link.relation == "agent"]
    if node.kind != Kind.EVENT or node.negated or len(doers) != 1 or not _is_anyone(graph, doers[0]):
        return None
    graph, activity = graph.without(set(doers)), number
    objects = [link.target for link in links if link.relation == "object"]
    if len(objects) == 1 and is_in("doing", node, keys) and is_in("action", graph.nodes[objects[0]], keys):
        [activity] = objects
        moved = [replace(link, source=activity) for link in links if link.target not in (activity, *doers)]
        graph = QueryGraph(graph.nodes, graph.links + moved).without({number})
    return QueryGraph(graph.nodes, [*graph.links, Link("unattributed", activity, activity)])


def _is_anyone(graph: QueryGraph, number: int) -> bool:
    return graph.nodes[number].word in query_words("anyone") and _is_bare(graph, number)


def _is_bare(graph: QueryGraph, number: int) -> bool:
    """Whether nothing more is said of a word than its one link."""
    node: Node = graph.nodes[number]
    return len(graph.touching(number)) == 1 and node.count is None and not node.negated
