"""The four factors that rank a reading (MARIE-2, section 7), as logarithms that add.

    1. the likelihood of each word sense          `SENSE`
    2. the frequency of each grammar rule         `RULE`
    3. the association of each pair of heads      `PAIR`
    4. the rest: distance, agreement, likeness of conjuncts, what the tagger said

Each is a named feature times a fitted weight. Scoring and fitting both take the names from
`marie.parsing.chart.features`, and a test holds that they agree.
"""

import math
from collections.abc import Iterable
from typing import Final

from marie.parsing.chart import features
from marie.parsing.chart.edges import Edge, Gap, Gaps, Lexeme, Word
from marie.parsing.grammar.cases import DEPENDENT, HEAD, NO_ATTACHMENT, Attachment, Case
from marie.parsing.grammar.rules import CASE_BITS, CATEGORY_BITS, ROLE_BITS, RULE_BITS, Rule, shipped_grammar
from marie.parsing.statistics.associations import Associations, Lineage
from marie.parsing.statistics.counts import Counts
from marie.parsing.statistics.shipped import Numbers

SENSE: Final = "factor: sense"
RULE: Final = "factor: rule"
PAIR: Final = "factor: pair"
IMPOSSIBLE: Final = -1e9
MEMORY: Final = 300_000  # pairs of heads remembered before all are forgotten

_WHERE: Final = ["from", "at", "to"]
_FROM: Final = 0
_AT: Final = 1
_TO: Final = 2

# The widths of the other fields of a packed key. `Grammar` checks those that its files decide.
_STEP_BITS: Final = RULE_BITS + ROLE_BITS
_GAP_BITS: Final = 16  # a pair of tags
_SORT_BITS: Final = 20  # a tag and a family
LEXEME_BITS: Final = 22
_REACH_BITS: Final = 3

Features = list[tuple[str, float]]


