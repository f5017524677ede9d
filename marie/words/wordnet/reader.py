"""WordNet 3.0, read from the table that the build compiles.

crane         each sense: part of speech, concept, sense number, tagged count, capitalised or not
<geese        the bases of an irregular form, each after its part of speech
>fire         the words that can come next in a multi-word entry
=crane-4      category, gloss, spellings, then each relation with its concepts
"""

from functools import cache
from pathlib import Path

from marie.errors import MarieError
from marie.words.concept_names import BASE_NUMBERS, split_name, word_key
from marie.words.data import WORDNET_FILE
from marie.words.entries import Sense, SensesByPart
from marie.words.tables.mapped import MappedTable
from marie.words.tables.memo import remembered


class Synset:
    """All that is known of one concept. Most of it is never asked for, so it is read on demand."""

    def __init__(self, record: str) -> None:
        fields = record.split("\t", 3)
        self.category, self.gloss, self._spellings, self._relations = fields + [""] * (4 - len(fields))

    def spellings(self) -> tuple[str, ...]:
        return tuple([word.replace("_", " ") for word in self._spellings.split()])

    def related(self, relation: str) -> tuple[str, ...]:
        if relation in self._relations:
            for listed in self._relations.split("\t"):
                if listed.startswith(relation):
                    return tuple(listed.split()[1:])
        return ()


class WordNet:
    """Words and concepts as WordNet has them. Words are given as `word_key` spells them."""

    def __init__(self, path: Path) -> None:
        try:
            self._table = MappedTable.open(path)
        except (OSError, ValueError) as error:
            raise MarieError(f"WordNet cannot be read ({error}). Install MARIE again.") from error
        self.synset = remembered(self._synset, 1 << 12)

    def has(self, word: str) -> bool:
        """Whether the word is a lemma."""
        return bool(self._sense_rows(word))

    def senses(self, word: str) -> SensesByPart:
        """The senses of a lemma, by part of speech."""
        found: dict[str, list[Sense]] = {}
        seen: list[str] = []
        for row in self._sense_rows(word):
            pos, concept, _, count, proper = row.split(" ")
            if concept not in seen:  # "take off" and "take-off" are filed together
                seen.append(concept)
                found.setdefault(pos, []).append(Sense(concept, int(count), 0, proper == "1"))
        return {pos: tuple(senses) for pos, senses in found.items()}

    def irregular(self, word: str) -> list[tuple[str, str]]:
        """The part of speech and base of each irregular form that is spelled so."""
        return [(field[0], field[1:]) for field in self._fields("<" + word)]

    def followers(self, opening: str) -> list[str]:
        """The words that continue the opening of a multi-word entry."""
        return self._fields(">" + opening)

    def related(self, concept: str, relation: str) -> tuple[str, ...]:
        """The concept's parents, wholes, antonyms or the like."""
        return self.synset(concept).related(relation)

    def spellings(self, concept: str) -> tuple[str, ...]:
        """The concept's synonyms with their capitals and hyphens."""
        return self.synset(concept).spellings()

    def gloss(self, concept: str) -> str:
        """The concept's definition in English."""
        return self.synset(concept).gloss

    def resolve(self, name: str) -> str | None:
        """The concept that any synonym's sense stands for: `chopper-3` is `helicopter-1`."""
        if self.synset(name).category:
            return name
        word, number = split_name(name)
        found = []
        for row in self._sense_rows(word_key(word)):
            pos, concept, sense, _ = row.split(" ", 3)
            if BASE_NUMBERS[pos] + int(sense) == number:
                found.append(concept)
        written = word.lower().replace("_", " ")
        for concept in found if len(found) > 1 else ():
            if written in map(str.lower, self.spellings(concept)):
                return concept
        return found[0] if found else None

    def _synset(self, concept: str) -> Synset:
        return Synset(self._record("=" + concept))

    def _sense_rows(self, word: str) -> list[str]:
        return [] if word[:1] in "<>=" else self._fields(word)

    def _fields(self, key: str) -> list[str]:
        record = self._record(key)
        return record.split("\t") if record else []

    def _record(self, key: str) -> str:
        return "" if "\t" in key else self._table.get(key)


@cache
def wordnet() -> WordNet:
    """The WordNet that came with the install."""
    return WordNet(WORDNET_FILE)
