"""The bottom-up chart (MARIE-2, section 4), filled narrowest span first.

Phrases are packed by span, category, head sense and role: of those that agree in all four only the
best is kept, as nothing outside can tell them apart. Work is bounded by counts, so results repeat.
"""

from typing import Final, Protocol

from marie.parsing.chart.edges import Edge, Word
from marie.parsing.chart.scorer import IMPOSSIBLE, Ranker, checked_role, given_role
from marie.parsing.grammar.cases import HEAD, Attachment
from marie.parsing.grammar.rules import Category, Grammar, Rule

RIVALS: Final = 2  # phrases of one category kept over a span
CELL: Final = 8  # phrases of all categories kept over a span
BEAM: Final = 5.0  # how far behind the best over its span a phrase may be, and still be joined to others
EDGES_PER_WORD: Final = 400

_EMPTY: Final[list[Edge]] = []


class Guide(Protocol):
    """Steers a parse: the trainer's bans, or the annotation that the learner wants agreed with."""

    def word(self, word: Word) -> float: ...

    def join(self, rule: Rule, role: Attachment, left: Edge, right: Edge) -> float: ...


class Chart:
    """The phrases found in one sentence. `words` has each place's senses.

    No phrase is wider than `width`, and none from a place ends past that place's entry in `limits`.
    """

    def __init__(
        self,
        grammar: Grammar,
        ranker: Ranker,
        words: list[list[Word]],
        width: int,
        limits: list[int],
        beam: float,
        guide: Guide | None = None,
    ) -> None:
        self.grammar = grammar
        self.ranker = ranker
        self.guide = guide
        self.words = words
        self.size = len(words)
        self.width = width
        self._beam = beam
        self._cells: list[list[list[Edge]]] = [[] for _ in words]  # by start, then by width less one
        self._certain = [_only_category(senses) for senses in words]
        self._budget = EDGES_PER_WORD * self.size
        for start in range(self.size):
            self._enter_words(start)
        for span in range(2, width + 1):
            for start in range(self.size - span + 1):
                if start + span <= limits[start] and self._budget > 0:
                    self._fill(start, start + span)

    def cell(self, start: int, end: int) -> list[Edge]:
        row = self._cells[start]
        return row[end - start - 1] if end - start <= len(row) else _EMPTY

    def edges(self) -> list[Edge]:
        return [edge for row in self._cells for cell in row for edge in cell]

    def gain(self, rule: Rule, left: Edge, right: Edge) -> float:
        """What joining two phrases by a rule adds to their scores."""
        gain = self.ranker.join(rule, left, right)
        if self.guide is not None and gain != IMPOSSIBLE:
            gain += self.guide.join(rule, checked_role(rule, left, right), left, right)
        return gain

    def sentence(self, phrases: list[Edge]) -> Edge | None:
        """The best of these phrases that can stand alone as a sentence."""
        best: Edge | None = None
        for phrase in phrases:
            whole = phrase if phrase.category is self.grammar.caption else None
            for rule in phrase.category.unary:
                if rule.parent is self.grammar.caption:
                    whole = lifted(rule, phrase, phrase.score + self.ranker.lift(rule, phrase))
            if whole is not None and (best is None or whole.score > best.score):
                best = whole
        return best

    def join_all(self, cell: list[Edge], lefts: list[Edge], rights: list[Edge]) -> None:
        """Add to a cell what the binary rules make of two neighbouring ones."""
        for left in lefts:
            table = left.category.binary
            for right in rights:
                rules = table[right.category.number]
                if rules is not None:
                    for rule in rules:
                        self._combine(cell, rule, left, right)

    def close(self, cell: list[Edge]) -> None:
        """Apply the unary rules, and keep the best phrases."""
        self._generalise(cell)
        floor = max([edge.score for edge in cell], default=0.0) - self._beam
        while cell and (len(cell) > CELL or cell[_worst(cell)].score < floor):
            cell.pop(_worst(cell))

    def _enter_words(self, start: int) -> None:
        cell: list[Edge] = []
        for word in self.words[start]:
            score = self.ranker.word(word)
            if self.guide is not None:
                score += self.guide.word(word)
            rule = self.grammar.lexical[word.choice.category.name]
            cell.append(Edge(rule, start, start + 1, word, word.choice.role, score))
        self._generalise(cell)
        self._cells[start].append(cell)

    def _fill(self, start: int, end: int) -> None:
        cell: list[Edge] = []
        row = self._cells[start]
        for middle in range(start + 1, end):
            lefts = row[middle - start - 1]
            if not lefts:
                continue
            rights = self.cell(middle, end)
            if rights:
                self.join_all(cell, lefts, rights)
        if cell:
            self.close(cell)
        row.append(cell)

    def _combine(self, cell: list[Edge], rule: Rule, left: Edge, right: Edge) -> None:
        if rule.parent.choosy and not self._suits(rule.parent, left.start, right.end):
            return
        self._budget -= 1
        gain = self.ranker.join(rule, left, right) if self.guide is None else self.gain(rule, left, right)
        if gain > IMPOSSIBLE / 2:
            score = left.score + right.score + gain
            head = left.head if rule.head_left else right.head
            role = given_role(rule, left, right)
            if _make_room(cell, rule.parent, head, role, score):
                cell.append(Edge(rule, left.start, right.end, head, role, score, left, right))

    def _generalise(self, cell: list[Edge]) -> None:
        """Apply the unary rules, also to what they make."""
        agenda = cell.copy()
        while agenda:
            child = agenda.pop()
            for rule in child.category.unary:
                if rule.parent is not self.grammar.caption and self._suits(
                    rule.parent, child.start, child.end
                ):
                    score = child.score + self.ranker.lift(rule, child)
                    role = child.role if rule.gives is HEAD else rule.gives
                    if _make_room(cell, rule.parent, child.head, role, score):
                        cell.append(lifted(rule, child, score))
                        agenda.append(cell[-1])

    def _suits(self, category: Category, start: int, end: int) -> bool:
        """Whether the neighbouring words allow a phrase of this category."""
        if not category.choosy:
            return True
        if category.starts_with and not may_be(self.words[start], category.starts_with):
            return False
        if start > 0 and self._certain[start - 1] in category.never_after:
            return False
        return end == self.size or self._certain[end] not in category.never_before


