"""An engine is a set of statistics with the chart that can use them.

The plain one is Python. It runs where the kernel in native/ was not compiled, and while weights are fitted.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple, Protocol

from marie.parsing.chart.chart import Guide
from marie.parsing.chart.edges import Edge, Word
from marie.parsing.chart.fragments import FragmentChart
from marie.parsing.chart.scorer import Ranker
from marie.parsing.statistics.associations import Associations
from marie.parsing.statistics.counts import Counts
from marie.parsing.statistics.priors import WEIGHT_FILE
from marie.parsing.statistics.shipped import Model, numbers
from marie.words.lexicon import Lexicon


class Phrases(Protocol):
    """A filled chart, as the rest of the parser sees it. `FragmentChart` documents the methods."""

    words: list[list[Word]]
    size: int

    def cell(self, start: int, end: int) -> list[Edge]: ...

    def edges(self) -> list[Edge]: ...

    def spanning(self) -> Edge | None: ...

    def sentences(self) -> list[Edge]: ...


ChartMaker = Callable[[list[list[Word]], float, Guide | None], Phrases]  # of senses, a beam and a guide


class Engine(Protocol):
    def adjusted(self, changes: Mapping[str, float]) -> "Engine":
        """This engine with something added to some weights."""

    def for_queries(self) -> "Engine":
        """This engine with the weights of queries added."""

    def start(self, lexicon: Lexicon, own: Counts) -> tuple[Ranker, ChartMaker]:
        """A fresh ranker for a library's words and counts, and what fills charts by it."""


class PlainEngine(NamedTuple):
    model: Model

    def adjusted(self, changes: Mapping[str, float]) -> "PlainEngine":
        return PlainEngine(self.model.adjusted(changes))

    def for_queries(self) -> "PlainEngine":
        return self.adjusted(numbers(WEIGHT_FILE))

    def start(self, lexicon: Lexicon, own: Counts) -> tuple[Ranker, ChartMaker]:
        model = self.model
        ranker = Ranker(
            model.weights, model.rules, Associations(lexicon, model.concepts, model.pairs, own), own
        )
        return ranker, partial(FragmentChart, ranker)
