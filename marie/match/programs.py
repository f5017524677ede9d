"""Rules as programs for the kernel _walker.pyx, in which a set of a caption's entities is one machine word.

    rule    its number | whether it is reflexive | paths | each path
    path    its length | each step
    step    its operation | arguments | each argument

A guard's arguments are classes. Any other step's are moves: 4 * (a label, or where a rule starts) + a kind.
The plain twin of the kernel is `Rules.reach`, which also walks the captions that are too long for it.
"""

from array import array
from collections import defaultdict
from collections.abc import Set
from functools import lru_cache
from itertools import count
from threading import RLock
from typing import TYPE_CHECKING

from marie.match.path_rules import SELF, Move, Rules, Step

try:
    from marie.match import _walker
except ImportError:
    if not TYPE_CHECKING:
        _walker = None

MOST_NODES = 64

# _walker.pyx has the same numbers.
_REPEATS = ("", "?", "*", "+")
_GUARD, _UNLESS = 4, 5
_FORWARD, _BACKWARD, _RULE, _STAY = range(4)
_FIRST_LABELS = ("anywhere", "setting")


class Program:
    """The code of the rules that have been asked for so far."""

    def __init__(self, rules: Rules) -> None:
        self.code = bytearray()
        self.starts: dict[str, int] = {}
        self.labels = defaultdict[str, int](count(len(_FIRST_LABELS)).__next__)
        self.labels.update(zip(_FIRST_LABELS, count()))
        self.memberships = lru_cache(maxsize=1 << 15)(self._memberships)
        self._rules = rules
        self._classes = {name: number for number, name in enumerate(rules.classes)}
        self._holding: dict[str, list[int]] = {}  # the classes of each trait
        for number, members in enumerate(rules.classes.values()):
            for trait in members:
                self._holding.setdefault(trait, []).append(number)
        self._lock = RLock()

    def start(self, name: str) -> int:
        """Where a rule's code starts, counted in numbers."""
        with self._lock:
            if name not in self.starts:
                paths = [self._path(route.steps) for route in self._rules.routes(name)]
                code = array("i", [len(self.starts), self._rules.is_reflexive(name), len(paths)])
                for path in paths:
                    code.extend([len(path), *path])
                self.code += code.tobytes()
                self.starts[name] = len(self.code) // code.itemsize - len(code)
            return self.starts[name]

    def _path(self, steps: list[Step]) -> list[int]:
        code = []
        for step in steps:
            guard = _UNLESS if step.unless else _GUARD
            arguments = [*map(self._classes.__getitem__, step.classes), *map(self._move, step.moves)]
            code += [guard if step.classes else _REPEATS.index(step.repeat), len(arguments), *arguments]
        return code

    def _move(self, move: Move) -> int:
        if move.name == SELF:
            return _STAY
        if move.is_rule:
            return 4 * self.start("~" * move.backward + move.name) + _RULE
        return 4 * self.labels[move.name] + (_BACKWARD if move.backward else _FORWARD)

    def _memberships(self, traits: frozenset[str]) -> bytes:
        """A byte for each class: whether these traits put their bearer in it."""
        flags = bytearray(len(self._classes))
        for trait in self._holding.keys() & traits:
            for number in self._holding[trait]:
                flags[number] = 1
        return bytes(flags)


def walker_of(
    rules: Rules,
    pairs: dict[str, list[tuple[int, int]]],
    traits: dict[int, frozenset[str]],
    settings: Set[int],
) -> "_walker.Walker | None":
    """The kernel's view of a caption of no more than MOST_NODES nodes, if the kernel was compiled."""
    return _walker.Walker(_program(rules), pairs, traits, settings) if _walker else None


_program = lru_cache(maxsize=4)(Program)
