"""The semantic rules: from a tree to its meaning (MARIE-2, section 4).

Each phrase gives a frame: the nodes that head it, and its slots, links that still lack one end.
"On the runway" has a slot that waits for what is on the runway; "holding a flag" one that waits for
the holder. Most rules fill one frame's slots with another's heads. Conjoining adds both together, which
is how conjuncts come to share what is said of them.
"""

import math
from collections.abc import Callable
from typing import Final

from marie.meaning import Kind, Phrase, Role
from marie.parsing.chart.close_calls import rivals
from marie.parsing.chart.edges import Edge, Word
from marie.parsing.grammar import cases
from marie.parsing.semantics.builder import MeaningBuilder
from marie.parsing.semantics.discourse import antecedents
from marie.parsing.semantics.presentation import bring_forward, presents
from marie.words.word_lists import word_list

CLOSE_CALL: Final = 0.6  # an attachment that scores within this of the chosen one is kept beside it
LARGEST_BARE_COUNT: Final = 20  # a larger number counts only a plural or a group
PHRASAL: Final = 0.6  # the share of "take off" that goes to the phrasal verb and not to "take"


class OpenRole:
    def __init__(self, node: int, role: cases.Attachment, word: str = "", anchors: bool = False) -> None:
        self.node = node
        self.role = role
        self.word = word
        self.anchors = anchors  # this end is the anchor: "the bench she sits on" waits for the filler
        self.negated = False


class Frame:
    def __init__(self, heads: list[int], slots: list[OpenRole]) -> None:
        self.heads = heads
        self.slots = slots
        self.subjects: list[int] = []
        self.copular = False  # a verb phrase with no verb: what modifies it is said of its subject
        self.gap: list[OpenRole] = []


