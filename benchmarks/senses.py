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
    by_source, by_band = defaultdict(list), defaultdict(list)
    for guess in made:
        by_source[guess.source].append(guess)
        by_band[min(int(guess.probability * BANDS), BANDS - 1)].append(guess)
    print("collection   words   best sense   a kept sense   WordNet's first")
    for source, some in [*by_source.items(), ("all", made)]:
        _, _, right, kept, first = zip(*some, strict=True)
        print(f"{source:12} {len(some):5} {mean(right):12.1%} {mean(kept):14.1%} {mean(first):17.1%}")
    print("\nstated   words   right")
    error = 0.0
    for _, some in sorted(by_band.items()):
        stated, found = mean(guess.probability for guess in some), mean(guess.right for guess in some)
        error += abs(stated - found) * len(some) / len(made)
        print(f"{stated:6.0%} {len(some):7} {found:7.0%}")
    probable = [guess.right for guess in made if guess.probability >= PROBABLE]
    print(f"\nExpected calibration error: {error:.1%}")
    print(f"Probable: {len(probable) / len(made):.1%}, of which {mean(probable):.1%} are right")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
