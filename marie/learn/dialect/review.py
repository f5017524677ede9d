"""The search for one caption's right reading, steered by a person (MARIE-2, section 8)."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from msgspec.structs import replace

from marie.meaning import Concept, Kind, Link, Meaning, Node
from marie.parsing.analysis import Analysis
from marie.parsing.chart.bans import Ban
from marie.parsing.parser import Parser
from marie.parsing.statistics.counts import Counts
from marie.words.concept_names import part_of_speech


class _Step(NamedTuple):
    bans: frozenset[Ban]
    rank: int  # among the readings that keep the bans
    analysis: Analysis


class Review:
    """One reading is on offer at a time. A move that finds no other returns False and changes nothing."""

    def __init__(self, text: str, parser: Parser) -> None:
        self.text = text
        self.lexicon = parser.lexicon
        self._parser = parser
        self._steps = [_Step(frozenset(), 0, parser.parse(text))]
        self._searches: dict[frozenset[Ban], tuple[list[Analysis], Iterator[Analysis]]] = {}
        self._places = [place for _, places in parser.prepare(text) for place in places]

    @property
    def reading(self) -> Analysis:
        """The one on offer."""
        return self._steps[-1].analysis

    @property
    def meaning(self) -> Meaning:
        return self.reading.meaning

    @property
    def tries(self) -> int:
        return len(self._steps)

    def senses(self, node: Node) -> list[Concept]:
        """All that the node's word could mean here, the sense on offer first."""
        found = [] if node.guessed else [concept for concept, _ in node.senses]
        for place in self._places:
            entries = [choice.entry for choice in place.choices if choice.entry]
            listed = [sense.concept for entry in entries for sense in entry.senses]
            # The words of an abbreviation, and the parts of a hyphenated word, all start at one place.
            if place.token.start == node.start and node.concept in listed:
                found += listed
        return list(dict.fromkeys(found))

    def next(self) -> bool:
        bans, rank, _ = self._steps[-1]
        return self._move(bans, rank + 1)

    def back(self) -> bool:
        """Take back the last move."""
        if len(self._steps) == 1:
            return False
        self._steps.pop()
        return True

    def rule_out(self, bans: Iterable[Ban]) -> bool:
        return self._move(self._steps[-1].bans.union(bans), 0)

    def rule_out_class(self, node: Node) -> bool:
        """Rule out all of a word's senses in the part of speech that it has now."""
        wrong = [each for each in self.senses(node) if part_of_speech(each) == part_of_speech(node.concept)]
        bans = [Ban(concept=concept, words=frozenset([node.start])) for concept in wrong]
        return bool(bans) and self.rule_out(bans)

    def choose(self, node: Node, concept: Concept) -> bool:
        """Rule out all the other senses of a word. This one is let back in, if it was ruled out."""
        word = frozenset([node.start])
        others = {Ban(concept=other, words=word) for other in self.senses(node) if other != concept}
        return self._move(self._steps[-1].bans - {Ban(concept=concept, words=word)} | others, 0)

    def settled(self) -> Meaning:
        """The reading on offer without its runners-up, which accepting it rules out."""
        meaning = self.meaning
        nodes = [replace(node, senses=node.senses[:1] and self._certain(node)) for node in meaning.nodes]
        return replace(meaning, nodes=nodes, links=stated_links(meaning))

    def counts(self) -> Counts:
        """What the reading on offer teaches: all that it has, and how its links differ from the first's."""
        counts, first = self.reading.counts(), self._steps[0].analysis
        # A word in another sense, linked as before, says nothing against the old sense's links.
        now = {(node.start, node.word): node.concept for node in self.meaning.nodes}
        sense = {node.concept: now.get((node.start, node.word), node.concept) for node in first.meaning.nodes}
        before = Counter((label, sense.get(a, a), sense.get(b, b)) for label, a, b in first.pairs())
        counts.corrections.update(counts.pairs - before)
        counts.corrections.subtract(before - counts.pairs)
        return counts

    def _certain(self, node: Node) -> tuple[tuple[Concept, float], ...]:
        """Whoever sits down also sits: a phrasal verb keeps the senses of its plain verb."""
        if node.kind == Kind.EVENT and " " in node.word:
            return node.senses
        return ((node.concept, 1.0),)

    def _move(self, bans: frozenset[Ban], rank: int) -> bool:
        if bans not in self._searches:
            self._searches[bans] = [], _distinct(self._parser.readings(self.text, bans))
        found, rest = self._searches[bans]
        found += islice(rest, max(0, rank + 1 - len(found)))
        if rank < len(found):
            self._steps.append(_Step(bans, rank, found[rank]))
        return rank < len(found)


def stated_links(meaning: Meaning) -> list[Link]:
    return [link for link in meaning.links if link.weight == 1]


def _distinct(readings: Iterable[Analysis]) -> Iterator[Analysis]:
    """Without those that differ from an earlier one only in the order of their predicates."""
    seen = set()
    for reading in readings:
        names = [(node.start, node.concept, node.negated, node.count) for node in reading.meaning.nodes]
        links = [
            (k.relation, k.negated, names[k.source], names[k.target]) for k in stated_links(reading.meaning)
        ]
        if (content := frozenset([*names, *links])) not in seen:
            seen.add(content)
            yield reading
