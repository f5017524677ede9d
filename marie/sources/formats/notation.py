"""Reads formats.txt, whose head explains its notation."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from marie.sources.formats.filters import FILTERS, Filter
from marie.sources.formats.paths import Path, Step, Test, all_hold, read_path, read_test, split
from marie.sources.formats.tree import Node

ROLES = ("id", "caption", "title", "keywords", "date", "image")
_SIGNATURE = ("json", "xml", "file", "when", "is")  # what `like` does not pass on
_KEYS = (*_SIGNATURE, *ROLES, "like", "unless", "lift", "pairs", "drop", "pictures", "groups")
_TRAITS = {"tabular", "nested", "mangled", "numbered", "aside", "sidecar", "layered"}
_JOINTS = {":": ": ", ",": ", ", "-": "-"}

Lines = dict[str, list[str]]


class Selector(NamedTuple):
    path: Path
    parts: tuple[tuple[str, Path], ...] = ()  # each with what joins it to the one before
    filters: tuple[Filter, ...] = ()


class Pairs(NamedTuple):
    entries: Path
    label: Selector
    value: Path


@dataclass(frozen=True)
class Format:
    name: str
    json: tuple[Path, ...] = ()
    xml: Step | None = None
    file_names: tuple[str, ...] = ()
    when: tuple[tuple[Test, ...], ...] = ()
    unless: tuple[tuple[Test, ...], ...] = ()
    traits: frozenset[str] = frozenset()
    lifts: tuple[Path, ...] = ()
    pairs: tuple[Pairs, ...] = ()
    drops: tuple[Path, ...] = ()
    selectors: Mapping[str, tuple[Selector, ...]] = field(default_factory=dict)  # by role or +field
    pictures: tuple[Path, ...] = ()
    picture_format: "Format | None" = None
    groups: tuple[Path, ...] = ()  # to the groups, and then from a group to its members' ids

    def fits(self, record: Node, file: str) -> bool:
        place = "/" + file.lower().replace("\\", "/")
        named = not self.file_names or any(fnmatchcase(place, f"*/{name}") for name in self.file_names)
        return named and (not self.when or any(all_hold(tests, record) for tests in self.when))

    def with_columns(self, columns: Mapping[str, str]) -> "Format":
        """The format with the user's own choices, each a name or a path with full stops."""
        chosen = {}
        for role, name in columns.items():
            paths = [(Step(name),), tuple(map(Step, name.split(".")))] if name else []
            chosen[role] = tuple(Selector(path) for path in paths + [(Step("**"), *p) for p in paths])
        inner = self.picture_format and self.picture_format.with_columns(columns)
        return replace(self, selectors={**self.selectors, **chosen}, picture_format=inner)


@cache
def known_formats() -> list[Format]:
    return read_formats(files("marie.sources.formats").joinpath("formats.txt").read_text(encoding="utf-8"))


def read_formats(text: str) -> list[Format]:
    sections: dict[str, Lines] = {}
    for line in text.splitlines():
        if line.startswith("["):
            lines = sections[line.strip("[]")] = {}
        elif line.strip() and not line.startswith("#"):
            key, _, rest = line.partition(" ")
            if key not in _KEYS and not key.startswith("+"):
                raise ValueError(f"{key!r} is not a key of a format")
            lines.setdefault(key, []).append(rest.strip())
    return [_format(name, sections) for name in sections]


def _inherited(name: str, sections: dict[str, Lines]) -> Lines:
    lines = dict(sections[name])
    for model in lines.pop("like", ()):
        for key, more in _inherited(model, sections).items():
            if key not in _SIGNATURE:
                lines[key] = lines.get(key, []) + more
    return lines


def _format(name: str, sections: dict[str, Lines]) -> Format:
    lines = _inherited(name, sections)

    def items(key: str) -> list[str]:
        return [item for line in lines.get(key, ()) for item in split(line, ",")]

    def paths(key: str) -> tuple[Path, ...]:
        return tuple(map(read_path, items(key)))

    def tests(key: str) -> tuple[tuple[Test, ...], ...]:
        return tuple(tuple(map(read_test, split(line, ","))) for line in lines.get(key, ()))

    if unknown := set(items("is")) - _TRAITS:
        raise ValueError(f"{name} cannot be {unknown.pop()!r}")
    pictures, _, model = "".join(lines.get("pictures", ())).partition(" as ")
    return Format(
        name.partition(",")[0],
        json=tuple(() if item == "." else read_path(item) for item in items("json")),
        xml=Step("|".join(items("xml"))) if "xml" in lines else None,
        file_names=tuple(items("file")),
        when=tests("when"),
        unless=tests("unless"),
        traits=frozenset(items("is")),
        lifts=paths("lift"),
        pairs=tuple(map(_pairs, lines.get("pairs", ()))),
        drops=paths("drop"),
        selectors={key: tuple(map(_selector, items(key))) for key in lines if key in ROLES or key[0] == "+"},
        pictures=tuple(map(read_path, split(pictures, ","))),
        picture_format=_format(model, sections) if model else None,
        groups=paths("groups"),
    )


def _pairs(line: str) -> Pairs:
    entries, label, value = split(line, ",")
    return Pairs(read_path(entries), _selector(label), read_path(value))


def _selector(text: str) -> Selector:
    source, *filters = split(text, ">")
    path, _, template = source.removesuffix("}").partition("{")
    parts, joint = [], " "
    for word in split(template, " "):
        if word not in _JOINTS:
            parts.append((joint, read_path(word)))
        joint = _JOINTS.get(word, " ")
    return Selector(read_path(path), tuple(parts), tuple(FILTERS[name] for name in filters))
