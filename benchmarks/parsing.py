"""Parsing speed on one core, beside spaCy's small English model without its entity recogniser.

    python benchmarks/parsing.py DATA --captions 5000 --spacy PYTHON

PYTHON is an interpreter that has spaCy and en_core_web_sm. Each parser gets the same distinct captions in
a fresh process, so its caches start cold. Loading is not timed; the rest is, in CPU seconds.
MARIE is timed twice: a caption at a time through `marie.parse`, and in batches of spaCy's size, which go
in step as they do in `marie index`. All take turns, and the best of each one's rounds counts.
"""

import argparse
import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules

from samples import distinct_texts, print_table

COLLECTIONS = {
    "everyday": "bulk/everyday.jsonl.gz",
    "archive": "archive/captions.jsonl",
    "forces": "wild/forces/captions.jsonl",
    "generated": "wild/generated/captions.jsonl",
    "museum": "wild/museum/captions.jsonl",
    "nature": "wild/nature/captions.jsonl",
}
BATCH_WORDS = 2_000  # spaCy's default of 256 captions is about as fast on short ones, and slower on long ones
MODEL = "en_core_web_sm"  # a repackaged copy has a suffix
ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "BLIS_NUM_THREADS"], "1")

Parse = Callable[[list[str]], int]  # gives the number of nodes or tokens, so that no work can be put off


def load_marie() -> Parse:
    import marie

    return lambda texts: sum(len(marie.parse(text).meaning.nodes) for text in texts)


def load_marie_in_step() -> Parse:
    from marie.collector import uncollected
    from marie.parsing.parser import shipped_parser
    from marie.stages import in_step

    @uncollected
    def parse(batch: list[str]) -> int:
        return sum(len(each.meaning.nodes) for each in in_step(map(shipped_parser().parsing, batch)))

    def parse_all(texts: list[str]) -> int:
        size = batch_size(texts)
        return sum(parse(texts[at : at + size]) for at in range(0, len(texts), size))

    return parse_all


def load_spacy() -> Parse:
    package = next((each.name for each in iter_modules() if each.name.startswith(MODEL)), MODEL)
    pipeline = import_module(package).load(exclude=["ner"])
    return lambda texts: sum(map(len, pipeline.pipe(texts, batch_size=batch_size(texts))))


def batch_size(texts: list[str]) -> int:
    return BATCH_WORDS * len(texts) // sum(len(text.split()) for text in texts)


PARSERS = {"MARIE": load_marie, "In batches": load_marie_in_step, "spaCy": load_spacy}


def time_here(parser: str, texts: list[str]) -> float:
    parse = PARSERS[parser]()
    parse(["A man in a red hat sits on a bench."])
    started = time.process_time()
    parse(texts)
    return time.process_time() - started


def time_apart(python: str, parser: str, texts: list[str]) -> float:
    done = subprocess.run(
        [python, __file__, "--child", parser],
        input=json.dumps(texts).encode(),
        stdout=subprocess.PIPE,
        env=os.environ | ONE_THREAD,
        check=True,
    )
    return float(done.stdout)


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    options.add_argument("data", type=Path)
    options.add_argument("--captions", type=int, default=5000, help="from each collection")
    options.add_argument("--spacy", metavar="PYTHON", help="without it, MARIE alone is timed")
    options.add_argument("--rounds", type=int, default=3)
    args = options.parse_args()
    pythons = dict.fromkeys(["MARIE", "In batches"], sys.executable) | (
        {"spaCy": args.spacy} if args.spacy else {}
    )

    def line(name: str) -> list[str]:
        texts = distinct_texts(args.data / COLLECTIONS[name], args.captions)
        rounds = [[time_apart(pythons[each], each, texts) for each in pythons] for _ in range(args.rounds)]
        rates = [len(texts) / min(seconds) for seconds in zip(*rounds, strict=True)]
        words = sum(len(text.split()) for text in texts) / len(texts)
        ratio = [f"{rate / rates[-1]:.1f}" for rate in rates[:-1]] if args.spacy else []
        return [f"{len(texts):,} {name}", f"{words:.0f}", *(f"{rate:,.0f}" for rate in rates), *ratio]

    peer = " | spaCy | Times as fast | In batches" if args.spacy else ""
    print_table(
        f"Captions | Words each | MARIE, captions a second | In batches{peer}", map(line, COLLECTIONS)
    )


if __name__ == "__main__":
    if sys.argv[1:2] == ["--child"]:
        print(time_here(sys.argv[2], json.load(sys.stdin)))
    else:
        main()
