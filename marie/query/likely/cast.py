"""Who is in a photo, by the lists of lexicon/likely/cast.txt."""

from collections.abc import Callable, Iterator
from functools import cache, lru_cache, partial
from typing import NamedTuple

from marie.meaning import Kind, Meaning, Node, Role
from marie.words.data import data_lines
from marie.words.lexicon import Lexicon

MANY = 4  # from here up, a number of people is just a crowd

_RENAMING = frozenset(["same", "quantity", "modifier", "name"])  # the far end of these adds nobody


class Cast(NamedTuple):
    """The sorts of being that a text shows, and how many people, up to MANY."""

    sorts: set[str]
    people: int


def shown(meaning: Meaning) -> Iterator[Node]:
    """The nodes that say what is in the photo."""
    return filter(_is_shown, meaning.nodes)


def cast_of(meaning: Meaning, lexicon: Lexicon) -> Cast:
    nodes, sorts_of = meaning.nodes, lexicon.own(_memory)
    sorts: set[str] = set()
    people = 0
    for node in nodes:
        if (own := sorts_of(node.word, node.concept)) and node.kind != Kind.EVENT and _is_shown(node):
            sorts |= own
            if "person" in own and not _is_renamed(node, meaning):
                people += node.count or (2 if "two" in own else MANY if node.plural or "many" in own else 1)
    return Cast(sorts, min(people, MANY))


def _is_shown(node: Node) -> bool:
    return not node.negated and node.role != Role.ASIDE and node.kind <= Kind.QUALITY


def _is_renamed(node: Node, meaning: Meaning) -> bool:
    return node.start in [
        meaning.nodes[each.target].start for each in meaning.links if each.relation in _RENAMING
    ]


def _memory(lexicon: Lexicon) -> Callable[[str, str], frozenset[str]]:
    return lru_cache(maxsize=1 << 15)(partial(_sorts, lexicon))


def _sorts(lexicon: Lexicon, word: str, concept: str) -> frozenset[str]:
    members = (word.rpartition(" ")[2], word, *lexicon.ancestors(concept))
    return frozenset([sort for member in members for sort in _lists().get(member, ())])


@cache
def _lists() -> dict[str, list[str]]:
    """For each member, the names of the lists that hold it."""
    lists: dict[str, list[str]] = {}
    for _, line in data_lines("likely/cast.txt"):
        name, _, members = line.partition(":")
        for member in members.split():
            lists.setdefault(member, []).append(name)
    return lists
