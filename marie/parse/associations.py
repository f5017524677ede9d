"""How strongly two word senses go together, with inheritance (MARIE-2, sections 6 and 7).

The degree of association is a pair's count over the count that chance would give it:

    b(w1, w2) / (b(t1, t2) * n(w1)/n(t1) * n(w2)/n(t2))

where b counts pairs, n counts senses with their kinds, and t is a sense's topmost generalisation.
A pair with too little data takes the degree of the least general pair of superconcepts that has
enough: "f-18 landing" that of "aircraft landing".
"""

import math
from collections.abc import Mapping
from typing import Final

from marie.meaning import Concept
from marie.parse.counts import Counts
from marie.words.lexicon import Lexicon

ENOUGH: Final = 3.0  # a pair seen, or expected, this often speaks for itself
STEP: Final = 8.0  # a superconcept is worth consulting when it is this much commoner than the last
SMOOTHING: Final = 1.0


def chain(lexicon: Lexicon, concept: Concept) -> list[str]:
    """A concept, its superconcepts by first parents, its lexical category and its part of speech."""
    found = [concept]
    while (parents := lexicon.parents(found[-1])) and parents[0] not in found:
        found.append(parents[0])
    category = lexicon.category(found[-1]) or "noun.Tops"
    top = category.partition(".")[0]
    # Nouns share one root; other words have many, which their lexical category gathers.
    return [*found, top] if top == "noun" else [*found, category, top]


class Associations:
    """Counts on pairs: the shipped ones, as unread lines, and a library's own on top of them."""

    def __init__(
        self, lexicon: Lexicon, concepts: Mapping[str, float], lines: Mapping[str, str], own: Counts
    ) -> None:
        self._lexicon = lexicon
        self._shipped = concepts
        self._lines = lines  # "label anchor" -> "filler count filler count ..."
        self._concepts = dict(concepts)
        self._own: dict[str, list[tuple[Concept, Concept, float]]] = {}
        self._fillers: dict[str, dict[str, dict[str, float]]] = {}
        self._lineages: dict[Concept, list[str]] = {}
        if own.pairs:
            for (_, concept), n in own.senses.items():
                for kind in chain(lexicon, concept):
                    self._concepts[kind] = self._concepts.get(kind, 0.0) + n
        for (label, anchor, filler), n in own.pairs.items():
            self._own.setdefault(label, []).append((anchor, filler, n))

    def lineage(self, concept: Concept) -> list[str]:
        """The concept and those superconcepts that add enough data to be worth a look."""
        found = self._lineages.get(concept)
        if found is None:
            kinds = chain(self._lexicon, concept)
            found = [concept]
            for kind in kinds[1:-1]:
                if self._shipped.get(kind, 0.0) >= STEP * max(1.0, self._shipped.get(found[-1], 0.0)):
                    found.append(kind)
            found.append(kinds[-1])
            self._lineages[concept] = found
        return found

    def degree(self, label: str, anchors: list[str], fillers: list[str]) -> float:
        """The log degree of association of two lineages; 0 where nothing is known."""
        if not anchors or not fillers:
            return 0.0
        table = self._table(label)
        concepts = self._concepts
        total = self._row(table, label, anchors[-1]).get(fillers[-1], 0.0)
        if not total:
            return 0.0
        chance = total / (concepts.get(anchors[-1], 1.0) * concepts.get(fillers[-1], 1.0))
        least = math.inf
        degree = 0.0
        for anchor in anchors:
            row = self._row(table, label, anchor)
            share = chance * concepts.get(anchor, 0.0)
            for filler in fillers:
                expected = share * concepts.get(filler, 0.0)
                if expected >= least:
                    break
                seen = row.get(filler, 0.0)
                if seen >= ENOUGH or expected >= ENOUGH:
                    least = expected  # the fewer pairs it covers, the less general it is
                    degree = math.log((seen + SMOOTHING) / (expected + SMOOTHING))
                    break
        return degree

    def _table(self, label: str) -> dict[str, dict[str, float]]:
        table = self._fillers.get(label)
        if table is None:
            table = {}
            for anchor, filler, n in self._own.get(label, []):
                for general in self.lineage(anchor):
                    row = self._row(table, label, general)
                    for kind in self.lineage(filler):
                        row[kind] = row.get(kind, 0.0) + n
            self._fillers[label] = table
        return table

    def _row(self, table: dict[str, dict[str, float]], label: str, anchor: str) -> dict[str, float]:
        row = table.get(anchor)
        if row is None:
            cells = self._lines.get(f"{label} {anchor}", "").split()
            row = table[anchor] = {cells[i]: float(cells[i + 1]) for i in range(0, len(cells), 2)}
        return row
