"""Why did a caption match? Which of its words answered which of the query's, and through what chain."""

from collections.abc import Callable, Iterator
from functools import cached_property

from msgspec.structs import replace

from marie.caption import Caption
from marie.english.generator import noun_or_verb, statement
from marie.english.phrases import listed, with_article
from marie.match.concept_graph import ConceptGraph
from marie.match.keys import Keys, concepts_of, paraphrases
from marie.match.path_rules import concept_rules
from marie.match.pattern import Pattern, Slot
from marie.match.scene import Scene
from marie.match.unify import Binding
from marie.meaning import Concept, Kind, Link, Meaning, Node
from marie.query.exact.matches import ExactMatches, quotation_spans
from marie.query.results import Span
from marie.words.lexicon import Lexicon

_LONGEST_CHAIN = 3  # kinds named on the way from a caption's word to the query's
# The parser's relation that says what a query's own rule asks.
_RELATIONS = {
    "compound": "modifier",
    "phrase": "modifier",
    "feature": "property",
    "has": "with",
    "wears_colour": "wears",
    "plays": "on",
    "outdoors": "at",
    "indoors": "at",
}


class WordEvidence:
    """The evidence of a match that is word for word."""

    def __init__(self, text: str, find: Callable[[], list[Span]], verdict: str) -> None:
        self._text = text
        self._find = find
        self._verdict = verdict
        self.lacks: list[str] = []

    @cached_property
    def spans(self) -> list[Span]:
        """Where the words stand."""
        return self._find()

    @property
    def why(self) -> list[str]:
        """A line for each."""
        return list(dict.fromkeys(f'"{self._text[start:end]}" {self._verdict}' for start, end in self.spans))


class ExactEvidence:
    """The evidence of an exact match. The caption is unified again when it is asked for."""

    def __init__(self, matches: ExactMatches, row: int, caption: Caption, keys: Keys) -> None:
        self._matches = matches
        self._row = row
        self._caption = caption
        self._keys = keys
        self.lacks: list[str] = []

    @cached_property
    def spans(self) -> list[Span]:
        """Where the words that filled the slots stand, and the quotations."""
        spans = {(node.start, node.end) for node in self._answers if node.field == "text"}
        for words in self._matches.question.quotations:
            spans.update(quotation_spans(self._caption.text, words))
        return _merged(spans)

    @cached_property
    def why(self) -> list[str]:
        """A line for each slot, each link, each quotation and each exclusion."""
        question = self._matches.question
        answers = list(zip(self._match[0].slots, self._answers, strict=True))
        same = dict.fromkeys(self._quoted(node) for slot, node in answers if _is_same(slot, node))
        lines = [f"has {listed(same, 'and')}"] if same else []
        lines += [self._answer_line(slot, node) for slot, node in answers if not _is_same(slot, node)]
        lines += self._tie_lines()
        lines += ['"{}" is there word for word'.format(" ".join(words)) for words in question.quotations]
        lines += [f"it does not assert {describe(pattern)}" for pattern in question.exclusions]
        lines += ['"{}" is not there'.format(" ".join(words)) for words in question.unwanted_quotations]
        return list(dict.fromkeys(lines))

    @cached_property
    def _scene(self) -> Scene:
        return Scene(self._matches.view.meanings([self._row])[0], self._keys)

    @cached_property
    def _match(self) -> tuple[Pattern, Binding]:
        return self._matches.match(self._row, self._scene) or (Pattern(), {})

    @cached_property
    def _answers(self) -> list[Node]:
        """For each slot, the word of its entity that answers it."""
        pattern, binding = self._match
        return [
            self._answer(slot, self._scene.nodes(binding[number]))
            for number, slot in enumerate(pattern.slots)
        ]

    def _answer(self, slot: Slot, nodes: list[Node]) -> Node:
        def fit(node: Node) -> tuple[bool, bool]:
            offered = self._keys.offered(node.kind, node.word, concepts_of(node))
            return node.word == slot.node.word, not slot.wants.isdisjoint(offered)

        return max(nodes, key=fit)

    def _quoted(self, node: Node) -> str:
        if node.field == "text":
            return f'"{self._caption.text[node.start : node.end]}"'
        return f'"{node.word}" ({node.field})'

    def _answer_line(self, slot: Slot, node: Node) -> str:
        if slot.node.value and slot.node.value.type == "date":
            return f"{self._quoted(node)} is within the dates asked for"
        line = f"{self._quoted(node)} answers {self._matches.question.words(slot.node)}"
        chain = _chain(node, slot, self._keys)
        return f"{line}: {chain}" if chain else line

    def _tie_lines(self) -> Iterator[str]:
        pattern, binding = self._match
        for rule, source, target in pattern.ties:
            if binding[source] != binding[target]:
                reason = self._scene.holds(rule, binding[source], binding[target], denied=pattern.denial)
                ends = [replace(self._answers[end], negated=False) for end in (source, target)]
                link = Link("agent", 1, 0) if rule == "does" else Link(_RELATIONS.get(rule, rule), 0, 1)
                line = statement(link, Meaning(ends))
                yield f"denies: {line}" if pattern.denial else f"{line}: {reason}" if reason else line


