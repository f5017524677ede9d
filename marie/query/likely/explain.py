"""Why is a caption a likely or a close match? What it has, what is assumed, and what it lacks."""

from functools import cached_property
from typing import NamedTuple

from marie.caption import Caption
from marie.english.generator import statement
from marie.english.phrases import listed
from marie.english.tables import inflect, noun_or_verb, spelled
from marie.match.pattern import Tie
from marie.meaning import Kind, Link, Meaning, Node
from marie.query.likely.alignment import Alignment, Fault, Flaw
from marie.query.likely.inquiry import Bond
from marie.query.likely.outline import ACTS_ON
from marie.query.likely.ranking import Judge
from marie.query.results import Span

_BEARING = {
    Bond.KIND: "counts as {}",
    Bond.ROOT: "has the same root as {}",
    Bond.PART: "shares a word with {}",
    Bond.SUGGESTS: "suggests {}",
    Bond.BROADER: "is broader than {}",
    Bond.NEAR: "is close in meaning to {}",
}
_STATING = (Bond.SAME, Bond.KIND)
_SPELLING = (Bond.SAME, Bond.SPELT)
_UNPICTURED = 0.5


class _Witness(NamedTuple):
    """The caption's word that speaks best for one of the query's."""

    bond: Bond
    node: Node
    text: str


