"""Queries worth trying, made from a library's own captions."""

from collections import Counter
from collections.abc import Iterator

from marie.library import Library
from marie.meaning import Kind, Meaning, Node
from marie.parse.english import inflect
from marie.words.lexicon import Lexicon

_SAMPLE = 300  # captions read
_TRIES = 24  # candidates searched for
_STEPS = 3  # how far up the hierarchy a word may be widened: F-18, fighter, airplane

Pattern = tuple[Node, str, Node]  # a thing, the words that join it to another, and the other


def examples(library: Library, count: int = 6) -> list[str]:
    """The commonest ways in which two things are joined. Each has an exact match; no word comes twice."""
    meanings = filter(None, (library.meaning(caption.id) for caption in library.sample(_SAMPLE)))
    patterns = [pattern for meaning in meanings for pattern in _patterns(meaning)]
    names = {node.concept: node.word for first, _, second in patterns for node in (first, second)}
    lexicon = library.parser.lexicon
    candidates = Counter(
        (word, joint, second.word)
        for first, joint, second in patterns
        for word in dict.fromkeys([first.word, *_wider_words(first, names, lexicon)])
    )
    chosen: list[str] = []
    used: set[str] = set()
    tries = 0
    for words, _ in candidates.most_common():
        if len(chosen) == count or tries == _TRIES:
            break
        if used.isdisjoint(words) and words[0] != words[2]:
            tries += 1
            if library.search(" ".join(words), "exact", limit=1):
                chosen.append(" ".join(words))
                used.update(words)
    return chosen


def _patterns(meaning: Meaning) -> Iterator[Pattern]:
    nodes = meaning.nodes
    links = [link for link in meaning.links if link.weight == 1 and not link.negated]
    agents = {link.source: nodes[link.target] for link in links if link.relation == "agent"}
    for link in links:
        source, target = nodes[link.source], nodes[link.target]
        first = agents.get(link.source, source)
        if source.negated or not (_is_plain(first) and _is_plain(target)):
            continue
        if link.relation == "object" and source.kind == Kind.EVENT:
            yield first, inflect(source.word, "present participle"), target
        elif link.word == link.relation.replace("_", " ") and link.relation not in ("of", "and", "or"):
            yield first, link.word, target


def _is_plain(node: Node) -> bool:
    return node.kind == Kind.THING and bool(node.senses) and not (node.negated or node.guessed)


def _wider_words(node: Node, names: dict[str, str], lexicon: Lexicon) -> Iterator[str]:
    """The words that these captions have for what the node is a kind of."""
    level = [node.concept]
    for _ in range(_STEPS):
        level = [parent for concept in level for parent in lexicon.parents(concept)]
        yield from (names[concept] for concept in level if concept in names)
