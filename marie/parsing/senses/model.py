"""How probable is each sense of each word in a caption?

A log-linear model weighs the word's prior (priors.py) against the caption's other words (context.py).
It leaves some probability for none of the senses: the word may be a name, or mean what WordNet lacks.
"""

import math
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Final

import numpy as np
from mypy_extensions import mypyc_attr

from marie.meaning import Concept, Senses
from marie.parsing.senses.context import FACETS, facets, stand_in, surroundings, word_vector
from marie.parsing.senses.counts import SenseCounts, Uses
from marie.parsing.senses.evidence import Features, capital_features
from marie.parsing.senses.examples import Examples, shipped_examples
from marie.parsing.senses.priors import Prior, Priors, Weights, kept, score, softmax
from marie.words.data import data_lines
from marie.words.lexicon import Entry, Lexicon
from marie.words.vectors import Matrix, unit

WEIGHTS_FILE: Final = "counts/sense-weights.tsv"

_TO_CAPTION: Final = tuple(f"caption ~ {facet}" for facet in FACETS)
_TO_WORD: Final = tuple(f"word ~ {facet}" for facet in FACETS[:2])
_CUE_BESIDE: Final = "cue beside"
_CUE_NEAR: Final = "cue near"
_NEAR: Final = 6  # content words to either side
_CACHED_ENTRIES: Final = 50_000


class _Profile:
    """The model for one word. Being linear, it folds into a score and a vector for each sense."""

    def __init__(self, lower: list[float], capital: list[float], vectors: Matrix, cues: dict[str, list[int]]):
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
        self._priors = Priors(lexicon, SenseCounts(lexicon, counts or {}), self._examples, self._weights)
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
        around = surroundings(lemmas, doubtful) if doubtful else ()
        for at, surrounding in zip(doubtful, around, strict=True):
            profile = self._profile(lemmas[at], priors[at])
            scores = list(profile.capital if capitalised and capitalised[at] else profile.lower)
            fits: list[float] = profile.vectors.dot(surrounding).tolist()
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
        described = facets(lemmas[at], prior.concepts, self.lexicon, self._examples)
        found = _constant_features(lemmas[at], prior, described)
        for sense, features in enumerate(capital_features(prior.senses) if capitalised else []):
            found[sense].update(features)
        for sense, fits in enumerate((described @ surroundings(lemmas, [at])[0]).tolist()):
            found[sense].update(zip(_TO_CAPTION, fits, strict=True))
        for sense, feature in _cued(self._cues(lemmas[at], prior), lemmas, at):
            found[sense][feature] = 1.0
        return prior.concepts, found

    def _find_prior(self, entry: Entry) -> Prior:
        return self._lemma_prior(Entry(entry.lemma, entry.pos, (), entry.senses), False)  # for all its forms

    def _find_stand_in(self, entry: Entry) -> str:
        return stand_in(entry, self.lexicon)

    def _find_profile(self, lemma: str, prior: Prior) -> _Profile:
        weights, described = self._weights, facets(lemma, prior.concepts, self.lexicon, self._examples)
        if prior.taught:  # the constant features would only second-guess the library
            lower = [math.log(p) for p in [*prior.probabilities, prior.none]]
        else:
            lower = [score(each, weights) for each in _constant_features(lemma, prior, described)]
        capital = [lower[at] + score(each, weights) for at, each in enumerate(capital_features(prior.senses))]
        mixture = np.array([weights.get(name, 0.0) for name in _TO_CAPTION], dtype=np.float32)
        return _Profile(lower, capital, mixture @ described, self._cues(lemma, prior))

    def _cues(self, lemma: str, prior: Prior) -> dict[str, list[int]]:
        cues: dict[str, list[int]] = {}
        for sense, concept in enumerate(prior.concepts):
            for cue in self._examples.seen(lemma, concept).cues:
                cues.setdefault(cue, []).append(sense)
        return cues


def _constant_features(lemma: str, prior: Prior, described: Matrix) -> list[Features]:
    """The features that are the same in every caption. A word's own vector leans to its commonest sense."""
    found: list[Features] = [{"prior": math.log(p)} for p in prior.probabilities]
    for sense, fits in enumerate((described[:, : len(_TO_WORD)] @ unit(word_vector(lemma))).tolist()):
        found[sense].update(zip(_TO_WORD, fits, strict=True))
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


@cache
def shipped_weights() -> dict[str, float]:
    rows = (line.split("\t") for _, line in data_lines(WEIGHTS_FILE))
    return {name: float(weight) for name, weight in rows}
