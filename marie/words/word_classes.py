"""The parser's small word lists, read from lexicon/: closed classes, tags and container nouns."""

from functools import cache
from typing import Final, NamedTuple

from marie.words.data import data_lines

SINGULAR: Final = 1
PLURAL: Final = 2


class ClosedWord(NamedTuple):
    category: str
    role: str
    traits: frozenset[str]


class Format(NamedTuple):
    category: str
    tag: str
    stand_in: str


class Container(NamedTuple):
    relation: str
    size: int | None


def _statements(name: str) -> list[tuple[list[str], str]]:
    return [(left.split(), right) for left, right in (line.split(": ", 1) for _, line in data_lines(name))]


class WordClasses:
    def __init__(self) -> None:
        self.closed: dict[str, list[ClosedWord]] = {}
        self.also: dict[str, set[str]] = {}  # the open classes that a closed-class word also belongs to
        self.tags: dict[str, list[str]] = {}  # of each category
        self.open: dict[str, tuple[str, str]] = {}  # the category and role of each open-class tag
        self.plurality: dict[str, int] = {}  # of a tag or a closed-class word
        self.formats: dict[str, Format] = {}
        self.containers: dict[str, Container] = {}
        self.regions: set[str] = set()
        self.guesses = [line for _, line in data_lines("guesses.txt")]
        self.having = dict(line.split() for _, line in data_lines("having.txt"))
        self._read_closed()
        self._read_tags()
        self._read_containers()
        # The first words of closed phrases, with the most words that such a phrase has.
        self.longest: dict[str, int] = {}
        for phrase in [*self.closed, *self.also]:
            if len(words := phrase.split()) > 1:
                self.longest[words[0]] = max(self.longest.get(words[0], 0), len(words))

    def _read_closed(self) -> None:
        for (category, *rest), words in _statements("closed-words.txt"):
            traits = frozenset(item[1:] for item in rest if item.startswith("+"))
            role = "".join(item for item in rest if not item.startswith("+"))
            for word in words.split(", "):
                if category == "also":
                    self.also.setdefault(word, set()).add(role)
                else:
                    self.closed.setdefault(word, []).append(ClosedWord(category, role, traits))

    def _read_tags(self) -> None:
        for (category, *rest), tags in _statements("tags.txt"):
            if category == "format":
                self.formats[rest[0]] = Format(*tags.split())
                continue
            if category == "number":
                self.plurality.update(dict.fromkeys(tags.split(), SINGULAR if rest == ["one"] else PLURAL))
                continue
            self.tags[category] = tags.split()
            if rest or category == "noun":
                self.open.update(dict.fromkeys(tags.split(), (category, "".join(rest))))

    def _read_containers(self) -> None:
        for (relation,), words in _statements("containers.txt"):
            if relation == "region":
                self.regions.update(words.split(", "))
                continue
            for item in words.split(", "):
                word, _, size = item.rpartition(" ") if item[-1].isdigit() else (item, "", "")
                self.containers[word] = Container(relation, int(size) if size else None)


@cache
def word_classes() -> WordClasses:
    return WordClasses()
