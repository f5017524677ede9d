"""The shipped statistics, as read from lexicon/counts/."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Protocol

from marie.words.data import data_path


class Numbers(Protocol):
    """Numbers by name: a dictionary, or a mapped table."""

    def get(self, name: str, default: float, /) -> float: ...


@dataclass
class Model:
    """Counts, and the fitted weights of the factors that rank a reading."""

    weights: dict[str, float] = field(default_factory=dict)
    rules: dict[str, float] = field(default_factory=dict)
    concepts: dict[str, float] = field(default_factory=dict)  # each with the counts of its kinds
    pairs: Mapping[str, str] = field(default_factory=dict)  # a row is read when it is first needed

    def adjusted(self, changes: Mapping[str, float]) -> "Model":
        """A copy with something added to some weights."""
        changed = {name: self.weights.get(name, 0.0) + change for name, change in changes.items()}
        return replace(self, weights=self.weights | changed)


class SortedLines(Mapping[str, str]):
    """Lines of "key<tab>value" in the order of their keys, searched where they lie."""

    def __init__(self, text: str) -> None:
        self._lines = text.split("\n")[:-1]

    def __getitem__(self, key: str) -> str:
        opening = f"{key}\t"
        place = bisect_left(self._lines, opening)
        if place == len(self._lines) or not self._lines[place].startswith(opening):
            raise KeyError(key)
        return self._lines[place][len(opening) :]

    def __iter__(self) -> Iterator[str]:
        return (line.partition("\t")[0] for line in self._lines)

    def __len__(self) -> int:
        return len(self._lines)


def _body(name: str) -> str:
    return data_path(name).read_text(encoding="utf-8").partition("\n\n")[2]


def numbers(name: str) -> dict[str, float]:
    """A table of lexicon/ with a number on each line."""
    cells = _body(name).replace("\n", "\t").split("\t")
    return dict(zip(cells[:-1:2], map(float, cells[1::2]), strict=True))


def pair_counts(name: str) -> dict[str, float]:
    """A table of lexicon/ with a row of fillers on each line, by "label anchor filler"."""
    rows = (line.split() for line in _body(name).splitlines())
    return {
        f"{label} {anchor} {filler}": float(count)
        for label, anchor, *cells in rows
        for filler, count in zip(cells[::2], cells[1::2], strict=True)
    }


@cache
def shipped_model() -> Model:
    weights, rules, concepts = (numbers(f"counts/{name}.tsv") for name in ("weights", "rules", "concepts"))
    return Model(weights, rules, concepts, SortedLines(_body("counts/pairs.tsv")))
