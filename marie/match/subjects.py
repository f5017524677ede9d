"""Broad subjects, such as pets and aviation, read from lexicon/inference/subjects/.

A subject acts as one more concept: a caption's concept offers those that it belongs to, and a query's word
takes on the one that it names.
"""

import re
from collections.abc import Iterator, Set
from functools import cache

from msgspec import Struct, msgpack

from marie.meaning import Concept
from marie.words.concept_names import word_key
from marie.words.data import data_path, data_sections
from marie.words.lexicon import Lexicon
from marie.words.morphology import regular_plural
from marie.words.tables.prepared import prepared

GAP = "_"  # may stand for the function words of a name: "places _ eat"

_FOLDER = "inference/subjects"
_FUNCTION_WORDS = r"\(.*?\)"
_SUBJECT = "@"  # opens a subject's own concept


class Subject(Struct, array_like=True):
    """One entry of the files."""

    names: list[str]
    members: set[Concept] = set()
    exceptions: set[Concept] = set()
    hints: set[Concept] = set()
    is_field: bool = False

    @property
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


class _Tables(Struct, array_like=True):
    subjects: dict[Concept, Subject]
    by_name: dict[str, Concept]
    by_member: dict[Concept, tuple[Concept, ...]]


def subjects() -> dict[Concept, Subject]:
    """Every subject, by its concept."""
    return _tables().subjects


def subject_named(name: str) -> Subject | None:
    """The subject with this name."""
    return subjects().get(_tables().by_name.get(name, ""))


def subjects_of(concept: Concept, lexicon: Lexicon) -> list[Concept]:
    """The subjects that a concept belongs to."""
    kinds, by_member = lexicon.ancestors(concept), _tables().by_member
    listing = {name for kind in by_member.keys() & kinds for name in by_member[kind]}
    found = sorted(name for name in listing if subjects()[name].admits(kinds, lexicon))
    for inner in found:
        found += [outer for outer in by_member.get(inner, ()) if outer not in found]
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
def _tables() -> _Tables:
    made = prepared("subjects", _compiled, f"lexicon/{_FOLDER}", "marie/match/subjects.py")
    return msgpack.decode(made, type=_Tables)


def _compiled() -> bytes:
    tables = _Tables({subject.concept: subject for subject in _read()}, {}, {})
    for concept, subject in tables.subjects.items():
        tables.by_name.update((spell(name), concept) for name in subject.names for spell in (_plain, _gapped))
        for member in subject.members:
            tables.by_member[member] = (*tables.by_member.get(member, ()), concept)
    return msgpack.encode(tables)


def _plain(name: str) -> str:
    return name.replace("(", "").replace(")", "")


def _gapped(name: str) -> str:
    return re.sub(_FUNCTION_WORDS, GAP, name)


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
