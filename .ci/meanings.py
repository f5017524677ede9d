"""Print whole meanings, with their weights, so that two builds can be compared line by line.

    python meanings.py compiled|pure CAPTIONS.jsonl

It fails unless the MARIE that it imports is of the kind named.
"""

import json
import random
import sys
from importlib.machinery import EXTENSION_SUFFIXES

import msgspec

import marie
from marie.parsing.chart import lattice


def main(kind: str, captions: str) -> None:
    if lattice.__file__.endswith(tuple(EXTENSION_SUFFIXES)) != (kind == "compiled"):
        raise SystemExit(f"{lattice.__file__} is not of a {kind} build.")
    with open(captions, encoding="utf-8") as file:
        texts = [json.loads(line)["text"] for line in file]
    # Jumbled words reach what captions seldom do: long clauses, fragments and the fitted parse.
    words, chance = " ".join(texts).split(), random.Random(0)
    texts += [" ".join(chance.sample(words, length)) for length in range(1, 61)]
    for text in texts:
        sys.stdout.buffer.write(msgspec.json.encode((text, marie.parse(text).meaning)) + b"\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
