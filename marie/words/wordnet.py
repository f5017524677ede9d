"""WordNet 3.0, read from the table that the build compiles.

crane         each sense: part of speech, concept, sense number, tagged count, capitalised or not
<geese        the bases of an irregular form, each after its part of speech
>fire         the words that can come next in a multi-word entry
=crane-4      category, gloss, spellings, then each relation with its concepts
"""

from collections.abc import Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from marie.errors import MarieError
from marie.words.names import BASE_NUMBERS, split_name, word_key
from marie.words.table import Table


class Sense(NamedTuple):
    """One meaning of a lemma."""

    concept: str
    count: int  # type: ignore[assignment]  # how often WordNet's taggers met the lemma in this sense
    preferred: int  # 0, or its rank from 1 among the senses that definitions prefer
    proper: bool  # the lemma is capitalised in this sense


class Synset(NamedTuple):
    """All that is known of one concept."""

    category: str = ""
    gloss: str = ""
    spellings: tuple[str, ...] = ()
    related: Mapping[str, tuple[str, ...]] = {}


class WordNet:
    """Words and concepts as WordNet has them. Words are given as `word_key` spells them."""

    def __init__(self, path: Path) -> None:
        try:
            self._get = Table(path).get
        except (OSError, ValueError) as error:
            raise MarieError(f"WordNet cannot be read ({error}). Install MARIE again.") from error
        self.synset = lru_cache(maxsize=1 << 15)(self._synset)

    def senses(self, word: str) -> dict[str, list[Sense]]:
        """The senses of a lemma, by part of speech."""
        found: dict[str, list[Sense]] = {}
        seen = set()
        for pos, concept, _, count, proper in self._sense_rows(word):
            if concept not in seen:  # "take off" and "take-off" are filed together
                seen.add(concept)
                found.setdefault(pos, []).append(Sense(concept, int(count), 0, proper == "1"))
        return found

    def irregular(self, word: str) -> list[tuple[str, str]]:
        """The part of speech and base of each irregular form that is spelled so."""
        return [(field[0], field[1:]) for field in self._fields(f"<{word}")]

    def followers(self, opening: str) -> list[str]:
        """The words that continue the opening of a multi-word entry."""
        return self._fields(f">{opening}")

    def related(self, concept: str, relation: str) -> tuple[str, ...]:
        """The concept's parents, wholes, antonyms or the like."""
        return self.synset(concept).related.get(relation, ())

    def spellings(self, concept: str) -> tuple[str, ...]:
        """The concept's synonyms with their capitals and hyphens."""
        return self.synset(concept).spellings

    def resolve(self, name: str) -> str | None:
        """The concept that any synonym's sense stands for: `chopper-3` is `helicopter-1`."""
        if self._get(f"={name}"):
            return name
        word, number = split_name(name)
        found = [
            concept
            for pos, concept, sense, _, _ in self._sense_rows(word_key(word))
            if BASE_NUMBERS[pos] + int(sense) == number
        ]
        written = word.lower().replace("_", " ")
        return min(found, key=lambda c: written not in map(str.lower, self.spellings(c)), default=None)

    def _synset(self, concept: str) -> Synset:
        fields = self._fields(f"={concept}")
        if not fields:
            return Synset()
        category, gloss, spellings, *lists = fields
        related = {items[0]: tuple(items[1:]) for items in map(str.split, lists)}
        return Synset(category, gloss, tuple(word.replace("_", " ") for word in spellings.split()), related)

    def _sense_rows(self, word: str) -> list[list[str]]:
        return [] if word.startswith(("<", ">", "=")) else [row.split() for row in self._fields(word)]

    def _fields(self, key: str) -> list[str]:
        value = "" if "\t" in key else self._get(key)
        return value.split("\t") if value else []


@cache
def wordnet() -> WordNet:
    """The WordNet that came with the install."""
    return WordNet(Path(__file__).with_name("wordnet.db"))
