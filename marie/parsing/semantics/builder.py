"""A meaning list under construction: its nodes, and the links that the cases allow between them."""

from marie.meaning import Kind, Link, Meaning, Node, Role, Senses
from marie.parsing.chart.bans import Bans
from marie.parsing.chart.edges import Lexeme, Word
from marie.parsing.chart.lookup import Chooser
from marie.parsing.grammar import cases
from marie.words.word_lists import named_sense, word_list


class MeaningBuilder:
    def __init__(self, chooser: Chooser, bans: Bans | None) -> None:
        self.meaning = Meaning()
        self.nodes = self.meaning.nodes
        self.words: list[Word] = []  # the word that each node came from
        self.lexemes: list[Lexeme] = []
        self.joins: list[
            tuple[cases.Attachment, cases.Case, int, int]
        ] = []  # each with its anchor and filler
        self.mentions: list[int] = []  # the nodes that head noun phrases, which a later word may refer to
        self.introduced: set[int] = set()  # those that "a" or "another" marks as new
        self.clause_start = 0  # the first node of the clause in hand
        self.role = Role.SHOWN
        self.margin = 100.0  # the narrowest lead of a chosen attachment over its runner-up
        self.chooser = chooser
        self.roles = cases.shipped_cases().roles
        self._bits = cases.shipped_cases().bits
        self._bans = bans

    def add(self, word: Word, depth: int) -> int:
        """The node for a word, with those of its name, its code or its other parts."""
        token, choice = word.token, word.choice
        kind = choice.category.kind
        lemma = token.word if token.form else choice.lemma
        number = self._node(word, kind, lemma, () if kind is Kind.VALUE else word.senses, depth)
        node = self.nodes[number]
        node.plural = choice.tag == "NNS"
        node.guessed = choice.guessed
        if token.form:
            self._add_format(number, word, depth)
        if token.written:
            self.link("written", number, self._node(word, Kind.NAME, token.written, (), depth + 1))
        for part in choice.parts:
            self._add_part(number, word, part, depth + 1)
        return number

    def relate(
        self,
        role: cases.Attachment,
        anchor: int,
        filler: int,
        word: str = "",
        negated: bool = False,
        weight: float = 1.0,
    ) -> str:
        """Link two nodes by the first of the role's cases that fits them. Gives the relation."""
        case = self._case(role, anchor, filler)
        if case is None or anchor == filler:
            return "none"
        if weight == 1:
            self.joins.append((role, case, anchor, filler))
        if case.relation != "none":
            source, target = (filler, anchor) if case.inward else (anchor, filler)
            self.meaning.links.append(Link(case.relation, source, target, word, negated, weight))
        return case.relation

    def link(self, relation: str, source: int, target: int, word: str = "") -> None:
        nodes = self.nodes
        if self._bans is None or self._bans.allows_link(relation, nodes[source].start, nodes[target].start):
            self.meaning.links.append(Link(relation, source, target, word))

    def personify(self, number: int) -> None:
        """An age that stands as a noun phrase is a person: "a 3 year old"."""
        node, word = self.nodes[number], self.words[number]
        if node.value is not None and _is_age(node.value.unit) and word.before.left != "VBZ":
            age = self._node(word, Kind.VALUE, node.word, (), node.depth + 1)
            self.nodes[age].value, node.value = node.value, None
            person = named_sense("anyone")
            node.kind, node.senses = Kind.THING, ((person, 1.0),)
            noun = self.chooser.choices(person.rpartition("-")[0], "NN")[0]
            self.lexemes[number] = self.chooser.lexeme(noun, person)
            self.link("measure", number, age)

    def is_a(self, node: int, name: str) -> bool:
        """Whether the node belongs to one of the classes of lexicon/cases.txt."""
        return self.lexemes[node].classes & self._bits[name] != 0

    def _case(self, role: cases.Attachment, anchor: int, filler: int) -> cases.Case | None:
        if self._bans is None and not self.chooser.is_corrected:
            return self.lexemes[anchor].first_case(role, self.lexemes[filler])
        fitting = self.chooser.ranker.cases(role, self.lexemes[anchor], self.lexemes[filler])
        if self._bans is not None:
            return self._bans.first_allowed(fitting, self.nodes[anchor].start, self.nodes[filler].start)
        return fitting[0] if fitting else None

    def _node(self, word: Word, kind: Kind, lemma: str, senses: Senses, depth: int) -> int:
        token = word.token
        node = Node(kind, lemma, senses, token.start, token.end)
        node.depth, node.role = depth, self.role  # compiled code would build a dictionary to pass keywords
        self.nodes.append(node)
        self.words.append(word)
        self.lexemes.append(word.lexeme)
        return len(self.nodes) - 1

    def _add_format(self, number: int, word: Word, depth: int) -> None:
        token, node = word.token, self.nodes[number]
        if token.value is not None:
            if node.kind is Kind.THING:  # "hangar no. 2" is a hangar with a code
                node.word = token.head or node.word
                self.link("code", number, self._node(word, Kind.VALUE, token.value.text, (), depth + 1))
                node = self.nodes[-1]
            node.value = token.value
        for text, start, end in token.names:
            self.link("name", number, self._node(word, Kind.NAME, text, (), depth + 1))
            self.nodes[-1].start, self.nodes[-1].end = start, end

    def _add_part(self, number: int, word: Word, part: str, depth: int) -> None:
        """One of the earlier parts of a hyphenated word."""
        if part in self.chooser.classes.closed:
            return
        choices = self.chooser.choices(part, "JJ" if self.chooser.likeliest(part, "a") else "NN")
        choice = choices[0]
        lexeme = self.chooser.lexeme(choice, choice.senses[0][0] if choice.senses else "")
        kind = choice.category.kind
        added = self._node(word, kind, choice.lemma, choice.senses, depth)
        self.lexemes[added] = lexeme
        self.nodes[added].guessed = choice.guessed
        if kind is Kind.QUALITY:
            role = "property"
        else:
            role = "compound" if self.nodes[number].kind is Kind.THING else "incorporated"
        self.relate(self.roles[role], number, added, "+")


def _is_age(unit: str) -> bool:
    return " " in unit and unit.rpartition(" ")[2] in word_list("age unit")
