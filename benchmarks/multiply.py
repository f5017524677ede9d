"""Write a large file of distinct captions by recombining the sentences and clauses of smaller ones.

    python benchmarks/multiply.py million.jsonl everyday.jsonl.gz --captions 1000000

Two sentences that share a joint, such as "on a" or "is holding", swap what follows it:

    A boy in a red coat jumps | on a | trampoline.
    Two dogs sleep            | on a | wooden porch.      ->  A boy in a red coat jumps on a wooden porch.

So the result has the grammar, words and lengths of the data, but things meet in it that never met there.
Each new record keeps the other fields of the one that it starts from. The same seed gives the same file.
"""

import argparse
import json
import random
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from samples import rows

_SENTENCE_END = re.compile(r"(?<=[a-z]{3}[.!?])\s+(?=[A-Z])")
_LINKS = "is|are|and|while|as|in|on|at|with|near|by|from|of|into|over|under|behind|through|down|during|for"
_JOINT = re.compile(rf" (?=((?:{_LINKS}) (?:an?|the|his|her|their|\w+ing)|while|near|behind) )")
_PATIENCE = 1_000  # captions in a row that have been made before


def recombined(records: Iterable[dict[str, Any]], seed: int = 0) -> Iterator[dict[str, Any]]:
    """Records with distinct texts, for as long as new ones can be made."""
    endings: defaultdict[str, list[str]] = defaultdict(list)
    starts = []
    for record in records:
        column = "text" if "text" in record else "caption"
        sentences = []
        for sentence in _SENTENCE_END.split(record[column]):
            joints = [(joint.start(), endings[joint[1]]) for joint in _JOINT.finditer(sentence)]
            for at, others in joints:
                others.append(sentence[at:])
            sentences.append((sentence, joints))
        if any(joints for _, joints in sentences):
            starts.append(({name: record[name] for name in record.keys() - {"id", column}}, sentences))
    choose, made, failures = random.Random(seed).choice, set[int](), 0
    while starts and failures < _PATIENCE:
        fields, sentences = choose(starts)
        parts = []
        for sentence, joints in sentences:
            at, others = choose(joints) if joints else (len(sentence), [""])
            parts.append(sentence[:at] + choose(others))
        text = " ".join(parts)
        if (key := hash(text.lower())) in made:
            failures += 1
        else:
            made.add(key)
            failures = 0
            yield {"id": f"m{len(made)}", "text": text, **dict(sorted(fields.items()))}


def write(target: Path, sources: Iterable[Path], count: int, seed: int = 0) -> None:
    """Write so many records as JSON Lines."""
    written = 0
    with target.open("w", encoding="utf-8") as file:
        for record in islice(recombined((row for path in sources for row in rows(path)), seed), count):
            file.write(json.dumps(record) + "\n")
            written += 1
    if written < count:
        raise SystemExit(f"These captions give only {written:,} distinct ones. Name more of them.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("target", type=Path)
    parser.add_argument("sources", type=Path, nargs="+")
    parser.add_argument("--captions", type=int, default=1_000_000)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    write(options.target, options.sources, options.captions, options.seed)


if __name__ == "__main__":
    main()
