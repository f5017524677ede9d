"""Case checking: which relations may hold between two word senses in a role (MARIE-2, section 4).

lexicon/cases.txt has the cases and explains their notation. A sense's classes are bits of one integer.
"""

from collections.abc import Iterable
from functools import cache
from typing import Final

from marie.errors import MarieError
from marie.words.data import data_lines

_WORKED_OUT: Final = "kind part whole noun verb quality passive named date measure code number"
KIND: Final = 1
PART: Final = 2
WHOLE: Final = 4
_COMPARED: Final = KIND | PART | WHOLE


class Case:
    """One line of the table. Each side lists the sets of classes that satisfy it."""

    def __init__(
        self, role: "Attachment", relation: str, anchors: list[int], fillers: list[int], inward: bool
    ) -> None:
        self.number = len(role.cases)
        self.relation = relation
        # Pairs are counted by this.
        self.label = relation if relation == role.name else f"{role.name}:{relation}"
        self.anchors = anchors
        self.fillers = fillers
        self.inward = inward  # the link runs from the filler to the anchor

    def fits(self, anchor: int, filler: int) -> bool:
        return _satisfies(anchor, self.anchors) and _satisfies(filler, self.fillers)


def _satisfies(classes: int, choices: list[int]) -> bool:
    for choice in choices:  # noqa: SIM110 (a hot loop)
        if classes & choice == choice:
            return True
    return False


class Attachment:
    """A way in which one phrase attaches to another, with its cases in order of preference."""

    def __init__(self, number: int, name: str) -> None:
        self.number = number
        self.name = name
        self.cases: list[Case] = []
        self.selective = True  # most pairs fit no case, so that is worth checking first
        self.compares = False  # some case asks how the two concepts stand to each other

    def admits(self, anchor: int, filler: int) -> bool:
        for case in self.cases:  # noqa: SIM110 (a hot loop)
            if case.fits(anchor, filler):
                return True
        return False


NO_ATTACHMENT: Final = Attachment(0, "")
HEAD: Final = Attachment(1, "<head>")
DEPENDENT: Final = Attachment(2, "<dependent>")


class Cases:
    """The semantic classes and the roles."""

    def __init__(self, lines: Iterable[tuple[int, str]], source: str = "cases.txt") -> None:
        self.bits = {name: 1 << place for place, name in enumerate(_WORKED_OUT.split())}
        self.roots: dict[str, int] = {}
        self.families: list[str] = []
        self.roles = {role.name: role for role in (NO_ATTACHMENT, HEAD, DEPENDENT)}
        section: list[str] = []
        for number, line in lines:
            try:
                if line.startswith("["):
                    section = line.strip("[]").split()
                elif section == ["families"]:
                    self.families += line.split()
                elif section == ["classes"]:
                    self._read_class(line)
                else:
                    for name in section:
                        self._read_case(self.roles.setdefault(name, Attachment(len(self.roles), name)), line)
            except (ValueError, KeyError) as error:
                raise MarieError(
                    f"{source}, line {number}: cannot read {line!r}. Write a class as 'food = food-1 food-2' "
                    "and a case, with classes declared above it, as 'animate, clothing -> wears'."
                ) from error

    def family(self, classes: int) -> str:
        """The first of the families that a concept of these classes belongs to, if any."""
        return next((name for name in self.families if classes & self.bits[name]), "")

    def _read_class(self, line: str) -> None:
        name, concepts = line.split(" = ")
        bit = self.bits.setdefault(name, 1 << len(self.bits))
        for concept in concepts.split():
            self.roots[concept] = self.roots.get(concept, 0) | bit

    def _read_case(self, role: Attachment, line: str) -> None:
        anchor, filler, arrow, relation = line.replace(",", " ").split()
        inward = {"->": False, "<-": True}[arrow]
        relation = role.name if relation == "=" else relation
        case = Case(role, relation, self._side(anchor), self._side(filler), inward)
        role.cases.append(case)
        role.selective &= 0 not in case.fillers and not any(choice & _COMPARED for choice in case.fillers)
        role.compares |= any(choice & _COMPARED for choice in case.fillers)

    def _side(self, text: str) -> list[int]:
        return [
            sum(self.bits[name] for name in choice.split("&") if name != "*") for choice in text.split("|")
        ]


@cache
def shipped_cases() -> Cases:
    return Cases(data_lines("cases.txt"))
