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
from marie.words.tables.memo import remembered

_TO_CAPTION: Final = tuple(f"caption ~ {facet}" for facet in FACETS)
_TO_WORD: Final = tuple(f"word ~ {facet}" for facet in FACETS[:2])
_CUE_BESIDE: Final = "cue beside"
_CUE_NEAR: Final = "cue near"
_NEAR: Final = 6  # content words to either side
_CACHED_ENTRIES: Final = 50_000


class _Profile:
    """The model for one word. Being linear, it folds into a score and a vector for each sense."""

    def __init__(
        self, lower: list[float], capital: list[float], vectors: bytes, cues: dict[str, int]
    ) -> None:
        self.lower = tuple(lower)
        self.capital = tuple(capital)
        self.vectors = vectors
        self.cues = cues  # the senses that each word was seen with, a bit each


class _Word:
    """What is remembered of an entry."""

    def __init__(self, lemma: str, prior: Prior) -> None:
        self.lemma = lemma  # the word that stands in for it
        self.prior = prior
        self.vector = word_vector(lemma)
        self.profile: _Profile | None = None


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
        self._beside, self._near = self._weights.get(_CUE_BESIDE, 0.0), self._weights.get(_CUE_NEAR, 0.0)
        table = word_table() if examples is None and weights is None else None
        self._knowledge = Knowledge(lexicon, self._examples, self._weights, table)
        self._priors = Priors(lexicon, SenseCounts(lexicon, counts or {}), self._knowledge)
        remember = lru_cache(_CACHED_ENTRIES)
        self._lemma_prior = remember(self._priors.of)
        self._prior = remembered(self._find_prior, _CACHED_ENTRIES)
        self._word = remembered(self._find_word, _CACHED_ENTRIES)
        self._profile = remember(self._find_profile)

    def prior(self, entry: Entry) -> Senses:
        """P(sense | lemma) in captions, best first; () for mere initials, and for a literal phrase."""
        return self._prior(entry).kept

    def in_context(self, entries: Sequence[Entry], capitalised: Sequence[bool] = ()) -> list[Senses]:
        """P(sense | caption) for each of a caption's content words, best first."""
        words: list[_Word] = [self._word(entry) for entry in entries]
        lemmas = [word.lemma for word in words]
        if all(lemma == lemmas[0] for lemma in lemmas):
            return [self._lemma_prior(entry, True).kept for entry in entries]
        found = [word.prior.kept for word in words]
        doubtful = [at for at, word in enumerate(words) if word.prior.none]
        profiles = [self._profile_of(words[at]) for at in doubtful]
        vectors = [word.vector for word in words]
        all_fits = space().fits(lemmas, vectors, doubtful, [profile.vectors for profile in profiles])
        for number, at in enumerate(doubtful):
            profile = profiles[number]
            scores = list(profile.capital if capitalised and capitalised[at] else profile.lower)
            beside, near = _cued(profile.cues, lemmas, at)
            for sense, fit in enumerate(all_fits[number]):
                scores[sense] += fit + (beside >> sense & 1) * self._beside + (near >> sense & 1) * self._near
            found[at] = kept(words[at].prior.concepts, softmax(scores))
        return found

    def without_clues(self, entry: Entry) -> dict[Concept, float]:
        """What `in_context` gives where the other words speak for no sense."""
        prior = self._prior(entry)
        found = softmax(list(self._profile(entry.lemma, prior).lower)) if prior.none else prior.probabilities
        return dict(zip(prior.concepts, found, strict=False))

    def features(
        self, entries: Sequence[Entry], at: int, capitalised: bool
    ) -> tuple[list[Concept], list[Features]]:
        """The possible senses of a word in a caption, and all that the model sees of each and of none."""
        lemmas, prior = [self._word(entry).lemma for entry in entries], self._prior(entries[at])
        described = self._facets(lemmas[at], prior)
        found = _constant_features(prior, _described(lemmas[at], described, self._mixture)[1])
        for sense, features in enumerate(capital_features(prior.senses) if capitalised else []):
            found[sense].update(features)
        beside, near = _cued(self._cues(lemmas[at], prior), lemmas, at)
        vectors = [word_vector(lemma) for lemma in lemmas]
        for sense, facets in enumerate(described):
            apart = _described(lemmas[at], [[facet] for facet in facets], [1.0])[0]
            fits = space().fits(lemmas, vectors, [at], [apart])[0]
            found[sense].update(zip(_TO_CAPTION, fits, strict=True))
            found[sense].update(
                {cue: 1.0 for cue, of in ((_CUE_BESIDE, beside), (_CUE_NEAR, near)) if of >> sense & 1}
            )
        return list(prior.concepts), found

    def _find_prior(self, entry: Entry) -> Prior:
        return self._lemma_prior(Entry(entry.lemma, entry.pos, (), entry.senses), False)  # for all its forms

    def _find_word(self, entry: Entry) -> _Word:
        return _Word(stand_in(entry, self.lexicon), self._prior(entry))

    def _profile_of(self, word: _Word) -> _Profile:
        profile = word.profile = word.profile or self._profile(word.lemma, word.prior)
        return profile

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
            [*self._knowledge.description(concept), self._knowledge.cues(lemma, concept)]
            for concept in prior.concepts
        ]

    def _cues(self, lemma: str, prior: Prior) -> dict[str, int]:
        cues: dict[str, int] = {}
        for sense, concept in enumerate(prior.concepts):
            for cue in self._examples.seen(lemma, concept).cues:
                cues[cue] = cues.get(cue, 0) | 1 << sense
        return cues


def _described(lemma: str, senses: list[Facets], mixture: list[float]) -> tuple[bytes, list[list[float]]]:
    """A vector for each sense, and how its facets fit the word. The word, which all share, is left out."""
    return space().describe(senses, rows([lemma, *lemma.split()]), mixture, word_vector(lemma))


def _constant_features(prior: Prior, to_word: list[list[float]]) -> list[Features]:
    """The features that are the same in every caption. A word's own vector leans to its commonest sense."""
    found: list[Features] = [{"prior": math.log(p)} for p in prior.probabilities]
    for features, fits in zip(found, to_word, strict=False):
        for facet, name in enumerate(_TO_WORD):
            features[name] = fits[facet]
    return [*found, {"prior": math.log(prior.none), "none": 1.0}]


def _cued(cues: dict[str, int], lemmas: list[str], at: int) -> tuple[int, int]:
    """The senses that were seen with a word beside this one, and with one near it."""
    beside = near = 0
    for other in range(max(at - _NEAR, 0), min(at + _NEAR + 1, len(lemmas)) if cues else 0):
        if other == at - 1 or other == at + 1:
            beside |= cues.get(lemmas[other], 0)
        else:
            near |= cues.get(lemmas[other], 0)
    return beside, near
