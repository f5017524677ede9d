"""Counts on word senses, and what they imply for senses never counted (MARIE-2, section 5)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

from marie.meaning import Concept
from marie.words.data import data_path
from marie.words.lexicon import Lexicon

COUNTS_FILE = "counts/senses.tsv"
UNSEEN = 0.1  # the likelihood of a sense with no counted neighbour

# The paper's M: how close each sort of neighbour is.
_DERIVATION, _ALIAS, _PARENT, _GRANDPARENT = 0.8, 0.7, 0.5, 0.3

Uses = Mapping[tuple[str, Concept], float]  # how often a lemma was used for a concept


class Tally(NamedTuple):
    """The counts of one concept."""

    indirect: float  # the uses of its kinds
    words: Mapping[str, float]  # its own uses, by lemma

    @property
    def total(self) -> float:
        return self.indirect + sum(self.words.values())


_NONE = Tally(0, {})


class SenseCounts:
    """Uses of senses, summed up the hierarchy when first asked for."""

    def __init__(self, lexicon: Lexicon, uses: Uses) -> None:
        self._lexicon = lexicon
        self._uses = {sense: count for sense, count in uses.items() if count > 0}

    def __bool__(self) -> bool:
        return bool(self._uses)

    def tally(self, concept: Concept) -> Tally:
        return self.tallies.get(concept, _NONE)

    def uses(self, lemma: str, concept: Concept) -> float:
        return self.tally(concept).words.get(lemma, 0)

    def likelihood(self, lemma: str, concept: Concept) -> float:
        """The count of the sense and its kinds, or for an unseen sense the estimate from its neighbours."""
        seen = self.uses(lemma, concept) + self.tally(concept).indirect
        return max(seen, self.estimate(lemma, concept)) if seen < 1 else seen

    def estimate(self, lemma: str, concept: Concept) -> float:
        """M*K/(1+K) for the best neighbour, where K leaves out the sense's own uses."""
        lexicon, own = self._lexicon, self.uses(lemma, concept)
        parents = lexicon.parents(concept)
        grandparents = {above for parent in parents for above in lexicon.parents(parent)}
        neighbours = (
            (_DERIVATION, self._sum(lexicon.derivations(concept), 0)),
            (_ALIAS, sum(self.tally(concept).words.values()) - own),
            (_PARENT, self._sum(parents, own)),
            (_GRANDPARENT, self._sum(grandparents, own)),
        )
        return max(UNSEEN, *(m * k / (1 + k) for m, k in neighbours))

    @cached_property
    def tallies(self) -> Mapping[Concept, Tally]:
        indirect: dict[Concept, float] = defaultdict(float)
        words: dict[Concept, dict[str, float]] = defaultdict(dict)
        for (lemma, concept), count in self._uses.items():
            words[concept][lemma] = count
            for ancestor in self._lexicon.ancestors(concept) - {concept}:
                indirect[ancestor] += count
        return {concept: Tally(indirect[concept], words[concept]) for concept in {*indirect, *words}}

    def _sum(self, concepts: Iterable[Concept], less: float) -> float:
        return sum(max(self.tally(concept).total - less, 0) for concept in sorted(concepts))


class ShippedCounts(SenseCounts):
    """The counts of lexicon/counts/senses.tsv, which holds them ready summed."""

    def __init__(self, lexicon: Lexicon) -> None:
        super().__init__(lexicon, {})

    def tally(self, concept: Concept) -> Tally:
        return _shipped_tally(concept)


@lru_cache(1 << 15)
def _shipped_tally(concept: Concept) -> Tally:
    indirect, *uses = _shipped_rows().get(concept, "0").split("\t")
    return Tally(float(indirect), dict(zip(uses[::2], map(float, uses[1::2]), strict=True)))


@cache
def _shipped_rows() -> dict[Concept, str]:
    rows = data_path(COUNTS_FILE).read_text(encoding="utf-8").split("\n")
    return dict(row.split("\t", 1) for row in rows if "\t" in row)
