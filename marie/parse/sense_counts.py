"""Counts on word senses, and what they imply for senses never counted (MARIE-2, section 5)."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cache, cached_property

from marie.meaning import Concept
from marie.words.data import data_lines
from marie.words.lexicon import Lexicon

COUNTS_FILE = "counts/senses.tsv"
UNSEEN = 0.1  # the likelihood of a sense with no counted neighbour

# The paper's M: how close each kind of neighbour is.
_DERIVATION, _ALIAS, _PARENT, _GRANDPARENT = 0.8, 0.7, 0.5, 0.3


class SenseCounts:
    """How often each lemma was used for each concept."""

    def __init__(self, lexicon: Lexicon, uses: Mapping[tuple[str, Concept], float]) -> None:
        self._lexicon = lexicon
        self.uses = uses

    def likelihood(self, lemma: str, concept: Concept) -> float:
        """The count of the sense and its kinds; for an unseen one, M*K/(1+K) from its best neighbour."""
        lexicon = self._lexicon
        by_any_word, of_kinds = self.totals(concept)
        own = self.uses.get((lemma, concept), 0)
        if own + of_kinds >= 1:
            return own + of_kinds
        parents = lexicon.parents(concept)
        neighbours = (
            (_DERIVATION, self._sum(*lexicon.derivations(concept))),
            (_ALIAS, by_any_word - own),
            (_PARENT, self._sum(*parents)),
            (_GRANDPARENT, self._sum(*{above for parent in parents for above in lexicon.parents(parent)})),
        )
        return max(own + of_kinds, UNSEEN, *(m * k / (1 + k) for m, k in neighbours))

    def totals(self, concept: Concept) -> tuple[float, float]:
        """The concept's direct count, under any of its words, and its indirect count, that of its kinds."""
        direct, indirect = self.table.get(concept, (0, 0))
        return direct, indirect

    @cached_property
    def table(self) -> Mapping[Concept, list[float]]:
        """The `totals` of every concept that has any."""
        table: dict[Concept, list[float]] = defaultdict(lambda: [0, 0])
        for (_, concept), count in self.uses.items():
            for ancestor in self._lexicon.ancestors(concept):
                table[ancestor][ancestor != concept] += count
        return table

    def _sum(self, *concepts: Concept) -> float:
        return sum(sum(self.totals(concept)) for concept in sorted(concepts))


class ShippedCounts(SenseCounts):
    """The counts of lexicon/counts/senses.tsv, which holds each concept's totals ready summed."""

    def __init__(self, lexicon: Lexicon) -> None:
        super().__init__(lexicon, {})

    def totals(self, concept: Concept) -> tuple[float, float]:
        direct, indirect = _shipped_rows().get(concept, "0\t0").split("\t")
        return float(direct), float(indirect)


@cache
def _shipped_rows() -> dict[Concept, str]:
    return dict(line.split("\t", 1) for _, line in data_lines(COUNTS_FILE))