def lifted(rule: Rule, child: Edge, score: float) -> Edge:
    role = child.role if rule.gives is HEAD else rule.gives
    return Edge(rule, child.start, child.end, child.head, role, score, child)


def joined(rule: Rule, left: Edge, right: Edge, score: float) -> Edge:
    head = left.head if rule.head_left else right.head
    return Edge(rule, left.start, right.end, head, given_role(rule, left, right), score, left, right)


def _make_room(cell: list[Edge], category: Category, head: Word, role: Attachment, score: float) -> bool:
    """Whether such a phrase earns a place in the cell. If so, the one it beats is taken out."""
    rivals = 0
    weakest = -1
    for i in range(len(cell)):
        edge = cell[i]
        if edge.category is category:
            if edge.head is head and edge.role is role:
                rivals, weakest = RIVALS, i
                break
            rivals += 1
            if weakest < 0 or edge.score < cell[weakest].score:
                weakest = i
    if rivals < RIVALS:
        return True
    if score <= cell[weakest].score:
        return False
    cell.pop(weakest)
    return True


def _worst(cell: list[Edge]) -> int:
    worst = 0
    for i in range(1, len(cell)):
        if cell[i].score < cell[worst].score:
            worst = i
    return worst


def may_be(senses: list[Word], categories: set[str]) -> bool:
    for word in senses:  # noqa: SIM110 (a hot loop)
        if word.choice.category.name in categories:
            return True
    return False


def _only_category(senses: list[Word]) -> str:
    category = senses[0].choice.category
    for word in senses:
        if word.choice.category is not category:
            return ""
    return category.name
