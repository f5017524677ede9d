"""How well is it known what is pictured? `python benchmarks/pictured.py DATA`

Each dialect is scored by a model fitted without it, and each compound by one fitted without its head.
Precision and recall are those of setting a node aside as only mentioned. The labels are a model's.
"""

import math
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from zlib import crc32

from samples import percent, print_table

from marie.learn import pictured
from marie.learn.pictured import Example
from marie.match.mentions import CUT_OFF
from marie.parsing.parser import Parser

Scored = list[tuple[float, Example]]


def held_out(examples: Sequence[Example], fold: Callable[[Example], str], penalty: float) -> Scored:
    """Each example with its probability under a model that saw none of its fold."""
    scored = []
    for name in sorted(set(map(fold, examples))):
        weights = pictured.fit([each for each in examples if fold(each) != name], penalty)
        for example in (each for each in examples if fold(each) == name):
            log_odds = sum(weights.get(feature, 0.0) for feature in example.features)
            scored.append((1 / (1 + math.exp(-log_odds)), example))
    return scored


def figures(name: str, scored: Scored) -> list[str]:
    """One line of the table."""
    aside = [example.pictured for chance, example in scored if chance < CUT_OFF]
    mentioned = sum(not example.pictured for _, example in scored)
    right, kept = aside.count(False), 1 - aside.count(True) / (len(scored) - mentioned)
    shares = mentioned / len(scored), right / max(1, len(aside)), right / max(1, mentioned), kept
    return [name, f"{len(scored):,}", *map(percent, shares)]


def main(data: Path) -> None:
    """Print the figures by dialect, and then the calibration."""
    parser = Parser()
    examples = pictured.phrase_examples([*pictured.labelled(data), *pictured.written()], parser)
    scored = held_out(examples, _dialect, pictured.PHRASE_PENALTY)
    parts = {
        name: [each for each in scored if _dialect(each[1]) == name]
        for name in sorted(map(_dialect, examples))
    }
    compounds = held_out(pictured.compound_examples(parser), _fifth_of_heads, pictured.COMPOUND_PENALTY)
    print_table(
        "Held out | Nodes | Only mentioned | Precision | Recall | Pictured and kept",
        [figures(*part) for part in (parts | {"all of these": scored, "compounds": compounds}).items()],
    )
    bands = [
        [each.pictured for chance, each in scored if min(int(chance * 5), 4) == fifth] for fifth in range(5)
    ]
    print_table(
        "Probability | Nodes | Pictured",
        [
            (f"{at / 5} to {(at + 1) / 5}", len(band), percent(sum(band) / len(band)))
            for at, band in enumerate(bands)
        ],
    )


def _dialect(example: Example) -> str:
    return example.dialect.split()[0]


def _fifth_of_heads(example: Example) -> str:
    return str(crc32(example.dialect.encode()) % 5)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
