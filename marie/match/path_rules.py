"""Inference rules: named paths through a graph, read from lexicon/inference/.

    [on]
    ~agent on part_of*  : a thing that sits on a part is on the whole

        man <--agent-- sit --on--> roof --part_of--> bus          so on(man, bus)

The one mechanism serves two graphs: the links of a caption, and the concepts of the lexicon.
A link proves the rule of its own name. A rule may use others but never itself, so every walk ends.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Set
from functools import cache, lru_cache
from typing import Any, NamedTuple, Protocol, TypeVar

from marie.errors import MarieError
from marie.words.data import data_lines
from marie.words.patterns import lazily
from marie.words.word_lists import spelled_out

N = TypeVar("N", bound=Hashable)

OTHERWISE = "otherwise"  # the rule for a relation that has none of its own
SELF = "self"  # the move that stays

_STEP = lazily(r"(?P<moves>~?\$?\w+(?:\|~?\$?\w+)*)(?P<repeat>[?*+]?)")
_GUARD = lazily(r"\{(?P<unless>!?)(?P<classes>\w+(?:\|\w+)*)\}")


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


class Move(NamedTuple):
    """Along a link, or along another rule."""

    name: str
    backward: bool
    is_rule: bool


class Step(NamedTuple):
    """Any of some moves, perhaps repeated; or else a guard, which has classes."""

    moves: tuple[Move, ...] = ()
    repeat: str = ""
    classes: tuple[str, ...] = ()
    unless: bool = False


class Route(NamedTuple):
    """A path, read and ready to be walked."""

    steps: list[Step]
    walks: list[Walk]
    reason: str
    needs: list[frozenset[str]]  # it leads nowhere in a graph that lacks all the labels of one of these


class Rules:
    """The rules and classes of some files."""

    def __init__(self, lines: Iterable[tuple[str, str]], mark: str = "", base: "Rules | None" = None) -> None:
        """Each line comes with its place, for error messages. Rules that share a graph differ in `mark`."""
        self._mark = mark
        self.classes: dict[str, frozenset[str]] = dict(base.classes) if base else {}
        self.paths: dict[str, list[RulePath]] = {k: [*v] for k, v in base.paths.items()} if base else {}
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
        traits = set(self.classes.get(name.strip(), ()))
        for member in members.split():
            traits.update(spelled_out(member) if ":" in member else self.classes.get(member, [f"c:{member}"]))
        self.classes[name.strip()] = frozenset(traits)

    def reach(self, name: str, graph: Graph[N], node: N) -> Set[N]:
        """Where the rule leads from a node; `~name` walks it backward."""
        walk = (self._mark + name, node)
        found = graph.reached.get(walk)
        if found is None:
            found, start = set(), {node}
            for route in self._passable(name, graph.labels):
                found |= _walk(route.walks, graph, start)
            graph.reached[walk] = found  # only when it is whole: threads may share a graph
        return found

    def has_walked(self, name: str, graph: Graph[N], node: N) -> bool:
        """Whether `reach` has its answer ready."""
        return (self._mark + name, node) in graph.reached

    def reason(self, name: str, graph: Graph[N], source: N, target: N) -> str | None:
        """Why the rule leads from source to target: the words of its first path that does, or None."""
        start = {source}
        for route in self._passable(name, graph.labels):
            if target in _walk(route.walks, graph, start):
                return route.reason
        return None

    def may_lead(self, name: str, graph: Graph[N]) -> bool:
        """Whether the graph has the links that any path of the rule needs."""
        return bool(self._passable(name, graph.labels))

    def included(self, name: str) -> list[Move]:
        """The other rules that a rule takes in whole, as [with] does by its path `$has`."""
        steps = (route.steps[0] for route in self.routes(name) if len(route.steps) == 1)
        return [move for step in steps for move in step.moves if move.is_rule]

    def is_reflexive(self, name: str) -> bool:
        """Whether the rule leads from anything to itself."""
        return any(path.steps == (SELF,) for path in self.paths.get(name, ()))

    def check(self) -> None:
        """Read every rule now, so that a mistake in any of them is reported."""
        for name in self.paths.keys() - {OTHERWISE}:
            self.routes(name)

    def routes(self, name: str, users: tuple[str, ...] = ()) -> list[Route]:
        """The paths of a rule, the first of which is the link of its own name."""
        if name not in self._routes:
            bare = name.removeprefix("~")
            backward = bare != name
            routes = []
            paths = self.paths.get(bare) or self.paths[OTHERWISE]
            for path in [RulePath((bare,), "", paths[0].where), *paths]:
                if bare in users:
                    raise MarieError(f"{path.where}: the rule [{bare}] uses itself")
                written = (step.replace("=", bare) for step in path.steps[:: -1 if backward else 1])
                steps = [self._step(step, backward, path.where, (*users, bare)) for step in written]
                needs = list(filter(None, map(_labels_needed, steps)))
                routes.append(Route(steps, list(map(self._walker, steps)), path.reason, needs))
            self._routes[name] = routes
        return self._routes[name]

    def _find_passable(self, name: str, labels: frozenset[str]) -> list[Route]:
        return [route for route in self.routes(name) if not any(map(labels.isdisjoint, route.needs))]

    def _step(self, text: str, backward: bool, where: str, users: tuple[str, ...]) -> Step:
        if guard := _GUARD.fullmatch(text):
            names = tuple(guard["classes"].split("|"))
            if unknown := set(names) - self.classes.keys():
                raise MarieError(f"{where}: there is no class {min(unknown)}")
            return Step(classes=names, unless=bool(guard["unless"]))
        step = _STEP.fullmatch(text)
        if not step:
            raise MarieError(f"{where}: cannot read the step {text}")
        written = step["moves"].split("|")
        moves = tuple(Move(each.lstrip("~$"), backward ^ (each[0] == "~"), "$" in each) for each in written)
        for move in moves:
            if move.is_rule:
                if move.name not in self.paths:
                    raise MarieError(f"{where}: there is no rule [{move.name}]")
                self.routes("~" * move.backward + move.name, users)
        return Step(moves, step["repeat"])

    def _walker(self, step: Step) -> Walk:
        if step.classes:
            return _guard(frozenset().union(*(self.classes[name] for name in step.classes)), step.unless)
        moves = list(map(self._mover, step.moves))
        return _repeated(moves[0] if len(moves) == 1 else _either(moves), step.repeat)

    def _mover(self, move: Move) -> Walk:
        label, backward, is_rule = move
        if label == SELF:
            return lambda graph, nodes: nodes
        if not is_rule:
            return lambda graph, nodes: graph.follow(label, nodes, backward)
        name = "~" * backward + label
        return lambda graph, nodes: {far for node in nodes for far in self.reach(name, graph, node)}


def _labels_needed(step: Step) -> frozenset[str]:
    """The labels of which a step must follow one, if it is that simple."""
    is_simple = step.repeat in ("", "+") and not any(each.is_rule or each.name == SELF for each in step.moves)
    return frozenset(move.name for move in step.moves) if is_simple else frozenset()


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
def _classes() -> Rules:
    return Rules(placed_lines("classes.txt"))


@cache
def link_rules() -> Rules:
    """What follows from a caption's links."""
    return Rules(placed_lines("links.txt"), base=_classes())


@cache
def plausible_rules() -> Rules:
    """What follows from a caption's links, and also what they only make likely."""
    return Rules(placed_lines("plausible.txt"), "?", base=link_rules())


@cache
def concept_rules() -> Rules:
    """Which concepts answer which."""
    return Rules(placed_lines("concepts.txt"), base=_classes())


def has_class(name: str, traits: frozenset[str]) -> bool:
    """Whether these traits put their bearer in a class of classes.txt."""
    return not _classes().classes[name].isdisjoint(traits)
