"""How probable is each sense of each word in a caption?

A log-linear model weighs the word's prior (priors.py) against the caption's other words (context.py).
It leaves some probability for none of the senses: the word may be a name, or mean what WordNet lacks.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Final

from mypy_extensions import mypyc_attr

from marie.meaning import Concept, Senses
from marie.parsing.senses.context import FACETS, Facets, rows, space, stand_in, word_vector
from marie.parsing.senses.counts import SenseCounts, Uses
from marie.parsing.senses.evidence import Features, Weights, capital_features, score, shipped_weights
from marie.parsing.senses.examples import Examples, shipped_examples
from marie.parsing.senses.priors import Prior, Priors, kept, softmax
from marie.parsing.senses.word_table import Knowledge, word_table
from marie.words.lexicon import Entry, Lexicon

_TO_CAPTION: Final = tuple(f"caption ~ {facet}" for facet in FACETS)
_TO_WORD: Final = tuple(f"word ~ {facet}" for facet in FACETS[:2])
_CUE_BESIDE: Final = "cue beside"
_CUE_NEAR: Final = "cue near"
_NEAR: Final = 6  # content words to either side
_CACHED_ENTRIES: Final = 50_000


class _Profile:
    """The model for one word. Being linear, it folds into a score and a vector for each sense."""

    def __init__(self, lower: list[float], capital: list[float], vectors: bytes, cues: dict[str, list[int]]):
        self.lower = lower
        self.capital = capital
        self.vectors = vectors
        self.cues = cues  # the senses that each word was seen with


@mypyc_attr(allow_interpreted_subclasses=True)
class SenseModel:
    """Probabilities of word senses, from WordNet, the lexicon, labelled captions and a library's counts."""

    def __init__(
        self,
        lexicon: Lexicon,
        counts: Uses | None = None,
        *,
        examples: Examples | None = None,
        weights: Weights | None = None,
    ) -> None:
        """`counts` are a library's own. Learning passes its own `examples` and `weights`."""
        self.lexicon = lexicon
        self._examples = shipped_examples() if examples is None else examples
        self._weights = shipped_weights() if weights is None else dict(weights)
        self._mixture = [self._weights.get(name, 0.0) for name in _TO_CAPTION]
        table = word_table() if examples is None and weights is None else None
        self._knowledge = Knowledge(lexicon, self._examples, self._weights, table)
        self._priors = Priors(lexicon, SenseCounts(lexicon, counts or {}), self._knowledge)
        remember = lru_cache(_CACHED_ENTRIES)
        self._lemma_prior = remember(self._priors.of)
        self._prior = remember(self._find_prior)
        self._stand_in = remember(self._find_stand_in)
        self._profile = remember(self._find_profile)

    def prior(self, entry: Entry) -> Senses:
        """P(sense | lemma) in captions, best first; () for mere initials, and for a literal phrase."""
        return self._prior(entry).kept

    def in_context(self, entries: Sequence[Entry], capitalised: Sequence[bool] = ()) -> list[Senses]:
        """P(sense | caption) for each of a caption's content words, best first."""
        lemmas = [self._stand_in(entry) for entry in entries]
        if len(set(lemmas)) == 1:
            return [self._lemma_prior(entry, True).kept for entry in entries]
        priors = [self._prior(entry) for entry in entries]
        found = [prior.kept for prior in priors]
        doubtful = [at for at, prior in enumerate(priors) if prior.none]
        if not doubtful:
            return found
        profiles = [self._profile(lemmas[at], priors[at]) for at in doubtful]
        all_fits = _fits(lemmas, doubtful, [profile.vectors for profile in profiles])
        for at, profile, fits in zip(doubtful, profiles, all_fits, strict=True):
            scores = list(profile.capital if capitalised and capitalised[at] else profile.lower)
            for sense, fit in enumerate(fits):
                scores[sense] += fit
            for sense, feature in _cued(profile.cues, lemmas, at):
                scores[sense] += self._weights.get(feature, 0.0)
            found[at] = kept(priors[at].concepts, softmax(scores))
        return found

    def without_clues(self, entry: Entry) -> dict[Concept, float]:
        """What `in_context` gives where the other words speak for no sense."""
        prior = self._prior(entry)
        found = softmax(self._profile(entry.lemma, prior).lower) if prior.none else prior.probabilities
        return dict(zip(prior.concepts, found, strict=False))

    def features(
        self, entries: Sequence[Entry], at: int, capitalised: bool
    ) -> tuple[list[Concept], list[Features]]:
        """The possible senses of a word in a caption, and all that the model sees of each and of none."""
        lemmas, prior = [self._stand_in(entry) for entry in entries], self._prior(entries[at])
        described = self._facets(lemmas[at], prior)
        found = _constant_features(prior, _described(lemmas[at], described, self._mixture)[1])
        for sense, features in enumerate(capital_features(prior.senses) if capitalised else []):
            found[sense].update(features)
        for sense, facets in enumerate(described):
            apart = _described(lemmas[at], [[facet] for facet in facets], [1.0])[0]
            found[sense].update(zip(_TO_CAPTION, _fits(lemmas, [at], [apart])[0], strict=True))
        for sense, feature in _cued(self._cues(lemmas[at], prior), lemmas, at):
            found[sense][feature] = 1.0
        return prior.concepts, found

    def _find_prior(self, entry: Entry) -> Prior:
        return self._lemma_prior(Entry(entry.lemma, entry.pos, (), entry.senses), False)  # for all its forms

    def _find_stand_in(self, entry: Entry) -> str:
        return stand_in(entry, self.lexicon)

    def _find_profile(self, lemma: str, prior: Prior) -> _Profile:
        weights = self._weights
        vectors, to_word = _described(lemma, self._facets(lemma, prior), self._mixture)
        if prior.taught:  # the constant features would only second-guess the library
            lower = [math.log(p) for p in [*prior.probabilities, prior.none]]
        else:
            lower = [score(each, weights) for each in _constant_features(prior, to_word)]
        capital = [lower[at] + score(each, weights) for at, each in enumerate(capital_features(prior.senses))]
        return _Profile(lower, capital, vectors, self._cues(lemma, prior))

    def _facets(self, lemma: str, prior: Prior) -> list[Facets]:
        return [
            [*self._knowledge.description(concept), rows(self._examples.seen(lemma, concept).cues)]
            for concept in prior.concepts
        ]

    def _cues(self, lemma: str, prior: Prior) -> dict[str, list[int]]:
        cues: dict[str, list[int]] = {}
        for sense, concept in enumerate(prior.concepts):
            for cue in self._examples.seen(lemma, concept).cues:
                cues.setdefault(cue, []).append(sense)
        return cues


