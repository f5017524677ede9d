"""The kernel's engine: the shipped statistics as mapped tables, and a ranker that scores with them."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import NamedTuple

from marie.parsing.chart.edges import Edge
from marie.parsing.chart.engine import ChartMaker
from marie.parsing.chart.native._kernel import FragmentChart, Grammar, Scorer, Table, packed, with_taught
from marie.parsing.chart.scorer import Ranker
from marie.parsing.grammar.rules import Rule, shipped_grammar
from marie.parsing.statistics.associations import Associations, Lineage
from marie.parsing.statistics.counts import Counts
from marie.parsing.statistics.priors import WEIGHT_FILE
from marie.parsing.statistics.shipped import numbers, pair_counts
from marie.words.lexicon import Lexicon
from marie.words.tables.prepared import prepared

_FORMAT = "marie/parsing/chart/native"


class NativeEngine(NamedTuple):
    weights: Table
    rules: dict[str, float]
    concepts: Table
    pairs: Table

    def adjusted(self, changes: Mapping[str, float]) -> "NativeEngine":
        return self._replace(weights=Table(_added(changes, self.weights), self.weights))

    def for_queries(self) -> "NativeEngine":
        if self.weights is not shipped_engine().weights:
            return self.adjusted(numbers(WEIGHT_FILE))
        sources = f"lexicon/{WEIGHT_FILE}", "lexicon/counts/weights.tsv", _FORMAT
        changed = prepared("query-weights", lambda: _added(numbers(WEIGHT_FILE), self.weights), *sources)
        return self._replace(weights=Table(changed, self.weights))

    def start(self, lexicon: Lexicon, own: Counts) -> tuple[Ranker, ChartMaker]:
        ranker = _NativeRanker(self, Associations(lexicon, self.concepts, {}, own), own)
        return ranker, partial(FragmentChart, ranker.scorer)


class _NativeRanker(Ranker):
    def __init__(self, engine: NativeEngine, associations: Associations, own: Counts) -> None:
        super().__init__(engine.weights, engine.rules, associations, own)
        grammar = shipped_grammar()
        corrections = {" ".join(pair): float(n) for pair, n in own.corrections.items()}
        self.scorer = Scorer(
            Grammar(grammar, list(map(self._frequency, grammar.rules))),
            engine.weights,
            with_taught(engine.pairs, associations) if own.pairs else engine.pairs,
            Table(packed(corrections)) if corrections else None,
        )

    def join(self, rule: Rule, left: Edge, right: Edge) -> float:
        return self.scorer.join(rule, left, right)

    def degree(self, label: str, anchor: Lineage, filler: Lineage) -> float:
        return self.scorer.degree(label, anchor, filler)


def _added(changes: Mapping[str, float], weights: Table) -> bytes:
    return packed({name: weights.get(name, 0.0) + change for name, change in changes.items()})


@cache
def shipped_engine() -> NativeEngine:
    weights, concepts = mapped("counts/weights.tsv", numbers), mapped("counts/concepts.tsv", numbers)
    return NativeEngine(
        weights, numbers("counts/rules.tsv"), concepts, mapped("counts/pairs.tsv", pair_counts)
    )


def mapped(file: str, read: Callable[[str], dict[str, float]]) -> Table:
    """The numbers of a file of lexicon/."""
    name = file.removesuffix(".tsv").replace("/", "-")
    return Table(prepared(name, lambda: packed(read(file)), f"lexicon/{file}", _FORMAT))
