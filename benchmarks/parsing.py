"""Parsing speed on one core, beside spaCy's small English model without its entity recogniser.

    python benchmarks/parsing.py DATA --captions 5000 --spacy PYTHON

PYTHON is an interpreter that has spaCy and en_core_web_sm. Each parser gets the same distinct captions in
a fresh process, so its caches start cold. Loading is not timed; the rest is, in CPU seconds.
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

from samples import distinct_texts

COLLECTIONS = {"everyday": "bulk/everyday.jsonl.gz", "archive": "archive/captions.jsonl"}
MODEL = "en_core_web_sm"  # a repackaged copy has a suffix
ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "BLIS_NUM_THREADS"], "1")

Parse = Callable[[list[str]], int]  # gives the number of nodes or tokens, so that no work can be put off


def load_marie() -> Parse:
    import marie

    return lambda texts: sum(len(marie.parse(text).meaning.nodes) for text in texts)


def load_spacy() -> Parse:
    package = next((each.name for each in iter_modules() if each.name.startswith(MODEL)), MODEL)
    pipeline = import_module(package).load(exclude=["ner"])
    return lambda texts: sum(map(len, pipeline.pipe(texts)))


PARSERS = {"MARIE": load_marie, "spaCy": load_spacy}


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
    args = options.parse_args()
    pythons = {"MARIE": sys.executable} | ({"spaCy": args.spacy} if args.spacy else {})

    print("| Captions | Words each | Parser | Captions a second | Words a second |\n|---|---|---|---|---|")
    for name, file in COLLECTIONS.items():
        texts = distinct_texts(args.data / file, args.captions)
        words = sum(len(text.split()) for text in texts)
        for parser, python in pythons.items():
            seconds = time_apart(python, parser, texts)
            print(
                f"| {len(texts):,} {name} | {words / len(texts):.1f} | {parser} "
                f"| {len(texts) / seconds:,.0f} | {words / seconds:,.0f} |",
                flush=True,
            )


if __name__ == "__main__":
    if sys.argv[1:2] == ["--child"]:
        print(time_here(sys.argv[2], json.load(sys.stdin)))
    else:
        main()
