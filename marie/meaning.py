"""The meaning list: the one value that passes between MARIE's parts.

"A man in a red hat sits on a bench" is a small graph:

    sit-101 --agent--> man-1 --wears--> hat-1 --property--> red-51
       |
       +------on-----> bench-1

A concept is named by its standard synonym and sense number, as in MARIE-2: nouns count from 1,
adjectives from 51, verbs from 101 and adverbs from 151; 0, 50, 100 and 150 are MARIE's own additions.
"""

from collections.abc import Iterator
from enum import IntEnum

from msgspec import Struct

Concept = str
Senses = tuple[tuple[Concept, float], ...]

PLAUSIBLE = 0.2  # a rival has this share of the best sense's probability


def plausible(senses: Senses) -> Senses:
    """The best sense and its real rivals."""
    return senses if len(senses) < 2 else tuple([s for s in senses if s[1] >= PLAUSIBLE * senses[0][1]])


class Kind(IntEnum):
    """What a node stands for."""

    THING = 0  # a noun, or a pronoun with no antecedent
    EVENT = 1  # a verb
    QUALITY = 2  # an adjective or adverb
    NAME = 3  # one word of a name: it has no senses, so Turkey Pond holds no bird
    VALUE = 4  # a date, measure, code or bare number


class Role(IntEnum):
    """How a node bears on the photo."""

    SHOWN = 0
    SETTING = 1  # a place or date that holds for the whole photo
    ASIDE = 2  # part of a credit line, negative number or publication note


class Value(Struct, frozen=True, array_like=True, gc=False):
    """A date, measure, code or number in one spelling, however it was written.

    type     text              numbers                unit
    date     1943-07           (19430701, 19430731)
    measure  40x80 foot        (40, 80)               foot
    range    10-20 metre       (10, 20)               metre
    code     bureau 147781     (147781,)              bureau
    number   3/4               (0.75,)
    """

    type: str
    text: str
    numbers: tuple[float, ...] = ()
    unit: str = ""


class Node(Struct, array_like=True, gc=False):
    """An instance of a concept: one thing, event or quality that the text mentions."""

    kind: Kind
    word: str  # the lemma, in lower case without accents; a multi-word entry has spaces
    senses: Senses  # with their probabilities, best first; the rest of 1 is for none of them
    start: int  # where the word stands in the text
    end: int
    negated: bool = False
    plural: bool = False
    count: int | None = None  # only where the text states one
    value: Value | None = None
    guessed: bool = False  # the word is unknown and its kind inferred
    depth: int = 0  # 0 for the caption's subject, more towards the background
    role: Role = Role.SHOWN
    field: str = "text"  # the part of the record that `start` and `end` point into
    pictured: float = 1.0  # the probability that the photo shows it, and the text does not just mention it

    @property
    def concept(self) -> Concept:
        """The best sense, or the word itself where it has none."""
        return self.senses[0][0] if self.senses else self.word

    @property
    def plausible(self) -> Senses:
        """The senses that are worth telling a user of."""
        return plausible(self.senses)


class Link(Struct, array_like=True, gc=False):
    """`relation(source, target)` between two nodes, given by their positions."""

    relation: str
    source: int
    target: int
    word: str = ""  # its wording: a preposition, "'s", "be", "+" in a compound, or nothing
    negated: bool = False
    weight: float = 1.0  # under 1 for the runner-up of a close call between attachments


class Phrase(Struct, array_like=True, gc=False):
    """A noun phrase: its span in the text and its head node."""

    start: int
    end: int
    head: int
    simple: bool  # it has no post-modifier
    full: bool  # no larger phrase has the same head


class Meaning(Struct, array_like=True):
    """All that a text says."""

    nodes: list[Node] = []  # msgspec copies empty defaults
    links: list[Link] = []
    phrases: list[Phrase] = []
    fitted: bool = False

    def __iter__(self) -> Iterator[str]:
        """The predicates of the best reading, in MARIE-2's notation."""
        outgoing: dict[int, list[Link]] = {}
        for link in self.links:
            if link.weight == 1:
                outgoing.setdefault(link.source, []).append(link)
        for number, node in enumerate(self.nodes, 1):
            yield from _describe(node, f"v{number}")
            for link in outgoing.get(number - 1, ()):
                predicate = f"{link.relation}(v{number}, v{link.target + 1})"
                yield f"not({predicate})" if link.negated else predicate

    def __str__(self) -> str:
        return ", ".join(self)


def _describe(node: Node, variable: str) -> Iterator[str]:
    if node.senses:
        yield f"a_kind_of({variable}, {node.concept})"
    if node.value:
        yield f"{node.value.type}({variable}, {node.value.text!r})"
    elif node.guessed or not node.senses:
        yield f"word({variable}, {node.word!r})"
    if node.count is not None:
        yield f"count({variable}, {node.count})"
    if node.negated:
        yield f"absent({variable})"
