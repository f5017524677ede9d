"""How often a word's best sense is right, and whether its probability can be believed.

python benchmarks/senses.py DATA

The labels are those of captions/labels/senses-held-out.tsv. A word counts if it is parsed as the lemma and
part of speech that were labelled. One that has none of its senses counts as wrong, whichever is chosen.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from samples import percent, print_table

import marie
from marie.learn.senses.labels import labelled_captions
from marie.match.probable import PROBABLE
from marie.words.concept_names import part_of_speech
from marie.words.lexicon import shipped

LABELS = Path(__file__).parent.parent / "captions/labels/senses-held-out.tsv"
BANDS = 5


class Guess(NamedTuple):
    source: str
    probability: float
    right: bool
    kept: bool  # some sense that the node keeps is right
    first: bool  # WordNet's first sense is right


def guesses(data: Path) -> Iterator[Guess]:
    for caption in labelled_captions(LABELS, data):
        nodes = {
            (node.start, node.word): node for node in marie.parse(caption.text).meaning.nodes if node.senses
        }
        for start, lemma, pos, right in caption.labels:
            node = nodes.get((start, lemma))
            if node and part_of_speech(node.concept) == pos:
                first = (
                    next(entry for entry in shipped().entries(lemma) if entry.pos == pos).senses[0].concept
                )
                kept = any(concept in right for concept, _ in node.senses)
                yield Guess(
                    caption.source.split("/")[1],
                    node.senses[0][1],
                    node.concept in right,
                    kept,
                    first in right,
                )


def main(data: Path) -> None:
    made = list(guesses(data))
    by_band = defaultdict(list)
    for guess in made:
        by_band[min(int(guess.probability * BANDS), BANDS - 1)].append(guess)
    bands = [
        (mean(guess.probability for guess in some), len(some), mean(guess.right for guess in some))
        for _, some in sorted(by_band.items())
    ]
    _, _, right, kept, first = zip(*made, strict=True)
    figures = {
        "The best sense is right": mean(right),
        "Some kept sense is right": mean(kept),
        "WordNet's first sense is right": mean(first),
        "A probable sense is right": mean(guess.right for guess in made if guess.probability >= PROBABLE),
        "Expected calibration error": sum(abs(given - found) * n for given, n, found in bands) / len(made),
    }
    print(f"{len(made)} ambiguous words")
    print_table("Senses | Result", [(name, percent(figure)) for name, figure in figures.items()])
    print_table("Stated | Words | Right", [(percent(given), n, percent(found)) for given, n, found in bands])


if __name__ == "__main__":
    main(Path(sys.argv[1]))
