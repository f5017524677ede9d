"""Fuzzes the tokeniser, the date reader and the parser, then times the tokeniser on repetitive texts.

    python benchmarks/fuzz_parser.py [SECONDS] [SEED] [--tokens]

No text may raise an exception, and every span must lie within its text. --tokens leaves out the parser.
"""

import argparse
import json
import random
import time
import traceback
from collections import Counter
from pathlib import Path

import marie
from marie.parsing.tokens.sentences import sentences
from marie.words.data import data_path
from marie.words.formats.dates import read_date
from marie.words.lexicon import shipped

SAMPLES = Path(__file__).parent.parent / "captions" / "captions.jsonl"
SIGNS = [
    *".,;:-/'\"()[]#&<>?!%$°x\n\t\0\u0301\u200b\ud800½ßİ٣²\ufdfa",
    "--",
    "'s",
    "n't",
    "&amp;",
    "&#0;",
    "<b>",
    "<br>",
]
REPEATED = [
    "1 ",
    "1-",
    "1x",
    "1,",
    "a.",
    "a/",
    "(",
    "<a ",
    "&",
    "one ",
    "room 1, ",
    "photo by ",
    "1943-",
    "w",
    " ",
    ". ",
]


def format_words():
    text = " ".join(path.read_text(encoding="utf-8") for path in sorted(data_path("formats").glob("*.txt")))
    return sorted({word.strip(",:") for word in text.split()})


def invented(chance, captions, vocabulary):
    """A sample caption or nothing, with words, numbers, signs and any characters put in."""
    pieces = chance.choice(captions).split() if chance.random() < 0.5 else []
    for _ in range(chance.randint(1, 14)):
        piece = chance.choice(
            [
                chance.choice(SIGNS),
                chance.choice(vocabulary),
                chance.choice(chance.choice(captions).split()),
                str(chance.randrange(10 ** chance.choice([1, 1, 2, 2, 4, 18]))),
                str(chance.randint(1890, 2030)),
                chr(chance.randrange(chance.choice([0x250, 0x3000, 0x110000]))),
            ]
        )
        pieces.insert(chance.randint(0, len(pieces)), chance.choice([piece, piece, piece.title()]))
    return "".join(piece + chance.choice([" ", " ", " ", "", "-"]) for piece in pieces)


def check(text, *, parse):
    read_date(text)
    for sentence in sentences(text, shipped()):
        for token in sentence.tokens:
            assert token.word, token
            assert 0 <= token.start <= token.end <= len(text), token
    if parse:
        meaning = marie.parse(text).meaning
        for span in (*meaning.nodes, *meaning.phrases):
            assert 0 <= span.start <= span.end <= len(text), span


def fuzz(seconds, seed, *, parse):
    """Prints each distinct failure once. Gives how many there were."""
    captions = [json.loads(line)["text"] for line in SAMPLES.read_text(encoding="utf-8").splitlines()]
    chance, vocabulary = random.Random(seed), format_words()
    failures, tried = Counter(), 0
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        text = invented(chance, captions, vocabulary)
        tried += 1
        try:
            check(text, parse=parse)
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            place = f"{Path(frame.filename).name}:{frame.lineno}"
            failures[place] += 1
            if failures[place] == 1:
                print(f"{place} {error!a:.200}\n    {text!a}")
    print(f"{tried} texts, {failures.total()} failures")
    return failures.total()


def growth():
    """Ten times the text should take about ten times as long."""
    for piece in REPEATED:
        times = []
        for length in (1000, 10000):
            start = time.process_time()
            sentences(piece * (length // len(piece)), shipped())
            times.append(time.process_time() - start)
        print(f"{piece!r:12} {times[0] * 1000:6.1f} ms at 1,000 characters, {times[1] * 1000:6.1f} at 10,000")


if __name__ == "__main__":
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("seconds", type=float, nargs="?", default=60)
    options.add_argument("seed", type=int, nargs="?", default=0)
    options.add_argument("--tokens", action="store_true")
    given = options.parse_args()
    failed = fuzz(given.seconds, given.seed, parse=not given.tokens)
    growth()
    raise SystemExit(bool(failed))