class Interpreter:
    """Walks trees, applying each edge's semantic rule."""

    def __init__(self, builder: MeaningBuilder) -> None:
        self.builder = builder
        self.nodes = builder.nodes
        self._above: list[Edge] = []  # the phrases whose right-hand dependent is being walked
        self._heads: dict[Word, list[int]] = {}

    def frame(self, edge: Edge, depth: int, within: Edge | None = None) -> Frame:
        """The meaning of a phrase. `within` is the phrase that it heads, if any."""
        left, right = edge.left, edge.right
        if left is None:
            frame = self._word(edge.head, depth)
        elif right is None:
            frame = self.frame(left, depth, edge)
            if edge.rule.gives is not cases.HEAD:
                frame.slots = [OpenRole(head, edge.role) for head in frame.heads]
        else:
            head, dependent = (left, right) if edge.rule.head_left else (right, left)
            frame = _RULES[edge.rule.semantics](self, edge, head, dependent, depth)
        if edge.category.name == "np" and left is not None:
            self._noun_phrase(edge, left, frame, within)
        return frame

    def fill(self, slots: list[OpenRole], nodes: list[int], weight: float = 1.0) -> None:
        for slot in slots:
            for node in nodes:
                anchor, filler = (slot.node, node) if slot.anchors else (node, slot.node)
                self.builder.relate(slot.role, anchor, filler, slot.word, slot.negated, weight)

    def appose_frames(self, frame: Frame, other: Frame) -> None:
        """Two noun phrases with only a comma or bracket between them."""
        if not frame.heads or not other.heads:
            return
        relation = self.builder.relate(self.builder.roles["comma"], frame.heads[-1], other.heads[0], ",")
        if relation == "and":
            frame.heads = frame.heads + other.heads
        elif relation == "same":
            self._relate("comma", frame.heads[-1:], other.heads[1:], ",")
        for head in other.heads:
            if (
                self.builder.words[head].token.form in ("place", "date")
                and self.nodes[head].role is Role.SHOWN
            ):
                self.nodes[head].role = Role.SETTING

    def _word(self, word: Word, depth: int) -> Frame:
        choice = word.choice
        heads = antecedents(self.builder, word) if choice.traits else []
        if not heads:
            if not (choice.senses or choice.guessed or word.token.form):
                return Frame([], [])
            heads = [self.builder.add(word, depth)]
            self.nodes[heads[0]].negated = "negative" in choice.traits
        self._heads[word] = heads
        return Frame(heads, [] if choice.role is cases.NO_ATTACHMENT else [OpenRole(heads[0], choice.role)])

    def _noun_phrase(self, edge: Edge, left: Edge, frame: Frame, within: Edge | None) -> None:
        frame.slots = []
        if not frame.heads:
            return
        simple = left.category is not edge.category
        full = within is None or within.category is not edge.category
        start, end = edge.first.token.start, edge.last.token.end
        self.builder.meaning.phrases.append(Phrase(start, end, frame.heads[0], simple, full))
        if simple:
            self.builder.mentions += frame.heads
            if edge.head.choice.category.name == "measure":
                self.builder.personify(frame.heads[0])

    def _both(
        self, edge: Edge, head: Edge, dependent: Edge, depth: int, step: int = 1
    ) -> tuple[Frame, Frame]:
        frame = self.frame(head, depth, edge)
        self._above.append(edge)
        other = self.frame(dependent, depth + step)
        self._above.pop()
        return frame, other

    def _relate(self, role: str, anchors: list[int], fillers: list[int], word: str = "") -> None:
        for anchor in anchors:
            for filler in fillers:
                self.builder.relate(self.builder.roles[role], anchor, filler, word)

    def _deny(self, frame: Frame) -> None:
        for slot in frame.slots:
            if self.nodes[slot.node].kind in (Kind.EVENT, Kind.QUALITY):
                self.nodes[slot.node].negated = True
            else:
                slot.negated = True
        if not frame.slots:
            for head in frame.heads:
                self.nodes[head].negated = True

    def _loose(self, edge: Edge, depth: int) -> None:
        """Nodes for the content words of a phrase that the rule has no use for, so that they can be found."""
        for part in edge.walk():
            if part.left is None and _has_content(part.head):
                self.builder.add(part.head, depth + 1)

    # The rules, by the names that lexicon/grammar.txt gives them.

    def ignore(self, edge: Edge, head: Edge, dependent: Edge, depth: int) -> Frame:
        frame = self.frame(head, depth, edge)
        if dependent.left is not None or _has_content(dependent.head):
            self._loose(dependent, depth)
        return frame

    def recast(self, edge: Edge, head: Edge, dependent: Edge, depth: int) -> Frame:
        """The head takes a new role: "rust colored" is a property; "that the dog chases" lacks an object."""
        frame = self.frame(head, depth, edge)
        frame.slots = [OpenRole(node, edge.role) for node in frame.heads]
        return frame

    def determine(self, edge: Edge, head: Edge, dependent: Edge, depth: int) -> Frame:
        frame = self.frame(head, depth, edge)
        choice = dependent.head.choice
        for node in frame.heads:
            self.nodes[node].negated = "negative" in choice.traits
        if choice.lemma in word_list("indefinite"):
            self.builder.introduced.update(frame.heads)
        return frame

    def count(self, edge: Edge, head: Edge, dependent: Edge, depth: int) -> Frame:
        frame = self.frame(head, depth, edge)
        size = _size(dependent.head)
        # Many of one thing is a number and no count: "two sheep", but "747 cockpit".
        counts = size is not None and (
            size <= LARGEST_BARE_COUNT or head.head.choice.tag == "NNS" or _is_group(self.builder, frame)
        )
        if counts and dependent.left is None and frame.heads:
            self.nodes[frame.heads[0]].count = size
        else:
            self._relate("label", frame.heads, self.frame(dependent, depth + 1).heads)
        return frame

    def relate(self, edge: Edge, head: Edge, dependent: Edge, depth: int) -> Frame:
        """The rule's own role holds between the two heads."""
        frame, other = self._both(edge, head, dependent, depth)
        self._relate(edge.rule.checks.name, frame.heads, other.heads, "" if edge.rule.head_left else "+")
        frame.subjects = other.heads  # "helps the boy climb"
        return frame

    def possess(self, edge: Edge, head: Edge, dependent: Edge, depth: int) -> Frame:
        owners = self.frame(dependent, depth + 1).heads
        frame = self.frame(head, depth, edge)
        self._relate("possessor", frame.heads, owners, "'s")
        return frame

    def modify(self, edge: Edge, head: Edge, dependent: Edge, depth: int) -> Frame:
        frame, other = self._both(edge, head, dependent, depth)
        if frame.copular:
            frame.slots = frame.slots + other.slots
        elif not (dependent.role.name == "of" and self._give_way(frame, other)):
            self.fill(other.slots, frame.heads)
            if edge.rule.head_left and dependent.role.name != "property":
                self._keep_close_calls(edge, head, dependent, frame, other)
        return frame

    def _give_way(self, frame: Frame, contents: Frame) -> bool:
        """In "a group of people" and "view of the runway", what follows "of" becomes the head."""
        if len(frame.heads) != 1:
            return False
        number = frame.heads[0]
        node, word = self.nodes[number], self.builder.words[number]
        container = self.builder.chooser.classes.containers.get(node.word)
        if container is None and word.choice.category.name not in ("num", "pron"):
            return False
        relation, size = container if container is not None else ("quantity", _size(word))
        for head in contents.heads:
            inner = self.nodes[head]
            self.builder.link(relation, *((number, head) if relation == "shows" else (head, number)), "of")
            inner.depth, inner.negated = node.depth, node.negated
            if size and len(contents.heads) == 1 and not self.builder.is_a(head, "paired"):
                inner.count = inner.count or size
        self._heads[word] = frame.heads = contents.heads
        return True

    def _keep_close_calls(self, edge: Edge, head: Edge, dependent: Edge, frame: Frame, other: Frame) -> None:
        """Also link a modifier to any other open phrase that it suits nearly as well."""
        for rival, lead in rivals(self.builder.chooser.ranker, edge, head, dependent, self._above):
            nodes = [node for node in self._heads.get(rival, []) if node not in frame.heads]
            if nodes:
                self.builder.margin = min(self.builder.margin, abs(lead))
                if lead < CLOSE_CALL:
                    self.fill(other.slots, nodes, round(1 / (1 + math.exp(abs(lead))), 2) or 0.01)

    def govern(self, edge: Edge, head: Edge, dependent: Edge, depth: int) -> Frame:
        frame = self.frame(head, depth, edge)
        preposition = dependent.head.choice
        frame.slots = [OpenRole(node, dependent.role, preposition.lemma) for node in frame.heads]
        if "negative" in preposition.traits:
            for node in frame.heads:
                self.nodes[node].negated = True
        return frame

    def subject(self, edge: Edge, head: Edge, dependent: Edge, depth: int) -> Frame:
        first = len(self.nodes)
        subjects = self.frame(dependent, depth).heads
        predicate = len(self.nodes)
        frame = self.frame(head, depth, edge)
        self.fill(frame.slots, subjects)
        if subjects and frame.heads and presents(self.nodes[subjects[0]], self.nodes[frame.heads[0]]):
            bring_forward(self.nodes[first:predicate], self.nodes[predicate:], depth)
        clause = Frame(subjects if frame.copular else frame.heads, frame.gap)
        clause.subjects = subjects
        return clause

    def front(self, edge: Edge, head: Edge, dependent: Edge, depth: int) -> Frame:
        """A modifier before its clause: a participle is said of the subject, anything else of the verb."""
        other = self.frame(dependent, depth + 1)
        frame = self.frame(head, depth, edge)
        verbal = dependent.role.name in ("agent", "patient")
        self.fill(other.slots, frame.subjects if verbal else frame.heads)
        return frame

    def auxiliary(self, edge: Edge, head: Edge, dependent: Edge, depth: int) -> Frame:
        frame = self.frame(head, depth, edge)
        if _denies(dependent):
            self._deny(frame)
        return frame

    def copula(self, edge: Edge, head: Edge, dependent: Edge, depth: int) -> Frame:
        frame = self.frame(head, depth + 1, edge)
        if edge.rule.gives is not cases.HEAD:
            frame.slots = [OpenRole(node, edge.role, "be") for node in frame.heads]
        if _denies(dependent):
            self._deny(frame)
        frame.copular = True
        return frame

    def conjoin(self, edge: Edge, head: Edge, dependent: Edge, depth: int) -> Frame:
        frame, other = self._both(edge, head, dependent, depth, 0)
        self._relate("or" if dependent.role.name == "or" else "and", frame.heads[-1:], other.heads[:1])
        frame.heads = frame.heads + other.heads
        frame.slots = frame.slots + other.slots
        frame.copular = frame.copular and other.copular
        return frame

    def appose(self, edge: Edge, head: Edge, dependent: Edge, depth: int) -> Frame:
        frame, other = self._both(edge, head, dependent, depth)
        self.appose_frames(frame, other)
        return frame

    def chain(self, edge: Edge, head: Edge, dependent: Edge, depth: int) -> Frame:
        """A second verb or an adjective with the same subject: "sat down to read", "looks happy"."""
        frame, other = self._both(edge, head, dependent, depth)
        if not frame.copular and edge.rule.semantics != "predicate":
            self._relate("chain", frame.heads[-1:], other.heads)
        frame.slots = frame.slots + other.slots
        return frame

    def control(self, edge: Edge, head: Edge, dependent: Edge, depth: int) -> Frame:
        frame, other = self._both(edge, head, dependent, depth)
        self._relate("control", frame.heads, other.heads)
        self.fill(other.slots, frame.subjects)
        return frame

    def connect(self, edge: Edge, head: Edge, dependent: Edge, depth: int) -> Frame:
        """Two clauses. One without a subject ("while walking") shares the other's."""
        if edge.rule.head_left:
            frame, other = self._both(edge, head, dependent, depth)
        else:
            other = self.frame(dependent, depth + 1)
            frame = self.frame(head, depth, edge)
        if dependent.role.name != "comma" and not frame.copular:
            self._relate(dependent.role.name, frame.heads[-1:], other.heads[:1])
        if frame.slots:
            frame.slots = frame.slots + other.slots
        else:
            self.fill(other.slots, frame.subjects or frame.heads)
        return frame

    def particle(self, edge: Edge, head: Edge, dependent: Edge, depth: int) -> Frame:
        frame = self.frame(head, depth, edge)
        if frame.copular or not frame.heads:
            return frame
        chooser, particle = self.builder.chooser, dependent.head.choice.lemma
        verb = self.nodes[frame.heads[-1]]
        senses = chooser.likeliest(f"{verb.word} {particle}", "v")
        if senses:
            plain = [(c, p * (1 - PHRASAL)) for c, p in verb.senses if c not in dict(senses)]
            verb.senses = (*((c, p * PHRASAL) for c, p in senses), *plain)
            verb.word = f"{verb.word} {particle}"
        else:
            added = self.builder.add(dependent.head, depth + 1)
            self.nodes[added].senses = chooser.likeliest(particle, "r")
            self.builder.link("property", frame.heads[-1], added, particle)
        return frame

    def strand(self, edge: Edge, head: Edge, dependent: Edge, depth: int) -> Frame:
        frame = self.frame(head, depth, edge)
        frame.gap = [
            OpenRole(node, dependent.role, dependent.head.choice.lemma, True) for node in frame.heads
        ]
        return frame

    def connect_relative(self, edge: Edge, head: Edge, dependent: Edge, depth: int) -> Frame:
        frame = self.frame(head, depth, edge)
        frame.slots = [OpenRole(node, dependent.role, dependent.role.name, True) for node in frame.heads]
        return frame

    def own_relative(self, edge: Edge, head: Edge, dependent: Edge, depth: int) -> Frame:
        frame = self.frame(head, depth, edge)
        frame.slots = [OpenRole(node, self.builder.roles["possessor"], "'s", True) for node in frame.subjects]
        return frame


