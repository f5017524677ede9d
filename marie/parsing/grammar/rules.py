"""The grammar as the chart needs it: rules looked up by the categories that they join.

The engine knows no English. lexicon/grammar.txt has the rules and explains their notation.
"""

import itertools
import re
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Final, NamedTuple

from marie.errors import MarieError
from marie.meaning import Kind
from marie.parsing.grammar.cases import DEPENDENT, HEAD, NO_ATTACHMENT, shipped_cases
from marie.words.data import data_lines

# The scorer packs these numbers into the keys of its caches, so each must fit its width.
RULE_BITS: Final = 10
CATEGORY_BITS: Final = 11
ROLE_BITS: Final = 7
CASE_BITS: Final = 5
CLASS_BITS: Final = 6  # the kernel holds a set of classes in 64 bits

_OTHER: Final = "other"


class Semantics(NamedTuple):
    """What the chart must know of a semantic rule; `marie.parsing.semantics.interpreter` builds the meanings.

    Every phrase has a role, by which it will attach: "on the runway" has the role `on`, and a verb
    phrase `agent` or `patient`. `checks` is the role whose cases must fit the two heads, and `gives`
    is the role of the result. Either may be the one that the HEAD or DEPENDENT phrase brings.
    """

    checks: str = NO_ATTACHMENT.name
    gives: str = HEAD.name
    agrees: bool = False  # the two should have the same number


SEMANTICS: Final = {
    "activate": Semantics(gives="agent"),
    "adjoin": Semantics(checks="adjoined"),
    "appose": Semantics(checks=DEPENDENT.name),
    "assist": Semantics(checks="assist"),
    "auxiliary": Semantics(),
    "chain": Semantics(checks="chain"),
    "characterise": Semantics(gives="property"),
    "compound": Semantics(checks="compound"),
    "conjoin": Semantics(checks=DEPENDENT.name),
    "connect": Semantics(checks=DEPENDENT.name),
    "connect_relative": Semantics(gives="chain"),
    "control": Semantics(checks="control"),
    "copula": Semantics(),
    "count": Semantics(agrees=True),
    "determine": Semantics(agrees=True),
    "equate": Semantics(gives="same"),
    "front": Semantics(),
    "gap_subject": Semantics(checks=HEAD.name, gives="chain"),
    "govern": Semantics(gives=DEPENDENT.name),
    "ignore": Semantics(),
    "incorporate": Semantics(checks="incorporated"),
    "label": Semantics(checks="label"),
    "list": Semantics(checks="and"),
    "mark": Semantics(gives=DEPENDENT.name),
    "modify": Semantics(checks=DEPENDENT.name),
    "negate": Semantics(),
    "object": Semantics(checks="object"),
    "own_relative": Semantics(gives="chain"),
    "particle": Semantics(),
    "possess": Semantics(checks="possessor"),
    "predicate": Semantics(checks="report"),
    "premodify": Semantics(checks="premodifier"),
    "qualify": Semantics(),
    "recipient": Semantics(checks="recipient"),
    "relativise": Semantics(gives="patient"),
    "report": Semantics(checks="report"),
    "shade": Semantics(checks="shade"),
    "strand": Semantics(),
    "subject": Semantics(checks=HEAD.name, agrees=True),
    "time": Semantics(checks="time"),
}


class Rule:
    """`parent -> left right`. A unary rule has no `right`, and a word's own rule no children at all."""

    def __init__(
        self, number: int, parent: "Category", children: list["Category"], head_left: bool, semantics: str
    ) -> None:
        self.number = number
        self.parent = parent
        self.head_left = head_left
        self.semantics = semantics
        self.checks = shipped_cases().roles[SEMANTICS[semantics].checks]
        self.gives = shipped_cases().roles[SEMANTICS[semantics].gives]
        self.agrees = SEMANTICS[semantics].agrees
        names = [child.name for child in children]
        if len(names) == 2:
            names[not head_left] = "*" + names[not head_left]
        self.name = f"{parent.name} -> {' '.join(names)}" if names else parent.name


class Category:
    """A kind of phrase, with the rules in which it is the only or the left child."""

    def __init__(self, number: int, name: str) -> None:
        self.number = number
        self.name = name
        self.unary: list[Rule] = []
        self.binary: list[list[Rule] | None] = []  # by the number of the right child's category
        self.never_after: set[str] = set()
        self.never_before: set[str] = set()
        self.starts_with: set[str] = set()
        self.needs: set[str] = set()
        self.choosy = False  # it minds its neighbours
        self.opens = False  # a sentence can start with it
        self.kind = Kind.THING  # of the node that a word of this category becomes
        self.head_rank = 0  # as the head of a fitted parse; lower is better
        self.remainder_rank = 0  # as one of its other pieces


