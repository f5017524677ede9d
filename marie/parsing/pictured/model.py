"""Two logistic regressions give each node its probability of being pictured.

The first asks whether the node's phrase describes the photo. The second asks, of a noun that modifies
another, whether it is shown with its head. `python -m marie.learn DATA pictured` fits both.
"""

import math
from collections.abc import Callable
from functools import cache, partial
from typing import Final

from marie.meaning import Kind, Meaning
from marie.parsing.pictured.compounds import compounds
from marie.parsing.pictured.features import stretches
from marie.parsing.semantics.assemble import Parse
from marie.parsing.semantics.builder import MeaningBuilder
from marie.words.data import data_path

WEIGHTS: Final = "pictured/weights.tsv"
STOCK: Final = "stock sentence"  # the one feature that only a library can know


def mark_pictured(text: str, parses: list[Parse], builder: MeaningBuilder) -> None:
    """Set `pictured` on the things, events and qualities of a new meaning list."""
    nodes, log_odds = builder.nodes, scorer()
    for stretch in stretches(text, parses, builder):
        shared = log_odds(stretch.shared)
        for number, features in stretch.own:
            nodes[number].pictured = _probability(shared + log_odds(features))
    for number, features in compounds(builder):
        nodes[number].pictured = round(nodes[number].pictured * _probability(log_odds(features)), 2)


def mark_stock(meaning: Meaning, spans: list[tuple[int, int]]) -> None:
    """Lower the odds of what stands in the sentences that a collection repeats."""
    factor = math.exp(scorer()([STOCK]))
    for node in meaning.nodes:
        if node.kind <= Kind.QUALITY and any(start <= node.start < end for start, end in spans):
            shown = min(node.pictured, 0.995) * factor  # a stored 1.0 was rounded up
            node.pictured = round(shown / (shown + 1 - min(node.pictured, 0.995)), 2)


def _probability(log_odds: float) -> float:
    """Rounded, so that machines whose arithmetic differs in the last bit store the same meaning."""
    return int(100 / (1 + math.exp(-log_odds)) + 0.5) / 100


@cache
def scorer() -> Callable[[list[str]], float]:
    """What gives the log odds of some features."""
    try:
        from marie.parsing.chart.native.engine import mapped
    except ImportError:  # there was no compiler
        return partial(_total, _weights(WEIGHTS))
    return mapped(WEIGHTS, _weights).total


def _total(weights: dict[str, float], features: list[str]) -> float:
    total = 0.0
    for feature in features:
        total += weights.get(feature, 0.0)
    return total


def _weights(file: str) -> dict[str, float]:
    lines = data_path(file).read_text(encoding="utf-8").splitlines()
    rows = [line.split("\t") for line in lines if not line.startswith("#")]
    return {feature: float(weight) for feature, weight in rows}
