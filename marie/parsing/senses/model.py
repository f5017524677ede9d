"""Which senses of a word does a caption mean?

A caption matches a concept if any sense that it keeps is a kind of it. So the model keeps real
alternatives (crane: the machine, the bird) and drops what captions never mean (dog: the scoundrel).
"""

import math
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from operator import itemgetter
from typing import Final

from mypy_extensions import mypyc_attr

from marie.meaning import Concept, Senses
from marie.parsing.senses.counts import SenseCounts, ShippedCounts, Uses
from marie.parsing.senses.literal_phrases import is_plain_wording
from marie.parsing.senses.topics import Topics, topics_cued_by
from marie.words.concept_names import word_key
from marie.words.data import data_lines
from marie.words.lexicon import Entry, Lexicon, Sense
from marie.words.morphology import stem

WEIGHTS_FILE: Final = "counts/sense-weights.tsv"

PLAUSIBLE: Final = 0.2  # a sense is kept while it has this share of the best one's weight
_POSSIBLE: Final = 0.03  # context can raise a sense from this share, and from no lower
_MOST_SENSES: Final = 5
_HOMONYM: Final = 0.25
_LIVING: Final = ("noun.animal", "noun.person", "noun.plant")
_LONGEST_ACRONYM: Final = 5
_ECLIPSED: Final = 0.15  # WordNet's senses of a word beside the one that a definition adds
_UNPREFERRED: Final = (
    0.001  # the senses that a `prefer` line leaves out: only a library's counts bring them back
)
_WORTH_IN_BOOTSTRAP: Final = 50  # how many of a word's bootstrapped uses the other evidence is worth
_WORTH_IN_LIBRARY: Final = 1  # how many of a library's uses all that is shipped is worth
_TILT: Final = 0.5  # the power to which a library's uses of related senses count
_ADDED: Final = ("-0", "-50", "-100", "-150")
_CACHED_ENTRIES: Final = 50_000
_BY_WEIGHT: Final = itemgetter(1)

SenseWeights = list[tuple[Concept, float]]


class Candidate:
    """A sense that context may choose."""

    def __init__(self, concept: Concept, weight: float, subjects: Topics) -> None:
        self.concept = concept
        self.weight = weight
        self.subjects = subjects.of(concept)
        self.defining = subjects.defining_words(concept)
        self.organic = subjects.is_organic(concept)


class _Profile:
    """What context can do to a word, and what the word does to its context."""

    def __init__(self, lemma: str, prior: Senses, possible: Senses, subjects: Topics) -> None:
        self.stem = stem(lemma)
        self.prior = prior
        self.candidates = [
            Candidate(each, weight, subjects) for each, weight in possible if len(possible) > 1
        ]
        shared = -1 if prior else 0
        for concept, _ in prior:
            shared &= subjects.of(concept)
        self.cues = shared | topics_cued_by(lemma)  # the subjects that it suggests to its neighbours


