"""From one reading of a query to the patterns that a caption must match."""

from collections.abc import Iterator, Sequence
from itertools import islice

from msgspec.structs import replace

from marie import limits
from marie.errors import MarieError
from marie.match.keys import Keys, Keyset, tail_key
from marie.match.mentions import also_mentioned
from marie.match.path_rules import link_rules
from marie.match.pattern import Pattern, Question, Slot, Tie
from marie.match.query_keys import also_denied, any_use, is_in, modifier_wants, other_uses, wants
from marie.meaning import Kind, Link, Meaning, Node, Value
from marie.query.read.framing import looser_wordings, unframed
from marie.query.read.origins import names_origin, origin_keys
from marie.query.read.query_graph import QueryGraph, choices, is_cue, part_denials, query_graph
from marie.query.read.wordings.rewrites import rewrites
from marie.query.results import Span
from marie.words.query_words import query_words

_MODIFYING = frozenset(
    [
        "compound",
        "property",
        "feature",
        "same",
        "quantity",
        "material",
        "measure",
        "code",
        "of",
        "for",
        "origin",
        "wears_colour",
        "term",
    ]
)
_SURROUNDINGS = ("outdoors", "indoors")  # each names a list of words, a class of places and a rule
_FIRST_DAY, _LAST_DAY = 10000101.0, 99991231.0


def compile_query(
    meaning: Meaning, keys: Keys, *, stated: bool = False, quoted: Sequence[Span] = ()
) -> Question:
    """`stated`: a denial is for the caption to make. `quoted`: where the query's quotations stand."""
    graph = unframed(_literal(_dated(query_graph(meaning)), quoted), keys)
    wanted, unwanted = part_denials(graph, stated=stated)
    denial = any(node.negated for node in wanted.nodes.values()) or any(link.negated for link in wanted.links)
    exclusions = [pattern for each in unwanted for pattern in _patterns(each, keys, denial=False)]
    return Question(_patterns(wanted, keys, denial=denial), exclusions)


def _patterns(graph: QueryGraph, keys: Keys, *, denial: bool) -> list[Pattern]:
    chosen = list(islice(choices(graph), limits.QUERY_CHOICES + 1))
    if len(chosen) > limits.QUERY_CHOICES:
        raise MarieError(f'The query offers more than {limits.QUERY_CHOICES} choices. Use fewer "or"s.')
    wordings = (way for each in chosen for way in looser_wordings(_named(each, keys), keys))
    return [_pattern(way, keys, denial) for each in wordings for way in rewrites(each, keys)]


def _literal(graph: QueryGraph, quoted: Sequence[Span]) -> QueryGraph:
    """A quotation is matched word for word. Only those of its words that the rest links to stay, as names."""
    inside = {n for n, node in graph.nodes.items() if any(start <= node.start < end for start, end in quoted)}
    crossing = [link for link in graph.links if (link.source in inside) != (link.target in inside)]
    linked = {end for link in crossing for end in (link.source, link.target)}
    nodes = {
        number: replace(node, guessed=True, negated=False, count=None) if number in inside else node
        for number, node in graph.nodes.items()
    }
    outer = [link for link in graph.links if not {link.source, link.target} <= inside]
    return QueryGraph(nodes, outer).without(inside - linked)


def _dated(graph: QueryGraph) -> QueryGraph:
    """Make one range of "before 1950" and of "from 1940 to 1945"."""
    dates = {n: node.value for n, node in graph.nodes.items() if node.value and node.value.type == "date"}
    links = {link.target: link for link in graph.links if link.target in dates and dates[link.target].numbers}
    nodes = dict(graph.nodes)
    spent: set[int] = set()
    earlier: Link | None = None
    for number, link in sorted(links.items()):
        first, last = dates[number].numbers[0], dates[number].numbers[-1]
        if earlier and f"{earlier.word} {link.word}" in query_words("date range"):
            first = dates[earlier.target].numbers[0]
            spent.add(earlier.target)
        elif link.relation == "before" or link.word == "before":
            first, last = _FIRST_DAY, first - 1 if link.word in query_words("strictly before") else last
        elif link.relation == "after" or link.word == "after":
            first, last = first if link.word in query_words("from then on") else last + 1, _LAST_DAY
        nodes[number] = replace(nodes[number], value=Value("date", dates[number].text, (first, last)))
        earlier = link
    ties = [
        replace(link, relation="during", word="") if link.target in links and link.relation != "or" else link
        for link in graph.links
    ]
    # The word that was put before "before 1950" has done its work.
    spent.update(link.source for link in links.values() if is_cue(nodes[link.source]))
    return QueryGraph(nodes, ties).without(spent)


