"""What a word or phrase can be, as far as names go: a common word, a place, a given name, a surname."""

from typing import Final

from marie.meaning import Concept, Senses
from marie.words.formats import designations
from marie.words.lexicon import Entry, Lexicon, Sense
from marie.words.names.gazetteer import DIVISION, FAMILY, MAN, TOWN, WOMAN, gazetteer
from marie.words.names.lists import name_lists
from marie.words.tables.memo import remembered
from marie.words.word_classes import word_classes
from marie.words.word_lists import named_sense, word_list

# Prominence is roughly a number of inhabitants.
NOTABLE: Final = 50_000.0  # a word that has no other use means this place, even in lower case
FAMOUS: Final = 500_000.0  # it outweighs a person or a rare word of the same name
_DEFINED: Final = 1e10  # that of a place which a definition adds or prefers

_LAND: Final = ("noun.location", "noun.object")
_SKY: Final = word_list("sky")
_SEXES: Final = {MAN: named_sense("man"), WOMAN: named_sense("woman"), MAN + WOMAN: named_sense("anyone")}


class Facts:
    """What a word or phrase can be, whatever its letter case."""

    def __init__(self) -> None:
        self.closed = False  # a function word
        self.common = False  # it has a use in lower case
        self.frequent = False  # WordNet's taggers met it in such a use
        self.only_name = False  # it is spelled as a word, and has no such use
        self.adjective = False
        self.inflected = False  # it can be a usual verb in -s, -ed or -ing
        self.proper: tuple[Concept, ...] = ()  # its capitalised noun senses
        self.people: tuple[Concept, ...] = ()  # those that are individual people
        self.bearers: Senses = ()  # the places of this name with their prominence, the greatest first
        self.prominence = 0.0  # that of the first
        self.notable = False  # the first is widely known
        self.sex: Concept = ""  # of those who have it as a given name
        self.given = False  # it is a usual given name
        self.surname = False
        self.cue = False  # in lower case too, a name may start here


class WordFacts:
    """Looks words up, and remembers them."""

    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon = lexicon
        self.gazetteer = gazetteer()
        self.lists = lists = name_lists()
        self.of = remembered(self._of)
        self.around = remembered(self._around)
        self.opens_place = remembered(self.gazetteer.opens_name)
        self.state_openers = {name.split()[0].replace(".", "") for name in lists.states}
        self.state_openers |= {name[0] for name in lists.states}
        self.head_endings = {noun.rpartition(" ")[2] for noun in lists.heads}
        self._openers = {
            name.split()[0].replace(".", "") for name, state in lists.states.items() if state.sure
        }
        self._openers |= {*lists.courtesies, *lists.short_titles, *lists.openers, *designations.series()}
        self._openers |= lists.titles
        self._openers |= lists.given.keys() - lists.also_words

    def is_town(self, place: Concept) -> bool:
        rank = self.gazetteer.place(place).rank
        return rank == TOWN or (not rank and not self.lexicon.ancestors(place).isdisjoint(word_list("town")))

    def is_division(self, place: Concept) -> bool:
        """Whether it is a country, or a region whose towns are known."""
        return self.gazetteer.place(place).rank == DIVISION

    def is_area(self, place: Concept) -> bool:
        """Whether it is a country or a region, such as an address ends in."""
        is_region = not self.lexicon.ancestors(place).isdisjoint(word_list("region"))
        return self.is_division(place) or (is_region and not self.is_town(place))

    def may_lie_in(self, place: Concept, outer: Concept) -> bool:
        """Whether the place is in the smallest division that holds the other, as Truro is for Cornwall."""
        division = next((each for each in self.around(outer) if self.is_division(each)), outer)
        return place != outer and (division in self.around(place)[1:] or outer in self.around(place))

    def _around(self, place: Concept) -> tuple[Concept, ...]:
        """The place and all that it lies in, nearest first."""
        found = [place]
        for each in found:
            found += [whole for whole in self.lexicon.wholes(each) if whole not in found]
        return tuple(found)

    def _of(self, word: str) -> Facts:
        facts = Facts()
        bare = word.replace(".", "")
        if word in word_classes().closed:
            facts.closed = facts.common = facts.frequent = True
            facts.cue = word in self.lists.marked_states
        elif bare.replace("-", "").replace("'", "").replace(" ", "").isalpha():
            entries = self.lexicon.entries(word) or self.lexicon.entries(bare)
            proper = self._note_senses(facts, entries)
            if not entries and "-" in word:
                facts.common = any(self.of(part).common for part in word.split("-"))
            self._note_places(facts, bare, proper)
            if facts.notable and "-" in word and not entries:
                facts.common = False  # Port-au-Prince
            facts.only_name = not facts.common
            facts.cue = facts.only_name or facts.notable or bare in self._openers or len(bare) <= 2
        else:
            facts.cue = designations.read(word) is not None
        self._note_people(facts, bare)
        return facts

    def _note_senses(self, facts: Facts, entries: tuple[Entry, ...]) -> list[Sense]:
        """Gives the capitalised noun senses."""
        proper = []
        for entry in entries:
            facts.adjective = facts.adjective or entry.pos == "a"
            is_verb_form = entry.pos == "v" and "VB" not in entry.tags
            for sense in entry.senses:
                if not sense.proper:
                    facts.common = True
                    facts.frequent = facts.frequent or sense.count > 0
                    facts.inflected = facts.inflected or (is_verb_form and sense.count > 0)
                elif entry.pos == "n" and entry.tags != ("NNS",):
                    proper.append(sense)
        if proper:
            lexicon, anyone = self.lexicon, named_sense("anyone")
            proper.sort(key=_preference)
            facts.proper = tuple([sense.concept for sense in proper])
            facts.people = tuple(
                [each for each in facts.proper if lexicon.is_instance(each) and lexicon.is_a(each, anyone)]
            )
        return proper

    def _note_places(self, facts: Facts, name: str, proper: list[Sense]) -> None:
        bearers = dict(self.gazetteer.bearers(name))
        for sense in proper:
            if sense.preferred == 1 and self._is_on_earth(sense.concept):
                bearers[sense.concept] = _DEFINED
        if bearers:
            facts.bearers = tuple(sorted(bearers.items(), key=_less_prominent))
            first, facts.prominence = facts.bearers[0]
            facts.notable = first in facts.proper or facts.prominence >= (FAMOUS if facts.common else NOTABLE)

    def _note_people(self, facts: Facts, name: str) -> None:
        borne_by = self.gazetteer.personal(name)
        facts.surname = FAMILY in borne_by and not facts.closed
        listed = self.lists.given.get(name) or self.lists.rare_given.get(name)
        facts.sex = listed or _SEXES.get(borne_by.replace(FAMILY, ""), "")
        is_unrivalled = facts.only_name and not facts.notable and len(facts.proper) == len(facts.people)
        facts.given = name in self.lists.given or (bool(facts.sex) and is_unrivalled and not facts.adjective)

    def _is_on_earth(self, concept: Concept) -> bool:
        lexicon = self.lexicon
        is_land = lexicon.is_instance(concept) and lexicon.category(concept) in _LAND
        return is_land and _SKY.isdisjoint(lexicon.ancestors(concept))


def _preference(sense: Sense) -> int:
    return sense.preferred or 99


def _less_prominent(bearer: tuple[Concept, float]) -> float:
    return -bearer[1]


def word_facts(lexicon: Lexicon) -> WordFacts:
    return lexicon.own(WordFacts)
