"""What one reading of a query asks of a caption."""

from functools import cached_property
from typing import NamedTuple

from msgspec import Struct

from marie.match.keys import Keyset
from marie.meaning import Node

Quotation = tuple[str, ...]


class Slot(NamedTuple):
    """A word of the query. An entity can fill it if it offers any of the keys that the slot wants."""

    node: Node
    wants: Keyset
    distinct: bool = True  # false for a modifier, which may be filled by the entity that it modifies


class Tie(NamedTuple):
    """A rule of lexicon/inference/links.txt that must lead from one slot's entity to another's."""

    relation: str
    source: int
    target: int


class Pattern(Struct, frozen=True, dict=True):
    """Slots that must all be filled so that the ties hold."""

    slots: tuple[Slot, ...] = ()
    ties: tuple[Tie, ...] = ()
    denial: bool = False  # the caption must say that it is not so
    said: str = ""  # the user's words for an exclusion

    def beside(self, other: "Pattern") -> "Pattern":
        """The pattern that asks for both, with no tie between them."""
        first = len(self.slots)
        ties = (Tie(relation, source + first, target + first) for relation, source, target in other.ties)
        return Pattern(self.slots + other.slots, (*self.ties, *ties))

    @cached_property
    def plain(self) -> bool:
        """Whether any caption that offers what the slots want matches, so that the postings alone decide."""
        has_value = any(slot.node.value for slot in self.slots)
        return len(self.slots) < 2 and not (has_value or self.ties or self.counts or self.denial)

    @cached_property
    def counts(self) -> dict[int, int]:
        """The slots that state a count, with it."""
        counts = enumerate(slot.node.count for slot in self.slots)
        return {slot: count for slot, count in counts if count is not None}

    @cached_property
    def steps(self) -> list[tuple[int, list[Tie]]]:
        """The slots in an order that tests ties early, each with the ties that its filling completes."""
        steps: list[tuple[int, list[Tie]]] = []
        filled: set[int] = set()
        while len(filled) < len(self.slots):
            ends = ({tie.source, tie.target} - filled for tie in self.ties)
            tied = [min(open_ends) for open_ends in ends if len(open_ends) == 1]
            slot = min(tied or set(range(len(self.slots))) - filled)
            filled.add(slot)
            completed = [tie for tie in self.ties if slot in tie[1:] and filled.issuperset(tie[1:])]
            steps.append((slot, completed))
        return steps

    @property
    def demands(self) -> tuple[object, ...]:
        """Equal for patterns that ask the same."""
        return tuple((slot.wants, slot.node.count) for slot in self.slots), frozenset(self.ties), self.denial


class Question(Struct):
    """A caption answers if it matches any option and no exclusion, and holds the quotations."""

    options: list[Pattern]
    exclusions: list[Pattern] = []
    quotations: list[Quotation] = []
    unwanted_quotations: list[Quotation] = []
    text: str = ""  # the words wanted, which the options' nodes point into

    def words(self, node: Node) -> str:
        """A node of an option as the user wrote it."""
        return self.text[node.start : node.end] or node.word

    @property
    def empty(self) -> bool:
        """Whether it asks nothing at all, as a query of stop words does."""
        asks = any(option.slots for option in self.options)
        return not (asks or self.exclusions or self.quotations or self.unwanted_quotations)
