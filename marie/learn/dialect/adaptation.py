"""Counts from a library's own captions, with no one to judge the readings (MARIE-2, sections 5 and 6)."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from marie.meaning import Concept, Senses
from marie.parsing.analysis import Analysis
from marie.parsing.senses.model import SenseModel
from marie.parsing.statistics.counts import Counts
from marie.store.lessons import CountRow
from marie.words.lexicon import Entry

# A word or pair must be met this often to be counted, which keeps the counts quick to load. It counts for no
# more, however often it is met, so that a guess repeated a thousand times does not become a certainty.
WORTH = 3

_ROUNDS = 20
_LEAST = 0.01  # the prior of a sense that only context brought up


def adapted(readings: Iterable[Analysis], model: SenseModel) -> Iterator[CountRow]:
    """The rules and pairs of the readings, and how the collection shares each word among its senses."""
    counts = Counts()
    uses: dict[Entry, Counter[Senses]] = defaultdict(Counter)
    for reading in (reading for reading in readings if not reading.fitted):
        counts.update(reading.counts())
        for word in (edge.head for edge in reading.edges() if edge.left is None):
            if entry := word.choice.entry:
                uses[replace(entry, tags=())][word.senses] += 1
    pairs = Counter({pair: WORTH for pair, n in counts.pairs.items() if n >= WORTH})
    yield from Counts(rules=counts.rules, pairs=pairs).rows()
    for entry, seen in uses.items():
        if seen.total() >= WORTH:
            for concept, share in shares(model.without_clues(entry), seen).items():
                if share >= _LEAST:
                    yield "senses", f"{entry.lemma}\t{concept}", round(WORTH * share, 2)


def shares(prior: dict[Concept, float], seen: Counter[Senses]) -> dict[Concept, float]:
    """A collection's own prior for a word, by expectation-maximisation (Saerens et al. 2002).

    A use votes by how far its caption moved it from the shipped prior, so one that gives no clue has no say.
    The shipped prior counts as one more use.
    """
    odds = [({concept: p / prior.get(concept, _LEAST) for concept, p in use}, n) for use, n in seen.items()]
    found = {concept: prior.get(concept, _LEAST) for use in seen for concept, _ in use}
    for _ in range(_ROUNDS):
        votes = {concept: prior.get(concept, 0.0) for concept in found}
        for use, n in odds:
            total = sum(odd * found[concept] for concept, odd in use.items())
            for concept, odd in use.items():
                votes[concept] += n * odd * found[concept] / total
        found = {concept: vote / sum(votes.values()) for concept, vote in votes.items()}
    return found
