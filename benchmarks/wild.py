"""MARIE beside keywords, embeddings and their calibrated hybrid, on real collections with real queries.

    python benchmarks/wild.py DATA [--model FOLDER_OR_NAME] [--crowd]

DATA/wild holds a folder for each collection, in which every caption is judged for every query. Whatever is
fitted, in MARIE or in a peer, is fitted without the collection that it is scored on. The peers that embed
take part where sentence-transformers and scikit-learn are installed. With --crowd, MARIE alone is scored,
with each sample among the rest of its collection.
"""

import argparse
import gzip
import importlib.util
import json
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np
from compare import read
from engines import Embedder, Fts5, Marie
from samples import percent, print_table

from marie.query.likely.model import shipped_model

RANKED = 100
SMALLEST_CROWD = 1_500


class Collection(NamedTuple):
    name: str
    texts: dict[str, str]
    queries: list[dict[str, Any]]


class Answer(NamedTuple):
    """One engine's answer to one query, without the debatable captions."""

    collection: str
    wanted: set[str]
    found: set[str]
    ranking: list[str]


def answer(collection: Collection, query: dict[str, Any], found: Any, ranking: Any) -> Answer:
    judged = collection.texts.keys() - set(query["ignore"])
    ranked = [id for id in list(ranking)[:RANKED] if id in judged]
    return Answer(collection.name, set(query["find"]), set(found) & judged, ranked)


def figures(answers: list[Answer]) -> dict[str, float]:
    answerable = [each for each in answers if each.wanted]
    is_ranked = any(each.ranking for each in answers)
    right = sum(len(each.found & each.wanted) for each in answers)
    return {
        "F1": mean(2 * len(a.found & a.wanted) / (len(a.found) + len(a.wanted)) for a in answerable),
        "Precision": right / max(1, sum(len(each.found) for each in answers)),
        "Recall": right / sum(len(each.wanted) for each in answers),
        **({"Average precision": mean(map(average_precision, answerable))} if is_ranked else {}),
        "Empty when absent": mean(not each.found for each in answers if not each.wanted),
    }


def average_precision(answer: Answer) -> float:
    ranks = [rank for rank, id in enumerate(answer.ranking, 1) if id in answer.wanted]
    return sum(found / rank for found, rank in enumerate(ranks, 1)) / len(answer.wanted)


def by_marie(
    collection: Collection, crowd: dict[str, str], folder: Path, calibration: list[tuple[float, bool]]
) -> Iterator[tuple[Answer, Answer]]:
    """The likely set and the exact set of each query."""
    library = Marie(folder / collection.name, collection.texts | crowd).library
    unseen = shipped_model().unseen(collection.name)
    with library, patch("marie.query.likely.matches.shipped_model", lambda: unseen):
        for query in collection.queries:
            likely = library.search(query["query"], "likely", None)
            ranked = [] if crowd else library.search(query["query"], limit=RANKED)
            calibration += [
                (h.probability, h.id in query["find"]) for h in ranked if h.id not in query["ignore"]
            ]
            ids = [hit.id for hit in ranked]
            yield (
                answer(collection, query, (hit.id for hit in likely), ids),
                answer(collection, query, (hit.id for hit in likely if hit.exact), ids),
            )


def by_keywords(collection: Collection, engine: Fts5) -> Iterator[Answer]:
    for query in collection.queries:
        ranking = (id for id, _ in engine.ranking(query["query"], RANKED))
        yield answer(collection, query, engine.matches(query["query"]), ranking)


def peer_features(collection: Collection, keywords: Fts5, embedder: Embedder) -> np.ndarray:
    """For each query and caption: the cosine, BM25, each beside the query's best, and having every word."""
    rows = []
    for query in (each["query"] for each in collection.queries):
        scores, every = dict(keywords.ranking(query, -1)), keywords.matches(query)
        cosines = embedder.captions @ embedder.queries[query]
        bm25 = np.array([scores.get(id, 0.0) for id in collection.texts])
        has_all = [id in every for id in collection.texts]
        rows.append([cosines, cosines - cosines.max(), np.log1p(bm25), bm25 / (bm25.max() or 1), has_all])
    return np.array(rows).transpose(0, 2, 1)


