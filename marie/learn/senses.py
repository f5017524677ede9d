"""Learn the shipped sense counts and weights (MARIE-2, section 5).

Counts are bootstrapped: each round reads raw captions with the model so far, and counts its senses.
Weights are fitted: those of a word alone on the lexicon's `prefer` lines, and those of context on
the labelled captions of lexicon/samples/senses.txt.
"""

import math
import random
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from pathlib import Path

from marie.learn.parser.agreement import records
from marie.meaning import Concept
from marie.parsing.senses.counts import COUNTS_FILE, SenseCounts, Uses
from marie.parsing.senses.model import PLAUSIBLE, WEIGHTS_FILE, SenseModel
from marie.parsing.tagging.tagger import shipped_tagger
from marie.words.data import data_lines
from marie.words.definitions.statements import PREFER, shipped_definitions
from marie.words.lexicon import Entry, Lexicon, shipped

Weights = dict[str, float]
Labelled = tuple[Sequence[Entry], int, Concept]  # a caption's words, one's position, and its sense

_SOURCES = {"train/graphs": "text", "bulk/nasa": "caption", "bulk/wartime": "caption"}
_ROUNDS = 2
_OPENING = 300  # characters read of each caption: the rest of a long one is press copy
_LEAST_COUNT = 2
_LEAST_WORDS = 8  # a feature gets a weight if so many labelled words have it
_EPOCHS, _STEP, _SHRINKAGE = 12, 0.15, 0.004
_WORD = re.compile(r"[A-Za-z]+(?:-[A-Za-z]+)*|'s|[.,;:]")
_PARTS_OF_SPEECH = {"NN": "n", "VB": "v", "JJ": "a"}

_COUNTS_HEADER = """\
# A concept, the uses of its kinds, then each word used for it and how often.
# Bootstrapped by `python -m marie.learn DATA senses` from the captions of FACTUAL (Li et al. 2023, MIT),
# the NASA image library, and the Office of War Information (Library of Congress, by way of Photogrammar).
"""
_WEIGHTS_HEADER = """\
# Log-linear weights of the evidence for a sense; a concept stands for being a kind of it.
# Fitted by `python -m marie.learn DATA senses` on model-labelled words and captions.
"""


def rebuild(data: Path, folder: Path) -> None:
    """Learn from the captions under `data`, and write into the lexicon `folder`."""
    lexicon = shipped()
    texts = {
        r[field][:_OPENING] for name, field in _SOURCES.items() for r in records(data / f"{name}.jsonl.gz")
    }
    captions = [content_words(text, lexicon) for text in sorted(texts)]
    counts = SenseCounts(lexicon, {})
    weights = _fit(lexicon, counts)
    for _ in range(_ROUNDS):
        counts = SenseCounts(
            lexicon, count_uses(captions, SenseModel(lexicon, shipped=counts, weights=weights))
        )
        weights = _fit(lexicon, counts)
    (folder / COUNTS_FILE).write_text(_COUNTS_HEADER + "".join(_rows(counts)), encoding="utf-8")
    rows = (f"{name}\t{weight}\n" for name, weight in sorted(weights.items()))
    (folder / WEIGHTS_FILE).write_text(_WEIGHTS_HEADER + "".join(rows), encoding="utf-8")


def content_words(text: str, lexicon: Lexicon) -> list[Entry]:
    """A caption's nouns, verbs and adjectives by the tagger alone, without its capitalised names."""
    words = _WORD.findall(text)
    found = []
    for at, (word, tag) in enumerate(zip(words, shipped_tagger().tag(words), strict=True)):
        if word.islower() or (not tag.startswith("NNP") and words[at - 1 : at] in ([], ["."])):
            entries = [e for e in lexicon.entries(word.lower()) if e.pos == _PARTS_OF_SPEECH.get(tag[:2])]
            found += sorted(entries, key=lambda entry: -sum(sense.count for sense in entry.senses))[:1]
    return found


def count_uses(captions: Iterable[Sequence[Entry]], model: SenseModel) -> Uses:
    """Each use of a word shared among its senses in context. Rare senses are left out."""
    uses: dict[tuple[str, Concept], float] = defaultdict(float)
    for entries in captions:
        for entry, senses in zip(entries, model.in_context(entries), strict=True):
            for concept, probability in senses:
                uses[entry.lemma, concept] += probability
    return {sense: round(count) for sense, count in uses.items() if count >= _LEAST_COUNT}


