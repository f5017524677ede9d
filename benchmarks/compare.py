"""How well MARIE, Whoosh, FTS5 and a sentence embedder find the right captions, in one run.

    python benchmarks/compare.py DATA [SUITE ...] [--model FOLDER_OR_NAME] [--engines marie fts5]

DATA holds a folder for each suite, with captions.jsonl (id, text) and queries.jsonl. A query has
`find` and `ignore` (every caption is judged), `find` and `avoid` (only those are), `above` and `below`
(one must outrank the other) or `find` alone (it must reach the top ten). The embedder takes part where
sentence-transformers is installed, with the cut-off that is best for it on each suite.
"""

import argparse
import importlib.util
import json
import math
import tempfile
from collections.abc import Mapping
from pathlib import Path
from statistics import mean
from typing import Any

from engines import Embedder, Engine, Fts5, Marie, Whoosh

Query = Mapping[str, Any]
Figures = dict[str, float]
NAMES = {"marie": "MARIE", "fts5": "FTS5", "whoosh": "Whoosh", "embedder": "Embedder"}
SUITES = ("cases", "sets", "archive", "snli", "sick", "swaps", "photos")


def read(path: Path) -> list[dict[str, Any]]:
    with path.open(encoding="utf-8") as lines:
        return [json.loads(line) for line in lines]


def retrieval(right: int, returned: int, wanted: int) -> Figures:
    return {
        "precision": right / max(returned, 1),
        "recall": right / max(wanted, 1),
        "F1": 2 * right / max(returned + wanted, 1),
    }


def judge_sets(queries: list[Query], answers: list[set[str]]) -> Figures:
    """The mean over queries where every caption is judged; else the figures of all judged pairs."""
    if "ignore" in queries[0]:
        each = [
            retrieval(len(got & set(q["find"])), len(got - set(q["ignore"])), len(q["find"]))
            for q, got in zip(queries, answers, strict=True)
        ]
        return {name: mean(figures[name] for figures in each) for name in each[0]}
    tallies = [
        (len(got & set(q["find"])), len(got & set(q["avoid"])), len(set(q["find"])))
        for q, got in zip(queries, answers, strict=True)
    ]
    right, wrong, wanted = map(sum, zip(*tallies, strict=True))
    flawless = mean(found == sought and not false for found, false, sought in tallies)
    return retrieval(right, right + wrong, wanted) | {"wholly right": flawless}


def measure_sets(engine: Engine, queries: list[Query]) -> Figures:
    scored = [engine.matches(q["query"], q.get("mode", "exact")) for q in queries]
    cut_offs = [n / 100 for n in range(30, 100)] if isinstance(engine, Embedder) else [-math.inf]
    trials = (
        judge_sets(queries, [{id for id, score in hits.items() if score >= cut_off} for hits in scored])
        for cut_off in cut_offs
    )
    return max(trials, key=lambda figures: figures["F1"])


def measure_order(engine: Engine, queries: list[Query]) -> Figures:
    points = []
    for q in queries:
        scores = dict(engine.ranking(q["query"], 50))
        above, below = scores.get(q["above"], -math.inf), scores.get(q["below"], -math.inf)
        points.append(0.5 if above == below else float(above > below))
    return {"accuracy": mean(points)}


def measure_top(engine: Engine, queries: list[Query]) -> Figures:
    pages = [[id in q["find"] for id, _ in engine.ranking(q["query"], 10)] for q in queries]
    return {f"recall at {k}": mean(any(page[:k]) for page in pages) for k in (1, 10)}


def measure(engine: Engine, queries: list[Query]) -> Figures:
    if "above" in queries[0]:
        return measure_order(engine, queries)
    if "ignore" in queries[0] or "avoid" in queries[0]:
        return measure_sets(engine, queries)
    return measure_top(engine, queries)


def run(suite: Path, options: argparse.Namespace) -> dict[str, Figures]:
    texts = {caption["id"]: caption["text"] for caption in read(suite / "captions.jsonl")}
    queries: list[Query] = [*read(suite / "queries.jsonl")]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        builders = {
            "marie": lambda: Marie(folder / "marie", texts),
            "fts5": lambda: Fts5(folder / "fts5", texts.items()),
            "whoosh": lambda: Whoosh(folder / "whoosh", texts.items()),
            "embedder": lambda: Embedder(
                options.model, options.cache or folder, texts, [q["query"] for q in queries]
            ),
        }
        return {name: measure(builders[name](), queries) for name in options.engines}


def main() -> None:
    engines = ["marie", "fts5", "whoosh"]
    if importlib.util.find_spec("sentence_transformers"):
        engines.append("embedder")
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("suites", nargs="*", default=SUITES)
    parser.add_argument("--engines", nargs="+", choices=engines, default=engines)
    parser.add_argument("--model", default="sentence-transformers/all-MiniLM-L6-v2")
    parser.add_argument("--cache", type=Path, help="a folder in which to keep the embeddings")
    options = parser.parse_args()
    print("| Suite | Measure |", " | ".join(map(NAMES.get, options.engines)), "|")
    print("|---|---|" + "---:|" * len(options.engines))
    for suite in options.suites:
        results = run(options.data / suite, options)
        for name in results[options.engines[0]]:
            cells = " | ".join(f"{100 * figures[name]:.1f}" for figures in results.values())
            print(f"| {suite} | {name} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
