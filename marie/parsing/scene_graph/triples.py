"""The scene-graph export.

Scene graphs have conventions: "beneath" is written "under", "the dog's tail" is (dog, have, tail), a
"baseball bat" keeps both words but a "brick wall" is (wall, is, brick). They are counted, not coded:
lexicon/counts/conventions.tsv says how often a fact of each sort took each form.

A form is a template in which S is the subject, O the other thing, V the verb and W the words.
"""

from collections import Counter
from functools import cache

from marie.meaning import Kind, Meaning, Role
from marie.parsing.scene_graph.facts import Fact, Flattener
from marie.words.data import data_lines
from marie.words.lexicon import Lexicon

Conventions = dict[str, Counter[str]]

JOINED = "joined"  # the words become part of the subject's name
OMITTED = "omitted"
BACKING = 2.0  # the weight, in cases, of what is known of the more general sort
RELUCTANCE = 0.6  # omitting a fact must be clearly the custom


def triples(text: str, meaning: Meaning, lexicon: Lexicon) -> list[tuple[str, ...]]:
    graph = SceneGraph(text, meaning, lexicon)
    forms = [(fact, _choose(graph.sorts(fact), shipped_conventions())) for fact in graph.facts]
    for fact, form in sorted(forms, key=lambda pair: -meaning.nodes[pair[0].other].start):
        if form == JOINED:
            graph.names[fact.subject] = f"{fact.words} {graph.names[fact.subject]}"
    written = [graph.write(fact, form) for fact, form in forms if form not in (JOINED, OMITTED)]
    found = sorted(
        dict.fromkeys(t for t in written if t[0] != t[2] or t[1] != "is"), key=lambda t: t[1] != "is"
    )
    return found or [
        (graph.names[phrase.head],) for phrase in meaning.phrases[:1] if phrase.head in graph.names
    ]


class SceneGraph:
    """A meaning's facts, and the names of its things."""

    def __init__(self, text: str, meaning: Meaning, lexicon: Lexicon) -> None:
        flattener = Flattener(text, meaning)
        self.facts = flattener.facts()
        self.names = {number: flattener.written(number) for number in range(len(meaning.nodes))}
        self._nodes = meaning.nodes
        self._lexicon = lexicon
        for number, node in enumerate(meaning.nodes):
            if (
                node.kind is Kind.THING
                and node.role is Role.SHOWN
                and node.value is None
                and " " in node.word
            ):
                first, _, rest = self.names[number].partition(" ")
                if rest:
                    self.names[number] = rest
                    self.facts.append(Fact("entry", number, number, words=first))

    def sorts(self, fact: Fact) -> list[str]:
        """The sorts of fact that this is, most general first."""
        subject, other = self._nodes[fact.subject], self._nodes[fact.other]
        kind, verb, words = fact.kind, fact.verb, fact.words
        category = self._lexicon.category
        if kind in ("attribute", "compound", "entry"):
            modifier = category(other.concept) if kind == "compound" else ""
            steps = [f"{verb} {modifier}", f"_ {subject.word}", words, f"{words} {subject.word}"]
        elif verb:
            steps = [f"_ {words}", f"{verb} _", f"{verb} {words}", f"{verb} {words} {other.word}"]
        elif fact.other >= 0:
            classes = f"{category(subject.concept)} {words} {category(other.concept)}"
            steps = [words, classes, f"{subject.word} {words} _", f"_ {words} {other.word}"]
        else:
            steps = []
        return [kind, *(f"{kind}: {step}".strip() for step in steps)]

    def write(self, fact: Fact, form: str) -> tuple[str, ...]:
        parts = {
            "S": self.names[fact.subject],
            "O": self.names.get(fact.other, ""),
            "V": fact.verb,
            "W": fact.words,
        }
        return tuple(" ".join(parts.get(w, w) for w in part.split()).strip() for part in form.split(","))


def _choose(sorts: list[str], conventions: Conventions) -> str:
    """The likeliest form, each sort's counts smoothed by those of the sort before."""
    shares: dict[str, float] = {}
    for sort in sorts:
        if counts := conventions.get(sort):
            backing = BACKING if shares else 0.0
            total = counts.total() + backing
            shares = {
                form: (counts[form] + backing * shares.get(form, 0.0)) / total for form in [*shares, *counts]
            }
    if OMITTED in shares:
        shares[OMITTED] *= RELUCTANCE
    return max(shares, key=shares.__getitem__, default=OMITTED)


@cache
def shipped_conventions() -> Conventions:
    rows = (line.split("\t") for _, line in data_lines("counts/conventions.tsv"))
    return {sort: Counter(dict(zip(row[::2], map(int, row[1::2]), strict=True))) for sort, *row in rows}
