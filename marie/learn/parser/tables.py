"""From direct counts to the shipped tables in lexicon/counts/."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path

from marie.parsing.statistics.associations import ENOUGH, Associations, chain
from marie.parsing.statistics.counts import Counts
from marie.parsing.statistics.shipped import Model
from marie.words.lexicon import Lexicon

_CREDIT = """\
# Rebuilt by `python -m marie.learn DATA`; do not edit.
# Learned from Universal Dependencies English EWT (Silveira et al.), FACTUAL (Li et al. 2023), and the
# captions that NOTICE credits, in part as spaCy parses them. Under CC BY-SA 4.0, as the treebank is.

"""


def tabulate(counts: Counts, lexicon: Lexicon, weights: dict[str, float]) -> Model:
    """Count each sense and pair for its superconcepts too, and keep the pairs that have enough."""
    concepts: Counter[str] = Counter()
    for (_, concept), n in counts.senses.items():
        for kind in chain(lexicon, concept):
            concepts[kind] += n
    kept = {concept: float(n) for concept, n in concepts.items() if n >= ENOUGH}
    lineage = Associations(lexicon, kept, {}, Counts()).lineage
    rows: dict[str, Counter[str]] = defaultdict(Counter)
    for (label, anchor, filler), n in counts.pairs.items():
        for general in lineage(anchor).concepts:
            row = rows[f"{label} {general}"]
            for kind in lineage(filler).concepts:
                row[kind] += n
    pairs = {
        key: " ".join(f"{c} {n}" for c, n in sorted(row.items()) if n >= ENOUGH) for key, row in rows.items()
    }
    return Model(weights, dict(counts.rules), kept, {key: row for key, row in pairs.items() if row})


def write(model: Model, folder: Path) -> None:
    write_table(
        folder / "weights.tsv", "The fitted weight of each factor and feature of the ranking.", model.weights
    )
    write_table(folder / "rules.tsv", "How often each grammar rule was used.", model.rules)
    write_table(folder / "concepts.tsv", "How often each concept, or a kind of it, was seen.", model.concepts)
    write_table(
        folder / "pairs.tsv", "Role:relation and anchor, then each filler with its count.", model.pairs
    )


def write_table(path: Path, title: str, table: Mapping[str, float | str]) -> None:
    lines = (
        f"{key}\t{value if isinstance(value, str) else f'{value:g}'}" for key, value in sorted(table.items())
    )
    write_lines(path, title, lines)


def write_lines(path: Path, title: str, lines: Iterable[str]) -> None:
    body = "".join(f"{line}\n" for line in lines)
    path.write_text(f"# {title}\n{_CREDIT}{body}", encoding="utf-8", newline="\n")
