"""Broad subjects, such as pets and aviation, read from lexicon/inference/subjects/.

A subject acts as one more concept: a caption's concept offers those that it belongs to, and a query's word
takes on the one that it names.
"""

import re
from collections.abc import Iterator, Set
from dataclasses import dataclass, field
from functools import cache, cached_property

from marie.meaning import Concept
from marie.words.concept_names import word_key
from marie.words.data import data_path, data_sections
from marie.words.lexicon import Lexicon
from marie.words.morphology import regular_plural

GAP = "_"  # may stand for the function words of a name: "places _ eat"

_FOLDER = "inference/subjects"
_FUNCTION_WORDS = re.compile(r"\(.*?\)")
_SUBJECT = "@"  # opens a subject's own concept


@dataclass
class Subject:
    """One entry of the files."""

    names: list[str]
    members: set[Concept] = field(default_factory=set)
    exceptions: set[Concept] = field(default_factory=set)
    hints: set[Concept] = field(default_factory=set)
    is_field: bool = False

    @cached_property
    def concept(self) -> Concept:
        """The concept that stands for it: `@farm_animals`."""
        return _SUBJECT + _plain(self.names[0]).replace(" ", "_")

    def spelled(self, name: str) -> str:
        """One of its names, with the words that GAP stands for."""
        return next((_plain(each) for each in self.names if _gapped(each) == name), name)

    def admits(self, kinds: Set[Concept], lexicon: Lexicon) -> bool:
        """Whether a concept with these ancestors has a member below every exception."""
        members = self.members & kinds
        return bool(members) and all(
            any(lexicon.is_a(member, exception) for member in members)
            for exception in self.exceptions & kinds
        )


@cache
def subjects() -> dict[Concept, Subject]:
    """Every subject, by its concept."""
    return {subject.concept: subject for subject in _read()}


def subject_named(name: str) -> Subject | None:
    """The subject with this name."""
    return _by_name().get(name)


def subjects_of(concept: Concept, lexicon: Lexicon) -> list[Concept]:
    """The subjects that a concept belongs to."""
    kinds = lexicon.ancestors(concept)
    listing = {
        subject.concept: subject for kind in _by_member().keys() & kinds for subject in _by_member()[kind]
    }
    found = [name for name, subject in listing.items() if subject.admits(kinds, lexicon)]
    for inner in found:
        found += [outer.concept for outer in _by_member().get(inner, ()) if outer.concept not in found]
    return found


def suggested_by(word_or_concept: str, lexicon: Lexicon) -> frozenset[str]:
    """The keys of what only suggests the subject of this name or concept: for "wedding", a bride's."""
    words = lexicon.synonyms(word_or_concept) or [word_key(word_or_concept)]
    names = [*words, *map(regular_plural, words)]
    subject = subjects().get(word_or_concept) or next(filter(None, map(subject_named, names)), None)
    return frozenset(f"c:{hint}" for hint in _hints(subject)) if subject else frozenset()


def _hints(subject: Subject) -> Iterator[Concept]:
    yield from subject.hints
    for inner in subject.members & subjects().keys():
        yield from _hints(subjects()[inner])


@cache
def _by_name() -> dict[str, Subject]:
    named = [(name, subject) for subject in subjects().values() for name in subject.names]
    return {spell(name): subject for name, subject in named for spell in (_plain, _gapped)}


def _plain(name: str) -> str:
    return name.replace("(", "").replace(")", "")


def _gapped(name: str) -> str:
    return _FUNCTION_WORDS.sub(GAP, name)


@cache
def _by_member() -> dict[Concept, list[Subject]]:
    found: dict[Concept, list[Subject]] = {}
    for subject in subjects().values():
        for member in subject.members:
            found.setdefault(member, []).append(subject)
    return found


def _read() -> Iterator[Subject]:
    for path in sorted(data_path(_FOLDER).glob("*.txt")):
        for names, lines in data_sections(f"{_FOLDER}/{path.name}").items():
            subject = Subject(names.split(", "))
            lists = {"but not": subject.exceptions, "suggested by": subject.hints}
            lists["are"] = lists["takes in"] = subject.members
            for line in lines:
                label, _, concepts = line.partition(": ")
                lists[label].update(concepts.split())
                subject.is_field |= label == "takes in"
            yield subject