_RULES: Final[dict[str, Callable[[Interpreter, Edge, Edge, Edge, int], Frame]]] = {
    "appose": Interpreter.appose,
    "adjoin": Interpreter.relate,
    "assist": Interpreter.chain,
    "auxiliary": Interpreter.auxiliary,
    "chain": Interpreter.chain,
    "characterise": Interpreter.recast,
    "compound": Interpreter.relate,
    "conjoin": Interpreter.conjoin,
    "connect": Interpreter.connect,
    "connect_relative": Interpreter.connect_relative,
    "control": Interpreter.control,
    "copula": Interpreter.copula,
    "count": Interpreter.count,
    "determine": Interpreter.determine,
    "equate": Interpreter.copula,
    "front": Interpreter.front,
    "gap_subject": Interpreter.subject,
    "govern": Interpreter.govern,
    "ignore": Interpreter.ignore,
    "incorporate": Interpreter.relate,
    "label": Interpreter.relate,
    "list": Interpreter.conjoin,
    "mark": Interpreter.ignore,
    "modify": Interpreter.modify,
    "negate": Interpreter.auxiliary,
    "object": Interpreter.relate,
    "own_relative": Interpreter.own_relative,
    "particle": Interpreter.particle,
    "possess": Interpreter.possess,
    "predicate": Interpreter.chain,
    "premodify": Interpreter.relate,
    "qualify": Interpreter.ignore,
    "recipient": Interpreter.relate,
    "relativise": Interpreter.recast,
    "report": Interpreter.relate,
    "shade": Interpreter.relate,
    "strand": Interpreter.strand,
    "subject": Interpreter.subject,
    "time": Interpreter.relate,
}


def _has_content(word: Word) -> bool:
    return word.choice.entry is not None or word.choice.guessed or bool(word.token.form)


def _is_group(builder: MeaningBuilder, frame: Frame) -> bool:
    return any(builder.is_a(head, "group") for head in frame.heads)


def _denies(edge: Edge) -> bool:
    return any(part.category.name == "not" or "negative" in part.head.choice.traits for part in edge.walk())


def _size(word: Word) -> int | None:
    """The count that a number states, if it is a whole one."""
    value = word.token.value
    if value is None or len(value.numbers) != 1 or not 0 <= value.numbers[0] < 1e15:
        return None
    return int(value.numbers[0]) if value.numbers[0] % 1 == 0 else None
