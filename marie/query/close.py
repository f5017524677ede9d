"""The close matches: captions that hold part of a query's meaning, those that hold most first."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from pyroaring import AbstractBitMap, BitMap

from marie.index.keys import keys_of
from marie.index.snapshot import Snapshot
from marie.meaning import Meaning
from marie.query.readings import Interpretation
from marie.query.results import Span
from marie.query.tally import by_sum
from marie.query.wants import modifier_wants
from marie.words.lexicon import Lexicon


@dataclass
class Close:
    """One close match."""

    row: int
    score: float
    spans: list[Span]
    why: list[str]
    lacks: list[str]


class CloseMatcher:
    """Ranks captions by how much of a meaning they hold."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._keys = keys_of(lexicon)

    def matches(
        self, snapshot: Snapshot, reading: Interpretation | Meaning, within: AbstractBitMap
    ) -> Iterator[Close]:
        """The rows that hold any of the reading, best first."""
        meaning = reading if isinstance(reading, Meaning) else reading.meaning
        words = []
        for node in meaning.nodes:
            if not node.negated:
                rows = BitMap().union(BitMap(), *map(snapshot.postings, modifier_wants(node, self._keys)))
                words.append((node.word, rows, round(8 * math.log(1 + snapshot.size / (1 + len(rows))))))
        whole = sum(weight for _, _, weight in words) + 1
        for group, total in by_sum((each[1:] for each in words), within):
            for row in group if total else ():
                yield Close(row, total / whole, [], [], [f"no {word}" for word, rows, _ in words if row not in rows])

    def like(self, snapshot: Snapshot, row: int) -> Iterator[Close]:
        """The other rows, those most like this one first."""
        return self.matches(snapshot, snapshot.meanings([row])[0], snapshot.everything() - BitMap([row]))
