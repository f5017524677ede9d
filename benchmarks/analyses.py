"""The tagger and `triples()` against people's annotations.

    python benchmarks/analyses.py DATA

A scene graph's facts are its triples and its things, compared by the stems of their words' lemmas.
"""

import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from statistics import mean

from nltk.stem import PorterStemmer
from samples import percent, print_table, rows

import marie
from marie.words.wordnet.reader import wordnet


def tag_accuracy(data: Path, written: Callable[[str], str]) -> float:
    return mean(
        given == wanted
        for row in rows(data / "tags/gold.jsonl")
        for given, wanted in zip(marie.tag(list(map(written, row["words"]))), row["tags"], strict=True)
    )


def facts(triples: Iterable[Sequence[str]]) -> set[tuple[str, ...]]:
    def root(word: str) -> str:
        singular = next((base for pos, base in wordnet().irregular(word) if pos == "n"), word)
        return PorterStemmer().stem(singular)

    plain = {tuple(" ".join(map(root, part.lower().split())) for part in triple) for triple in triples}
    related = {(fact[2],) for fact in plain if len(fact) == 3 and fact[1] != "is"}
    return plain | related | {fact[:1] for fact in plain}


def graph_f1(data: Path) -> float:
    pairs = [
        (facts(marie.parse(row["text"]).triples()), facts(row["triples"]))
        for row in rows(data / "graphs/gold.jsonl")
    ]
    return mean(2 * len(given & wanted) / (len(given) + len(wanted)) for given, wanted in pairs)


def main(data: Path) -> None:
    figures = {
        "Tags right": tag_accuracy(data, str),
        "Tags right, in lower case": tag_accuracy(data, str.lower),
        "Scene graphs, F1": graph_f1(data),
    }
    print_table("Measure | Result", [(name, percent(figure)) for name, figure in figures.items()])


if __name__ == "__main__":
    main(Path(sys.argv[1]))
