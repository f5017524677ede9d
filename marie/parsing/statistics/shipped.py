"""The shipped statistics, as read from lexicon/counts/. Loading is quick, for searches."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache

from marie.words.data import data_path


@dataclass
class Model:
    """Counts, and the fitted weights of the factors that rank a reading."""

    weights: dict[str, float] = field(default_factory=dict)
    rules: dict[str, float] = field(default_factory=dict)
    concepts: dict[str, float] = field(default_factory=dict)  # each with the counts of its kinds
    pairs: Mapping[str, str] = field(default_factory=dict)  # a row is read when it is first needed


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


@cache
def shipped_model() -> Model:
    weights, rules, concepts = (numbers(f"counts/{name}.tsv") for name in ("weights", "rules", "concepts"))
    return Model(weights, rules, concepts, SortedLines(_body("counts/pairs.tsv")))
