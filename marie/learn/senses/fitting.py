"""Fit the shipped sense model to labelled captions.

The labels serve twice: as examples that the model remembers, and to fit its weights. So that no label vouches
for itself, the captions are dealt into folds, and each fold is weighed with the examples of the others.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from zlib import crc32

from msgspec.structs import replace

from marie.learn.senses.labels import Use, illustrations, labelled_captions, uses
from marie.learn.senses.softmax import Choice, fit
from marie.meaning import Concept
from marie.parsing.parser import Parser
from marie.parsing.senses.context import stand_in
from marie.parsing.senses.evidence import WEIGHTS_FILE, capital_features, none_of, word_features
from marie.parsing.senses.examples import EXAMPLES_FILE, Examples, Seen
from marie.parsing.senses.model import SenseModel
from marie.words.definitions.statements import PREFER, shipped_definitions
from marie.words.lexicon import Lexicon, shipped
from marie.words.vector_table import UNKNOWN, vector_table

Illustration = tuple[str, Concept, list[str]]

_FOLDS = 10
_WORD_SHRINKAGE, _CONTEXT_SHRINKAGE = 2.0, 0.1
_MOST_CUES = 16

_EXAMPLES_HEADER = """\
# A lemma and one of its senses; its labelled uses; 1 if samples/senses.txt illustrates it; the words near it.
# Counted by `python -m marie.learn DATA senses` from that file and from model-labelled captions (see NOTICE).
"""
_WEIGHTS_HEADER = """\
# Log-linear weights of the evidence for a sense. marie/parsing/senses/ defines the features.
# Fitted by `python -m marie.learn DATA senses` on model-labelled captions.
"""


def rebuild(data: Path, folder: Path) -> None:
    """Learn from the labels on the captions under `data`, and write into the lexicon `folder`."""
    parser = Parser()
    captions = labelled_captions(folder.parent / "captions/labels/senses.tsv", data)
    labelled = [use for caption in captions for use in uses(caption, parser)]
    examples, weights = learn(labelled, list(illustrations(parser)), parser.lexicon)
    (folder / EXAMPLES_FILE).write_text(f"{_EXAMPLES_HEADER}{examples}", encoding="utf-8")
    rows = (f"{name}\t{weight}\n" for name, weight in sorted(weights.items()) if weight)
    (folder / WEIGHTS_FILE).write_text(_WEIGHTS_HEADER + "".join(rows), encoding="utf-8")


def learn(
    labelled: Sequence[Use], written: Sequence[Illustration], lexicon: Lexicon
) -> tuple[Examples, dict[str, float]]:
    """The examples to remember, and the weights of both models."""
    folds = [
        (
            [use for use in labelled if _fold(use) == fold],
            remember([use for use in labelled if _fold(use) != fold], written),
        )
        for fold in range(_FOLDS)
    ]
    alone = [_alone(use, lexicon, others) for held, others in folds for use in held]
    weights = fit([*alone, *_preferences(lexicon)], _WORD_SHRINKAGE)
    in_context = []
    for held, others in folds:
        model = SenseModel(lexicon, examples=others, weights=weights)
        in_context += [_choice(use, *model.features(use.entries, use.at, use.capitalised)) for use in held]
    return remember(labelled, written), weights | fit(in_context, _CONTEXT_SHRINKAGE)


def remember(labelled: Iterable[Use], written: Iterable[Illustration]) -> Examples:
    """Count each sense's uses and neighbours. A word's uses in one collection count as their square root."""
    labelled = list(labelled)
    habits = Counter((use.caption.source, use.entry.lemma) for use in labelled)
    counts: dict[tuple[str, Concept], float] = defaultdict(float)
    near: dict[tuple[str, Concept], dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for use in labelled:
        lemma = use.entry.lemma
        share = 1 / math.sqrt(habits[use.caption.source, lemma])
        if not (use.right or use.capitalised):  # a name says nothing about the common word
            counts[lemma, none_of(use.entry.pos)] += share
        for concept in use.right:
            counts[lemma, concept] += share / len(use.right)
            for at, other in enumerate(use.entries):
                near[lemma, concept][stand_in(other, shipped())] += share / max(abs(at - use.at), 1)
    illustrated = set()
    for lemma, concept, words in written:
        illustrated.add((lemma, concept))
        for word in words:
            near[lemma, concept][word] += 1
    return Examples.of(
        {
            sense: Seen(counts[sense], sense in illustrated, _cues(sense[0], near[sense]))
            for sense in counts.keys() | illustrated
        }
    )


def _cues(lemma: str, near: dict[str, float]) -> tuple[str, ...]:
    table = vector_table()
    known = [word for word in near if word != lemma and table.row(word) != UNKNOWN]
    telling = sorted(known, key=lambda word: (-round(near[word] * table.weight(word), 3), word))
    return tuple(sorted(telling[:_MOST_CUES]))


def _alone(use: Use, lexicon: Lexicon, examples: Examples) -> Choice:
    """Capitals get weights of their own here too, so that the others describe the word in lower case."""
    senses, options = use.entry.senses, word_features(use.entry, lexicon, examples)
    if use.capitalised:
        options = [a | b for a, b in zip(options, capital_features(senses), strict=True)]
    return _choice(use, [sense.concept for sense in senses], options)


def _preferences(lexicon: Lexicon) -> Iterator[Choice]:
    """Each shipped `prefer` line, hidden from its word, shows what to make of the words that have none."""
    words = {word for each in shipped_definitions() if each.relation == PREFER for word in each.words}
    for entry in (entry for word in sorted(words) for entry in lexicon.entries(word) if entry.lemma == word):
        hidden = replace(entry, senses=tuple(replace(sense, preferred=0) for sense in entry.senses))
        options = word_features(hidden, lexicon, Examples({}))[:-1]
        yield Choice(options, [sense.preferred > 0 for sense in entry.senses])


def _choice(use: Use, concepts: list[Concept], options: list[dict[str, float]]) -> Choice:
    return Choice(options, [*(concept in use.right for concept in concepts), not use.right])


def _fold(use: Use) -> int:
    return crc32(use.caption.text.encode()) % _FOLDS
