"""The four factors that rank a reading (MARIE-2, section 7), as logarithms that add.

    1. the likelihood of each word sense          `SENSE`
    2. the frequency of each grammar rule         `RULE`
    3. the association of each pair of heads      `PAIR`
    4. the rest: distance, agreement, likeness of conjuncts, what the tagger said

Each is a named feature times a fitted weight. Scoring and fitting take the names from the same
methods, so the two cannot drift apart.
"""

import math
from typing import Final

from marie.parse.associations import Associations
from marie.parse.cases import DEPENDENT, HEAD, NO_ROLE, Case, Role
from marie.parse.counts import Counts
from marie.parse.edges import Edge, Lexeme, Word
from marie.parse.grammar import Grammar, Rule
from marie.parse.model import Model

SENSE: Final = "factor: sense"
RULE: Final = "factor: rule"
PAIR: Final = "factor: pair"
IMPOSSIBLE: Final = -1e9
MEMORY: Final = 300_000  # scores remembered before all are forgotten

_DISTANCES: Final = (0, 1, 2, 3, 4, 4, 5, 5, 5, 6, 6, 6, 6, 7)

Features = list[tuple[str, float]]


class Ranker:
    """Scores each step of a parse, and remembers what it has worked out."""

    def __init__(self, grammar: Grammar, model: Model, associations: Associations, own: Counts) -> None:
        self.weights = model.weights
        self.associations = associations
        self._accepted = own.pairs
        counts = [model.rules.get(rule.name, 0.0) + own.rules[rule.name] + 1 for rule in grammar.rules]
        totals: dict[str, float] = {}
        for rule, n in zip(grammar.rules, counts, strict=True):
            totals[rule.parent.name] = max(totals.get(rule.parent.name, 0.0), n)
        self._frequencies = [math.log(counts[r.number] / totals[r.parent.name]) for r in grammar.rules]
        self._heads: dict[int, float] = {}
        self._shapes: dict[int, float] = {}
        self._contexts: dict[tuple[str, ...], dict[str, float]] = {}

    def forget(self) -> None:
        """Drop remembered scores: the weights have changed, or there are too many."""
        self._heads, self._shapes, self._contexts = {}, {}, {}

    def total(self, features: Features) -> float:
        score = 0.0
        for name, value in features:
            score += value * self.weights.get(name, 0.0)
        return score

    def in_context(self, category: str, context: tuple[str, ...]) -> float:
        """How well a word of the category suits the tags around it."""
        scores = self._contexts.get(context)
        if scores is None:
            scores = self._contexts[context] = {}
        score = scores.get(category)
        if score is None:
            score = scores[category] = self._sum(_context_features(category, context))
        return score

    def word(self, word: Word) -> float:
        score = word.choice.score + self.in_context(word.choice.category.name, word.context)
        return score + word.likelihood * self.weights.get(SENSE, 0.0) if word.likelihood else score

    def lift(self, rule: Rule, child: Edge) -> float:
        """What a unary rule adds."""
        lexeme = child.head.lexeme
        key = -(lexeme.number << 20 | child.rule.number << 10 | rule.number)
        score = self._heads.get(key)
        if score is None:
            score = self._frequencies[rule.number] * self.weights.get(RULE, 0.0)
            score = self._heads[key] = score + self._sum(_unary_features(rule, child))
        return score

    def join(self, rule: Rule, left: Edge, right: Edge) -> float:
        """What a binary rule adds: IMPOSSIBLE if none of its cases fits."""
        role = checked_role(rule, left, right)
        first, second = left.head.lexeme, right.head.lexeme
        key = first.number << 39 | second.number << 17 | rule.number << 7 | role.number
        heads = self._heads.get(key)
        if heads is None:
            if len(self._heads) > MEMORY:
                self.forget()
            heads = self._heads[key] = self._score_heads(rule, role, first, second)
        if heads == IMPOSSIBLE:
            return IMPOSSIBLE
        before, after = _distances(left, right)
        key = rule.number << 26 | left.rule.number << 16 | right.rule.number << 6 | before << 3 | after
        shape = self._shapes.get(key)
        if shape is None:
            shape = self._frequencies[rule.number] * self.weights.get(RULE, 0.0)
            shape = self._shapes[key] = shape + self._sum(_shape_features(rule, left, right))
        return heads + shape

    def cases(self, role: Role, anchor: Lexeme, filler: Lexeme) -> list[Case]:
        """The cases that fit, best first: what a library has accepted for this pair, then the table's order."""
        cases = anchor.cases(role, filler)
        if len(cases) > 1 and self._accepted:
            cases.sort(key=lambda case: -int(self._accepted[case.label, anchor.concept, filler.concept]))
        return cases

    def features(self, edge: Edge) -> Features:
        """Everything that this one step adds to a reading's score."""
        rule, left, right = edge.rule, edge.left, edge.right
        if left is None:
            word = edge.head
            names = _context_features(word.choice.category.name, word.context)
            return [*word.choice.features, (SENSE, word.likelihood), *((name, 1.0) for name in names)]
        found = [(RULE, self._frequencies[rule.number])]
        if right is None:
            return found + [(name, 1.0) for name in _unary_features(rule, left)]
        role = checked_role(rule, left, right)
        anchor, filler = sides(rule, left.head.lexeme, right.head.lexeme)
        cases = self.cases(role, anchor, filler)
        label = cases[0].label if cases else ""
        found.append((PAIR, self.associations.degree(label, anchor.lineage, filler.lineage)))
        names = _head_features(rule, role, label, anchor, filler) + _shape_features(rule, left, right)
        return found + [(name, 1.0) for name in names]

    def _score_heads(self, rule: Rule, role: Role, first: Lexeme, second: Lexeme) -> float:
        anchor, filler = sides(rule, first, second)
        if role is NO_ROLE:
            return self._sum(_head_features(rule, role, "", anchor, filler))
        cases = self.cases(role, anchor, filler)
        if not cases:
            return IMPOSSIBLE
        label = cases[0].label
        degree = self.associations.degree(label, anchor.lineage, filler.lineage)
        return degree * self.weights.get(PAIR, 0.0) + self._sum(
            _head_features(rule, role, label, anchor, filler)
        )

    def _sum(self, names: list[str]) -> float:
        score = 0.0
        for name in names:
            score += self.weights.get(name, 0.0)
        return score


