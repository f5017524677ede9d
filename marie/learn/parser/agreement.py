"""How well a reading agrees with a text's annotation: a dependency tree, a scene graph or an example.

Agreement adds up over a parse's steps, so it can guide the chart straight to the reading that agrees best.
"""

import re
from collections import defaultdict
from itertools import pairwise
from pathlib import Path
from typing import Any
from zlib import crc32

from marie.errors import MarieError
from marie.learn.data import records
from marie.parsing.chart.edges import Edge, Word
from marie.parsing.grammar.cases import Attachment
from marie.parsing.grammar.rules import Rule
from marie.parsing.tokens.token import Token
from marie.words.data import data_path, significant_lines
from marie.words.lexicon import shipped
from marie.words.word_classes import word_classes

LONGEST_SENTENCE = 40
SHORT = 5  # words of an example that must be parsed without a slip

# The tags that a word may have under each mark of an example, or under none; the likeliest first.
_TAGS = {
    ">": ("NNS", "NN", "NNP", "NNPS", "CD"),
    "!": ("VBG", "VBZ", "VBP", "VBN", "VBD", "VB"),
    "~": ("JJ", "RB", "JJR", "JJS", "RBR", "RBS", "RP"),
    " ": ("VBG", "VBN", "NNS", "NN", "JJ", "RB", "JJR", "JJS", "RBR", "RBS", "NNP", "NNPS", "CD"),
}


class Annotation:
    """A text with a judgement on each step of a parse."""

    text: str
    complete = False  # it judges every step, so the reading that agrees best does not change with the weights

    def tag(self, token: Token, guess: str) -> str:
        """A tagger's guess for a word, mended where the annotation knows better."""
        return guess

    def word(self, word: Word) -> float:
        raise NotImplementedError

    def link(self, head: Word, dependent: Word) -> float:
        raise NotImplementedError

    def enough(self, agreement: float, places: int) -> bool:
        """Whether a reading that agrees this well is fit to learn from."""
        raise NotImplementedError

    def of(self, tree: Edge) -> float:
        return sum(self._step(edge) for edge in tree.walk())

    def _step(self, edge: Edge) -> float:
        if edge.left is None:
            return self.word(edge.head)
        return 0.0 if edge.right is None else self.join(edge.rule, edge.left, edge.right)

    def join(self, rule: Rule, left: Edge, right: Edge) -> float:
        return self.link(left.head, right.head) if rule.head_left else self.link(right.head, left.head)


class Pull:
    """A guide that draws the chart towards an annotation or, with a negative strength, away from it."""

    def __init__(self, annotation: Annotation, strength: float) -> None:
        self._annotation = annotation
        self._strength = strength

    def word(self, word: Word) -> float:
        return self._strength * self._annotation.word(word)

    def join(self, rule: Rule, role: Attachment, left: Edge, right: Edge) -> float:
        return self._strength * self._annotation.join(rule, left, right)


class DependencyTree(Annotation):
    """Universal Dependencies makes content words the heads, as MARIE's grammar does."""

    def __init__(self, record: dict[str, Any]) -> None:
        self.complete = True
        self._tags: list[str] = record["tags"]
        self._heads = [head - 1 for head in record["heads"]]
        self.text = ""
        self._owners: list[int] = []  # the annotated word at each offset
        spaces = record.get("spaces") or _spaces(record["words"], self._tags)
        for number, (word, space) in enumerate(zip(record["words"], spaces, strict=True)):
            self.text += word + space
            self._owners += [number] * len(word + space)

    def tag(self, token: Token, guess: str) -> str:
        """A proper noun's tag says only that the word has a capital, and the tagger is shown none."""
        own = self._tags[self._owners[token.end - 1]]
        return guess if own.startswith("NNP") else own

    def word(self, word: Word) -> float:
        wanted = word_classes().tags.get(word.choice.category.name, ())
        return float(self._tags[self._owners[word.token.end - 1]] in wanted)

    def link(self, head: Word, dependent: Word) -> float:
        if dependent.token.word == ",":
            return 1.0
        if self._depends(dependent.token, head.token):
            return 1.0
        return 0.5 if self._depends(head.token, dependent.token) else 0.0

    def enough(self, agreement: float, places: int) -> bool:
        return agreement >= 0.88 * (2 * places - 1)

    def _depends(self, below: Token, above: Token) -> bool:
        owners = self._owners
        first, last = owners[above.start], owners[above.end - 1]
        for number in range(owners[below.start], owners[below.end - 1] + 1):
            if first <= self._heads[number] <= last:
                return True
        return False


