"""What a close match has of the query, and what it lacks, in words."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

from marie.english.generator import inflect, noun_or_verb, statement
from marie.english.phrases import listed
from marie.english.tables import spelled
from marie.index.terms import THEME, WORD
from marie.index.themes import themes_of
from marie.match.pattern import Tie
from marie.meaning import Kind, Link, Meaning, Node
from marie.query.close.outline import ACTS_ON
from marie.query.close.structure_score import Fault, Fit, Flaw
from marie.query.close.term_scores import HAVING, Bond, Clue, Sought
from marie.query.results import Span
from marie.store.snapshot import Snapshot
from marie.words.lexicon import Lexicon
from marie.words.written_words import singular, written_words

_BEARING = {
    Bond.KIND: "answers {}",
    Bond.SPELT: "is spelled like {}",
    Bond.ROOT: "has the same root as {}",
    Bond.PART: "is a part of the term {}",
    Bond.BROADER: "is broader than {}",
    Bond.ALIKE: "is much like {}",
    Bond.THEME: "shares a theme with {}",
    Bond.COMPANION: "often goes with {} in this library",
    Bond.SIBLING: "is of the same kind as {}",
    Bond.DEFINING: "is in the definition of {}",
}
_NEAR_MISSES = (Bond.ROOT, Bond.PART, Bond.BROADER, Bond.ALIKE)


class _Witness(NamedTuple):
    """The caption's word that earned a clue."""

    bond: Bond
    text: str
    span: Span | None  # if it stands in the caption's text


