"""A library's counts on word senses, and what they imply for senses never counted (MARIE-2, section 5)."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Final

from marie.meaning import Concept
from marie.words.lexicon import Lexicon

UNSEEN: Final = 0.1  # the likelihood of a sense with no counted neighbour

# The paper's M: how close each sort of neighbour is.
_DERIVATION: Final = 0.8
_ALIAS: Final = 0.7
_PARENT: Final = 0.5
_GRANDPARENT: Final = 0.3

Uses = Mapping[tuple[str, Concept], float]  # how often a lemma was used for a concept


class Tally:
    """The counts of one concept."""

    def __init__(self) -> None:
        self.words: dict[str, float] = {}  # its own uses, by lemma
        self.direct = 0.0  # their sum
        self.indirect = 0.0  # the uses of its kinds

    def add(self, lemma: str, count: float) -> None:
        self.words[lemma] = count
        self.direct += count


_NONE: Final = Tally()


class SenseCounts:
    """Uses of senses, summed up the hierarchy when first asked for."""

    def __init__(self, lexicon: Lexicon, uses: Uses) -> None:
        self._lexicon = lexicon
        self._uses = {sense: count for sense, count in uses.items() if count > 0}
        self._tallies: dict[Concept, Tally] | None = None

    def __bool__(self) -> bool:
        return bool(self._uses)

    def tally(self, concept: Concept) -> Tally:
        return self.tallies.get(concept, _NONE)

    def uses(self, lemma: str, concept: Concept) -> float:
        return self.tally(concept).words.get(lemma, 0.0)

    def likelihood(self, lemma: str, concept: Concept) -> float:
        """The count of the sense and its kinds, or for an unseen sense the estimate from its neighbours."""
        seen = self.uses(lemma, concept) + self.tally(concept).indirect
        return max(seen, self.estimate(lemma, concept)) if seen < 1 else seen

    def estimate(self, lemma: str, concept: Concept) -> float:
        """M*K/(1+K) for the best neighbour, where K leaves out the sense's own uses."""
        lexicon, own = self._lexicon, self.uses(lemma, concept)
        parents = lexicon.parents(concept)
        grandparents = tuple({above: None for parent in parents for above in lexicon.parents(parent)})
        best = UNSEEN
        for m, k in [
            (_DERIVATION, self._sum(lexicon.derivations(concept), 0.0)),
            (_ALIAS, self.tally(concept).direct - own),
            (_PARENT, self._sum(parents, own)),
            (_GRANDPARENT, self._sum(grandparents, own)),
        ]:
            best = max(best, m * k / (1 + k))
        return best

    @property
    def tallies(self) -> dict[Concept, Tally]:
        if self._tallies is None:
            self._tallies = self._summed()
        return self._tallies

    def _summed(self) -> dict[Concept, Tally]:
        tallies: defaultdict[Concept, Tally] = defaultdict(Tally)
        for (lemma, concept), count in self._uses.items():
            tallies[concept].add(lemma, count)
        for concept, tally in list(tallies.items()):
            for ancestor in self._lexicon.lineage(concept)[1:]:
                tallies[ancestor].indirect += tally.direct
        return dict(tallies)

    def _sum(self, concepts: tuple[Concept, ...], less: float) -> float:
        total = 0.0
        for concept in concepts:
            tally = self.tally(concept)
            total += max(tally.indirect + tally.direct - less, 0.0)
        return total
