"""Words that only frame a subject, and so should ask no more than they mean.

snow scenes, misty scenery     snow, mist: no caption need say "scene"
night shots of the harbour     the harbour, and night
from the air                   also an aerial view
"""

from collections.abc import Iterator

from msgspec.structs import replace

from marie.match.keys import Keys
from marie.match.query_keys import is_in
from marie.meaning import Kind, Link, Node, Senses
from marie.query.read.query_graph import QueryGraph, is_cue
from marie.words.query_words import query_word, query_words


def unframed(graph: QueryGraph, keys: Keys) -> QueryGraph:
    """The graph without any noun for a scene or picture whose other words say what it shows."""
    for number, node in list(graph.nodes.items()):
        is_said_of = any(link.target == number and link.relation != "or" for link in graph.links)
        is_frame = node.kind == Kind.THING and node.word in query_words("scene") | query_words("view")
        if is_frame and not (is_said_of or node.negated or node.count):
            graph = _without_frame(graph, number, keys)
        elif node.word.rpartition(" ")[2] in query_words("view") and not is_said_of:
            # An "aerial view of" a town is also "A town. Aerial view".
            kept = [link for link in graph.links if link.source != number or link.word != "of"]
            graph = QueryGraph(graph.nodes, kept) if " " in node.word else graph
    return graph


def _without_frame(graph: QueryGraph, frame: int, keys: Keys) -> QueryGraph:
    is_scene = graph.nodes[frame].word in query_words("scene")
    links = graph.leaving(frame)
    praise = {link.target for link in links if graph.nodes[link.target].word in query_words("praise")}
    shown = [link.target for link in links if link.relation in ("of", "shows") and link.word != "+"]
    before = [link.target for link in links if link.word == "+" or link.relation == "property"]
    before = [number for number in before if number not in praise]
    if not (shown or (before and is_scene)):
        return graph
    if not all(_is_a_sight(graph.nodes[number], keys, is_scene=is_scene) for number in before):
        return graph
    nodes = graph.nodes | {number: _with_noun(graph.nodes[number], keys) for number in before if is_scene}
    subject = next((n for n in [*shown, *before[::-1]] if nodes[n].kind == Kind.THING), frame)
    moved = [
        replace(link, source=subject) if link.source == frame else replace(link, target=subject)
        for link in graph.touching(frame)
        if link.target not in (*shown, *before)
    ]
    if subject == frame and any(link.relation == "or" for link in moved):
        return graph
    return QueryGraph(nodes, graph.links + moved).without({frame, *praise})


def _is_a_sight(node: Node, keys: Keys, *, is_scene: bool) -> bool:
    """Whether a frame's modifier means the same without it: "rural" does, "empty" and "rear" do not."""
    if node.value:
        return node.value.type == "date"
    if node.kind == Kind.QUALITY:
        return node.word in query_words("sight") or bool(_noun_senses(node, keys))
    return not is_in("portion", node, keys) and (is_scene or is_in("time", node, keys))


def _with_noun(node: Node, keys: Keys) -> Node:
    """A misty scene is one with mist."""
    return replace(node, senses=node.senses + _noun_senses(node, keys)) if node.kind == Kind.QUALITY else node


def _noun_senses(adjective: Node, keys: Keys) -> Senses:
    lexicon = keys.lexicon
    if adjective.word in query_words("sight") or not adjective.senses:
        return ()
    noun = keys.noun_behind(adjective.word.partition(" ")[0]) or keys.noun_behind(adjective.word) or ""
    concepts = [entry.usual.concept for entry in lexicon.entries(noun) if entry.pos == "n"] if noun else []
    return tuple((concept, 1.0) for concept in concepts or lexicon.pertainyms(adjective.concept))


def looser_wordings(graph: QueryGraph, keys: Keys) -> Iterator[QueryGraph]:
    """The graph, and then as a caption may have it that leaves the frame unsaid."""
    yield graph
    for link in graph.links:
        if link.relation == "from" and graph.nodes[link.target].word in query_words("aloft"):
            yield from _as_aerial(graph, link, keys)


def _as_aerial(graph: QueryGraph, link: Link, keys: Keys) -> Iterator[QueryGraph]:
    source = graph.nodes[link.source]
    is_frame = is_cue(source) or is_in("looking", source, keys) or is_in("picture", source, keys)
    if is_frame or source.kind == Kind.THING:
        word = query_word("seen from aloft")
        senses = tuple((entry.usual.concept, 1.0) for entry in keys.lexicon.entries(word))
        aerial = replace(graph.nodes[link.target], kind=Kind.THING, word=word, senses=senses)
        rest = QueryGraph(graph.nodes | {link.target: aerial}, [each for each in graph.links if each != link])
        yield rest.without({link.source}) if is_frame else rest