class SoftEvidence:
    """The evidence of an inexact match. Nothing is put into words until it is asked for."""

    def __init__(self, judge: Judge, row: int, caption: Caption, query: str, *, is_likely: bool) -> None:
        self._is_likely = is_likely
        self._judge = judge
        self._row = row
        self._text = caption.text
        self._query = query
        self._asked = [word.node for word in judge.inquiry.words]

    @property
    def spans(self) -> list[Span]:
        """Where the words that speak for it stand."""
        spans: list[Span] = []
        for span in sorted((n.start, n.end) for _, n, _ in self._witnesses.values() if n.field == "text"):
            if not spans or span[0] >= spans[-1][1]:
                spans.append(span)
        return spans

    @property
    def why(self) -> list[str]:
        """The query's own words that it has, a line for each other word that bears on one, and the rest."""
        witnesses = self._witnesses.items()
        same = dict.fromkeys(f'"{each.text}"' for _, each in witnesses if each.bond in _SPELLING)
        lines = [f"has {listed(same, 'and')}"] if same else []
        lines += [self._bearing(slot, each) for slot, each in witnesses if each.bond not in _SPELLING]
        if self._is_likely and (assumed := dict.fromkeys(self._assumed())):
            lines.append(f"assumes {listed(assumed, 'and')}")
        return list(dict.fromkeys(lines))

    @cached_property
    def lacks(self) -> list[str]:
        """First what the caption contradicts, then the words that it does not state, then the ties."""
        flaws = self._alignment.flaws
        contradictions = {flaw.tie.target: self._contradiction(flaw) for flaw in flaws}
        missing = [self._missing(slot) for slot in self._slots if slot not in contradictions]
        is_reversed = any(flaw.fault == Fault.REVERSED for flaw in flaws)
        unsaid = [
            f'does not say "{self._said(tie)}"'
            for tie in self._unsaid_ties()
            if tie.target not in contradictions and not is_reversed
        ]
        lines = list(dict.fromkeys(filter(None, [*contradictions.values(), *missing, *unsaid])))
        return lines or ["its words do not fit together as asked"]

    @cached_property
    def _alignment(self) -> Alignment:
        return self._judge.align([self._row])[0]

    @cached_property
    def _slots(self) -> list[int]:
        spare = self._judge.inquiry.outline.spare
        return sorted(
            (s for s in self._alignment.slots if s not in spare), key=lambda s: self._asked[s].start
        )

    @cached_property
    def _witnesses(self) -> dict[int, _Witness]:
        found = {}
        for slot in self._slots:
            if witness := self._alignment.witness(slot):
                bond, node = witness[0], self._alignment.nodes[witness[1]]
                text = self._text[node.start : node.end] if node.field == "text" else ""
                found[slot] = _Witness(bond, node, text or node.word)
        stating = {each.text for each in found.values() if each.bond in _STATING}
        return {
            slot: each for slot, each in found.items() if each.bond != Bond.NEAR or each.text not in stating
        }

    def _bearing(self, slot: int, witness: _Witness) -> str:
        asked, node, name = self._asked[slot], witness.node, self._name(slot)
        said = f'"{witness.text}"' if node.field == "text" else f'"{witness.text}" ({node.field})'
        is_kind = asked.kind == Kind.THING and self._judge.inquiry.keys.lexicon.is_a(
            node.concept, asked.concept
        )
        if witness.bond != Bond.KIND or not is_kind or self._judge.inquiry.words[slot].is_name:
            return f"{said} {_BEARING[witness.bond].format(name)}"
        if node.plural and asked.plural:
            return f"{said} are {name}"
        return f"{said} {_be(node)} a kind of {asked.word}"

    def _assumed(self) -> list[str]:
        words = [f'"{self._name(slot)}"' for slot in self._slots if slot not in self._witnesses]
        pairs = (sorted(tie[1:], key=lambda slot: self._asked[slot].start) for tie in self._unsaid_ties())
        return words + [f'that "{self._name(one)}" goes with "{self._name(other)}"' for one, other in pairs]

    def _unsaid_ties(self) -> list[Tie]:
        verdicts = self._alignment.verdicts
        stated = (tie for tie in self._judge.inquiry.outline.ties if tie in verdicts)
        return [t for t in stated if self._has(t.source) and self._has(t.target) and not verdicts[t].holds]

    def _name(self, slot: int) -> str:
        """The query's word as the user typed it."""
        node = self._asked[slot]
        return self._query[node.start : node.end] or spelled(node, self._judge.inquiry.keys.lexicon, "")

    def _has(self, slot: int) -> bool:
        return slot in self._witnesses and self._witnesses[slot].bond in (*_STATING, Bond.SPELT)

    def _contradiction(self, flaw: Flaw) -> str:
        relation, source, target = flaw.tie
        first, second, asked = self._name(source), self._name(target), self._asked[target]
        is_ = _be(self._asked[source])
        match flaw.fault:
            case Fault.DENIAL:
                return f"does not deny {second}" if asked.negated else _denied(asked)
            case Fault.RIVAL_EVENT:
                return f"{inflect(flaw.instead, 'present participle')}, not {noun_or_verb(asked)}"
            case Fault.RIVAL_WORD:
                return f"{first} {is_} {flaw.instead}, not {second}"
            case Fault.RIVAL_RELATION:
                return f"{first} {is_} {_spaced(flaw.instead)} {second}, not {_spaced(relation)}"
            case Fault.REVERSED:
                between = self._verb_of(flaw.tie) if relation == ACTS_ON else _spaced(relation)
                return f"{second} {_be(asked)} {between} {first}, not the reverse"
            case Fault.COUNT:
                return f"has {flaw.instead}, not {asked.count} {second}"
            case Fault.VALUE:
                return f"{flaw.instead}, not {second}"

    def _verb_of(self, reversed_tie: Tie) -> str:
        scene, verdict = self._alignment.scene, self._alignment.verdicts[reversed_tie]
        patient, agent = ({scene.entity[end.node]} for end in (verdict.source, verdict.target) if end)
        verbs = scene.links.follow("agent", agent, True) & scene.links.follow("object", patient, True)
        return noun_or_verb(scene.meaning.nodes[min(verbs)])

    def _missing(self, slot: int) -> str:
        node, name, witness = self._asked[slot], self._name(slot), self._witnesses.get(slot)
        if witness and self._has(slot) and witness.node.pictured < _UNPICTURED:
            return f'"{witness.text}" may only be mentioned'
        if witness and witness.bond == Bond.SPELT:
            return f'"{witness.text}" is used differently here'
        if self._has(slot):
            return ""
        if witness and witness.bond in (Bond.PART, Bond.BROADER):
            return f'has "{witness.text}", not {name}'
        if self._judge.inquiry.words[slot].is_date:
            return "no date"
        if node.negated:
            return f"does not deny {name}"
        return f"no {name}" if node.kind == Kind.THING and not witness else f'does not say "{name}"'

    def _said(self, tie: Tie) -> str:
        """A tie in the user's words, if they stand close together."""
        first, last = sorted((self._asked[tie.source], self._asked[tie.target]), key=lambda node: node.start)
        if self._query and not any(first.start < node.start < last.start for node in self._asked):
            return self._query[first.start : last.end]
        if tie.relation in ("compound", "phrase"):
            return f"{self._name(tie.target)} {self._name(tie.source)}"
        link = Link("property" if tie.relation == "feature" else tie.relation, tie.source, tie.target)
        return statement(link, Meaning(self._asked))


def _denied(node: Node) -> str:
    name = noun_or_verb(node)
    return f"says there {_be(node)} no {name}" if node.kind == Kind.THING else f'says "not {name}"'


def _be(node: Node) -> str:
    return "are" if node.plural else "is"


def _spaced(relation: str) -> str:
    return relation.replace("_", " ")
