"""Learning the parser's statistics from nothing, in rounds (MARIE-2, sections 6 and 8).

1. Fit weights with no counts, to get a parser that is right more often than not.
2. Count the annotated texts' best-agreeing readings, and that parser's own readings of raw captions.
3. Fit again with the counts. Each half of the annotated texts is ranked by the counts of the other,
   or the pair factor would be trusted for knowing the answers.
"""

import random
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from marie.learn.data import records
from marie.learn.parser.agreement import Annotation
from marie.learn.parser.tables import tabulate
from marie.learn.parser.weights import Fitter, agreeing
from marie.parsing.chart.edges import IN_TREEBANK, IN_WORDNET
from marie.parsing.chart.scorer import PAIR, RULE, SENSE
from marie.parsing.parser import Parser, analyse
from marie.parsing.statistics.counts import Counts
from marie.parsing.statistics.shipped import Model

PASSES = 3
FIRST_ROUND = 10_000  # texts, which are enough for a parser to count with
EMPHASIS = 4  # the examples are few, but the only whole sentences in the manner of captions
OPENING = 240  # characters of a raw caption that are read: the rest of a long one is press copy


def learn(
    public: list[Annotation], own: list[Annotation], captions: list[str], report: Callable[[str], None]
) -> Model:
    """From annotated texts, the example captions, and raw captions."""
    halves = [_shuffled(public[n::2] + own[n::2] * EMPHASIS) for n in (0, 1)]
    weights = dict.fromkeys([SENSE, RULE, PAIR, IN_WORDNET, IN_TREEBANK], 0.5)

    fitter, parser = Fitter(weights), Parser(model=Model(weights))
    report(f"Without counts: loss {fitter.learn(halves[0][:FIRST_ROUND], parser):.3f}")

    parser = Parser(model=Model(fitter.averaged()))
    raw = count_raw(captions, parser)
    counts = [count_annotated(half, parser) for half in halves]
    report(f"Counted {raw.pairs.total():,} raw and {sum(c.pairs.total() for c in counts):,} annotated pairs")

    fitter = Fitter(weights)
    parsers = [
        Parser(model=tabulate(_sum(raw, other), parser.lexicon, weights)) for other in reversed(counts)
    ]
    for _ in range(PASSES):
        for half, informed in zip(halves, parsers, strict=True):
            report(f"With counts: loss {fitter.learn(half, informed):.3f}")
    return tabulate(_sum(raw, *counts), parser.lexicon, fitter.averaged())


def refit(public: list[Annotation], own: list[Annotation], model: Model) -> Model:
    """A warm start: one more pass from a model's weights, with its counts as they are.

    Those counts may know the answers, so the weight of the pair factor is left alone.
    """
    weights = dict(model.weights)
    fitter = Fitter(weights, fixed=[PAIR])
    fitter.learn(_shuffled(public + own * EMPHASIS), Parser(model=replace(model, weights=weights)))
    return replace(model, weights=fitter.averaged())


def raw_captions(data: Path) -> list[str]:
    """The distinct openings of the archive captions, cut at a sentence's end."""
    texts = (
        record["caption"]
        for name in ("nasa", "wartime")
        for record in records(data / f"bulk/{name}.jsonl.gz")
    )
    return sorted({text if len(text) <= OPENING else text[:OPENING].rpartition(". ")[0] for text in texts})


def count_raw(texts: Iterable[str], parser: Parser) -> Counts:
    counts = Counts()
    for analysis in map(parser.parse, texts):
        if not analysis.fitted:
            counts.update(analysis.counts())
    return counts


def count_annotated(annotated: Iterable[Annotation], parser: Parser) -> Counts:
    counts, chooser = Counts(), parser.chooser
    for annotation in annotated:
        parses = [parse for _, parse in agreeing(annotation, parser.prepare(annotation.text), chooser)]
        counts.update(analyse(annotation.text, parses, chooser).counts())
    return counts


def _shuffled(annotated: list[Annotation]) -> list[Annotation]:
    return random.Random(0).sample(annotated, len(annotated))


def _sum(*parts: Counts) -> Counts:
    total = Counts()
    for part in parts:
        total.update(part)
    return total
