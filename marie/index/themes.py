"""What a caption is about, and who is in it, by the word lists of lexicon/ranking/."""

from collections.abc import Iterator
from functools import cache

from marie.meaning import Concept, Kind, Meaning, Node, Role
from marie.words.data import data_lines
from marie.words.lexicon import Lexicon

MANY = 4  # from here up, a number of people is just a crowd

_RENAMING = frozenset(["same", "quantity", "modifier", "name"])  # the far end of these adds nobody


def themes_of(word: str) -> tuple[str, ...]:
    """The themes of a lemma, or failing that of its last word."""
    themes = _lists_of("themes")
    return themes.get(word) or themes.get(word.rpartition(" ")[2], ())


def shown(meaning: Meaning) -> Iterator[Node]:
    """The nodes that say what is in the photo."""
    return (n for n in meaning.nodes if not n.negated and n.role != Role.ASIDE and n.kind <= Kind.QUALITY)


def cast_of(meaning: Meaning, lexicon: Lexicon) -> tuple[set[str], int]:
    """The sorts of being that a meaning shows, and how many people, up to MANY."""
    renamed = {meaning.nodes[link.target].start for link in meaning.links if link.relation in _RENAMING}
    sorts: set[str] = set()
    people = 0
    for node in shown(meaning):
        own = _sorts(node.word, node.concept, lexicon) if node.kind != Kind.EVENT else frozenset()
        sorts |= own
        if "person" in own and node.start not in renamed:
            people += node.count or (2 if "two" in own else MANY if node.plural or "many" in own else 1)
    return sorts - {"two", "many"}, min(people, MANY)


def _sorts(word: str, concept: Concept, lexicon: Lexicon) -> frozenset[str]:
    lists = _lists_of("cast")
    members = (word, word.rpartition(" ")[2], *lexicon.ancestors(concept))
    return frozenset(sort for member in members for sort in lists.get(member, ()))


@cache
def _lists_of(file: str) -> dict[str, tuple[str, ...]]:
    """For each member, the names of the lists that hold it."""
    lists: dict[str, tuple[str, ...]] = {}
    for _, line in data_lines(f"ranking/{file}.txt"):
        name, _, members = line.partition(":")
        for member in members.split():
            member = member.replace("_", " ")
            lists[member] = (*lists.get(member, ()), name)
    return lists
