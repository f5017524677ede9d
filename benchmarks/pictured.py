"""How well is it known what is pictured? `python benchmarks/pictured.py DATA`

Each dialect is scored by a model fitted without it, and each compound by one fitted without its head.
Precision and recall are those of setting a node aside as only mentioned. The labels are a model's.
"""

import math
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from zlib import crc32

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


def report(name: str, scored: Scored) -> None:
    """One line of the table."""
    aside = [example.pictured for chance, example in scored if chance < CUT_OFF]
    mentioned = sum(not example.pictured for _, example in scored)
    loss = -sum(math.log(chance if example.pictured else 1 - chance) for chance, example in scored)
    right, kept = aside.count(False), 1 - aside.count(True) / (len(scored) - mentioned)
    print(
        f"{name:<12}{len(scored):>7}{mentioned / len(scored):>11.1%}{right / max(1, len(aside)):>11.1%}"
        f"{right / max(1, mentioned):>8.1%}{kept:>15.1%}{loss / len(scored):>10.3f}"
    )


def main(data: Path) -> None:
    """Print the figures by dialect, and then the calibration."""
    parser = Parser()
    examples = pictured.phrase_examples([*pictured.labelled(data), *pictured.written()], parser)
    scored = held_out(examples, _dialect, pictured.PHRASE_PENALTY)
    print("held out      nodes  mentioned  precision  recall  pictured kept  log loss")
    for dialect in sorted(set(map(_dialect, examples))):
        report(dialect, [each for each in scored if _dialect(each[1]) == dialect])
    report("all", scored)
    compounds = pictured.compound_examples(parser)
    report("compounds", held_out(compounds, _fifth_of_heads, pictured.COMPOUND_PENALTY))
    print("\nprobability   nodes  pictured")
    for fifth in range(5):
        band = [example.pictured for chance, example in scored if min(int(chance * 5), 4) == fifth]
        print(f"{fifth / 5:.1f} to {(fifth + 1) / 5:.1f}{len(band):>9}{sum(band) / len(band):>10.1%}")


def _dialect(example: Example) -> str:
    return example.dialect.split()[0]


def _fifth_of_heads(example: Example) -> str:
    return str(crc32(example.dialect.encode()) % 5)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
