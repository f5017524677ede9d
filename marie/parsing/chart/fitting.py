"""The fitted parse (Jensen and Heidorn): a usable reading where no phrase spans the sentence.

A head is chosen, and what remains is fitted outward from it, widest piece first.
lexicon/grammar.txt gives the orders of preference.
"""

from marie.parsing.chart.chart import Chart
from marie.parsing.chart.edges import Edge
from marie.parsing.chart.fragments import compose


def fit(chart: Chart) -> tuple[list[Edge], int]:
    """Pieces that cover the sentence from left to right, and which of them is the head."""
    candidates = _candidates(chart)
    if not candidates:
        return [_bare_word(chart, place) for place in range(chart.size)], 0
    head = min(candidates, key=lambda edge: _preference(edge, edge.category.head_rank))
    pieces = [head]
    while (start := pieces[0].start) > 0:
        pieces.insert(0, _next([e for e in candidates if e.end == start]) or _bare_word(chart, start - 1))
    position = len(pieces) - 1
    while (end := pieces[-1].end) < chart.size:
        pieces.append(_next([e for e in candidates if e.start == end]) or _bare_word(chart, end))
    return pieces, position


def _candidates(chart: Chart) -> list[Edge]:
    """For each span, the best phrase that could stand alone: a worse one is only a misreading of it."""
    phrases = chart.edges()
    start = 0
    while chart.width < chart.size and start < chart.size:
        trees = compose(chart, start)
        phrases += trees
        start = trees[0].end if trees else start + 1
    spans: dict[tuple[int, int], list[Edge]] = {}
    for phrase in phrases:
        spans.setdefault((phrase.start, phrase.end), []).append(phrase)
    sentences = [chart.sentence(rivals) for rivals in spans.values()]
    return [(s.left if s.right is None else None) or s for s in sentences if s is not None]


def _next(edges: list[Edge]) -> Edge | None:
    return min(edges, key=lambda edge: _preference(edge, edge.category.remainder_rank), default=None)


def _preference(edge: Edge, rank: int) -> tuple[int, int, int]:
    return rank, edge.start - edge.end, edge.start


def _bare_word(chart: Chart, place: int) -> Edge:
    return max((edge for edge in chart.cell(place, place + 1) if edge.left is None), key=lambda e: e.score)
