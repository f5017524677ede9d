"""Long sentences, a fragment at a time (Hwang, sections 3.3 and 4.3).

A sentence may be cut before a marker: a comma, conjunction, relative pronoun, subordinator, "to",
preposition or verb. The chart parses each stretch between cuts alone. The fragments are then composed
from left to right, each joined by a rule of the same grammar to a phrase that is still open:

    [the officer] [, who arrived by jeep] [, sat down] [to read a map] [while the drivers ate]

The result is one tree, so subjects are shared as in a short sentence, and the work is linear in length.
Where several cuts are possible, the scores choose. A sentence that cannot be composed so is tried once more,
with a last fragment of any length.
"""

from typing import Final

from marie.parsing.chart.chart import Chart, Guide, joined, lifted, may_be
from marie.parsing.chart.edges import Edge, Word
from marie.parsing.chart.scorer import IMPOSSIBLE, Ranker
from marie.parsing.grammar.rules import Grammar, Rule, shipped_grammar

WIDTH: Final = 10  # the most words that are parsed in one piece
OPEN_TREES: Final = 4  # compositions kept at each cut
REACH: Final = 14  # open phrases, nearest first, that a fragment may join

Tails = dict[int, list[Edge]]  # the phrases from each place to the end of the sentence


class FragmentChart(Chart):
    """A chart whose fragments are composed where the sentence is too long to parse whole."""

    def __init__(self, ranker: Ranker, words: list[list[Word]], beam: float, guide: Guide | None) -> None:
        grammar = shipped_grammar()
        super().__init__(grammar, ranker, words, WIDTH, _limits(words, grammar), beam, guide)

    def spanning(self) -> Edge | None:
        """The best tree over the whole sentence, if there is one."""
        if self.size <= self.width:
            return self.sentence(self.cell(0, self.size))
        return self.sentence(_complete(self, _compose(self))) or self.sentence(_nest(self))

    def sentences(self) -> list[Edge]:
        """For each span, the best tree that could stand alone: a worse one is only a misreading of it."""
        phrases = self.edges()
        start = 0
        while self.width < self.size and start < self.size:
            trees = _compose(self, start)
            phrases += trees
            start = trees[0].end if trees else start + 1
        spans: dict[tuple[int, int], list[Edge]] = {}
        for phrase in phrases:
            spans.setdefault((phrase.start, phrase.end), []).append(phrase)
        return [best for span in sorted(spans) if (best := self.sentence(spans[span]))]


def _limits(words: list[list[Word]], grammar: Grammar) -> list[int]:
    """How far a phrase from each place may reach: to no wall's far side, and only within some fragment."""
    size = len(words)
    if size <= WIDTH:
        return [size] * size
    ends = [*_cuts(words, grammar), size]
    walls = [end for end in ends[:-1] if may_be(words[end], grammar.walls)]
    walls = [wall for wall in walls if not may_be(words[wall - 1], grammar.no_walls)]
    found: list[int] = []
    for end in ends:
        start = len(found)
        farthest = max([cut for cut in ends if end <= cut <= start + WIDTH] or [end])
        found += [min([wall for wall in walls if start < wall < farthest] or [farthest])] * (end - start)
    return found


def _cuts(words: list[list[Word]], grammar: Grammar) -> list[int]:
    return [place for place in range(1, len(words)) if may_be(words[place], grammar.cuts)]


class Composition:
    """A tree with one more fragment joined to it, which is built only if it proves worth keeping."""

    def __init__(self, frontier: list[Edge], depth: int, rule: Rule, fragment: Edge, gain: float) -> None:
        self.frontier = frontier
        self.depth = depth
        self.rule = rule
        self.fragment = fragment
        self.added = fragment.score + gain
        self.score = frontier[0].score + self.added

    def build(self) -> Edge:
        host = self.frontier[self.depth]
        tree = joined(self.rule, host, self.fragment, host.score + self.added)
        for depth in range(self.depth - 1, -1, -1):
            above = self.frontier[depth]
            if above.left is not None and above.right is not None:
                tree = joined(above.rule, above.left, tree, above.score + self.added)
            else:
                tree = lifted(above.rule, tree, above.score + self.added)
        return tree


def _compose(chart: Chart, start: int = 0, tails: Tails | None = None) -> list[Edge]:
    """The best trees from `start` that reach as far into the sentence as any does."""
    frontiers: dict[int, list[list[Edge]]] = {}
    trees: list[Edge] = []
    for end in [*[cut for cut in _cuts(chart.words, chart.grammar) if cut > start], chart.size]:
        found = chart.cell(start, end).copy()
        best: list[Composition] = []
        for middle, open_trees in frontiers.items():
            fragments = tails[middle] if tails and end == chart.size else chart.cell(middle, end)
            for fragment in fragments:
                for frontier in open_trees:
                    _attach(chart, frontier, fragment, best)
        found += [composition.build() for composition in best]
        if found:
            trees = sorted(found, key=_cost)
            frontiers[end] = [_frontier(tree) for tree in trees if tree.category.opens][:OPEN_TREES]
    return trees


def _nest(chart: Chart) -> list[Edge]:
    """Trees over a sentence whose last fragment is itself long: "... where [crews of five nations train]".

    The phrases that run to its end are found from right to left: each may be the next one's last fragment.
    """
    tails: Tails = {}
    for start in range(chart.size - 1, -1, -1):
        tail = chart.cell(start, chart.size)
        if not tail:
            opens_clause = start == 0 or may_be(chart.words[start - 1], chart.grammar.cuts)
            tail = _complete(chart, _compose(chart, start, tails)) if opens_clause else []
            for middle in range(start + 1, min(start + chart.width + 1, chart.size)):
                chart.join_all(tail, chart.cell(start, middle), tails[middle])
            chart.close(tail)
        tails[start] = tail
    return tails[0]


def _complete(chart: Chart, trees: list[Edge]) -> list[Edge]:
    return [tree for tree in trees if tree.end == chart.size]


def _cost(edge: Edge) -> float:
    return -edge.score


def _frontier(tree: Edge) -> list[Edge]:
    """The phrases that end where the tree ends, outermost first."""
    frontier = [tree]
    while True:
        below = frontier[-1].right or frontier[-1].left
        if below is None:
            return frontier
        frontier.append(below)


def _attach(chart: Chart, frontier: list[Edge], fragment: Edge, best: list[Composition]) -> None:
    for depth in range(len(frontier)):
        if 2 < depth < len(frontier) - REACH:
            continue
        host = frontier[depth]
        rules = host.category.binary[fragment.category.number]
        if rules is None:
            continue
        for rule in rules:
            # Below the top, a phrase must stay what its parent took it for.
            if depth == 0 or (rule.parent is host.category and rule.head_left):
                gain = chart.gain(rule, host, fragment)
                if gain > IMPOSSIBLE / 2:
                    _keep(best, Composition(frontier, depth, rule, fragment, gain))


def _keep(best: list[Composition], new: Composition) -> None:
    """Keep the best composition for each category and head of the whole."""
    category = new.rule.parent if new.depth == 0 else new.frontier[0].category
    for i, old in enumerate(best):
        if category is (old.rule.parent if old.depth == 0 else old.frontier[0].category) and (
            old.fragment.head.choice is new.fragment.head.choice
        ):
            if new.score > old.score:
                best[i] = new
            return
    best.append(new)
