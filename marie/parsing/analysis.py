"""One reading of a text, and the ways to look at it."""

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from marie.meaning import Link, Meaning, Node, Phrase
from marie.parsing.chart.edges import Edge
from marie.parsing.semantics.assemble import Parse
from marie.parsing.semantics.builder import MeaningBuilder
from marie.parsing.statistics.counts import Counts, Pair

if TYPE_CHECKING:
    from nltk import Tree


class NounPhrase(NamedTuple):
    """`text` is the text from `start` to `end`, and `frame` the part of the meaning that it gives."""

    text: str
    start: int
    end: int
    frame: Meaning


class Analysis:
    """A reading. `score` is its log weight, and `margin` the lead of its least sure attachment."""

    def __init__(self, text: str, parses: list[Parse], builder: MeaningBuilder, score: float) -> None:
        self.text = text
        self.meaning = builder.meaning
        self.fitted = builder.meaning.fitted
        self.score = score
        self.margin = builder.margin
        self._parses = parses
        self._builder = builder

    def __repr__(self) -> str:
        return f"<Analysis of {self.text!r}: {self.meaning}>"

    def triples(self) -> list[tuple[str, ...]]:
        """The reading as a scene graph: (thing, "is", attribute) and (thing, relation, thing)."""
        from marie.parsing.scene_graph.triples import triples

        return triples(self.text, self.meaning, self._builder.chooser.lexicon)

    def noun_phrases(self, simple: bool = False) -> list[NounPhrase]:
        """The full noun phrases, or the simple ones, which stop at their head noun. In the text's order."""
        return [
            NounPhrase(self.text[phrase.start : phrase.end], phrase.start, phrase.end, self._frame(phrase))
            for phrase in self._phrases(simple)
        ]

    def skeleton(self, simple: bool = False) -> str:
        """The text with its outermost noun phrases replaced by their numbers: "NP1 ran from NP2"."""
        parts, done = [], 0
        for number, phrase in enumerate(self._phrases(simple), 1):
            if phrase.start >= done:
                parts.append(f"{self.text[done : phrase.start]}NP{number}")
                done = phrase.end
        return "".join(parts) + self.text[done:]

    @property
    def tags(self) -> list[tuple[str, str]]:
        """Each word with the tag that the tagger gave it."""
        firsts = [senses[0] for parse in self._parses for senses in parse.chart.words]
        return [(word.token.text, word.before.right) for word in sorted(firsts, key=lambda w: w.token.start)]

    def trees(self) -> list["Tree"]:
        """One `nltk.Tree` a clause."""
        from marie.parsing.trees import tree_of

        return [tree_of(parse) for parse in self._parses]

    def fragments(self) -> list[str]:
        """The stretches that were each parsed alone. A numbered marker stands for the one that follows."""
        lines: list[str] = []
        for parse in self._parses:
            words = [senses[0].token.text for senses in parse.chart.words]
            parsed_alone = set(parse.chart.edges())
            starts = sorted({start for piece in parse.pieces for start in _seams(piece, parsed_alone)})
            for start, end in zip(starts, [*starts[1:], len(words)], strict=True):
                marker = f" <{len(lines) + 2}>" if end < len(words) else ""
                lines.append(" ".join(words[start:end]) + marker)
        return lines

    def chart(self) -> list[str]:
        """Every phrase found: its span, log weight, rule and head."""
        return [
            f"{edge.start:>2}-{edge.end:<2} {edge.score:7.2f}  {edge.rule.name:<28} {_label(edge)}"
            for parse in self._parses
            for edge in sorted(parse.chart.edges(), key=lambda edge: (edge.end - edge.start, edge.start))
        ]

    def edges(self) -> Iterator[Edge]:
        """Every step of the reading's trees."""
        return (edge for parse in self._parses for piece in parse.pieces for edge in piece.walk())

    def pairs(self) -> Iterator[Pair]:
        """The pairs of head senses that the reading joins."""
        lexemes = self._builder.lexemes
        for _, case, anchor, filler in self._builder.joins:
            if lexemes[anchor].concept and lexemes[filler].concept:
                yield case.label, lexemes[anchor].concept, lexemes[filler].concept

    def counts(self) -> Counts:
        """What accepting the reading adds to the statistics."""
        counts = Counts(pairs=Counter(self.pairs()))
        for edge in self.edges():
            if edge.left is not None:
                counts.rules[edge.rule.name] += 1
            elif edge.head.lexeme.concept and not edge.head.choice.guessed:
                counts.senses[edge.head.choice.lemma, edge.head.lexeme.concept] += 1
        return counts

    def _phrases(self, simple: bool) -> list[Phrase]:
        found = [phrase for phrase in self.meaning.phrases if (phrase.simple if simple else phrase.full)]
        found.sort(key=lambda phrase: (phrase.start, -phrase.end))
        if not simple:
            return found
        longest: list[Phrase] = []  # "the bomber's wing" holds "the bomber"
        for phrase in found:
            if not longest or phrase.start >= longest[-1].end:
                longest.append(phrase)
        return longest

    def _frame(self, phrase: Phrase) -> Meaning:
        nodes: list[Node] = []
        places: dict[int, int] = {}
        for number, node in enumerate(self.meaning.nodes):
            if number == phrase.head or phrase.start <= node.start < phrase.end:
                places[number] = len(nodes)
                nodes.append(node)
        links = [
            Link(
                link.relation, places[link.source], places[link.target], link.word, link.negated, link.weight
            )
            for link in self.meaning.links
            if link.source in places and link.target in places
        ]
        return Meaning(nodes, links)


def _label(edge: Edge) -> str:
    return edge.head.lexeme.concept or edge.head.token.word


def _seams(tree: Edge, parsed_alone: set[Edge]) -> Iterator[int]:
    """Where the fragments of a composed tree start."""
    yield tree.start
    for edge in tree.walk():
        if edge.right is not None and edge not in parsed_alone:
            yield edge.right.start