def labelled_words(lexicon: Lexicon) -> list[Entry]:
    """The ambiguous words that have a `prefer` line."""
    words = {word for each in shipped_definitions() if each.relation == PREFER for word in each.words}
    entries = (entry for word in sorted(words) for entry in lexicon.entries(word) if entry.lemma == word)
    return [entry for entry in entries if len(entry.senses) > 1 and any(s.preferred for s in entry.senses)]


def labelled_captions(lexicon: Lexicon) -> Iterator[Labelled]:
    """The sample's captions. The labelled word is read as a noun, whatever the tagger makes of it."""
    for _, line in data_lines("samples/senses.txt"):
        name, _, text = line.partition(": ")
        lemma = name.rpartition("-")[0]
        opening, _, rest = text.lower().partition(lemma)
        before, after = content_words(opening, lexicon), content_words(rest.partition(" ")[2], lexicon)
        yield [*before, lexicon.entries(lemma)[0], *after], len(before), lexicon.concept(name)


def fit_words(entries: Sequence[Entry], model: SenseModel) -> Weights:
    """Softmax regression, by AdaGrad, towards each word's preferred senses."""
    examples = [(model.evidence(entry), _preferences(entry)) for entry in entries]
    spread = Counter(name for evidence, _ in examples for name in set().union(*evidence))
    weights = {name: 0.0 for name, words in spread.items() if words >= _LEAST_WORDS}
    squares = dict.fromkeys(weights, 1.0)
    shuffler = random.Random(0)
    for _ in range(_EPOCHS):
        shuffler.shuffle(examples)
        for evidence, wanted in examples:
            for name, slope in _gradient(evidence, wanted, weights).items():
                slope -= _SHRINKAGE * weights[name]
                squares[name] += slope**2
                weights[name] += _STEP * slope / math.sqrt(squares[name])
    return {name: round(weight, 2) for name, weight in weights.items() if abs(weight) >= 0.02}


def fit_context(
    sample: Sequence[Labelled], lexicon: Lexicon, counts: SenseCounts, weights: Weights
) -> Weights:
    """The likeliest weights of context on a grid. A cued sense must stay implausible without a cue."""
    powers = [step / 4 for step in range(21)]
    fits = []
    for share in (0.2, 0.3, 0.4, 0.6, 0.8):
        cued = {"cued sense": round(math.log(share * PLAUSIBLE), 2)}
        model = SenseModel(lexicon, shipped=counts, weights=weights | cued)
        cases = [(model.support(entries, at), concept) for entries, at, concept in sample]
        for subject, gloss in product(powers, powers):
            likelihood = 0.0
            for support, concept in cases:
                scores = {s.concept: s.weight * (1 + a) ** subject * (1 + b) ** gloss for s, a, b in support}
                if concept in scores:
                    likelihood += math.log(scores[concept] / sum(scores.values()))
            fits.append((likelihood, cued | {"shared subject": subject, "gloss overlap": gloss}))
    return max(fits, key=lambda fit: fit[0])[1]


def _fit(lexicon: Lexicon, counts: SenseCounts) -> Weights:
    weights = fit_words(labelled_words(lexicon), SenseModel(lexicon, shipped=counts, weights={}))
    return weights | fit_context(list(labelled_captions(lexicon)), lexicon, counts, weights)


def _preferences(entry: Entry) -> list[float]:
    shares = [1 / sense.preferred if sense.preferred else 0 for sense in entry.senses]
    return [share / sum(shares) for share in shares]


def _gradient(evidence: Sequence[Mapping[str, float]], wanted: Sequence[float], weights: Weights) -> Weights:
    odds = [math.exp(sum(weights.get(name, 0) * x for name, x in each.items())) for each in evidence]
    gradient: Weights = defaultdict(float)
    for features, share, odd in zip(evidence, wanted, odds, strict=True):
        error = share - odd / sum(odds)
        for name in features.keys() & weights.keys():
            gradient[name] += error * features[name]
    return gradient


def _rows(counts: SenseCounts) -> Iterator[str]:
    for concept, tally in sorted(counts.tallies.items()):
        uses = "".join(f"\t{lemma}\t{count:.0f}" for lemma, count in sorted(tally.words.items()))
        yield f"{concept}\t{tally.indirect:.0f}{uses}\n"
