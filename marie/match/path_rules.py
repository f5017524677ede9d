"""Inference rules: named paths through a graph, read from lexicon/inference/.

    [on]
    ~agent on part_of*  : a thing that sits on a part is on the whole

        man <--agent-- sit --on--> roof --part_of--> bus          so on(man, bus)

The one mechanism serves two graphs: the links of a caption, and the concepts of the lexicon.
A link proves the rule of its own name. A rule may use others but never itself, so every walk ends.
"""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Set
from functools import cache, lru_cache
from typing import Any, NamedTuple, Protocol, TypeVar

from marie.errors import MarieError
from marie.words.data import data_lines
from marie.words.word_lists import spelled_out

N = TypeVar("N", bound=Hashable)

OTHERWISE = "otherwise"  # the rule for a relation that has none of its own

_STEP = re.compile(r"(?P<moves>~?\$?\w+(?:\|~?\$?\w+)*)(?P<repeat>[?*+]?)")
_GUARD = re.compile(r"\{(?P<unless>!?)(?P<classes>\w+(?:\|\w+)*)\}")


class Graph(Protocol[N]):
    """What a rule can ask of the graph that it walks."""

    labels: frozenset[str]  # those of its links
    reached: dict[tuple[str, N], Set[N]]  # the walks made so far

    def follow(self, label: str, nodes: Set[N], backward: bool) -> Set[N]:
        """The far ends of the nodes' links with this label."""

    def traits(self, node: N) -> frozenset[str]:
        """All that a guard may test."""


Walk = Callable[[Graph[Any], Set[Any]], Set[Any]]


class RulePath(NamedTuple):
    """One line of a rule, as written."""

    steps: tuple[str, ...]
    reason: str
    where: str


class Route(NamedTuple):
    """A path, ready to be walked."""

    steps: list[Walk]
    reason: str
    needs: list[frozenset[str]]  # it leads nowhere in a graph that lacks all the labels of one of these


class Rules:
    """The rules and classes of some files."""

    def __init__(self, lines: Iterable[tuple[str, str]], mark: str = "") -> None:
        """Each line comes with its place, for error messages. Rules that share a graph differ in `mark`."""
        self._mark = mark
        self.classes: dict[str, frozenset[str]] = {}
        self.paths: dict[str, list[RulePath]] = {}
        self._routes: dict[str, list[Route]] = {}
        self._passable = lru_cache(maxsize=1 << 14)(self._find_passable)
        names: list[str] = []
        for where, line in lines:
            if line.startswith("["):
                names = line.strip("[]").split()
            elif not names:
                raise MarieError(f"{where}: a rule needs a [name] above it")
            elif names == ["classes"]:
                self._add_class(line)
            else:
                steps, _, reason = line.partition(" : ")
                for name in names:
                    written = steps if name == OTHERWISE else steps.replace("=", name)
                    self.paths.setdefault(name, []).append(
                        RulePath(tuple(written.split()), reason.strip(), where)
                    )

    def _add_class(self, line: str) -> None:
        name, _, members = line.partition("=")
        traits = self.classes.get(name.strip(), frozenset())
        for member in (each for written in members.split() for each in spelled_out(written)):
            traits |= self.classes.get(member) or {member if ":" in member else f"c:{member}"}
        self.classes[name.strip()] = traits

    def reach(self, name: str, graph: Graph[N], node: N) -> Set[N]:
        """Where the rule leads from a node; `~name` walks it backward."""
        walk = (self._mark + name, node)
        found = graph.reached.get(walk)
        if found is None:
            found, start = set(), {node}
            for route in self._passable(name, graph.labels):
                found |= _walk(route.steps, graph, start)
            graph.reached[walk] = found  # only when it is whole: threads may share a graph
        return found

    def has_walked(self, name: str, graph: Graph[N], node: N) -> bool:
        """Whether `reach` has its answer ready."""
        return (self._mark + name, node) in graph.reached

    def reason(self, name: str, graph: Graph[N], source: N, target: N) -> str | None:
        """Why the rule leads from source to target: the words of its first path that does, or None."""
        start = {source}
        for route in self._passable(name, graph.labels):
            if target in _walk(route.steps, graph, start):
                return route.reason
        return None

    def check(self) -> None:
        """Compile every rule now, so that a mistake in any of them is reported."""
        for name in self.paths.keys() - {OTHERWISE}:
            self._compiled(name)

    def _find_passable(self, name: str, labels: frozenset[str]) -> list[Route]:
        return [route for route in self._compiled(name) if not any(map(labels.isdisjoint, route.needs))]

    def _compiled(self, name: str, users: tuple[str, ...] = ()) -> list[Route]:
        if name not in self._routes:
            bare = name.removeprefix("~")
            backward = bare != name
            routes = []
            paths = self.paths.get(bare) or self.paths[OTHERWISE]
            for path in [RulePath((bare,), "", paths[0].where), *paths]:
                if bare in users:
                    raise MarieError(f"{path.where}: the rule [{bare}] uses itself")
                steps = [step.replace("=", bare) for step in path.steps[:: -1 if backward else 1]]
                walks = [self._step(step, backward, path, (*users, bare)) for step in steps]
                routes.append(Route(walks, path.reason, list(filter(None, map(_labels_needed, steps)))))
            self._routes[name] = routes
        return self._routes[name]

    def _step(self, text: str, backward: bool, path: RulePath, users: tuple[str, ...]) -> Walk:
        if guard := _GUARD.fullmatch(text):
            names = guard["classes"].split("|")
            if unknown := set(names) - self.classes.keys():
                raise MarieError(f"{path.where}: there is no class {min(unknown)}")
            return _guard(frozenset().union(*(self.classes[name] for name in names)), bool(guard["unless"]))
        step = _STEP.fullmatch(text)
        if not step:
            raise MarieError(f"{path.where}: cannot read the step {text}")
        moves = [self._move(move, backward, path, users) for move in step["moves"].split("|")]
        return _repeated(moves[0] if len(moves) == 1 else _either(moves), step["repeat"])

    def _move(self, text: str, backward: bool, path: RulePath, users: tuple[str, ...]) -> Walk:
        backward ^= text.startswith("~")
        label = text.lstrip("~$")
        if label == "self":
            return lambda graph, nodes: nodes
        if "$" not in text:
            return lambda graph, nodes: graph.follow(label, nodes, backward)
        if label not in self.paths:
            raise MarieError(f"{path.where}: there is no rule [{label}]")
        name = "~" * backward + label
        self._compiled(name, users)
        return lambda graph, nodes: {far for node in nodes for far in self.reach(name, graph, node)}