def _described(lemma: str, senses: list[Facets], mixture: list[float]) -> tuple[bytes, list[list[float]]]:
    """A vector for each sense, and how its facets fit the word. The word, which all share, is left out."""
    return space().describe(senses, rows([lemma, *lemma.split()]), mixture, word_vector(lemma))


def _fits(lemmas: list[str], places: list[int], senses: list[bytes]) -> list[list[float]]:
    return space().fits(lemmas, [word_vector(lemma) for lemma in lemmas], places, senses)


def _constant_features(prior: Prior, to_word: list[list[float]]) -> list[Features]:
    """The features that are the same in every caption. A word's own vector leans to its commonest sense."""
    found: list[Features] = [{"prior": math.log(p)} for p in prior.probabilities]
    for features, fits in zip(found, to_word, strict=False):
        for facet, name in enumerate(_TO_WORD):
            features[name] = fits[facet]
    return [*found, {"prior": math.log(prior.none), "none": 1.0}]


def _cued(cues: dict[str, list[int]], lemmas: list[str], at: int) -> list[tuple[int, str]]:
    """The senses that were seen with one of the words near this one, each with the feature that says so."""
    found: list[tuple[int, str]] = []
    for other in range(max(at - _NEAR, 0), min(at + _NEAR + 1, len(lemmas)) if cues else 0):
        for sense in cues.get(lemmas[other], ()):
            cued = (sense, _CUE_BESIDE if abs(other - at) == 1 else _CUE_NEAR)
            if cued not in found:
                found.append(cued)
    return found
