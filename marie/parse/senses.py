"""Which senses of a word does a caption mean?

A caption matches a concept if any sense that it keeps is a kind of it. So the model keeps real
alternatives (crane: the machine, the bird) and drops what captions never mean (dog: the scoundrel).
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, lru_cache, reduce
from operator import and_
from typing import NamedTuple

from marie.meaning import Concept, Senses
from marie.parse.plain_phrases import is_plain_wording
from marie.parse.sense_counts import SenseCounts, ShippedCounts, Uses
from marie.parse.subjects import defining_words, stem, subjects_cued_by, subjects_of
from marie.words.data import data_lines
from marie.words.lexicon import Entry, Lexicon, Sense

WEIGHTS_FILE = "counts/sense-weights.tsv"

PLAUSIBLE = 0.2  # a sense is kept while it has this share of the best one's weight
_POSSIBLE = 0.03  # context can raise a sense from this share, and from no lower
_MOST_SENSES = 5
_HOMONYM = 0.25
_LIVING = ("noun.animal", "noun.person", "noun.plant")
_LONGEST_ACRONYM = 5
_ECLIPSED = 0.15  # WordNet's senses of a word beside the one that a definition adds
_UNPREFERRED = 0.001  # the senses that a `prefer` line leaves out: only a library's counts bring them back
_WORTH_IN_BOOTSTRAP = 50  # how many of a word's bootstrapped uses the other evidence is worth
_WORTH_IN_LIBRARY = 1  # how many of a library's uses all that is shipped is worth
_TILT = 0.5  # the power to which a library's uses of related senses count
_ADDED = ("-0", "-50", "-100", "-150")
_CACHED_ENTRIES = 50_000


class Candidate(NamedTuple):
    """A sense that context may choose."""

    concept: Concept
    weight: float
    subjects: int
    defining: frozenset[str]


class _Profile(NamedTuple):
    candidates: tuple[Candidate, ...]
    prior: Senses
    cues: int  # the subjects that the word suggests to its neighbours
    stem: str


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
        self._weights = _shipped_weights() if weights is None else weights
        self._profile = lru_cache(_CACHED_ENTRIES)(self._build_profile)
        self._prior = lru_cache(_CACHED_ENTRIES)(lambda entry: _plausible(self._weigh(entry)))

    def prior(self, entry: Entry) -> Senses:
        """P(sense | lemma) in captions, best first; () for mere initials, and for a literal phrase."""
        return self._prior(entry)

    def in_context(self, entries: Sequence[Entry]) -> list[Senses]:
        """The senses of one caption's content words, each sharpened by the others."""
        profiles = [self._profile(entry) for entry in entries]
        context = _Context(profiles)
        by_subject, by_gloss = self._weights["shared subject"], self._weights["gloss overlap"]
        return [
            _plausible(
                (sense.concept, sense.weight * (1 + cues) ** by_subject * (1 + overlap) ** by_gloss)
                for sense, cues, overlap in context.support(at)
            )
            if len(profile.candidates) > 1
            else profile.prior
            for at, profile in enumerate(profiles)
        ]

    def support(self, entries: Sequence[Entry], at: int) -> list[tuple[Candidate, int, int]]:
        """The senses of one of a caption's words, with how many others share their subject and gloss."""
        profiles = [self._profile(entry) for entry in entries]
        return _Context(profiles).support(at)

    def evidence(self, entry: Entry) -> list[dict[str, float]]:
        """For each sense, the features whose weighted sum is its log likelihood, preferences apart."""
        return [self._features(entry, sense, rank) for rank, sense in enumerate(entry.senses, 1)]

    def _features(self, entry: Entry, sense: Sense, rank: int) -> dict[str, float]:
        """Counts from this very word are left out, or the bootstrap's guesses would prove themselves."""
        lexicon, concept = self.lexicon, sense.concept
        tally = self._shipped.tally(concept)
        aliases = sum(count for lemma, count in tally.words.items() if lemma != entry.lemma)
        return dict.fromkeys(sorted(lexicon.ancestors(concept) - {concept}), 1.0) | {
            "wordnet count": math.log1p(sense.count),
            "wordnet rank": math.log(rank),
            "uses of kinds": math.log1p(tally.indirect),
            "uses of aliases": math.log1p(aliases),
            "neighbour estimate": math.log(self._shipped.estimate(entry.lemma, concept)),
            "proper name": sense.proper,
            "standard name": lexicon.synonyms(concept)[:1] == (entry.lemma,),
            lexicon.category(concept): 1,
        }

    def _weigh(self, entry: Entry) -> list[tuple[Concept, float]]:
        if not entry.senses or is_plain_wording(entry, self.lexicon):
            return []
        concepts = [sense.concept for sense in entry.senses]
        if all(_is_initials(entry, sense, self.lexicon) for sense in entry.senses):
            return []
        if len(concepts) == 1:
            return [(concepts[0], 1.0)]
        weights = self._by_preference(entry) or self._by_evidence(entry)
        if self._own:
            tilts = [min(self._own.likelihood(entry.lemma, concept), 1) ** _TILT for concept in concepts]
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
        weight = self._weights.get
        scores = [sum([weight(name, 0) * x for name, x in each.items()]) for each in self.evidence(entry)]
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

    def _build_profile(self, entry: Entry) -> _Profile:
        lexicon, prior = self.lexicon, self.prior(entry)
        possible = _plausible(self._weigh(entry), _POSSIBLE)
        candidates = tuple(
            Candidate(concept, weight, subjects_of(concept, lexicon), defining_words(concept, lexicon))
            for concept, weight in (possible if len(possible) > 1 else ())
        )
        cues = subjects_cued_by(entry.lemma)
        if prior:
            cues |= reduce(and_, (subjects_of(concept, lexicon) for concept, _ in prior))
        return _Profile(candidates, prior, cues, stem(entry.lemma))


