"""Who is in a photo, by the lists of lexicon/likely/cast.txt."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from marie.meaning import Kind, Meaning, Node, Role
from marie.words.data import data_lines
from marie.words.lexicon import Lexicon, per_lexicon

MANY = 4  # from here up, a number of people is just a crowd

_RENAMING = frozenset(["same", "quantity", "modifier", "name"])  # the far end of these adds nobody


class Cast(NamedTuple):
    """The sorts of being that a text shows, and how many people, up to MANY."""

    sorts: set[str]
    people: int


def shown(meaning: Meaning) -> Iterator[Node]:
    """The nodes that say what is in the photo."""
    return (n for n in meaning.nodes if not n.negated and n.role != Role.ASIDE and n.kind <= Kind.QUALITY)


def cast_of(meaning: Meaning, lexicon: Lexicon) -> Cast:
    renamed = {meaning.nodes[link.target].start for link in meaning.links if link.relation in _RENAMING}
    sorts: set[str] = set()
    people = 0
    for node in shown(meaning):
        if node.kind != Kind.EVENT and (own := _sorts(node.word, lexicon) | _sorts(node.concept, lexicon)):
            sorts |= own
            if "person" in own and node.start not in renamed:
                people += node.count or (2 if "two" in own else MANY if node.plural or "many" in own else 1)
    return Cast(sorts, min(people, MANY))


@per_lexicon
def _sorts(word_or_concept: str, lexicon: Lexicon) -> frozenset[str]:
    members = (word_or_concept.rpartition(" ")[2], *lexicon.ancestors(word_or_concept))
    return frozenset(sort for member in members for sort in _lists().get(member, ()))


@cache
def _lists() -> dict[str, list[str]]:
    """For each member, the names of the lists that hold it."""
    lists: dict[str, list[str]] = {}
    for _, line in data_lines("likely/cast.txt"):
        name, _, members = line.partition(":")
        for member in members.split():
            lists.setdefault(member, []).append(name)
    return lists
