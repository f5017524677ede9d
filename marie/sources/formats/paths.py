"""Paths through a record's tree. The head of formats.txt explains their notation."""

import re
from collections.abc import Iterable, Iterator
from fnmatch import fnmatchcase
from functools import lru_cache
from typing import NamedTuple

from marie.sources.formats.tree import Node, wordings

_NOT_SPELLING = re.compile(r"[^\w*?]|_")


class Test(NamedTuple):
    """That a path leads somewhere; with `patterns`, to a text that fits one of them."""

    path: "Path"
    patterns: tuple[str, ...]
    wanted: bool

    def holds(self, node: Node) -> bool:
        found = follow(self.path, node)
        if not self.patterns:
            return bool(found) == self.wanted
        texts = (text.lower() for each in found for _, text in wordings(each))
        return any(fnmatchcase(text, pattern) for text in texts for pattern in self.patterns) == self.wanted


class Step(NamedTuple):
    names: str  # or one of . .. ... **
    tests: tuple[Test, ...] = ()
    last: bool = False

    def admits(self, name: str) -> bool:
        return _admits(self.names, name)


Path = tuple[Step, ...]


def follow(path: Path, start: Node) -> list[Node]:
    nodes = [start]
    for step in path:
        nodes = [found for node in nodes for found in _neighbours(node, step.names)]
        if step.tests:
            nodes = [node for node in nodes if all_hold(step.tests, node)]
        if step.last:
            del nodes[:-1]
    return nodes


def all_hold(tests: Iterable[Test], node: Node) -> bool:
    return all(test.holds(node) for test in tests)


def _neighbours(node: Node, names: str) -> Iterable[Node]:
    match names:
        case ".":
            return [node]
        case "..":
            return [node.parent] if node.parent else []
        case "...":
            return [*_neighbours(node.parent, "..."), node.parent] if node.parent else []
        case "**":
            return node.descend()
    return [child for child in node.children if _admits(names, child.name)]


@lru_cache(maxsize=1 << 16)
def _admits(names: str, name: str) -> bool:
    if names.startswith("~"):
        return not _admits(names[1:], name)
    prefix, local = _parts(name[:200])
    wanted = map(_parts, names.split("|"))
    return any(
        fnmatchcase(local, rest) and (front is None or fnmatchcase(prefix or "", front))
        for front, rest in wanted
    )


def _parts(name: str) -> tuple[str | None, str]:
    """The prefix, if there is one, and the rest, by their letters and digits."""
    if "://" in name:  # JSON-LD may write a name as an address
        name = "address:" + re.split("[/#]", name)[-1]
    prefix, colon, local = name.casefold().rpartition(":")
    local = _NOT_SPELLING.sub("", local)
    return "@" if name.startswith("@") else _NOT_SPELLING.sub("", prefix) if colon else None, local


def read_path(text: str) -> Path:
    return tuple(map(_read_step, split(text, "/")))


def read_test(text: str) -> Test:
    path, *patterns = split(text.removeprefix("not "), "=")
    choices = "=".join(patterns).lower().split("|") if patterns else ()
    return Test(read_path(path), tuple(choices), wanted=not text.startswith("not "))


def _read_step(text: str) -> Step:
    names, bracket, rest = text.partition("[")
    if not re.fullmatch(r"[\w@:*?|~.-]+", names) or (bracket and not rest.endswith("]")):
        raise ValueError(f"{text!r} is not a step of a path")
    tests = list(split(rest[:-1], ","))
    return Step(names, tuple(read_test(test) for test in tests if test != "last"), "last" in tests)


def split(text: str, separator: str) -> Iterator[str]:
    """The parts between the separators that are outside all brackets."""
    depth, start = 0, 0
    for at, character in enumerate(text + separator):
        depth += (character in "[{") - (character in "]}")
        if character == separator and not depth:
            if part := text[start:at].strip():
                yield part
            start = at + 1
    if depth:
        raise ValueError(f"the brackets of {text!r} do not match")
