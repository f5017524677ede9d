"""What can a concept be found as? The rules of lexicon/inference/concepts.txt walk the lexicon to say.

The build walks them for every sense of the commoner words of captions, and a table holds the answers.
"""

from collections.abc import Callable, Iterable, Set
from functools import cache
from sys import intern

from marie.match.path_rules import concept_rules
from marie.match.subjects import subjects_of
from marie.meaning import Concept
from marie.words.concept_names import part_of_speech, split_name, word_key
from marie.words.data import data_lines
from marie.words.lexicon import Lexicon, shipped
from marie.words.tables.mapped import MappedTable, packed
from marie.words.tables.prepared import prepared

_TRAITS = {"n": "is:thing", "v": "is:event", "a": "is:quality", "r": "is:quality"}
_COMMON = "counts/concepts.tsv"
_SOURCES = (f"lexicon/{_COMMON}", "lexicon/inference", "lexicon/words", "marie/match", "marie/words")


class ConceptGraph:
    """The lexicon as a graph for rules to walk. It remembers its walks, so each use makes its own."""

    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon = lexicon
        self.reached: dict[tuple[str, Concept], Set[Concept]] = {}
        self._links: dict[str, Callable[[Concept], Iterable[Concept]]] = {
            "is_a": lexicon.ancestors,
            "whole": lexicon.wholes,
            "derivation": lexicon.derivations,
            "similar": lexicon.similar,
            "entails": lexicon.entailments,
            "pertains": lexicon.pertainyms,
            "implies": lambda concept: implications().get(concept, ()),
            "subject": lambda concept: subjects_of(concept, lexicon),
        }
        self.labels = frozenset(self._links)
        self._traits: dict[Concept, frozenset[str]] = {}

    def follow(self, label: str, nodes: Set[Concept], backward: bool) -> Set[Concept]:
        """The concepts at the far end of a link. The lexicon's links are only walked forward."""
        return set().union(*map(self._links[label], nodes))

    def traits(self, node: Concept) -> frozenset[str]:
        """The concept's kinds, its part of speech, and whether it is an individual or has an opposite."""
        if node not in self._traits:
            self._traits[node] = self._find_traits(node)
        return self._traits[node]

    def _find_traits(self, node: Concept) -> frozenset[str]:
        pos = part_of_speech(node)
        traits = {_TRAITS[pos], *map(concept_key, self.lexicon.ancestors(node))}
        if pos == "a" and self.lexicon.antonyms(node):
            traits.add("is:polar")
        elif pos == "a":
            traits.update(concept_key(head) for head in self.lexicon.similar(node))
        elif pos == "n" and self.lexicon.is_instance(node):
            traits.add("is:individual")
        return frozenset(traits)


def concept_key(concept: Concept) -> str:
    """One string for all the sets that hold it, which spares memory and comparisons."""
    return intern(f"c:{concept}")


def implied(concept: Concept, lexicon: Lexicon) -> frozenset[str]:
    """The keys of all that a caption's concept can be found as."""
    if lexicon.own(_table_holds) and (record := implied_table().get(concept)):
        return frozenset(map(intern, record.split("\t")))
    return walked(concept, lexicon)


def walked(concept: Concept, lexicon: Lexicon) -> frozenset[str]:
    """The same, without the table."""
    graph = ConceptGraph(lexicon)
    offered = frozenset(map(concept_key, concept_rules().reach("offers", graph, concept)))
    return offered | {"is:individual"} if "is:individual" in graph.traits(concept) else offered


def _table_holds(lexicon: Lexicon) -> bool:
    """Whether a library's definitions leave alone every concept that the table's walks could pass."""
    return not (lexicon.definitions and any(map(implied_table().get, lexicon.glossary.relinked())))


@cache
def implied_table() -> MappedTable:
    return MappedTable(prepared("implied", _walk_all, *_SOURCES))


def _walk_all() -> bytes:
    lexicon = shipped()
    words = {word_key(split_name(line.partition("\t")[0])[0]) for _, line in data_lines(_COMMON)}
    senses = (sense for word in sorted(words) for some in lexicon.senses(word).values() for sense in some)
    pending, records = [*(sense.concept for sense in senses), *implications()], dict[str, str]()
    while pending:
        if (concept := pending.pop()) not in records:
            records[concept] = "\t".join(sorted(walked(concept, lexicon)))
            pending += lexicon.parents(concept) + lexicon.wholes(concept) + lexicon.entailments(concept)
            pending += implications().get(concept, ())
    return packed(records)


@cache
def implications() -> dict[Concept, tuple[Concept, ...]]:
    """The facts of implications.txt."""
    found: dict[Concept, tuple[Concept, ...]] = {}
    for _, line in data_lines("inference/implications.txt"):
        premises, _, conclusions = line.partition(" -> ")
        for premise in premises.split():
            found[premise] = (*found.get(premise, ()), *conclusions.split())
    return found
