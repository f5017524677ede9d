"""What the shipped lexicon and weights say of common words' senses, worked out by the build.

    n crane         the score of each sense out of context, and last that of none
    crane-4         the rows of the words of each facet
    crane|crane-4   those of its cues

Any other word is worked out when it is met, as all are in a checkout, with the same result.
"""

from collections.abc import Iterable
from functools import cache

from marie.meaning import Concept
from marie.parsing.senses.context import Facets, description, rows
from marie.parsing.senses.evidence import Weights, shipped_weights, word_scores
from marie.parsing.senses.examples import Examples, shipped_examples
from marie.words.data import SENSES_FILE
from marie.words.lexicon import Entry, Lexicon, shipped
from marie.words.tables.mapped import MappedTable, write_table
from marie.words.vector_table import vector_table


class Knowledge:
    """What is known of words' senses before any caption is read.

    A word that a library has not defined is described by the shipped lexicon alone, so its definitions of
    other words leave that word's senses as they were.
    """

    def __init__(
        self, lexicon: Lexicon, examples: Examples, weights: Weights, table: MappedTable | None
    ) -> None:
        self._lexicon = lexicon
        self._examples = examples
        self._weights = weights
        self._table = table

    def scores(self, entry: Entry) -> list[float]:
        """That of each sense, and last that of none."""
        is_shipped = shipped().senses(entry.lemma).get(entry.pos) == entry.senses
        if is_shipped and (record := self._record(f"{entry.pos} {entry.lemma}")):
            return [float(score) for score in record.split()]
        return word_scores(entry, shipped() if is_shipped else self._lexicon, self._examples, self._weights)

    def description(self, concept: Concept) -> Facets:
        if record := self._record(concept):
            return [[int(row) for row in facet.split()] for facet in record.split("\t")]
        return description(concept, shipped() if shipped().category(concept) else self._lexicon)

    def cues(self, lemma: str, concept: Concept) -> list[int]:
        """The last facet: the rows of the words that were seen near the lemma in this sense."""
        cues = self._examples.seen(lemma, concept).cues
        record = self._record(f"{lemma}|{concept}") if cues else ""
        return [int(row) for row in record.split()] if record else rows(cues)

    def _record(self, key: str) -> str:
        return self._table.get(key) if self._table else ""


def records(lemmas: Iterable[str]) -> dict[str, str]:
    """The table's records of those lemmas that have several senses, and of their concepts."""
    afresh, found = Knowledge(shipped(), shipped_examples(), shipped_weights(), None), dict[str, str]()
    for lemma in lemmas:
        for pos, senses in shipped().senses(lemma).items():
            if len(senses) > 1:
                found[f"{pos} {lemma}"] = " ".join(map(repr, afresh.scores(Entry(lemma, pos, (), senses))))
                for concept in [sense.concept for sense in senses]:
                    if concept not in found:
                        found[concept] = "\t".join(map(_spelled, afresh.description(concept)))
                    if cues := afresh.cues(lemma, concept):
                        found[f"{lemma}|{concept}"] = _spelled(cues)
    return found


def _spelled(rows: list[int]) -> str:
    return " ".join([str(row) for row in rows])


def compile_word_table() -> None:
    write_table(SENSES_FILE, records(vector_table().spellings()))


@cache
def word_table() -> MappedTable | None:
    return MappedTable.open(SENSES_FILE) if SENSES_FILE.exists() else None