class _Context:
    """The words of one caption. Each votes once for its subjects, and once more for the words beside it."""

    def __init__(self, profiles: Sequence[_Profile]) -> None:
        self._profiles = profiles
        self._cues = {profile.stem: profile.cues for profile in profiles}
        self._stems = frozenset(self._cues)
        self._votes: dict[int, int] = {0: 0}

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
                len(self._stems & sense.defining) - (word.stem in sense.defining),
            )
            for sense in word.candidates
        ]

    def _votes_for(self, subjects: int) -> int:
        if subjects not in self._votes:
            self._votes[subjects] = len([1 for cues in self._cues.values() if cues & subjects])
        return self._votes[subjects]


def _is_initials(entry: Entry, sense: Sense, lexicon: Lexicon) -> bool:
    """Whether WordNet has the word as a symbol or acronym. A collection's own nearly always differ."""
    if sense.preferred or len(entry.lemma) > (_LONGEST_ACRONYM if entry.pos == "n" else 1):
        return False
    return len(entry.lemma) <= 2 or (sense.proper and entry.lemma.upper() in lexicon.spellings(sense.concept))


def _updated(entry: Entry, weights: Sequence[float], worth: float, counts: SenseCounts) -> list[float]:
    """Probabilities from weights that are `worth` so many uses, and from the uses counted."""
    scale = worth / sum(weights)
    uses = [counts.uses(entry.lemma, sense.concept) for sense in entry.senses]
    return [(weight * scale + n) / (worth + sum(uses)) for weight, n in zip(weights, uses, strict=True)]


def _plausible(weighted: Iterable[tuple[Concept, float]], share: float = PLAUSIBLE) -> Senses:
    """The senses within `share` of the best, best first, as probabilities."""
    ranked = sorted(weighted, key=lambda sense: -sense[1])[:_MOST_SENSES]
    kept = [sense for sense in ranked if sense[1] >= share * ranked[0][1]]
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
