"""Counts from a library's own captions, with no one to judge the readings (MARIE-2, sections 5 and 6)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from marie.index.lessons import CountRow
from marie.parse.analysis import Analysis
from marie.parse.counts import Counts

MOST_USES = 1.0  # all the guesses at a word are worth so many accepted readings of it


def adapted(readings: Iterable[Analysis]) -> Iterator[CountRow]:
    """A word's use is shared among its plausible senses, so that a guess does not harden into a fact."""
    counts = Counts()
    uses: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for reading in readings:
        if reading.fitted:
            continue
        found = Counts.of(reading)
        counts.rules.update(found.rules)
        counts.pairs.update(found.pairs)
        for edge in reading.edges():
            if edge.left is None and edge.head.choice.entry:
                for concept, likelihood in edge.head.senses:
                    uses[edge.head.choice.lemma][concept] += likelihood
    yield from counts.rows()
    for lemma, senses in uses.items():
        scale = min(1, MOST_USES / sum(senses.values()))
        yield from (("senses", f"{lemma}\t{concept}", n * scale) for concept, n in senses.items())