def checked_role(rule: Rule, left: Edge, right: Edge) -> Role:
    """The role whose cases the two phrases must fit."""
    return _role(rule.checks, rule, left, right)


def given_role(rule: Rule, left: Edge, right: Edge) -> Role:
    """The role of the phrase that they make."""
    return _role(rule.gives, rule, left, right)


def _role(role: Role, rule: Rule, left: Edge, right: Edge) -> Role:
    if role is HEAD:
        return left.role if rule.head_left else right.role
    if role is DEPENDENT:
        return right.role if rule.head_left else left.role
    return role


def sides(rule: Rule, left: Lexeme, right: Lexeme) -> tuple[Lexeme, Lexeme]:
    """The anchor and the filler. The head is the anchor, unless it brings the role itself, as a predicate does."""
    return (left, right) if rule.head_left != (rule.checks is HEAD) else (right, left)


def _distances(left: Edge, right: Edge) -> tuple[int, int]:
    """How far each head is from where the phrases meet, roughly."""
    before, after = left.end - 1 - left.head.place, right.head.place - right.start
    return _DISTANCES[min(before, 13)], _DISTANCES[min(after, 13)]


def _context_features(category: str, context: tuple[str, ...]) -> list[str]:
    before, tag, after, shape = context
    return [
        f"{category} | tagged {tag}",
        f"{category} | after {before}",
        f"{category} | before {after}",
        f"{category} | between {before} {after}",
        f"{category} | written {shape}",
    ]


def _unary_features(rule: Rule, child: Edge) -> list[str]:
    lexeme = child.head.lexeme
    return [
        rule.name,
        f"{rule.name} | {lexeme.tag}",
        f"{rule.name} | {lexeme.family}",
        f"{rule.name} | over {child.rule.name}",
        f"{rule.parent.name.partition('.')[0]} alone | {lexeme.lemma}",
    ]


def _head_features(rule: Rule, role: Role, label: str, anchor: Lexeme, filler: Lexeme) -> list[str]:
    kind = f"{rule.semantics} {label}"
    names = [
        f"{rule.name} | as {role.name}",
        f"{rule.name} | {anchor.tag} + {filler.tag}",
        f"{kind} | {anchor.family} +",
        f"{kind} | + {filler.family}",
        f"{kind} | {anchor.family} + {filler.family}",
        f"{rule.semantics} {role.name} | {anchor.lemma} +",
        f"{rule.semantics} {role.name} | + {filler.lemma}",
    ]
    if anchor.family == filler.family:
        names.append(f"{kind} | alike")
    return names


def _shape_features(rule: Rule, left: Edge, right: Edge) -> list[str]:
    before, after = _distances(left, right)
    return [
        rule.name,
        f"{rule.name} | {before} before",
        f"{rule.name} | {after} after",
        f"{rule.name} | left {left.rule.name}",
        f"{rule.name} | right {right.rule.name}",
    ]