def by_regression(collections: list[Collection], features: list[np.ndarray]) -> Iterator[Answer]:
    """A logistic regression, with the cut-off that gives the other collections their best F1."""
    from sklearn.linear_model import LogisticRegression

    def answers(model: Any, number: int, cutoff: float) -> Iterator[Answer]:
        collection, ids = collections[number], np.array(list(collections[number].texts))
        for query, rows in zip(collection.queries, features[number], strict=True):
            odds = rows @ model.coef_[0] + model.intercept_[0]
            yield answer(collection, query, ids[odds >= cutoff], ids[np.argsort(-odds)[:RANKED]])

    for held_out in range(len(collections)):
        others = [number for number in range(len(collections)) if number != held_out]
        labelled = [
            (row, id in query["find"])
            for number in others
            for query, rows in zip(collections[number].queries, features[number], strict=True)
            for id, row in zip(collections[number].texts, rows, strict=True)
            if id not in query["ignore"]
        ]
        model = LogisticRegression(C=100, max_iter=500).fit(*map(np.array, zip(*labelled, strict=True)))
        trials = {
            cutoff: figures([each for number in others for each in answers(model, number, cutoff)])["F1"]
            for cutoff in np.arange(-3, 1, 0.25)
        }
        yield from answers(model, held_out, max(trials, key=trials.__getitem__))


def by_peers(collections: list[Collection], folder: Path, model: str) -> dict[str, list[Answer]]:
    keywords = [Fts5(folder / f"fts5-{each.name}", each.texts.items()) for each in collections]
    found = {"Keywords": [a for pair in zip(collections, keywords, strict=True) for a in by_keywords(*pair)]}
    if importlib.util.find_spec("sentence_transformers") and importlib.util.find_spec("sklearn"):
        features = [
            peer_features(
                each, engine, Embedder(model, folder, each.texts, [q["query"] for q in each.queries])
            )
            for each, engine in zip(collections, keywords, strict=True)
        ]
        found["Embeddings"] = list(by_regression(collections, [each[..., :1] for each in features]))
        found["Both, calibrated"] = list(by_regression(collections, features))
    return found


def print_figures(title: str, rows: dict[str, dict[str, float]]) -> None:
    heading = " | ".join([title, *next(iter(rows.values()))])
    print_table(heading, ([name, *map(percent, row.values())] for name, row in rows.items()))


def print_calibration(hits: list[tuple[float, bool]]) -> None:
    def line(fifth: int) -> list[str]:
        given, right = zip(*(hit for hit in hits if min(int(5 * hit[0]), 4) == fifth), strict=True)
        band = f"{fifth / 5} to {(fifth + 1) / 5}"
        return [band, f"{len(given):,}", f"{mean(given):.2f}", f"{mean(right):.2f}"]

    print_table("Probability | Hits | Mean given | Share right", map(line, range(5)))


def crowd_of(folder: Path) -> dict[str, str]:
    rest = folder / "rest.jsonl.gz"
    lines = gzip.decompress(rest.read_bytes()).splitlines() if rest.exists() else []
    return {record["id"]: record["text"] for record in map(json.loads, lines)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--model", default="sentence-transformers/all-MiniLM-L6-v2")
    parser.add_argument("--crowd", action="store_true")
    parser.add_argument("--no-peers", action="store_true")
    options = parser.parse_args()
    collections, pairs, calibration = [], [], []
    with tempfile.TemporaryDirectory() as scratch:
        for folder in sorted((options.data / "wild").iterdir()):
            crowd = crowd_of(folder) if options.crowd else {}
            if not options.crowd or len(crowd) >= SMALLEST_CROWD:
                texts = {caption["id"]: caption["text"] for caption in read(folder / "captions.jsonl")}
                collections.append(Collection(folder.name, texts, read(folder / "queries.jsonl")))
                pairs += by_marie(collections[-1], crowd, Path(scratch), calibration)
        engines = dict(
            zip(("MARIE, likely", "MARIE, exact"), map(list, zip(*pairs, strict=True)), strict=True)
        )
        for name, answers in engines.items():
            parts = {each.name: [a for a in answers if a.collection == each.name] for each in collections}
            print_figures(
                name + ", in a crowd" * options.crowd,
                {collection: figures(part) for collection, part in parts.items()},
            )
        if not (options.crowd or options.no_peers):
            engines |= by_peers(collections, Path(scratch), options.model)
    print_figures("Engine", {name: figures(answers) for name, answers in engines.items()})
    if calibration:
        print_calibration(calibration)


if __name__ == "__main__":
    main()
