"""The places of the gazetteer while it is compiled: WordNet's own, and those that are added to them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from marie.meaning import Concept
from marie.words.concept_names import concept_name, word_key
from marie.words.definitions.glossary import Glossary
from marie.words.names.gazetteer import DIVISION, TOWN, place_key
from marie.words.word_lists import word_list

RENOWNED = 300_000  # the prominence of a place of WordNet's whose population is not known
_RENOWN = 3  # how many times its inhabitants a town counts for being in WordNet
_ON_EARTH = ("location-1", "land-4", "body_of_water-1", "geological_formation-1")


@dataclass
class Entry:
    """One place. Those of WordNet have no spelling or kind of their own."""

    spelling: str = ""
    kind: Concept = ""
    rank: str = ""
    wholes: list[Concept] = field(default_factory=list)
    prominence: int = RENOWNED


class Atlas:
    """Places by concept and by name."""

    def __init__(self, glossary: Glossary) -> None:
        self.glossary = glossary
        self.places: dict[Concept, Entry] = {}
        self.names: dict[str, list[Concept]] = defaultdict(list)
        towns = set(self._instances(word_list("town")))
        for concept in sorted(set(self._instances(_ON_EARTH)) - set(self._instances(word_list("sky")))):
            wholes = list(glossary.related(concept, "wholes"))
            rank, prominence = (TOWN, RENOWNED // 3) if concept in towns else ("", RENOWNED)
            if not (rank or wholes):
                prominence //= 6  # a place that is nowhere may be a legend, like the Thule of the ancients
            self.places[concept] = Entry(rank=rank, wholes=wholes, prominence=prominence)
            self.name(concept, [name for name in glossary.spellings(concept) if not name.islower()])

    def name(self, concept: Concept, spellings: Iterable[str]) -> None:
        for key in map(place_key, spellings):
            if concept not in self.names[key]:
                self.names[key].append(concept)

    def add(self, spelling: str, kind: Concept, whole: Concept, prominence: int) -> Concept:
        """A place that WordNet lacks, named for itself and its whole: kochi_kerala-0."""
        outer = (self.places[whole].spelling or self.glossary.spellings(whole)[0]) if whole else "region"
        concept = concept_name(re.sub(r"[^a-z0-9 ]", "", word_key(f"{spelling} {outer}")), "n")
        self.places.setdefault(concept, Entry(spelling, kind, "", [whole] if whole else [], prominence))
        self.name(concept, [spelling])
        return concept

    def populate(self, concept: Concept, inhabitants: int) -> None:
        place = self.places[concept]
        place.prominence = inhabitants if place.spelling else max(_RENOWN * inhabitants, RENOWNED // 2)

    def locate(self, concept: Concept, whole: Concept) -> None:
        if concept not in self.around(whole) and whole not in self.around(concept):
            self.places[concept].wholes.insert(0, whole)

    def around(self, concept: Concept) -> list[Concept]:
        """The place and all that it lies in, nearest first."""
        found = [concept]
        for each in found:
            wholes = self.places[each].wholes if each in self.places else []
            found += [whole for whole in wholes if whole not in found]
        return found

    def divisions(self, concept: Concept) -> list[Concept]:
        """The countries and regions with known towns that the place is or lies in."""
        return [
            each
            for each in self.around(concept)
            if each in self.places and self.places[each].rank == DIVISION
        ]

    def prominence(self, concept: Concept, key: str) -> int:
        """A second name that is also a word counts for little: Jersey is seldom New Jersey."""
        place = self.places[concept]
        if place.spelling or place_key(self.glossary.spellings(concept)[0]) == key or not self.is_word(key):
            return place.prominence
        return min(place.prominence, RENOWNED)

    def listed(self, spellings: Iterable[str]) -> list[Concept]:
        """WordNet's places that have any of the names, in the order of the names and then of their senses."""
        found: dict[Concept, None] = {}
        for name in spellings:
            bearers = [each for each in self.names.get(place_key(name), ()) if not self.places[each].spelling]
            senses = (
                [sense.concept for sense in self.glossary.senses(word_key(name)).get("n", ())]
                if bearers
                else []
            )
            found |= dict.fromkeys([each for each in senses if each in bearers] + bearers)
        return list(found)

    def is_word(self, name: str) -> bool:
        """Whether the name has a use in lower case."""
        return any(
            not sense.proper for senses in self.glossary.senses(word_key(name)).values() for sense in senses
        )

    def is_a(self, concept: Concept, kinds: Iterable[Concept]) -> bool:
        return concept in kinds or any(
            self.is_a(up, kinds) for up in self.glossary.related(concept, "parents")
        )

    def _instances(self, kinds: Iterable[Concept]) -> Iterator[Concept]:
        for kind in kinds:
            if self.glossary.related(kind, "classes"):
                yield kind
            yield from self._instances(self.glossary.related(kind, "children"))
