"""The world's places and personal names, read from the table that the build compiles.

    kochi            the places that bear a name, most prominent first: kochi_kerala-0 633553, ...
    >san             the opening of a longer name
    =kerala_india-0  spelling, kind, rank, wholes, and the place that an adjective pertains to
    +                all the demonyms that WordNet lacks, as emirati=CONCEPTS, and as >saint=FOLLOWERS
    ~syria-1         the adjectives that pertain to a place
    @josefa          whether a name is a man's, a woman's, a family's, or several of these

The names of towns are no words of the lexicon, so Reading and Nice never compete with reading and nice:
the recogniser of names asks for them where the text calls for a place. Their concepts do join WordNet's.
"""

from functools import cache
from pathlib import Path
from typing import Final

from marie.errors import MarieError
from marie.meaning import Concept, Senses
from marie.words.concept_names import part_of_speech, word_key
from marie.words.data import GAZETTEER_FILE
from marie.words.entries import Sense, SensesByPart
from marie.words.tables.mapped import MappedTable
from marie.words.tables.memo import remembered
from marie.words.wordnet.reader import WordNet, wordnet

TOWN: Final = "town"
DIVISION: Final = "division"  # a country or region all of whose towns are known to lie in it
MAN: Final = "m"
WOMAN: Final = "w"
FAMILY: Final = "f"

_SHORTENED: Final = {"saint": "st", "sainte": "ste", "mount": "mt", "fort": "ft", "harbour": "harbor"}


def place_key(name: str) -> str:
    """One spelling for Saint John's, St. Johns and st john 's."""
    key = word_key(name)
    if key.isalpha():
        return _SHORTENED.get(key, key)
    words = key.replace(" '", "").replace("'", "").replace(".", "").split()
    return " ".join([_SHORTENED.get(word, word) for word in words])


class Place:
    """What the gazetteer says of a concept. A place of WordNet's has no spelling or kind here."""

    def __init__(self, record: str) -> None:
        fields = record.split("\t") if record else [""] * 5
        self.spelling, self.kind, self.rank, wholes, self.pertains = fields
        self.wholes = tuple(wholes.split())


_NO_PLACE: Final = Place("")


class Gazetteer:
    """WordNet with the gazetteer's concepts added. It answers the same questions, and some of its own."""

    def __init__(self, path: Path, below: WordNet) -> None:
        try:
            self._table = MappedTable.open(path)
        except (OSError, ValueError) as error:
            raise MarieError(f"The gazetteer cannot be read ({error}). Install MARIE again.") from error
        self._below = below
        self._peoples = dict(item.split("=") for item in self._table.get("+").split("\t"))
        self.place = remembered(self._place, 1 << 15)

    def bearers(self, name: str) -> Senses:
        """The places of this name, each with its prominence, which is roughly a number of inhabitants."""
        record = self._table.get(place_key(name)) if name[:1].isalpha() else ""
        fields = record.split()
        return tuple([(fields[at], float(fields[at + 1])) for at in range(0, len(fields), 2)])

    def opens_name(self, words: str) -> bool:
        """Whether the name of some place goes on after these words."""
        return bool(self._table.get(">" + place_key(words)))

    def demonyms(self, place: Concept) -> list[Concept]:
        """The adjectives for what comes from a place."""
        return self._table.get("~" + place).split()

    def personal(self, word: str) -> str:
        """Those of MAN, WOMAN and FAMILY that bear a folded word as a name."""
        return self._table.get("@" + word)

    # WordNet's questions

    def has(self, word: str) -> bool:
        return self._below.has(word) or word in self._peoples

    def senses(self, word: str) -> SensesByPart:
        found = self._below.senses(word)
        for concept in self._peoples.get(word, "").split():
            found[part_of_speech(concept)] = (Sense(concept, 0, 0, True),)
        return found

    def followers(self, opening: str) -> list[str]:
        return self._below.followers(opening) + self._peoples.get(">" + opening, "").split()

    def related(self, concept: Concept, relation: str) -> tuple[Concept, ...]:
        found = self._below.related(concept, relation)
        if relation == "wholes":
            return self.place(concept).wholes or found
        if relation == "pertainyms":
            return tuple(self.place(concept).pertains.split()) or found
        if found or not concept.endswith("-0"):
            return found
        place = self.place(concept)
        is_stated = relation == "parents" or (relation == "classes" and not place.pertains)
        return tuple(place.kind.split()) if is_stated else ()

    def spellings(self, concept: Concept) -> tuple[str, ...]:
        found = self._below.spellings(concept)
        return found or tuple(filter(None, [self.place(concept).spelling]))

    def gloss(self, concept: Concept) -> str:
        if gloss := self._below.gloss(concept):
            return gloss
        place = self.place(concept)
        where = [
            name for outer in place.pertains.split() or place.wholes[:1] for name in self.spellings(outer)
        ]
        return f"{'of' if place.pertains else 'a place in'} {where[0]}" if where and place.spelling else ""

    def resolve(self, name: str) -> Concept | None:
        return self._below.resolve(name) or (name if self.place(name).spelling else None)

    def _place(self, concept: Concept) -> Place:
        record = "" if "\t" in concept else self._table.get("=" + concept)
        return Place(record) if record else _NO_PLACE


@cache
def gazetteer() -> Gazetteer:
    """The one that came with the install."""
    return Gazetteer(GAZETTEER_FILE, wordnet())
