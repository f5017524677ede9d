"""Fitting the ranker's weights to annotated texts, by averaged passive-aggressive updates.

Each text is parsed twice: pulled towards its annotation, and pushed away from it. If the second reading
is not behind the first by as much as it disagrees, the weights move just enough to make it so. One unit
of score therefore comes to mean about one wrong link.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from marie.learn.parser.agreement import Annotation, Pull
from marie.parsing.chart.edges import Edge
from marie.parsing.chart.lookup import Chooser
from marie.parsing.parser import Parser, Prepared, parse_clause
from marie.parsing.semantics.assemble import Parse

TOWARDS = 20.0  # enough for agreement to outweigh any score
AWAY = -1.0
LARGEST_STEP = 0.03
STALE_UPDATES = 40  # how long the ranker may go on using scores that it remembers
NEGLIGIBLE = 0.03


def agreeing(annotation: Annotation, prepared: Prepared, chooser: Chooser) -> Iterator[tuple[int, Parse]]:
    """For each clause, the reading that agrees best, if it agrees well."""
    for number, part in enumerate(prepared):
        parse = parse_clause(*part, chooser, guide=Pull(annotation, TOWARDS))
        if not parse.fitted and annotation.enough(annotation.of(parse.pieces[0]), parse.chart.size):
            yield number, parse


class Fitter:
    """Changes `weights` in place, so that the parsers which share them improve as it goes.

    The weights named in `fixed` stay as they are.
    """

    def __init__(self, weights: dict[str, float], fixed: Collection[str] = ()) -> None:
        self._weights = weights
        self._fixed = fixed
        self._lag: dict[str, float] = defaultdict(float)  # each update times the step at which it came
        self._steps = 0
        self._updates = 0
        self._prepared: dict[tuple[Annotation, Chooser], Prepared] = {}
        self._agreed: dict[tuple[Annotation, Chooser], list[tuple[int, Edge]]] = {}

    def learn(self, annotations: Iterable[Annotation], parser: Parser) -> float:
        """One pass. Gives the mean disagreement of the readings that were too highly ranked."""
        lost = seen = 0.0
        chooser = parser.chooser
        chooser.ranker.forget()
        for annotation in annotations:
            prepared = self._prepared.get((annotation, chooser))
            if prepared is None:
                prepared = self._prepared[annotation, chooser] = parser.prepare(annotation.text)
            for choice in (choice for _, found in prepared for place in found for choice in place.choices):
                choice.score = chooser.ranker.total(choice.features)
            for number, good in self._good_trees(annotation, prepared, chooser):
                bad = parse_clause(*prepared[number], chooser, guide=Pull(annotation, AWAY))
                self._steps += 1
                seen += 1
                loss = 0.0 if bad.fitted else annotation.of(good) - annotation.of(bad.pieces[0])
                if loss > 0:
                    lost += loss
                    self._update(good, bad.pieces[0], loss, chooser)
        return lost / max(seen, 1)

    def averaged(self) -> dict[str, float]:
        """The mean of the weights over all steps, which generalises better than the last."""
        means = {name: weight - self._lag[name] / self._steps for name, weight in self._weights.items()}
        return {name: round(mean, 2) for name, mean in means.items() if abs(mean) >= NEGLIGIBLE}

    def _good_trees(
        self, annotation: Annotation, prepared: Prepared, chooser: Chooser
    ) -> list[tuple[int, Edge]]:
        """Those of a complete annotation are found once, which halves the work of the later passes."""
        trees = self._agreed.get((annotation, chooser))
        if trees is None:
            trees = [(number, parse.pieces[0]) for number, parse in agreeing(annotation, prepared, chooser)]
            if annotation.complete:
                self._agreed[annotation, chooser] = trees
        return trees

    def _update(self, good: Edge, bad: Edge, loss: float, chooser: Chooser) -> None:
        difference: dict[str, float] = defaultdict(float)
        for tree, sign in ((good, 1), (bad, -1)):
            for edge in tree.walk():
                for name, value in chooser.ranker.features(edge):
                    difference[name] += sign * value
        changes = [(name, value) for name, value in difference.items() if abs(value) > 1e-9]
        shortfall = loss - chooser.ranker.total(changes)
        changes = [(name, value) for name, value in changes if name not in self._fixed]
        if not changes or shortfall <= 0:
            return
        step = min(LARGEST_STEP, shortfall / sum(value * value for _, value in changes))
        for name, value in changes:
            self._weights[name] = self._weights.get(name, 0.0) + step * value
            self._lag[name] += self._steps * step * value
        self._updates += 1
        if self._updates % STALE_UPDATES == 0:
            chooser.ranker.forget()