def _named(graph: QueryGraph, keys: Keys) -> QueryGraph:
    """A known place is asked for as a concept, and any other name word by word, whatever its type."""
    nodes, dropped = dict(graph.nodes), set[int]()
    for number, node in graph.nodes.items():
        names = [link.target for link in graph.leaving(number) if link.relation == "name"]
        if not names:
            continue
        last = graph.nodes[names[-1]]
        dropped.update(name for name in names[1:-1] if len(graph.nodes[name].word) == 1)  # a middle initial
        if node.senses and keys.lexicon.is_instance(node.concept):
            dropped.update(names)
        elif node.word.endswith(last.word):
            nodes[number] = replace(node, kind=Kind.NAME, word=last.word, senses=())
            dropped.add(names[-1])
        else:
            nodes[number] = replace(node, word=node.word.rpartition(" ")[2])
    return QueryGraph(nodes, graph.links).without(dropped)


def _pattern(graph: QueryGraph, keys: Keys, denial: bool) -> Pattern:
    order = sorted(
        graph.nodes, key=lambda number: (graph.nodes[number].depth, graph.nodes[number].kind, number)
    )
    place = {number: position for position, number in enumerate(order)}
    links = [replace(link, relation=_relation(link, graph, keys)) for link in graph.links]
    ties = dict.fromkeys(Tie(link.relation, place[link.source], place[link.target]) for link in links)
    slots = list(_slots(QueryGraph(graph.nodes, links), order, keys))
    if denial:
        slots = [slot._replace(wants=also_denied(slot.wants)) for slot in slots]
    return Pattern(tuple(slots), tuple(ties), denial)


def _relation(link: Link, graph: QueryGraph, keys: Keys) -> str:
    """The rule that checks a link. The parser's guess at a compound's relation does not bind a caption."""
    source, target = graph.nodes[link.source], graph.nodes[link.target]
    if target.kind == Kind.VALUE or link.relation in ("material", "phrase"):
        return link.relation
    if link.relation == "wears" and is_in("colour", target, keys):
        return "wears_colour"
    if names_origin(link, target, keys):
        return "origin"
    if link.relation == "property":
        if where := next((name for name in _SURROUNDINGS if target.word in query_words(name)), None):
            return where
        return "feature" if keys.noun_behind(target.word) else "property"
    if link.word == "+" and is_in("sex", target, keys) and is_in("person", source, keys):
        return "same"
    if link.relation == "name" or _lies_in(source, target, keys):
        return "phrase"
    if link.relation == "modifier" or (link.word == "+" and source.kind != Kind.EVENT):
        return "compound"
    return link.relation


def _lies_in(inner: Node, outer: Node, keys: Keys) -> bool:
    """Whether one place is known to be in another, so that a caption need not say so: Paris, France."""
    is_named = bool(inner.senses and outer.senses) and keys.lexicon.is_instance(outer.concept)
    return is_named and f"c:{outer.concept}" in keys.implied(inner.concept)


def _slots(graph: QueryGraph, order: list[int], keys: Keys) -> Iterator[Slot]:
    for number in order:
        node = graph.nodes[number]
        entering = {link.relation for link in graph.links if link.target == number}
        if where := next((name for name in _SURROUNDINGS if name in entering), None):
            yield Slot(node, link_rules().classes[where], distinct=False)
            continue
        if not _MODIFYING.isdisjoint(entering) or "phrase" in entering:
            wanted = modifier_wants(node, keys) | _feature_wants(node, keys) | origin_keys(node, keys)
            yield Slot(node, wanted, distinct=False)
            continue
        wanted = wants(node, keys) | other_uses(node, keys)
        if "from" in entering:  # it may be the viewpoint
            wanted = also_mentioned(wanted)
        if any(link.relation in ("compound", "phrase", "measure", "code") for link in graph.leaving(number)):
            wanted |= {tail_key(node.word)}
        yield Slot(
            node,
            wanted,
            distinct=node.kind in (Kind.THING, Kind.EVENT) and not keys.lexicon.is_instance(node.concept),
        )


def _feature_wants(node: Node, keys: Keys) -> Keyset:
    noun = keys.noun_behind(node.word) if node.kind == Kind.QUALITY else None
    return any_use(noun) if noun else frozenset()
