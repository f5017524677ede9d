"""The lists in lexicon/names: titles, given names, states, and the nouns that type a name."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from marie.meaning import Concept
from marie.words.data import data_sections
from marie.words.word_lists import named_sense


class Head(NamedTuple):
    """A noun that gives a name its type."""

    sense: Concept  # or "" for the noun's likeliest
    is_place: bool
    sure: bool  # it ends a name even where capitals tell nothing


class StateName(NamedTuple):
    """One spelling of a state, province or country."""

    concepts: tuple[Concept, ...]
    sure: bool  # it means nothing else


class AgeGroup(NamedTuple):
    """What someone is between two ages in years."""

    youngest: int
    oldest: int
    word: str
    concept: Concept


class NameLists:
    """Words are folded and have no stops. A phrase has spaces between its words."""

    def __init__(self) -> None:
        people = data_sections("names/people.txt")
        self.courtesies = dict(_pairs(people["courtesy titles"]))
        self.short_titles = dict(_pairs(people["short titles"]))
        self.titles = _words(people["titles"])
        self.before_titles = _words(people["before titles"])
        self.before_ages = _words(people["before ages"])
        rows = [line.split() for line in people["age groups"]]
        self.age_groups = [AgeGroup(int(first), int(last), word, sense) for first, last, word, sense in rows]
        self.juniors = dict(_pairs(people["juniors"]))
        self.particles = _words(people["particles"])
        self.suffixes = _words(people["suffixes"])
        sexes = {"men": named_sense("man"), "women": named_sense("woman"), "either": named_sense("anyone")}
        self.given = {name: sex for section, sex in sexes.items() for name in _words(people[section])}
        self.rare_given = {
            name: sexes[of] for of in ("men", "women") for name in _words(people[f"rare {of}"])
        }
        self.also_words = _words(people["also words"])

        places = data_sections("names/places.txt")
        self.states = _states(places["states"])
        self.before_places = _words(places["before places"])
        self.marked_states = _words(places["in capitals"])
        self.elsewhere = _words(places["elsewhere"])

        heads = data_sections("names/heads.txt")
        self.heads = {
            noun: Head(sense, section.endswith("places"), not section.startswith("other"))
            for section in (
                "places",
                "other places",
                "institutions",
                "other institutions",
                "other facilities",
            )
            for noun, sense in _pairs(heads[section])
        }
        self.plural_heads = dict(_pairs(heads["plurals"]))
        self.local = frozenset(dict(_pairs(heads["local"])))
        self.code_names = frozenset(dict(_pairs(heads["code names"])))
        self.partnerships = frozenset(dict(_pairs(heads["partnerships"])))
        self.bodies = dict(_pairs(heads["bodies"]))
        self.openers = {
            noun: Head(sense, section == "openers", section != "other openers")
            for section in ("openers", "ships", "code names", "other openers")
            for noun, sense in _pairs(heads[section])
        }
        self.after_names, self.not_heads, self.before_of, self.makers, self.trades = (
            frozenset(dict(_pairs(heads[section])))
            for section in ("other facilities", "not heads", "before of", "makers", "trades")
        )


def _words(lines: list[str]) -> frozenset[str]:
    return frozenset(" ".join(lines).split())


def _pairs(lines: list[str]) -> Iterator[tuple[str, str]]:
    """Each item before a line's colon, with what follows the colon."""
    for line in lines:
        items, _, value = line.partition(": ")
        yield from ((item, value) for item in items.split(", "))


def _states(lines: list[str]) -> dict[str, StateName]:
    found: dict[str, StateName] = {}
    for line in lines:
        concept, _, spellings = line.partition(":")
        for sure, group in zip((True, False), spellings.split("|"), strict=False):
            for name in filter(None, map(str.strip, group.split(","))):
                found[name] = StateName(
                    (*found[name].concepts, concept) if name in found else (concept,), sure
                )
    return found


@cache
def name_lists() -> NameLists:
    """The shipped lists."""
    return NameLists()