class Shortfall:
    """The evidence of a close match. Nothing is put into words until it is asked for."""

    def __init__(
        self, snapshot: Snapshot, row: int, fit: Callable[[int], Fit], lexicon: Lexicon, query: str
    ) -> None:
        self._query = query  # the user's words, or nothing if a caption stands for the query
        self._snapshot = snapshot
        self._row = row
        self._fit_of = fit
        self._lexicon = lexicon

    @property
    def spans(self) -> list[Span]:
        """Where the query's words, and their near misses, stand."""
        marked = (Bond.SAME, Bond.KIND, Bond.SPELT, *_NEAR_MISSES)
        spans: list[Span] = []
        for span in sorted(
            each.span for each in self._witnesses.values() if each.span and each.bond in marked
        ):
            if not spans or span[0] >= spans[-1][1]:
                spans.append(span)
        return spans

    @property
    def why(self) -> list[str]:
        """The query's own words that it has, then a line for each other word that bears on one."""
        witnesses = self._witnesses.items()
        same = dict.fromkeys(f'"{each.text}"' for _, each in witnesses if each.bond == Bond.SAME)
        lines = [f"has {listed(same, 'and')}"] if same else []
        lines += [
            f'"{each.text}" {_BEARING[each.bond].format(self._name(slot))}'
            for slot, each in witnesses
            if each.bond != Bond.SAME
        ]
        return list(dict.fromkeys(lines))

    @cached_property
    def lacks(self) -> list[str]:
        """First what the caption contradicts, then the words that it lacks, then the ties."""
        flaws = [flaw for flaw in self._fit.flaws if flaw.fault != Fault.WORDING]
        contradictions = {flaw.tie.target: line for flaw in flaws if (line := self._contradiction(flaw))}
        missing = [self._missing(slot) for slot in self._slots if slot not in contradictions]
        unsaid = [self._unsaid(flaw) for flaw in flaws if flaw.tie.target not in contradictions]
        if any(flaw.fault == Fault.REVERSED for flaw in flaws):
            unsaid = []
        lines = list(dict.fromkeys(filter(None, [*contradictions.values(), *missing, *unsaid])))
        return lines or ["its words do not fit together as asked"]

    @cached_property
    def _fit(self) -> Fit:
        return self._fit_of(self._row)

    @cached_property
    def _asked(self) -> list[Node]:
        return [word.node for word in self._fit.words]

    @cached_property
    def _slots(self) -> list[int]:
        return sorted(self._fit.choice, key=lambda slot: self._asked[slot].start)

    @cached_property
    def _text(self) -> str:
        return self._snapshot.captions([self._row])[0].text

    @cached_property
    def _witnesses(self) -> dict[int, _Witness]:
        found = {}
        for slot in self._slots:
            word = self._fit.words[slot]
            clues = (clue for clue in word.clues if self._row in clue.rows and self._row not in word.denying)
            if witness := next((each for clue in clues for each in self._earning(word, clue)), None):
                found[slot] = witness
        answers = {each.text for each in found.values() if each.bond in HAVING}
        return {slot: each for slot, each in found.items() if each.bond in HAVING or each.text not in answers}

    def _earning(self, word: Sought, clue: Clue) -> Iterator[_Witness]:
        scene = self._fit.scene
        for node, entity in zip(scene.meaning.nodes, scene.entity, strict=True):
            terms = {
                WORD + node.word,
                *(THEME + each for each in themes_of(node.word)),
                *scene.offers[entity],
            }
            if word.node.value and not self._fit.strength(word, node, entity):
                continue
            if not clue.terms.isdisjoint(terms):
                span = (node.start, node.end) if node.field == "text" else None
                yield _Witness(clue.bond, self._text[node.start : node.end] if span else node.word, span)
        if word.node.value or clue.bond == Bond.SAME:
            return
        for text, start, end in written_words(self._text):  # the word may lie inside a name or a term
            if not clue.terms.isdisjoint([WORD + text, WORD + singular(text, self._lexicon)]):
                yield _Witness(clue.bond, self._text[start:end], (start, end))

    def _name(self, slot: int) -> str:
        node = self._asked[slot]
        return self._query[node.start : node.end] or spelled(node, self._lexicon, "")

    def _has(self, slot: int) -> bool:
        return slot in self._witnesses and self._witnesses[slot].bond in (Bond.SAME, Bond.KIND, Bond.SPELT)

    def _contradiction(self, flaw: Flaw) -> str:
        relation, source, target = flaw.tie
        first, second, is_ = self._name(source), self._name(target), _be(self._asked[source])
        if flaw.fault == Fault.DENIAL:
            return f"does not deny {second}" if self._asked[target].negated else _denied(self._asked[target])
        if flaw.fault == Fault.RIVAL_WORD and source == target:
            return f"{inflect(flaw.instead, 'present participle')}, not {second}"
        if flaw.fault == Fault.RIVAL_WORD:
            return f"{self._witness_or_name(source)} {is_} {flaw.instead}, not {second}"
        if flaw.fault == Fault.RIVAL_RELATION:
            has, wanted = flaw.instead.replace("_", " "), relation.replace("_", " ")
            return f"{first} {is_} {has} {second}, not {wanted}"
        if flaw.fault == Fault.REVERSED:
            between = (
                self._verb_between(target, source) if relation == ACTS_ON else relation.replace("_", " ")
            )
            return f"{second} {_be(self._asked[target])} {between} {first}, not the reverse"
        return f"{flaw.instead}, not {second}" if flaw.fault == Fault.VALUE else ""

    def _verb_between(self, agent: int, patient: int) -> str:
        scene, fillers = self._fit.scene, self._fit.fillers
        done = scene.links.follow("agent", fillers[agent].keys(), True)
        undergone = scene.links.follow("object", fillers[patient].keys(), True)
        return noun_or_verb(scene.meaning.nodes[min(done & undergone)])

    def _witness_or_name(self, slot: int) -> str:
        return (
            self._name(slot) if self._has(slot) or slot not in self._witnesses else self._witnesses[slot].text
        )

    def _missing(self, slot: int) -> str:
        node, name, witness = self._asked[slot], self._name(slot), self._witnesses.get(slot)
        if self._row in self._fit.words[slot].denying:
            return _denied(node)
        if witness and witness.bond == Bond.SPELT:
            return f'"{witness.text}" is used differently here'
        if witness and witness.bond in _NEAR_MISSES:
            return f'has "{witness.text}", not {name}'
        if self._fit.words[slot].is_date and not self._has(slot):
            return "no date"
        if self._has(slot):
            return ""
        if node.negated:
            return f"does not deny {name}"
        hosts = [tie.source for tie in self._fit.outline.ties if tie.target == slot and self._has(tie.source)]
        if node.kind == Kind.QUALITY and hosts:
            return self._not_said(Tie("property", hosts[0], slot))
        return f"no {name}" if node.kind in (Kind.THING, Kind.EVENT) else f'no "{name}"'

    def _unsaid(self, flaw: Flaw) -> str:
        _, source, target = flaw.tie
        if not (self._has(source) and self._has(target)):
            return ""
        if flaw.fault == Fault.COUNT:
            count, name = self._asked[source].count, self._name(source)
            return (
                f"has {flaw.instead}, not {count} {name}" if flaw.instead else f"does not say {count} {name}"
            )
        return self._not_said(flaw.tie) if flaw.tie in self._fit.outline.ties else ""

    def _not_said(self, tie: Tie) -> str:
        ends = self._asked[tie.source], self._asked[tie.target]
        if words := self._query[min(end.start for end in ends) : max(end.end for end in ends)]:
            return f'does not say "{words.strip()}"'
        if tie.relation in ("compound", "phrase"):
            return f'does not say "{self._name(tie.target)} {self._name(tie.source)}"'
        link = Link("property" if tie.relation == "feature" else tie.relation, tie.source, tie.target)
        return f'does not say "{statement(link, Meaning(self._asked))}"'


def _denied(node: Node) -> str:
    name = noun_or_verb(node)
    return f"says there {_be(node)} no {name}" if node.kind == Kind.THING else f'says "not {name}"'


def _be(node: Node) -> str:
    return "are" if node.plural else "is"
