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
from marie.parsing.statistics.counts import Counts, Pair
from marie.parsing.statistics.shipped import Numbers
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


Fillers = dict[str, float]  # the fillers seen with one anchor, and how often


class Lineage:
    """A concept and the superconcepts that it inherits from, nearest first, with how often each was seen."""

    def __init__(self, concepts: tuple[str, ...], counts: tuple[float, ...]) -> None:
        self.concepts = concepts
        self.counts = counts
        self.rows: dict[str, list[Fillers]] = {}  # by label: a row for each of the concepts


NO_LINEAGE: Final = Lineage((), ())


class Associations:
    """Counts on pairs: the shipped ones, as unread lines, and a library's own on top of them."""

    def __init__(self, lexicon: Lexicon, concepts: Numbers, lines: Mapping[str, str], own: Counts) -> None:
        self._lexicon = lexicon
        self._shipped = concepts
        self._lines = lines  # "label anchor" -> "filler count filler count ..."
        self._own_concepts: Fillers = {}
        self.taught: dict[str, list[tuple[Concept, Concept, float]]] = {}  # by label
        self._tables: dict[str, dict[str, Fillers]] = {}
        self._lineages: dict[Concept, Lineage] = {}
        # Stored counts are floats, which compiled code would refuse as the values of a Counter.
        senses: Mapping[tuple[str, Concept], float] = own.senses
        pairs: Mapping[Pair, float] = own.pairs
        if pairs:
            for (_, concept), n in senses.items():
                for kind in chain(lexicon, concept):
                    self._own_concepts[kind] = self._own_concepts.get(kind, 0.0) + n
        for (label, anchor, filler), n in pairs.items():
            self.taught.setdefault(label, []).append((anchor, filler, n))

    def lineage(self, concept: Concept) -> Lineage:
        """The concept and those superconcepts that add enough data to be worth a look."""
        found = self._lineages.get(concept)
        if found is None:
            kinds = chain(self._lexicon, concept)
            kept, last = [concept], self._shipped.get(concept, 0.0)
            for kind in kinds[1:-1]:
                if (count := self._shipped.get(kind, 0.0)) >= STEP * max(1.0, last):
                    kept.append(kind)
                    last = count
            kept.append(kinds[-1])
            counts = [self._shipped.get(kind, 0.0) + self._own_concepts.get(kind, 0.0) for kind in kept]
            found = self._lineages[concept] = Lineage(tuple(kept), tuple(counts))
        return found

    def degree(self, label: str, anchor: Lineage, filler: Lineage) -> float:
        """The log degree of association of two lineages; 0 where nothing is known."""
        if anchor is NO_LINEAGE or filler is NO_LINEAGE:
            return 0.0
        rows = anchor.rows.get(label)
        if rows is None:
            table = self._table(label)
            rows = anchor.rows[label] = [self._row(table, label, kind) for kind in anchor.concepts]
        total = rows[-1].get(filler.concepts[-1], 0.0)
        if total <= 0:
            return 0.0
        chance = total / max(anchor.counts[-1] * filler.counts[-1], 1.0)
        least, ratio = math.inf, 1.0
        for i in range(len(rows)):
            for j in range(len(filler.counts)):
                expected = chance * anchor.counts[i] * filler.counts[j]
                if expected >= least:
                    break
                seen = rows[i].get(filler.concepts[j], 0.0)
                if seen >= ENOUGH or expected >= ENOUGH:
                    least = expected  # the fewer pairs it covers, the less general it is
                    ratio = (seen + SMOOTHING) / (expected + SMOOTHING)
                    break
        return math.log(ratio)

    def _table(self, label: str) -> dict[str, Fillers]:
        """A library's counts of anchors with fillers go to every pair of their superconcepts too."""
        table = self._tables.get(label)
        if table is None:
            table = {}
            for anchor, filler, n in self.taught.get(label, []):
                for general in self.lineage(anchor).concepts:
                    row = self._row(table, label, general)
                    for kind in self.lineage(filler).concepts:
                        row[kind] = row.get(kind, 0.0) + n
            self._tables[label] = table
        return table

    def _row(self, table: dict[str, Fillers], label: str, anchor: str) -> Fillers:
        row = table.get(anchor)
        if row is None:
            cells = self._lines.get(f"{label} {anchor}", "").split()
            row = table[anchor] = {cells[i]: float(cells[i + 1]) for i in range(0, len(cells), 2)}
        return row
