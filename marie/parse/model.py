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


def _table(name: str) -> list[list[str]]:
    lines = data_path(f"counts/{name}.tsv").read_text(encoding="utf-8").splitlines()
    return [line.rsplit("\t", 1) for line in lines if not line.startswith("# ")]


@cache
def shipped_model() -> Model:
    weights, rules, concepts = (
        {key: float(value) for key, value in _table(name)} for name in ("weights", "rules", "concepts")
    )
    return Model(weights, rules, concepts, {key: row for key, row in _table("pairs")})