class Ranker:
    """Scores each step of a parse, and remembers what it has worked out."""

    def __init__(self, weights: Numbers, rules: Numbers, associations: Associations, own: Counts) -> None:
        grammar = shipped_grammar()
        self.weights = weights
        self.associations = associations
        self._corrections = own.corrections
        counts = [rules.get(rule.name, 0.0) + own.rules[rule.name] + 1 for rule in grammar.rules]
        totals: dict[str, float] = {}
        for rule, n in zip(grammar.rules, counts, strict=True):
            totals[rule.parent.name] = max(totals.get(rule.parent.name, 0.0), n)
        self._frequencies = [math.log(counts[r.number] / totals[r.parent.name]) for r in grammar.rules]
        # Each memory is keyed by the numbers of what its features look at, packed into one integer.
        self._contexts: dict[int, float] = {}
        self._lifts: dict[int, float] = {}
        self._heads: dict[int, float] = {}
        self._sorts: dict[int, float] = {}
        self._lemmas: dict[int, float] = {}
        self._shapes: dict[int, float] = {}
        self.gaps = Gaps()

    def forget(self) -> None:
        """Drop remembered scores: the weights have changed, or there are too many."""
        self._contexts, self._lifts, self._shapes = {}, {}, {}
        self._heads, self._sorts, self._lemmas = {}, {}, {}
        for gap in self.gaps.all:
            gap.scores = []

    def total(self, found: Iterable[tuple[str, float]]) -> float:
        score = 0.0
        for name, value in found:
            score += value * self.weights.get(name, 0.0)
        return score

    def word(self, word: Word) -> float:
        key = word.before.number << _GAP_BITS | word.after.number
        key = (key << CATEGORY_BITS | word.choice.category.number) << 1 | int(word.capital)
        score = self._contexts.get(key)
        if score is None:
            score = self._contexts[key] = self._sum(features.of_context(word))
        return score + word.choice.score + word.likelihood * self.weights.get(SENSE, 0.0)

    def lift(self, rule: Rule, child: Edge) -> float:
        """What a unary rule adds."""
        key = (child.head.lexeme.number << RULE_BITS | child.rule.number) << RULE_BITS | rule.number
        score = self._lifts.get(key)
        if score is None:
            score = self._lifts[key] = self._frequency(rule) + self._sum(features.of_lift(rule, child))
        return score + self._gap(rule, _FROM, child.first.before) + self._gap(rule, _TO, child.last.after)

    def join(self, rule: Rule, left: Edge, right: Edge) -> float:
        """What a binary rule adds: IMPOSSIBLE if none of its cases fits."""
        role = checked_role(rule, left, right)
        first, second = left.head.lexeme, right.head.lexeme
        if role.selective and role is not NO_ATTACHMENT:
            anchor, filler = sides(rule, first, second)
            if not role.admits(anchor.classes, filler.classes):
                return IMPOSSIBLE
        key = (
            (first.number << LEXEME_BITS | second.number) << _STEP_BITS
            | rule.number << ROLE_BITS
            | role.number
        )
        heads = self._heads.get(key)
        if heads is None:
            if len(self._heads) > MEMORY:
                self._heads, self._lemmas, self._lifts = {}, {}, {}
            heads = self._heads[key] = self._score_heads(rule, role, first, second)
        if heads == IMPOSSIBLE:
            return IMPOSSIBLE
        key = (rule.number << RULE_BITS | left.rule.number) << RULE_BITS | right.rule.number
        key = (key << _REACH_BITS | features.reach_left(left)) << _REACH_BITS | features.reach_right(right)
        shape = self._shapes.get(key)
        if shape is None:
            shape = self._frequency(rule) + self._sum(features.of_shape(rule, left, right))
            self._shapes[key] = shape
        gaps = self._gap(rule, _FROM, left.first.before) + self._gap(rule, _AT, left.last.after)
        if rule.agrees:
            shape += self.weights.get(features.of_agreement(rule, left, right), 0.0)
        return heads + shape + gaps

    def cases(self, role: Attachment, anchor: Lexeme, filler: Lexeme) -> list[Case]:
        """The cases that fit, best first: what a user has chosen for this pair, then the table's order."""
        cases = anchor.cases(role, filler)
        if len(cases) > 1 and self._corrections:
            cases.sort(key=lambda case: -self._corrected(case.label, anchor, filler))
        return cases

    def degree(self, label: str, anchor: Lineage, filler: Lineage) -> float:
        return self.associations.degree(label, anchor, filler)

    def features(self, edge: Edge) -> Features:
        """Everything that this one step adds to a reading's score."""
        rule, left, right = edge.rule, edge.left, edge.right
        if left is None:
            found = [*edge.head.choice.features, (SENSE, edge.head.likelihood)]
            return found + [(name, 1.0) for name in features.of_context(edge.head)]
        found = [(RULE, self._frequencies[rule.number])]
        names = features.of_gap(rule, _WHERE[_FROM], left.first.before)
        names += features.of_gap(rule, _WHERE[_TO if right is None else _AT], left.last.after)
        if right is None:
            names += features.of_lift(rule, left)
        else:
            role = checked_role(rule, left, right)
            anchor, filler = sides(rule, left.head.lexeme, right.head.lexeme)
            cases = self.cases(role, anchor, filler)
            label = cases[0].label if cases else ""
            found.append((PAIR, self.degree(label, anchor.lineage, filler.lineage)))
            names += features.of_sorts(rule, role, label, anchor, filler) + features.of_shape(
                rule, left, right
            )
            names += [features.of_anchor(rule, role, anchor), features.of_filler(rule, role, filler)]
            names.append(features.of_kinship(role, anchor, filler))
            names.append(features.of_agreement(rule, left, right) if rule.agrees else "")
        return found + [(name, 1.0) for name in names if name]

    def _score_heads(self, rule: Rule, role: Attachment, first: Lexeme, second: Lexeme) -> float:
        anchor, filler = sides(rule, first, second)
        score, label, choice = 0.0, "", 0
        if role is not NO_ATTACHMENT:
            cases = self.cases(role, anchor, filler)
            if not cases:
                return IMPOSSIBLE
            label, choice = cases[0].label, cases[0].number
            score = self.degree(label, anchor.lineage, filler.lineage) * self.weights.get(PAIR, 0.0)
            score += self.weights.get(features.of_kinship(role, anchor, filler), 0.0)
            score += self._corrected(label, anchor, filler)
        step = rule.number << ROLE_BITS | role.number
        key = ((anchor.sort << _SORT_BITS | filler.sort) << CASE_BITS | choice) << _STEP_BITS | step
        sorts = self._sorts.get(key)
        if sorts is None:
            sorts = self._sorts[key] = self._sum(features.of_sorts(rule, role, label, anchor, filler))
        as_anchor = self._lemmas.get(key := anchor.number << 1 << _STEP_BITS | step)
        if as_anchor is None:
            as_anchor = self._lemmas[key] = self.weights.get(features.of_anchor(rule, role, anchor), 0.0)
        as_filler = self._lemmas.get(key := (filler.number << 1 | 1) << _STEP_BITS | step)
        if as_filler is None:
            as_filler = self._lemmas[key] = self.weights.get(features.of_filler(rule, role, filler), 0.0)
        return score + sorts + as_anchor + as_filler

    def _gap(self, rule: Rule, where: int, gap: Gap) -> float:
        if not gap.scores:
            gap.scores = [IMPOSSIBLE] * (2 * len(self._frequencies))
        slot = 2 * rule.number + min(where, 1)  # a rule has "at" or "to", never both
        if gap.scores[slot] == IMPOSSIBLE:
            gap.scores[slot] = self._sum(features.of_gap(rule, _WHERE[where], gap))
        return gap.scores[slot]

    def _frequency(self, rule: Rule) -> float:
        return self._frequencies[rule.number] * self.weights.get(RULE, 0.0)

    def _corrected(self, label: str, anchor: Lexeme, filler: Lexeme) -> float:
        """A unit of score is about one wrong link, so each of a user's corrections counts as one."""
        if not self._corrections:
            return 0.0
        return float(self._corrections.get((label, anchor.concept, filler.concept), 0))

    def _sum(self, names: list[str]) -> float:
        score = 0.0
        for name in names:
            score += self.weights.get(name, 0.0)
        return score


def checked_role(rule: Rule, left: Edge, right: Edge) -> Attachment:
    """The role whose cases the two phrases must fit."""
    return _role(rule.checks, rule, left, right)


def given_role(rule: Rule, left: Edge, right: Edge) -> Attachment:
    """The role of the phrase that they make."""
    return _role(rule.gives, rule, left, right)


def _role(role: Attachment, rule: Rule, left: Edge, right: Edge) -> Attachment:
    if role is HEAD:
        return left.role if rule.head_left else right.role
    if role is DEPENDENT:
        return right.role if rule.head_left else left.role
    return role


def sides(rule: Rule, left: Lexeme, right: Lexeme) -> tuple[Lexeme, Lexeme]:
    """The anchor and the filler. The head is the anchor, unless it brings the role, as a predicate does."""
    return (left, right) if rule.head_left != (rule.checks is HEAD) else (right, left)
