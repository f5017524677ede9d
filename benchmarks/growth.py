"""How parse time grows with a sentence's length, beside MARIE-2's fit of 0.0858 n^2.876 seconds.

    python benchmarks/growth.py DATA

Real sentences are fitted as in the paper, by least squares on the logarithms. Few pass 60 words, so longer
ones are made by joining everyday captions with "and", "while" and commas. Each time is the least of three.
"""

import argparse
import math
import random
import timeit
from pathlib import Path
from statistics import correlation, linear_regression, median
from time import process_time

from samples import distinct_texts

import marie
from marie.parsing.tokens.sentences import sentences
from marie.words.lexicon import shipped

LENGTHS = (10, 20, 30, 60, 125, 250, 500)
JOINTS = (", and", " while", ",", " and")


def seconds(text: str) -> float:
    return min(timeit.repeat(lambda: marie.parse(text), timer=process_time, number=1, repeat=3))


def fit(texts: list[str]) -> str:
    words = [math.log(len(text.split())) for text in texts]
    times = [math.log(seconds(text)) for text in texts]
    power, log_factor = linear_regression(words, times)
    formula = f"{math.exp(log_factor):.6f} n^{power:.2f} s"
    return f"{formula} (r = {correlation(words, times):.2f}, {len(texts):,} sentences)"


def real_sentences(captions: list[str]) -> list[str]:
    parts = ((text, sentence.tokens) for text in captions for sentence in sentences(text, shipped()))
    found = {text[tokens[0].start : tokens[-1].end] for text, tokens in parts}
    return sorted(text for text in found if len(text.split()) > 1)


def joined(captions: list[str], length: int, chance: random.Random) -> str:
    words: list[str] = []
    while len(words) < length:
        words += (chance.choice(captions).lower().replace(".", "").strip() + chance.choice(JOINTS)).split()
    return " ".join(words[:length])


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    options.add_argument("data", type=Path)
    options.add_argument("--captions", type=int, default=1000, help="archive captions to take sentences from")
    args = options.parse_args()

    print(
        "Archive sentences:",
        fit(real_sentences(distinct_texts(args.data / "archive/captions.jsonl", args.captions))),
    )
    everyday, chance = distinct_texts(args.data / "bulk/everyday.jsonl.gz", 2000), random.Random(0)
    made = {length: [joined(everyday, length, chance) for _ in range(9)] for length in LENGTHS}
    print(
        "Joined, from 30 words:", fit([text for length in LENGTHS if length >= 30 for text in made[length]])
    )
    print("\n| Words | Median ms | ms a word | MARIE-2's fit, s |\n|---|---|---|---|")
    for length, texts in made.items():
        milliseconds = 1000 * median(map(seconds, texts))
        print(
            f"| {length} | {milliseconds:.1f} | {milliseconds / length:.2f} | {0.0858 * length**2.876:,.0f} |"
        )


if __name__ == "__main__":
    main()
