"""Counts from a library's own captions, with no one to judge the readings (MARIE-2, sections 5 and 6)."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from marie.parsing.analysis import Analysis
from marie.parsing.statistics.counts import Counts
from marie.store.lessons import CountRow

# A word or pair must be met this often to be counted, which keeps the counts quick to load. It counts for no
# more, however often it is met, so that a guess repeated a thousand times does not become a certainty.
WORTH = 3


def adapted(readings: Iterable[Analysis]) -> Iterator[CountRow]:
    """Each use of a word is shared among its plausible senses, by their likelihood in that caption."""
    counts = Counts()
    uses: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for reading in (reading for reading in readings if not reading.fitted):
        counts.update(reading.counts())
        for word in (edge.head for edge in reading.edges() if edge.left is None and edge.head.choice.entry):
            for concept, likelihood in word.senses:
                uses[word.choice.lemma][concept] += likelihood
    pairs = Counter({pair: WORTH for pair, n in counts.pairs.items() if n >= WORTH})
    yield from Counts(rules=counts.rules, pairs=pairs).rows()
    for lemma, senses in uses.items():
        if round(total := sum(senses.values())) >= WORTH:
            yield from (("senses", f"{lemma}\t{concept}", WORTH * n / total) for concept, n in senses.items())
