"""The plausible parses of a query, in the order in which a searcher would mean them.

The parser is the captions' own, with the priors of queries added. The library has a say too: a word that
its captions use as a noun, or in a name, is likelier to be meant so.
"""

from collections.abc import Iterator
from itertools import islice, takewhile

from marie.meaning import Kind, Meaning
from marie.parsing.analysis import Analysis
from marie.parsing.chart.edges import Edge, Word
from marie.parsing.grammar.cases import Attachment
from marie.parsing.grammar.rules import Rule
from marie.parsing.parser import Parser, analyse, parse_clause
from marie.query.read.usage import part_of_speech_scores, truecased
from marie.store.selecting.view import View

REPARSED_WORDS = 6  # a longer query keeps its best parse: its runners-up would only loosen it
_MOST_PARSES = 5
_MARGIN = 3.0  # the log weight by which a plausible parse may trail the best
_RETAGGED_MARGIN = 1.5  # the same, if it takes a word for another part of speech
_RULED_OUT = -100.0

Scores = dict[int, dict[Kind, float]]  # for the word at each offset, what each kind of node adds


class _Leaning:
    """A guide that draws the chart towards some parts of speech."""

    def __init__(self, scores: Scores) -> None:
        self._scores = scores

    def word(self, word: Word) -> float:
        return self._scores[word.token.start].get(word.choice.category.kind, 0.0)

    def join(self, rule: Rule, role: Attachment, left: Edge, right: Edge) -> float:
        return 0.0


def parses(text: str, parser: Parser, view: View) -> Iterator[Meaning]:
    """The best parse and its rivals. There is always a first."""
    parser = parser.for_queries
    if (named := truecased(text, view)) != text:
        yield next(_ranked(named, parser, view))
    yield from _ranked(text, parser, view)


def _ranked(text: str, parser: Parser, view: View) -> Iterator[Meaning]:
    chooser = parser.current_chooser()
    prepared = parser.prepare(text, chooser)
    places = [place for _, found in prepared for place in found]
    usage = {p.token.start: part_of_speech_scores(p.token.word, p.choices, view) for p in places}

    def parse(scores: Scores) -> Analysis:
        guide = _Leaning(scores)
        return analyse(text, [parse_clause(*part, chooser, guide=guide) for part in prepared], chooser)

    best = parse(usage)
    yield best.meaning
    if len(text.split()) > REPARSED_WORDS:
        return
    ambiguous = {p.token.start for p in places if len({c.category.kind for c in p.choices if c.entry}) > 1}
    retagged = [
        parse(usage | {node.start: usage[node.start] | {node.kind: _RULED_OUT}})
        for node in best.meaning.nodes
        if node.start in ambiguous
    ]
    rivals = [each for each in retagged if each.score >= best.score - _RETAGGED_MARGIN or _is_lone_noun(each)]
    rivals += (each for each in _runners_up(text, parser) if _kinds(each) == _kinds(best))
    for rival in sorted(rivals, key=lambda each: -each.score):
        if _asks_as_much(rival.meaning, best.meaning):
            yield rival.meaning


def _runners_up(text: str, parser: Parser) -> Iterator[Analysis]:
    readings = islice(parser.readings(text), _MOST_PARSES)
    first = next(readings)
    return takewhile(lambda each: each.score >= first.score - _MARGIN, readings)


def _is_lone_noun(analysis: Analysis) -> bool:
    """Alone, "orange" may be a fruit as well as a colour, however unlikely."""
    return [node.kind for node in analysis.meaning.nodes] == [Kind.THING]


def _kinds(analysis: Analysis) -> set[tuple[int, Kind]]:
    return {(node.start, node.kind) for node in analysis.meaning.nodes}


def _asks_as_much(other: Meaning, best: Meaning) -> bool:
    """A parse that loses a word, a link or a denial, or blurs roles into a compound, would ask less."""

    def demands(meaning: Meaning) -> tuple[int, ...]:
        links = [link for link in meaning.links if link.weight == 1]
        denials = sum(node.negated for node in meaning.nodes) + sum(link.negated for link in links)
        compounds = sum(link.word == "+" for link in links)
        return len(meaning.nodes), len(links) - len(meaning.nodes), denials, -compounds

    return all(map(int.__ge__, demands(other), demands(best)))