def _labels_needed(step: str) -> frozenset[str]:
    """The labels of which a step must follow one, if it is that simple."""
    labels = frozenset(re.findall(r"\w+", step))
    return frozenset() if "self" in labels or not set(step).isdisjoint("{$?*") else labels


def _walk(steps: list[Walk], graph: Graph[N], nodes: Set[N]) -> Set[N]:
    for step in steps:
        nodes = step(graph, nodes)
        if not nodes:
            break
    return nodes


def _guard(traits: frozenset[str], unless: bool) -> Walk:
    return lambda graph, nodes: {node for node in nodes if traits.isdisjoint(graph.traits(node)) == unless}


def _either(moves: list[Walk]) -> Walk:
    def walk(graph: Graph[N], nodes: Set[N]) -> Set[N]:
        found: set[N] = set()
        for move in moves:
            found |= move(graph, nodes)
        return found

    return walk


def _repeated(move: Walk, repeat: str) -> Walk:
    def closure(graph: Graph[N], nodes: Set[N]) -> Set[N]:
        found = fresh = nodes
        while fresh := move(graph, fresh) - found:
            found = found | fresh
        return found

    walks: dict[str, Walk] = {
        "": move,
        "?": lambda graph, nodes: nodes | move(graph, nodes),
        "*": closure,
        "+": lambda graph, nodes: closure(graph, move(graph, nodes)),
    }
    return walks[repeat]


def placed_lines(*files: str) -> Iterator[tuple[str, str]]:
    """The lines of some files of lexicon/inference/, each with its place."""
    for file in files:
        for number, line in data_lines(f"inference/{file}"):
            yield f"lexicon/inference/{file}, line {number}", line


@cache
def link_rules() -> Rules:
    """What follows from a caption's links."""
    return Rules(placed_lines("classes.txt", "links.txt"))


@cache
def plausible_rules() -> Rules:
    """What follows from a caption's links, and also what they only make likely."""
    return Rules(placed_lines("classes.txt", "links.txt", "plausible.txt"), mark="?")


@cache
def concept_rules() -> Rules:
    """Which concepts answer which."""
    return Rules(placed_lines("classes.txt", "concepts.txt"))


def has_class(name: str, traits: frozenset[str]) -> bool:
    """Whether these traits put their bearer in a class of classes.txt."""
    return not link_rules().classes[name].isdisjoint(traits)
