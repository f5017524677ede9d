"""Fit the weights that say how likely a node is to be pictured. docs/pictured.md describes the labels."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np

from marie.errors import MarieError
from marie.learn.data import texts_by_id
from marie.parsing.parser import Parser, parse_clause
from marie.parsing.pictured import stock
from marie.parsing.pictured.compounds import compounds
from marie.parsing.pictured.features import FRAME, stretches
from marie.parsing.pictured.model import STOCK, WEIGHTS
from marie.parsing.semantics.assemble import Parse, interpret
from marie.parsing.semantics.builder import MeaningBuilder
from marie.words.data import data_lines, data_path, data_sections, significant_lines

Spans = list[tuple[int, int]]

_LABELS = data_path("").parent / "captions" / "labels" / "pictured.tsv"
PHRASE_PENALTY = 12.0  # L2; near the least log loss on held-out examples
COMPOUND_PENALTY = 1.0
_FRAME_PENALTY = (
    0.3  # the constructions were chosen for their strong effect, so a large weight is no surprise
)
_FEWEST_CAPTIONS = 2  # a feature of one caption alone would only learn that caption
_SMALLEST_WEIGHT = 0.02
_STEPS = 200


class Labelled(NamedTuple):
    """A caption, in which all is pictured but for the `mentioned` spans. The `unsure` ones teach nothing."""

    dialect: str
    text: str
    mentioned: Spans
    unsure: Spans
    stock: Spans


class Example(NamedTuple):
    """One node."""

    dialect: str
    caption: str
    word: str
    features: list[str]
    pictured: bool


def rebuild(data: Path, folder: Path) -> None:
    """Write the weights into a lexicon's folder."""
    parser = Parser()
    weights = fit(phrase_examples([*labelled(data), *written()], parser), PHRASE_PENALTY)
    weights |= fit(compound_examples(parser), COMPOUND_PENALTY)
    rows = "".join(f"{feature}\t{weight:.2f}\n" for feature, weight in sorted(weights.items()))
    heading = "# A feature, and what it adds to the log odds that a node is pictured. Learned: do not edit.\n"
    (folder / WEIGHTS).write_text(heading + rows, encoding="utf-8")


def labelled(data: Path) -> Iterator[Labelled]:
    """The real captions that captions/labels/pictured.tsv refers to."""
    if not _LABELS.is_file():
        raise MarieError(f"The labels in {_LABELS} are missing. Run this in a checkout of MARIE's source.")
    rows = [line.split("\t") for _, line in significant_lines(_LABELS.read_text(encoding="utf-8"))]
    for source, group in groupby(rows, key=lambda row: row[0]):
        texts = texts_by_id(data / source)
        tally = stock.Tally()
        for text in texts.values():
            tally.add(text)
        keys = tally.stock()
        dialect = Path(source).parent.name if source.startswith("wild") else Path(source).name.split(".")[0]
        for _, id, *marks in group:
            repeated = stock.spans(texts[id], keys)
            yield Labelled(dialect, texts[id], _spans(marks, ""), _spans(marks, "?"), repeated)


def written() -> Iterator[Labelled]:
    """The captions of lexicon/examples/pictured/captions.txt."""
    for dialect, lines in data_sections("examples/pictured/captions.txt").items():
        for line in lines:
            braces = [mark.start() - before for before, mark in enumerate(re.finditer("[{}]", line))]
            mentioned = list(zip(braces[::2], braces[1::2], strict=True))
            yield Labelled(f"written {dialect}", re.sub("[{}]", "", line), mentioned, [], [])


def phrase_examples(captions: Sequence[Labelled], parser: Parser) -> list[Example]:
    """A mention of something that the caption also shows decides no search, so it is left out."""
    examples = []
    for caption in captions:
        parses, builder = _read(caption.text, parser)
        nodes = [
            (builder.nodes[number], stretch.shared + features)
            for stretch in stretches(caption.text, parses, builder)
            for number, features in stretch.own
            if not _within(builder.nodes[number].start, caption.unsure)
        ]
        shown = {node.word for node, _ in nodes if not _within(node.start, caption.mentioned)}
        for node, features in nodes:
            pictured = not _within(node.start, caption.mentioned)
            if pictured or node.word not in shown:
                features += [STOCK] * _within(node.start, caption.stock)
                examples.append(Example(caption.dialect, caption.text, node.word, features, pictured))
    return examples


def compound_examples(parser: Parser) -> list[Example]:
    """Those of lexicon/examples/pictured/compounds.txt that the parser reads as two nouns."""
    examples = []
    for _, line in data_lines("examples/pictured/compounds.txt"):
        head, _, modifiers = line.partition(":")
        for side, pictured in zip(modifiers.split("/"), (True, False), strict=True):
            for modifier in filter(None, map(str.strip, side.split(","))):
                text = f"the {modifier} {head}"
                found = compounds(_read(text, parser)[1])
                examples += [Example(head, text, modifier, features, pictured) for _, features in found[-1:]]
    return examples


def fit(examples: Sequence[Example], penalty: float) -> dict[str, float]:
    """Logistic regression with an L2 penalty, by Adam on the whole batch."""
    uses = {(feature, example.caption) for example in examples for feature in example.features}
    counts = Counter(feature for feature, _ in uses)
    names = sorted(feature for feature, count in counts.items() if count >= _FEWEST_CAPTIONS)
    column = {name: number for number, name in enumerate(names)}
    cells = [
        (row, column[name]) for row, each in enumerate(examples) for name in each.features if name in column
    ]
    rows, columns = np.array(cells).T.copy()
    truth = np.array([example.pictured for example in examples], dtype=float)
    penalties = np.array([_FRAME_PENALTY if name.startswith(FRAME) else penalty for name in names])
    weights, mean, variance = np.zeros((3, len(names)))
    for step in range(1, _STEPS + 1):
        errors = 1 / (1 + np.exp(-np.bincount(rows, weights[columns], len(truth)))) - truth
        gradient = np.bincount(columns, errors[rows], len(names)) + penalties * weights
        mean += 0.1 * (gradient - mean)
        variance += 0.01 * (gradient**2 - variance)
        rate = 0.1 * (1 - step / _STEPS)
        weights -= rate * mean / (1 - 0.9**step) / (np.sqrt(variance / (1 - 0.99**step)) + 1e-8)
    fitted = zip(names, weights.tolist(), strict=True)
    return {name: weight for name, weight in fitted if abs(weight) >= _SMALLEST_WEIGHT}


def _read(text: str, parser: Parser) -> tuple[list[Parse], MeaningBuilder]:
    parses = [parse_clause(*part, parser.chooser) for part in parser.prepare(text)]
    return parses, interpret(parses, parser.chooser, None)


def _spans(marks: list[str], sign: str) -> Spans:
    found = (re.fullmatch(rf"{re.escape(sign)}(\d+)-(\d+)", mark) for mark in marks)
    return [(int(match[1]), int(match[2])) for match in found if match]


def _within(offset: int, spans: Spans) -> bool:
    return any(start <= offset < end for start, end in spans)