class Grammar:
    """Categories, rules and the places where a sentence may be cut."""

    def __init__(self, lines: Iterable[tuple[int, str]], source: str = "grammar.txt") -> None:
        self.categories: dict[str, Category] = {}
        self.rules: list[Rule] = []
        self.lexical: dict[str, Rule] = {}
        self.cuts: set[str] = set()
        self.walls: set[str] = set()  # a long sentence is always cut before these
        self.no_walls: set[str] = set()  # unless one of these comes just before
        self._kinds: dict[str, Kind] = {}
        self._ranks: dict[str, dict[str, int]] = {"head": {_OTHER: 0}, "remainder": {_OTHER: 0}}
        for number, line in _expanded(list(lines)):
            try:
                self._read(line)
            except (ValueError, KeyError) as error:
                raise MarieError(
                    f"{source}, line {number}: cannot read {line!r}. Write a rule as "
                    f"'np -> det *ng : determine', with one of: {', '.join(SEMANTICS)}."
                ) from error
        for category in self.categories.values():
            category.binary += [None] * (len(self.categories) - len(category.binary))
            category.choosy = bool(category.never_after or category.never_before or category.starts_with)
        self.caption = self.categories["caption"]
        self._mark_openers()
        self._apply_declarations(source)
        self._check_widths(source)

    def _apply_declarations(self, source: str) -> None:
        heads, remainders = self._ranks["head"], self._ranks["remainder"]
        named = {*self._kinds, *heads, *remainders, *self.walls, *self.no_walls}
        if unknown := named - {_OTHER, *self.categories}:
            raise MarieError(
                f"{source}: no rule has the category {min(unknown)}. Correct or remove the name."
            )
        for name, category in self.categories.items():
            category.kind = self._kinds.get(name, Kind.THING)
            category.head_rank = heads.get(name, heads[_OTHER])
            category.remainder_rank = remainders.get(name, remainders[_OTHER])

    def _check_widths(self, source: str) -> None:
        """A number that overflowed its field would silently take another phrase's score."""
        roles = shipped_cases().roles.values()
        for file, things, count, bits, constant in (
            (source, "categories", len(self.categories), CATEGORY_BITS, "CATEGORY_BITS"),
            (source, "rules", len(self.rules), RULE_BITS, "RULE_BITS"),
            ("cases.txt", "classes", len(shipped_cases().bits), CLASS_BITS, "CLASS_BITS"),
            ("cases.txt", "roles", len(roles), ROLE_BITS, "ROLE_BITS"),
            (
                "cases.txt",
                "cases in one role",
                max(len(role.cases) for role in roles),
                CASE_BITS,
                "CASE_BITS",
            ),
        ):
            if count > 1 << bits:
                raise MarieError(
                    f"{file} makes {count} {things}, and the scorer has room for {1 << bits}. "
                    f"Remove some, or raise {constant} in marie/parsing/grammar/rules.py."
                )

    def _mark_openers(self) -> None:
        """Those that can stand alone or, with one more phrase, make something that can."""
        alone = [c for c in self.categories.values() if any(rule.parent is self.caption for rule in c.unary)]
        for category in self.categories.values():
            parents = [rule.parent for rules in category.binary for rule in rules or []]
            category.opens = category in alone or category is self.caption or any(p in alone for p in parents)

    def _read(self, line: str) -> None:
        words = line.split()
        if words[:2] == ["cut", "before"]:
            self.cuts.update(words[2:])
        elif words[:2] == ["wall", "before"]:
            self.walls.update(words[2:])
        elif words[:3] == ["no", "wall", "after"]:
            self.no_walls.update(words[3:])
        elif words[0] == "node" and len(words) > 2:
            self._kinds.update(dict.fromkeys(words[2:], Kind[words[1].upper()]))
        elif words[0] == "fitted" and len(words) > 2:
            for rank, names in enumerate(" ".join(words[2:]).split(">")):
                self._ranks[words[1]].update(dict.fromkeys(names.split(), rank))
        elif words[1:3] == ["never", "after"]:
            self._category(words[0]).never_after.update(words[3:])
        elif words[1:3] == ["never", "before"]:
            self._category(words[0]).never_before.update(words[3:])
        elif words[1:3] == ["starts", "with"]:
            self._category(words[0]).starts_with.update(words[3:])
        elif words[1:2] == ["needs"]:
            self._category(words[0]).needs.update(words[2:])
        else:
            self._read_rule(line)

    def _read_rule(self, line: str) -> None:
        parent, body = line.split(" -> ")
        names, _, semantics = body.partition(" : ")
        children = [self._category(name.lstrip("*")) for name in names.split()]
        if (len(children), names.count("*")) not in ((1, 0), (2, 1)) or (
            len(children) == 2 and not semantics
        ):
            raise ValueError(line)
        head_left = len(children) == 1 or names.startswith("*")
        rule = self._rule(self._category(parent), children, head_left, semantics.strip() or "ignore")
        if len(children) == 1:
            children[0].unary.append(rule)
        else:
            table, right = children[0].binary, children[1].number
            table += [None] * (right + 1 - len(table))
            table[right] = [*(table[right] or []), rule]

    def _category(self, name: str) -> Category:
        if name not in self.categories:
            category = self.categories[name] = Category(len(self.categories), name)
            self.lexical[name] = self._rule(category, [], True, "ignore")
        return self.categories[name]

    def _rule(self, parent: Category, children: list[Category], head_left: bool, semantics: str) -> Rule:
        self.rules.append(Rule(len(self.rules), parent, children, head_left, semantics))
        return self.rules[-1]


def _expanded(lines: list[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Each line once for every choice of its variables' values."""
    variables = {line.split()[0]: line.split()[2:] for _, line in lines if line.split()[1:2] == ["="]}
    for number, line in lines:
        if line.split()[1:2] == ["="]:
            continue
        used = sorted(set(re.findall(r"\$\w", line)) & variables.keys()) if "$" in line else []
        for values in itertools.product(*(variables[name] for name in used)):
            text = line
            for name, value in zip(used, values, strict=True):
                text = text.replace(name, value)
            yield number, text


@cache
def shipped_grammar() -> Grammar:
    return Grammar(data_lines("grammar.txt"))
