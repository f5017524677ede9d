"""Ruling things out, so that the search for a reading resumes without them (MARIE-2, section 8)."""

from collections.abc import Iterable
from typing import Final, NamedTuple

from marie.meaning import Concept, Link, Meaning, Node, Senses
from marie.parsing.chart.edges import Choice, Edge, Word
from marie.parsing.chart.scorer import IMPOSSIBLE, Ranker, sides
from marie.parsing.grammar.cases import NO_ATTACHMENT, Attachment, Case
from marie.parsing.grammar.rules import Rule

LAST_RESORT: Final = 0.01  # the likelihood of a sense that was not thought plausible
NEXT_CASE: Final = -1.0  # what it costs a reading to pass over a case that fits


class Ban(NamedTuple):
    """A sense or a link that a reading must not have. What is left empty means any.

    `words` are the offsets in the text of the word with the sense, or of the two that are linked.
    """

    concept: Concept = ""
    relation: str = ""
    words: frozenset[int] = frozenset()

    @classmethod
    def sense(cls, node: Node) -> "Ban":
        return cls(concept=node.concept, words=frozenset([node.start]))

    @classmethod
    def predicate(cls, link: Link, meaning: Meaning) -> "Ban":
        ends = meaning.nodes[link.source], meaning.nodes[link.target]
        return cls(relation=link.relation, words=frozenset(node.start for node in ends))


class Bans:
    """Bans as a guide to the chart."""

    def __init__(self, bans: Iterable[Ban], ranker: Ranker) -> None:
        self._senses = [ban for ban in bans if ban.concept]
        self._links = [ban for ban in bans if not ban.concept]
        self._ranker = ranker

    def allowed_senses(self, senses: Senses, choice: Choice, start: int) -> Senses:
        """The senses not banned; failing those, the word's next one in the lexicon."""
        allowed = tuple(sense for sense in senses if self._allows_sense(sense[0], start))
        if allowed or choice.entry is None:
            return allowed
        rest = [sense.concept for sense in choice.entry.senses if self._allows_sense(sense.concept, start)]
        return tuple((concept, LAST_RESORT) for concept in rest[:1])

    def first_allowed(self, cases: list[Case], one: int, other: int) -> Case | None:
        return next((case for case in cases if self.allows_link(case.relation, one, other)), None)

    def allow(self, meaning: Meaning) -> bool:
        """Whether a finished reading keeps every ban. It has links that no single rule made."""
        nodes = meaning.nodes
        return all(self._allows_sense(node.concept, node.start) for node in nodes) and all(
            link.weight < 1
            or self.allows_link(link.relation, nodes[link.source].start, nodes[link.target].start)
            for link in meaning.links
        )

    def word(self, word: Word) -> float:
        return 0.0

    def join(self, rule: Rule, role: Attachment, left: Edge, right: Edge) -> float:
        if role is NO_ATTACHMENT or not self._links:
            return 0.0
        cases = self._ranker.cases(role, *sides(rule, left.head.lexeme, right.head.lexeme))
        case = self.first_allowed(cases, left.head.token.start, right.head.token.start)
        return IMPOSSIBLE if case is None else NEXT_CASE * cases.index(case)

    def _allows_sense(self, concept: Concept, start: int) -> bool:
        return not any(ban.concept == concept and ban.words <= {start} for ban in self._senses)

    def allows_link(self, relation: str, one: int, other: int) -> bool:
        return not any(ban.relation in ("", relation) and ban.words <= {one, other} for ban in self._links)
