"""Fuzzes the query reader and all that follows it, on the sample captions.

    python benchmarks/fuzz_queries.py [SECONDS] [SEED]

Any string must be answered or refused with a MarieError. An answer must explain each of its hits, and say
why if it has none.
"""

import json
import random
import sys
import tempfile
import time
import traceback
from collections import Counter
from pathlib import Path

import marie

SAMPLES = Path(__file__).parent.parent / "captions" / "captions.jsonl"
SYNTAX = """or, and, not, no, without, is, is not, isn't, there is no, but not, except, nobody, something,
someone, each other, two, 3, 0, a pair of, one of, his, its, 's, of, in, on, with, wearing, has, outdoors,
colored, trying to, before, after, between, from, to, 1943, the 1940s, May 27, 12 ft, 40x80, no. 4, F-18,
bu# 147781, show me, photos of, ", -, -", (, ), ?, ., ;, &amp;, <b>, %, *, \\, {0}"""
ODD = "\x00\x1b\n\t\u0301\u200b\u202e\ud800\u0130\u00df\ufb01\u00bd\u00b2\u4e2d\U0001f415\u201c\u2019"


def make_query(rng, texts):
    syntax = [piece.strip() for piece in SYNTAX.split(",")] + [","]
    words = rng.choice(texts).split()
    start = rng.randrange(len(words))
    words = words[start : start + rng.choice((1, 2, 3, 5, 8, 30))]
    for _ in range(rng.choice((0, 1, 1, 2, 4, 12))):
        piece = rng.choice((rng.choice(syntax), rng.choice(syntax), rng.choice(rng.choice(texts).split())))
        words.insert(rng.randint(0, len(words)), piece)
    query = " ".join(words * rng.choice((1,) * 12 + (2, 5, 20)))
    for _ in range(rng.choice((0, 0, 0, 1, 3))):
        at = rng.randint(0, len(query))
        query = query[:at] + rng.choice(("", rng.choice(ODD), rng.choice(syntax))) + query[at + 1 :]
    return query


def check(library, query, mode):
    results = library.search(query, mode, limit=3)
    assert results.total or results.notes, "nothing found and nothing said"
    assert sum(hit.exact for hit in results) == min(3, results.total), "the total is wrong"
    for hit in results:
        assert all(0 <= start <= end <= len(hit.text) for start, end in hit.spans), "a span is astray"
        assert hit.why or not hit.exact, "a match has no reason"
    for reading in results.readings:
        assert library.search(query, mode, 0, reading=reading.key).total == reading.total, "a reading moved"


def main(seconds=180, seed=0):
    rng, outcomes, slowest = random.Random(seed), Counter(), (0.0, "")
    texts = [json.loads(line)["text"] for line in SAMPLES.read_text(encoding="utf-8").splitlines()]
    with tempfile.TemporaryDirectory() as folder, marie.Library(folder) as library:
        library.add(marie.Caption(str(number), text) for number, text in enumerate(texts))
        while (started := time.process_time()) < seconds:
            query, mode = make_query(rng, texts), rng.choice(("exact", "exact", "best", "np"))
            try:
                check(library, query, mode)
                outcomes["answered"] += 1
            except marie.MarieError:
                outcomes["refused"] += 1
            except Exception:
                outcomes["faults"] += 1
                print(mode, ascii(query), traceback.format_exc(-1), sep="\n", flush=True)
            slowest = max(slowest, (time.process_time() - started, query))
    print(dict(outcomes), f"slowest: {slowest[0]:.2f} s for {slowest[1]!a}")
    return bool(outcomes["faults"])


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
