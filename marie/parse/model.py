"""The shipped statistics, as read from lexicon/counts/."""

from dataclasses import dataclass, field
from functools import cache

from marie.words.data import data_path


@dataclass
class Model:
    """Counts, and the fitted weights of the factors that rank a reading."""

    weights: dict[str, float] = field(default_factory=dict)
    rules: dict[str, float] = field(default_factory=dict)
    concepts: dict[str, float] = field(default_factory=dict)  # each with the counts of its kinds
    pairs: dict[str, str] = field(default_factory=dict)  # a row is read when it is first needed


def _cells(name: str) -> tuple[list[str], list[str]]:
    """A table's keys and values. It is split at one stroke, as a search must start at once."""
    text = data_path(f"counts/{name}.tsv").read_text(encoding="utf-8")
    cells = text.partition("\n\n")[2].replace("\n", "\t").split("\t")
    return cells[:-1:2], cells[1::2]


def _numbers(name: str) -> dict[str, float]:
    keys, values = _cells(name)
    return dict(zip(keys, map(float, values), strict=True))


@cache
def shipped_model() -> Model:
    pairs = dict(zip(*_cells("pairs"), strict=True))
    return Model(_numbers("weights"), _numbers("rules"), _numbers("concepts"), pairs)
