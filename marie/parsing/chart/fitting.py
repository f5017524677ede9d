"""The fitted parse (Jensen and Heidorn): a usable reading where no phrase spans the sentence.

A head is chosen, and what remains is fitted outward from it, widest piece first.
lexicon/grammar.txt gives the orders of preference.
"""

from marie.parsing.chart.edges import Edge
from marie.parsing.chart.engine import Phrases


def fit(chart: Phrases) -> tuple[list[Edge], int]:
    """Pieces that cover the sentence from left to right, and which of them is the head."""
    candidates = [(whole.left if whole.right is None else None) or whole for whole in chart.sentences()]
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


def _next(edges: list[Edge]) -> Edge | None:
    return min(edges, key=lambda edge: _preference(edge, edge.category.remainder_rank), default=None)


def _preference(edge: Edge, rank: int) -> tuple[int, int, int]:
    return rank, edge.start - edge.end, edge.start


def _bare_word(chart: Phrases, place: int) -> Edge:
    return max((edge for edge in chart.cell(place, place + 1) if edge.left is None), key=lambda e: e.score)
