"""What labelled captions tell of each sense: how often it was meant, and which words stood near it."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from marie.meaning import Concept
from marie.words.data import data_path
from marie.words.tables.mapped import MappedTable, packed
from marie.words.tables.prepared import prepared

EXAMPLES_FILE = "counts/senses.tsv"


class Seen(NamedTuple):
    """What is known of one sense of one lemma."""

    uses: float = 0.0  # in real captions
    illustrated: bool = False  # it has captions that were written for it
    cues: tuple[str, ...] = ()  # the most telling words of both


class Examples:
    """Rows of `lemma, concept, uses, illustrated, cues`, each read when it is first asked for."""

    def __init__(self, rows: Mapping[str, str] | MappedTable) -> None:
        self._rows = rows

    @classmethod
    def of(cls, senses: Mapping[tuple[str, Concept], Seen]) -> "Examples":
        return cls(
            {
                f"{lemma}|{concept}": f"{seen.uses:.2g}\t{seen.illustrated:d}\t{','.join(seen.cues)}"
                for (lemma, concept), seen in sorted(senses.items())
            }
        )

    def seen(self, lemma: str, concept: Concept) -> Seen:
        row = self._rows.get(f"{lemma}|{concept}")
        if not row:
            return _UNSEEN
        uses, illustrated, cues = row.split("\t")
        return Seen(float(uses), illustrated == "1", tuple(cues.split(",")) if cues else ())

    def __str__(self) -> str:
        return "".join(f"{sense}|{self._rows.get(sense)}\n".replace("|", "\t") for sense in self._rows)


_UNSEEN = Seen()


@cache
def shipped_examples() -> Examples:
    return Examples(MappedTable(prepared("examples", _packed, f"lexicon/{EXAMPLES_FILE}")))


def _packed() -> bytes:
    lines = data_path(EXAMPLES_FILE).read_text(encoding="utf-8").split("\n")
    rows = (line.split("\t", 2) for line in lines if "\t" in line)
    return packed({f"{lemma}|{concept}": row for lemma, concept, row in rows})