def _spaces(words: list[str], tags: list[str]) -> list[str]:
    """What follows each word of a treebank's sentence."""
    attached = [
        tag in ("HYPH", "POS", ",", ".") or word == "n't" or word.startswith("'")
        for word, tag in zip(words, tags, strict=True)
    ]
    return [
        "" if tag == "HYPH" or joins else " " for tag, joins in zip(tags, [*attached[1:], True], strict=True)
    ]


class GraphAnnotation(Annotation):
    """(man, sit on, bench) asks for links between man and sit and between sit and bench."""

    def __init__(self, record: dict[str, Any]) -> None:
        self.text = record["text"]
        self._things: set[str] = set()
        self._links: set[frozenset[str]] = set()
        self._parts: dict[str, set[object]] = defaultdict(set)  # the parts that each name plays in facts
        relations = [(s, _content(r) if r != "is" else None, o) for s, r, o in _triples(record)]
        doings = [(subject, path[0]) for subject, path, _ in relations if path and not _is_place(path[0])]
        self._verbs = {verb for _, verb in doings}
        for subject, path, other in relations:
            ends = _last(subject), _last(other)
            self._things.update(ends[:1] if path is None else ends)
            self._add([ends[0], *(path or []), ends[1]])
            if path in (["have"], ["wear"]):  # as often said with no verb: "the dog's tail", "man in hat"
                self._add(list(ends))
            elif path == []:  # where the man is, there he also does what he does
                self._links.update(frozenset([verb, ends[1]]) for doer, verb in doings if doer == subject)
            for name in (subject, other):
                self._links.update(frozenset([word, _last(name)]) for word in name.split()[:-1])
            self._parts[ends[0]].add((tuple(path or ["is"]), ">", ends[1]))
            self._parts[ends[1]].add((tuple(path or ["is"]), "<", ends[0]))
            for verb in path or []:
                self._parts[verb].add(((), "<", ends[0]))
        self._names = {name for link in self._links for name in link}
        self._facts = len(relations)

    def word(self, word: Word) -> float:
        category = word.choice.category.name
        wanted = self._things if category == "noun" else self._verbs if category.startswith("v.") else ()
        return float(self._name(word) in wanted)

    def link(self, head: Word, dependent: Word) -> float:
        return float(frozenset([self._name(head), self._name(dependent)]) in self._links)

    def join(self, rule: Rule, left: Edge, right: Edge) -> float:
        """A graph has no "and": conjuncts are words that play the same part, and so are not linked."""
        if rule.semantics in ("conjoin", "list", "appose"):
            one, other = (self._parts[self._name(edge.head)] for edge in (left, right))
            return float(not one.isdisjoint(other))
        head, dependent = (left, right) if rule.head_left else (right, left)
        linked = self.link(head.head, dependent.head)
        if linked and head.rule.semantics == "conjoin" and head.right is not None:
            return linked + self.link(head.right.head, dependent.head) - 0.5  # said of both, or of one?
        return linked

    def enough(self, agreement: float, places: int) -> bool:
        return agreement >= 0.8 * (self._facts + len(self._things))

    def _add(self, path: list[str]) -> None:
        self._links.update(frozenset(pair) for pair in pairwise(path))

    def _name(self, word: Word) -> str:
        """What the graph calls this word: its written form, its lemma or its digits."""
        written = _last(word.token.word)
        if word.token.value is not None and word.token.value.text in self._names:
            return word.token.value.text
        return written if written in self._names else _last(word.choice.lemma)