def _is_same(slot: Slot, node: Node) -> bool:
    return slot.node.word == node.word and not (node.value and node.value.type == "date")


def describe(pattern: Pattern) -> str:
    """An exclusion in the user's words, or else by its slots in the query's order."""
    return pattern.said or " ".join(
        noun_or_verb(slot.node) for slot in sorted(pattern.slots, key=lambda slot: slot.node.start)
    )


def _chain(node: Node, slot: Slot, keys: Keys) -> str:
    """How the caption's concept leads to the query's: "uh-60 is a helicopter is an aircraft"."""
    crosses = node.kind == Kind.THING and slot.node.kind == Kind.QUALITY  # a storm is not "a stormy"
    if node.word == slot.node.word or node.kind == Kind.VALUE or crosses:
        return ""
    lexicon, asked = keys.lexicon, concepts_of(slot.node)
    for concept in concepts_of(node):
        if concept in asked:
            is_synonym = node.word in lexicon.synonyms(concept)
            return (
                "they are synonyms" if is_synonym else f"it names {with_article(slot.node.word, node.kind)}"
            )
        if kinds := _kinds_between(concept, asked, lexicon):
            names = [lexicon.synonyms(kind)[0] for kind in kinds[:-1] if lexicon.synonyms(kind)]
            names = [*_plainest(names, lexicon), slot.node.word]
            return " is ".join([node.word, *(with_article(name, node.kind) for name in names)])
    graph, rules = ConceptGraph(lexicon), concept_rules()
    for concept in concepts_of(node):
        for goal in asked:
            if reason := rules.reason("offers", graph, concept, goal) or rules.reason(
                "wants", graph, goal, concept
            ):
                return f"{node.word} {reason} {slot.node.word}"
    own = keys.own(node.kind, node.word, concepts_of(node))
    if any(word == slot.node.word for key in own for word, _ in paraphrases().get(key, ())):
        return f"{node.word} implies {slot.node.word}"
    return ""


def _kinds_between(concept: Concept, goals: tuple[Concept, ...], lexicon: Lexicon) -> list[Concept]:
    """The shortest way up from a concept to one of the goals, without the concept itself."""
    ways = {concept: list[Concept]()}
    queue = [concept]
    for each in queue:
        if each in goals:
            return ways[each]
        for parent in lexicon.parents(each):
            if parent not in ways:
                ways[parent] = [*ways[each], parent]
                queue.append(parent)
    return []


def _plainest(names: list[str], lexicon: Lexicon) -> list[str]:
    """Those steps of a long chain that people would name: a helicopter, but no heavier-than-air craft."""
    first = [name for name in names[:1] if name.count(" ") < 2]
    plain = [name for name in names[1:] if " " not in name and lexicon.commonness(name)]
    return (first + plain)[:_LONGEST_CHAIN]


def _merged(spans: set[Span]) -> list[Span]:
    merged: list[Span] = []
    for start, end in sorted(spans):
        if merged and start < merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return merged
