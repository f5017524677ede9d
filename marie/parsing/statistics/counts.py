"""What accepted parses leave behind: counts on word senses, on rules and on pairs of head senses."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from marie.meaning import Concept

Pair = tuple[str, Concept, Concept]  # a case's label, such as "in:wears"; the anchor; the filler


@dataclass
class Counts:
    """Direct counts. Those of superconcepts are worked out where they are used."""

    senses: Counter[tuple[str, Concept]] = field(default_factory=Counter)
    rules: Counter[str] = field(default_factory=Counter)
    pairs: Counter[Pair] = field(default_factory=Counter)
    corrections: Counter[Pair] = field(
        default_factory=Counter
    )  # pairs that a user put in, less those taken out

    def update(self, other: "Counts") -> None:
        self.senses.update(other.senses)
        self.rules.update(other.rules)
        self.pairs.update(other.pairs)
        self.corrections.update(other.corrections)

    def rows(self) -> Iterator[tuple[str, str, float]]:
        """The counts as flat (table, key, count) rows, for storage."""
        yield from (("senses", "\t".join(key), n) for key, n in self.senses.items())
        yield from (("rules", key, n) for key, n in self.rules.items())
        yield from (("pairs", "\t".join(key), n) for key, n in self.pairs.items())
        yield from (("corrections", "\t".join(key), n) for key, n in self.corrections.items())

    @classmethod
    def from_rows(cls, rows: Iterable[tuple[str, str, float]]) -> "Counts":
        counts = cls()
        for table, key, n in rows:
            getattr(counts, table)[key if table == "rules" else tuple(key.split("\t"))] += n
        return counts