@mypyc_attr(allow_interpreted_subclasses=True)
class SenseModel:
    """Likelihoods of word senses, from WordNet, the lexicon's preferences and counts of use."""

    def __init__(
        self,
        lexicon: Lexicon,
        counts: Uses | None = None,
        *,
        shipped: SenseCounts | None = None,
        weights: Mapping[str, float] | None = None,
    ) -> None:
        """`counts` are a library's own. Learning passes its own `shipped` counts and `weights`."""
        self.lexicon = lexicon
        self._own = SenseCounts(lexicon, counts or {})
        self._shipped = ShippedCounts(lexicon) if shipped is None else shipped
        self._weights = _shipped_weights() if weights is None else dict(weights)
        self._subjects = Topics(lexicon)
        remember = lru_cache(_CACHED_ENTRIES)
        self._ranking = remember(self._rank)
        self._prior = remember(self._find_prior)
        self._profile = remember(self._build_profile)

    def prior(self, entry: Entry) -> Senses:
        """P(sense | lemma) in captions, best first; () for mere initials, and for a literal phrase."""
        return self._prior(entry)

    def in_context(self, entries: Sequence[Entry]) -> list[Senses]:
        """The senses of one caption's content words, each sharpened by the others."""
        profiles = [self._profile(entry) for entry in entries]
        context = _Context(profiles)
        return [
            self._sharpened(profile, context.support(at)) if profile.candidates else profile.prior
            for at, profile in enumerate(profiles)
        ]

    def _sharpened(self, profile: _Profile, support: list[tuple[Candidate, int, int]]) -> Senses:
        if not any(cues or overlap for _, cues, overlap in support):
            return profile.prior
        by_subject, by_gloss = self._weights["shared subject"], self._weights["gloss overlap"]
        weighted = [
            (sense.concept, sense.weight * math.pow(1 + cues, by_subject) * math.pow(1 + overlap, by_gloss))
            for sense, cues, overlap in support
        ]
        # A bass that is played is no fish. What lives or is eaten fades, if only other senses find support.
        if {sense.organic for sense, cues, _ in support if cues} == {False}:
            for number, (sense, _, overlap) in enumerate(support):
                if sense.organic and not overlap:
                    weighted[number] = (sense.concept, weighted[number][1] * _HOMONYM)
        return _plausible(_best_first(weighted))

    def support(self, entries: Sequence[Entry], at: int) -> list[tuple[Candidate, int, int]]:
        """The senses of one of a caption's words, with how many others share their subject and gloss."""
        profiles = [self._profile(entry) for entry in entries]
        return _Context(profiles).support(at)

    def evidence(self, entry: Entry) -> list[dict[str, float]]:
        """For each sense, the features whose weighted sum is its log likelihood, preferences apart."""
        return [
            dict.fromkeys(self._classes(sense.concept), 1.0) | dict(self._measures(entry.lemma, sense, rank))
            for rank, sense in enumerate(entry.senses, 1)
        ]

    def _score(self, lemma: str, sense: Sense, rank: int) -> float:
        weights, score = self._weights, 0.0
        for name in self._classes(sense.concept):
            score += weights.get(name, 0.0)
        for name, measure in self._measures(lemma, sense, rank):
            score += weights.get(name, 0.0) * measure
        return score

    def _classes(self, concept: Concept) -> list[str]:
        return [*self.lexicon.lineage(concept)[1:], self.lexicon.category(concept)]

    def _measures(self, lemma: str, sense: Sense, rank: int) -> list[tuple[str, float]]:
        """Counts from this very word are left out, or the bootstrap's guesses would prove themselves."""
        concept = sense.concept
        tally, spellings = self._shipped.tally(concept), self.lexicon.spellings(concept)
        return [
            ("wordnet count", math.log(1 + sense.count)),
            ("wordnet rank", math.log(rank)),
            ("uses of kinds", math.log(1 + tally.indirect)),
            ("uses of aliases", math.log(1 + tally.direct - tally.words.get(lemma, 0.0))),
            ("neighbour estimate", math.log(self._shipped.estimate(lemma, concept))),
            ("proper name", float(sense.proper)),
            ("standard name", float(bool(spellings) and word_key(spellings[0]) == lemma)),
        ]

    def _find_prior(self, entry: Entry) -> Senses:
        return _plausible(self._ranking(entry.lemma, entry.pos, entry.senses))

    def _build_profile(self, entry: Entry) -> _Profile:
        possible = _plausible(self._ranking(entry.lemma, entry.pos, entry.senses), _POSSIBLE)
        return _Profile(entry.lemma, self.prior(entry), possible, self._subjects)

    def _rank(self, lemma: str, pos: str, senses: tuple[Sense, ...]) -> Senses:
        """The same for all the forms of a lemma."""
        return _best_first(self._weigh(Entry(lemma, pos, (), senses)))

    def _weigh(self, entry: Entry) -> SenseWeights:
        if not entry.senses or is_plain_wording(entry, self.lexicon):
            return []
        concepts = [sense.concept for sense in entry.senses]
        if all(_is_initials(entry, sense, self.lexicon) for sense in entry.senses):
            return []
        if len(concepts) == 1:
            return [(concepts[0], 1.0)]
        weights = self._by_preference(entry) or self._by_evidence(entry)
        if self._own:
            tilts = [
                math.pow(min(self._own.likelihood(entry.lemma, concept), 1.0), _TILT) for concept in concepts
            ]
            weights = [weight * tilt for weight, tilt in zip(weights, tilts, strict=True)]
            weights = _updated(entry, weights, _WORTH_IN_LIBRARY, self._own)
        return list(zip(concepts, weights, strict=True))

    def _by_preference(self, entry: Entry) -> list[float]:
        preferred = [sense for sense in entry.senses if sense.preferred]
        if not preferred:
            return []
        if all(sense.concept.endswith(_ADDED) for sense in preferred):
            rest = [_ECLIPSED * weight for weight in self._by_evidence(entry)]
        else:
            rest = [_UNPREFERRED] * len(entry.senses)
        cued, weights = _cued_senses().get(entry.lemma, ()), []
        for sense, otherwise in zip(entry.senses, rest, strict=True):
            if sense.concept in cued and sense.preferred != 1:
                weights.append(math.exp(self._weights["cued sense"]))
            else:
                weights.append(1 / sense.preferred if sense.preferred else otherwise)
        return weights

    def _by_evidence(self, entry: Entry) -> list[float]:
        scores = [self._score(entry.lemma, sense, rank) for rank, sense in enumerate(entry.senses, 1)]
        for number, sense in enumerate(entry.senses):
            scores[number] += math.log(_UNPREFERRED) * _is_initials(entry, sense, self.lexicon)
        best = max(scores)
        # A cardigan is seldom a dog: an unvetted runner-up that lives, where the best does not, starts low.
        lives = [self.lexicon.category(sense.concept) in _LIVING for sense in entry.senses]
        if not lives[scores.index(best)]:
            scores = [score + math.log(_HOMONYM) * alive for score, alive in zip(scores, lives, strict=True)]
        return _updated(
            entry, [math.exp(score - best) for score in scores], _WORTH_IN_BOOTSTRAP, self._shipped
        )


