"""Finds the words of a query that name a broad subject (match/subjects.py), however they were parsed."""

from collections.abc import Iterator
from itertools import pairwise, product

from msgspec.structs import replace

from marie.english.tables import inflect
from marie.match.keys import Keys
from marie.match.subjects import GAP, Subject, subject_named, subjects
from marie.meaning import Kind, Link, Node
from marie.query.read.query_graph import QueryGraph
from marie.words.written_words import singular

_LONGEST_NAME = 4  # in nodes
_TOPICAL = frozenset(["modifier", "compound", "property", "shows", "about", "and", "or"])


def with_subjects(graph: QueryGraph) -> QueryGraph:
    """Give each known word that names a subject that subject as one more sense."""
    nodes = dict(graph.nodes)
    for number, node in graph.nodes.items():
        if node.senses and not node.guessed and (named := _named(graph, [number])):
            nodes[number] = replace(node, senses=(*node.senses, (named[1].concept, 1.0)))
    return QueryGraph(nodes, graph.links)


def as_subject(graph: QueryGraph, number: int, keys: Keys) -> QueryGraph | None:
    """The longest name that starts at a word, as one node: "places to eat"."""
    order = sorted(graph.nodes, key=lambda each: graph.nodes[each].start)
    following, first = order[order.index(number) :][:_LONGEST_NAME], graph.nodes[number]
    shortest = 2 if first.senses and not first.guessed else 1
    for length in range(len(following), shortest - 1, -1):
        if named := _named(graph, following[:length]):
            return _merged(graph, following[:length], *named)
    return None


def other_names(graph: QueryGraph, keys: Keys) -> Iterator[QueryGraph]:
    """The graph with a subject or a term under its other two-word names, which captions use too."""
    for number, node in graph.nodes.items():
        names = [name for each, _ in node.senses if each in subjects() for name in subjects()[each].names]
        if node.kind == Kind.THING and node.senses and " " in node.word:
            names += keys.lexicon.synonyms(node.concept)
        for first, last in (name.split() for name in names if name.count(" ") == 1):
            head, added = singular(last, keys.lexicon), max(graph.nodes) + 1
            if f"{first} {head}" != node.word:
                nodes = {
                    number: replace(node, kind=Kind.THING, word=head, senses=()),
                    added: Node(Kind.NAME, first, (), node.start, node.end, depth=node.depth + 1),
                }
                yield QueryGraph(graph.nodes | nodes, [*graph.links, Link("term", number, added)])


def _named(graph: QueryGraph, run: list[int]) -> tuple[str, Subject] | None:
    for name in _spellings([graph.nodes[number] for number in run]):
        if (subject := subject_named(name)) and not _has_role(graph, run, subject):
            return name, subject
    return None


def _has_role(graph: QueryGraph, run: list[int], subject: Subject) -> bool:
    """Whether the words are no topic here: the verb of "fish swimming", the ball of "holding a baseball"."""
    for link in graph.links:
        if link.source in run and link.target not in run and link.relation in ("agent", "object"):
            if graph.nodes[link.source].kind == Kind.EVENT:
                return True
        elif link.target in run and link.source not in run and subject.is_field and not _is_topical(link):
            return True
    return False


def _is_topical(link: Link) -> bool:
    return link.word == "+" or link.relation in _TOPICAL


def _spellings(nodes: list[Node]) -> Iterator[str]:
    """The ways in which the query may have written some nodes, with GAP for any words between them."""
    joints = [" " if after.start - before.end < 2 else f" {GAP} " for before, after in pairwise(nodes)]
    for words in product(*(_forms(node, alone=len(nodes) == 1) for node in nodes)):
        yield "".join(word + joint for word, joint in zip(words, [*joints, ""], strict=True))


def _forms(node: Node, *, alone: bool) -> list[str]:
    if node.kind == Kind.EVENT and not node.guessed:
        others = [] if alone else [node.word, inflect(node.word, "past participle")]
        return [inflect(node.word, "present participle"), *others]
    if node.kind == Kind.VALUE or (alone and node.kind == Kind.NAME):
        return []
    return [node.word] if node.kind == Kind.QUALITY else [node.word, inflect(node.word, "plural")]


def _merged(graph: QueryGraph, run: list[int], name: str, subject: Subject) -> QueryGraph:
    parts = [graph.nodes[number] for number in run]
    node = Node(
        Kind.THING,
        subject.spelled(name),
        ((subject.concept, 1.0),),
        parts[0].start,
        parts[-1].end,
        negated=any(part.negated for part in parts),
        count=next((part.count for part in parts if part.count is not None), None),
        depth=min(part.depth for part in parts),
    )
    moved = dict.fromkeys(run, run[0])
    links = [
        replace(link, source=moved.get(link.source, link.source), target=moved.get(link.target, link.target))
        for link in graph.links
        if not (link.source in run and link.target in run)
    ]
    return QueryGraph(graph.nodes | {run[0]: node}, links).without(set(run[1:]))
