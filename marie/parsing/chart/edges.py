"""What the chart holds: word senses, and phrases made of back-pointers and scores."""

from typing import Final

from marie.meaning import Senses
from marie.parsing.grammar.cases import KIND, NO_ATTACHMENT, PART, WHOLE, Attachment, Case
from marie.parsing.grammar.rules import Category, Rule
from marie.parsing.statistics.associations import NO_LINEAGE
from marie.parsing.tokens.token import Token
from marie.words.lexicon import Entry

NOTHING: Final[frozenset[str]] = frozenset()
IN_WORDNET: Final = "factor: category in WordNet"
IN_TREEBANK: Final = "factor: category in the treebank"


class Lexeme:
    """A form of a word in one sense, with all that ranking asks about it. Shared between sentences."""

    def __init__(self, number: int, lemma: str, tag: str, family: str) -> None:
        self.number = number
        self.lemma = lemma
        self.tag = tag  # a Penn tag; for a closed-class word the word itself
        self.family = family  # WordNet's lexical category, or the like
        self.sort = 0  # a number for the tag and the family together
        self.plurality = 0  # SINGULAR, PLURAL, or 0 where it can be either
        self.concept = ""
        self.classes = 0
        self.ancestors = NOTHING
        self.wholes = NOTHING
        self.lineage = NO_LINEAGE

    def cases(self, role: Attachment, filler: "Lexeme") -> list[Case]:
        """The cases that let `filler` attach to this word in the role, in order of preference."""
        classes = filler.classes | self._standing(filler) if role.compares else filler.classes
        return [case for case in role.cases if case.fits(self.classes, classes)]

    def first_case(self, role: Attachment, filler: "Lexeme") -> Case | None:
        classes = filler.classes | self._standing(filler) if role.compares else filler.classes
        for case in role.cases:
            if case.fits(self.classes, classes):
                return case
        return None

    def _standing(self, other: "Lexeme") -> int:
        found = KIND if self.concept in other.ancestors or other.concept in self.ancestors else 0
        if self.wholes and not self.wholes.isdisjoint(other.ancestors):
            found |= PART
        if other.wholes and not other.wholes.isdisjoint(self.ancestors):
            found |= WHOLE
        return found


class Choice:
    """One way to take a written word, before its sense is settled: a category and a lemma."""

    def __init__(self, category: Category, lemma: str, tag: str, role: Attachment = NO_ATTACHMENT) -> None:
        self.category = category
        self.lemma = lemma
        self.tag = tag
        self.role = role
        self.traits = NOTHING  # of a closed-class word: negative, plural, female...
        self.entry: Entry | None = None
        self.senses: Senses = ()
        self.lent: Senses = ()  # those of a lesser lemma with the same form
        self.parts: tuple[str, ...] = ()  # of a hyphenated word, all but the last
        self.guessed = False
        self.written = ""  # the word, if the choice has been weighed against others
        self.in_wordnet = 0.0  # the logs of its category's shares of the word's uses
        self.in_treebank = 0.0
        self.score = 0.0
        self.lexeme: Lexeme | None = None  # that of the sense in which it was last met

    @property
    def features(self) -> list[tuple[str, float]]:
        """What speaks for it, whatever the context."""
        if not self.written:
            return []
        return [
            (f"{self.category.name} | {'unknown' if self.guessed else 'known'}", 1.0),
            (f"{self.category.name} | word {self.written}", 1.0),
            (IN_WORDNET, self.in_wordnet),
            (IN_TREEBANK, self.in_treebank),
        ]


class Gap:
    """The tags on either side of a space between words. Shared between sentences."""

    def __init__(self, number: int, left: str, right: str) -> None:
        self.number = number
        self.left = left
        self.right = right
        self.scores: list[float] = []  # the ranker's memory, by rule


NO_GAP: Final = Gap(0, "", "")


class Gaps:
    def __init__(self) -> None:
        self.all: list[Gap] = []
        self._by_tags: dict[str, dict[str, Gap]] = {}

    def between(self, left: str, right: str) -> Gap:
        by_right = self._by_tags.get(left) or self._by_tags.setdefault(left, {})
        gap = by_right.get(right)
        if gap is None:
            self.all.append(made := Gap(len(self.all) + 1, left, right))
            gap = by_right[right] = made
        return gap


class Word:
    """A word sense at its place in a sentence."""

    def __init__(self, place: int, token: Token, choice: Choice, lexeme: Lexeme, senses: Senses) -> None:
        self.place = place
        self.token = token
        self.choice = choice
        self.lexeme = lexeme
        self.senses = senses  # the plausible ones, this one first
        self.before = NO_GAP
        self.after = NO_GAP
        self.capital = False
        self.likelihood = 0.0  # the log of this sense's likelihood over the likeliest's


class Edge:
    """A phrase from `start` to `end`. A word has no children, and a unary phrase only a left one."""

    def __init__(
        self,
        rule: Rule,
        start: int,
        end: int,
        head: Word,
        role: Attachment,
        score: float,
        left: "Edge | None" = None,
        right: "Edge | None" = None,
    ) -> None:
        self.rule = rule
        self.category = rule.parent
        self.start = start
        self.end = end
        self.head = head
        self.role = role
        self.score = score
        self.left = left
        self.right = right
        self.first: Word = head if left is None else left.first
        self.last: Word = right.last if right is not None else head if left is None else left.last

    def walk(self) -> list["Edge"]:
        """This edge and all below it: parents first, left to right."""
        found: list[Edge] = []
        stack = [self]
        while stack:
            edge = stack.pop()
            found.append(edge)
            if edge.right is not None:
                stack.append(edge.right)
            if edge.left is not None:
                stack.append(edge.left)
        return found