class _Context:
    """The words of one caption. Each votes once for its subjects, and once more for the words beside it."""

    def __init__(self, profiles: list[_Profile]) -> None:
        self._profiles = profiles
        self._cues = {profile.stem: profile.cues for profile in profiles}
        self._voters = [cues for cues in self._cues.values() if cues]

    def support(self, at: int) -> list[tuple[Candidate, int, int]]:
        word = self._profiles[at]
        own = self._cues[word.stem]
        beside = 0
        for neighbour in self._profiles[max(at - 1, 0) : at + 2]:
            beside |= neighbour.cues if neighbour.stem != word.stem else 0
        return [
            (
                sense,
                self._votes_for(sense.subjects) - bool(own & sense.subjects) + bool(beside & sense.subjects),
                len({each for each in sense.defining if each in self._cues and each != word.stem}),
            )
            for sense in word.candidates
        ]

    def _votes_for(self, subjects: int) -> int:
        return sum(cues & subjects != 0 for cues in self._voters) if subjects else 0


def _is_initials(entry: Entry, sense: Sense, lexicon: Lexicon) -> bool:
    """Whether WordNet has the word as a symbol or acronym. A collection's own nearly always differ."""
    if sense.preferred or len(entry.lemma) > (_LONGEST_ACRONYM if entry.pos == "n" else 1):
        return False
    return len(entry.lemma) <= 2 or (sense.proper and entry.lemma.upper() in lexicon.spellings(sense.concept))


def _updated(entry: Entry, weights: list[float], worth: float, counts: SenseCounts) -> list[float]:
    """Probabilities from weights that are `worth` so many uses, and from the uses counted."""
    uses = [counts.uses(entry.lemma, sense.concept) for sense in entry.senses]
    scale, total = worth / sum(weights), worth + sum(uses)
    return [(weight * scale + uses[number]) / total for number, weight in enumerate(weights)]


def _best_first(weighted: SenseWeights) -> Senses:
    return tuple(
        sorted(weighted, key=_BY_WEIGHT, reverse=True)[:_MOST_SENSES] if len(weighted) > 1 else weighted
    )


def _plausible(ranked: Senses, share: float = PLAUSIBLE) -> Senses:
    """The senses within `share` of the best, as probabilities."""
    kept = [(concept, weight) for concept, weight in ranked if weight >= share * ranked[0][1]]
    total = sum([weight for _, weight in kept])
    return tuple([(concept, weight / total) for concept, weight in kept])


@cache
def _shipped_weights() -> dict[str, float]:
    return {
        name: float(weight) for name, weight in (line.split("\t") for _, line in data_lines(WEIGHTS_FILE))
    }


@cache
def _cued_senses() -> dict[str, list[Concept]]:
    lines = (line.partition(":") for _, line in data_lines("cued-senses.txt"))
    return {lemma: concepts.split() for lemma, _, concepts in lines}