class Example(Annotation):
    """A line of lexicon/examples/, where everyday.txt explains the marks."""

    def __init__(self, line: str) -> None:
        self.text = ""
        self._chunks: list[int] = []  # the chunk at each offset
        marked: list[tuple[str, str, str]] = []
        self._ends: dict[int, int] = {}  # the chunk that ends at an offset
        self._categories: dict[int, str] = {}  # that of the word which ends at an offset, where it is given
        for item in line.split():
            word, mark, head = [*re.split("([>!~=])", item), "", ""][:3]
            self.text += word if word == "," or not self.text else f" {word}"
            self._chunks += [len(marked)] * (len(self.text) - len(self._chunks))
            if mark == "=":
                self._categories[len(self.text)] = head
            elif mark:
                self._ends[len(self.text)] = len(marked)
                marked.append((word, mark, head))
        self._marks = [mark for _, mark, _ in marked]
        self._heads = [_nearest(marked, number, line) for number in range(len(marked))]

    def tag(self, token: Token, guess: str) -> str:
        chunk = self._ends.get(token.end)
        wanted = _TAGS[" " if chunk is None else self._marks[chunk]]
        if guess in wanted or token.word in word_classes().closed or token.end in self._categories:
            return guess
        entries = shipped().entries(token.word)
        possible = {tag for entry in entries for tag in entry.tags}
        return next((tag for tag in wanted if tag in possible), guess)

    def word(self, word: Word) -> float:
        category = word.choice.category.name
        chunk = self._ends.get(word.token.end)
        if word.token.end in self._categories:
            return float(category == self._categories[word.token.end])
        if chunk is None:
            return float(category not in ("v.fin", "v.inf"))
        mark = "!" if category.startswith("v.") else "~" if category in ("adj", "adv", "particle") else ">"
        return float(mark == self._marks[chunk])

    def link(self, head: Word, dependent: Word) -> float:
        chunk, above = self._chunks[dependent.token.end - 1], self._chunks[head.token.end - 1]
        if dependent.token.end in self._ends:
            return float(head.token.end in self._ends and self._heads[chunk] == above)
        # A comma or conjunction that opens a clause belongs to its verb, some chunks on.
        opener = dependent.choice.entry is None and dependent.choice.category.name not in (
            "det",
            "prep",
            "poss",
        )
        return float(above == chunk or (opener and above > chunk))

    def enough(self, agreement: float, places: int) -> bool:
        return agreement >= 2 * places - 1 - (places > SHORT)


def _nearest(marked: list[tuple[str, str, str]], number: int, line: str) -> int:
    head = marked[number][2]
    if not head:
        return number - 1 if any(not earlier for _, _, earlier in marked[:number]) else -1
    others = [n for n, (word, _, _) in enumerate(marked) if word == head and n != number]
    if not others:
        raise MarieError(
            f"No marked word is spelled {head!r} in the example {line!r}. Mark it, or mend the name."
        )
    return min(others, key=lambda n: abs(n - number))


def examples(folder: str = "") -> list[Annotation]:
    """The captions of lexicon/examples/, or the texts of a folder within it."""
    files = sorted((data_path("examples") / folder).glob("*.txt"))
    return [
        Example(line) for file in files for _, line in significant_lines(file.read_text(encoding="utf-8"))
    ]


def is_held_out(query: Annotation) -> bool:
    """A fifth of the queries teach nothing but the shipped priors, so that priors can be measured on them."""
    return crc32(query.text.lower().encode()) % 5 == 0


def training_queries() -> list[Annotation]:
    """Queries read like titles, so the captions' tagger and ranker learn from them too."""
    return [query for query in examples("queries") if not is_held_out(query)]


def _triples(record: dict[str, Any]) -> list[list[str]]:
    return [triple for triple in record["triples"] if len(triple) == 3]


def _content(relation: str) -> list[str]:
    """A relation's words before its preposition, which may be of several words, as "in front of" is."""
    words, closed = relation.split(), word_classes().closed
    while words and relation != "have":
        start = next((n for n in range(len(words)) if " ".join(words[n:]) in closed), None)
        if start is None:
            break
        words = words[:start]
    return [word for word in words if word not in closed or word == "have"]


def _is_place(word: str) -> bool:
    return word in word_classes().regions


def _last(name: str) -> str:
    return re.split(r"[ -]", name.strip())[-1]


def annotations(data: Path) -> list[Annotation]:
    """The scene graphs, and the treebank's statements of moderate length."""
    found: list[Annotation] = [GraphAnnotation(record) for record in records(data / "train/graphs.jsonl.gz")]
    for record in records(data / "train/treebank.jsonl.gz"):
        if 2 < len(record["words"]) <= LONGEST_SENTENCE and "?" not in record["words"]:
            found.append(DependencyTree(record))
    return found
