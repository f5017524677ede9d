"""Alignments as numbers, for the model. Nothing here depends on what else is in the library.

A change to any list of features, here or in inquiry.py or portrait.py, calls for
`python -m marie.learn DATA likely`.
"""

from math import log1p
from typing import Final

from marie.match.pattern import Tie
from marie.match.probable import probability
from marie.meaning import Kind
from marie.query.likely import kinship
from marie.query.likely.alignment import ATTRIBUTES, FAR, FILLERS, Alignment, Fault, Filler, Verdict
from marie.query.likely.inquiry import Inquiry
from marie.query.likely.outline import ACTS_ON
from marie.query.likely.similarity import arithmetic

_ROLES: Final = ["agent", "object", ACTS_ON, "compound", "of"]
_SORTS: Final = ["male", "female", "child", "adult", "person", "animal"]
_FAULTS: Final = list(Fault)
_LISTED: Final = 0.97  # a cosine that only the same word has
_COSINES: Final = 7  # in a Closeness
_NO_FILLER: Final = [0.0] * 44
_UNJUDGED: Final = Verdict()
_NOBODY: Final = Filler(0.0, 0)


class Features:
    """Flat lists, a caption after another. The first feature of a slot or tie says whether it takes part."""

    def __init__(self, inquiry: Inquiry) -> None:
        self._inquiry = inquiry
        self._ties = inquiry.ties or [Tie("", 0, 0)]
        self._of_ties = [_asked_tie(inquiry, tie) for tie in self._ties]
        self.count = 0
        self.slot_count = len(inquiry.words)
        self.filler_count = FILLERS
        self.tie_count = len(self._ties)
        self.parts: list[list[float]] = [[], [], [], []]  # of fillers, slots, ties and the whole

    def add(self, alignment: Alignment, exact: bool) -> None:
        """`exact` says whether the caption is an exact match."""
        fillers, slots, ties, whole = self.parts
        inquiry, portrait = self._inquiry, alignment.portrait
        overall = portrait.in_passages([close.whole_query for close in alignment.closeness[0]])
        for slot, word in enumerate(inquiry.words):
            passages = portrait.in_passages([close.words for close in alignment.closeness[slot]])
            found = alignment.fillers[slot] if slot in alignment.slots else []
            for filler in found:
                _add_filler(fillers, alignment, slot, filler, passages[filler.node], overall[filler.node])
            fillers.extend(_NO_FILLER * (FILLERS - len(found)))
            slots.extend(_slot(alignment, slot))
            slots.extend(_support(alignment, slot))
            slots.extend([max(passages), max(overall)] if passages else [0.0, 0.0])
            slots.extend(inquiry.features[slot])
            slots.extend(arithmetic.dots(word.embedding.own, portrait.means))
            slots.extend(arithmetic.dots(word.embedding.setting, portrait.means))
        for number, tie in enumerate(self._ties):
            ties.extend(_tie(alignment, tie))
            ties.extend(self._of_ties[number])
            ties.append(log1p(len(alignment.nodes)) / 2)
        whole.extend(_whole(alignment, exact))
        whole.extend(arithmetic.dots(inquiry.mean, portrait.means))
        whole.extend(arithmetic.dots(inquiry.setting, portrait.means))
        self.count += 1


def _add_filler(
    features: list[float], alignment: Alignment, slot: int, filler: Filler, passage: float, overall: float
) -> None:
    """One of the caption's words beside one of the query's."""
    word, number, portrait = alignment.inquiry.words[slot], filler.node, alignment.portrait
    node, traits, close = alignment.nodes[number], portrait.traits[number], alignment.closeness[slot][number]
    elsewhere = 0.0
    for other in alignment.slots:
        if other != slot:
            elsewhere = max(elsewhere, alignment.affinities[other][number])
    could_answer = not word.wants.isdisjoint(traits)
    is_weighed = could_answer or len(node.senses) > 1
    features.extend(close.features)
    features.extend(close.kinship().features)
    features.extend(portrait.features(number))
    features.extend(
        [
            passage,
            overall,
            filler.affinity,
            elsewhere,
            close.always_suggested > _LISTED,
            close.often_suggested > _LISTED,
            close.suggesting > _LISTED,
            max(close.always_suggested, close.often_suggested) ** 4,
            could_answer,
            close.kinship().same and not could_answer,
            could_answer and alignment.answers(slot, number),
            not word.hints.isdisjoint(traits),
            probability(node, word.wants, alignment.inquiry.keys) if is_weighed else 0.0,
            node.kind == word.node.kind,
            node.plural != word.node.plural,
        ]
    )


def _support(alignment: Alignment, slot: int) -> list[float]:
    """What all of a caption's words add up to for a slot: many weak signs can make a strong one."""
    sums, peaks, salience = list[float](), list[float](), alignment.portrait.salience
    for place in range(_COSINES):
        total, peak = 0.0, 0.0
        for number, close in enumerate(alignment.closeness[slot]):
            cosine = close.features[place]
            if cosine > 0:
                sign = cosine * cosine * cosine * cosine * salience[number]
                total, peak = total + sign, max(peak, sign)
        sums.append(log1p(total))
        peaks.append(peak**0.25)
    return sums + peaks


def _slot(alignment: Alignment, slot: int) -> list[float]:
    """One word of the query beside the whole caption."""
    word, spellings = alignment.inquiry.words[slot], alignment.portrait.spellings
    faults = [flaw.fault for flaw in alignment.flaws if flaw.tie.target == slot]
    is_tied = any(
        (verdict.plausible or verdict.adjacent) and slot in tie[1:]
        for tie, verdict in alignment.verdicts.items()
    )
    features: list[float] = [
        slot in alignment.slots,
        log1p(len([affinity for affinity in alignment.affinities[slot] if affinity > 0.5])),
        len(word.parts) > 1 and word.parts.issubset(" ".join(spellings).split()),
        bool(word.node.count) and any(node.count == word.node.count for node in alignment.nodes),
        not word.rivals.isdisjoint(spellings),
        is_tied,
    ]
    return features + [float(fault in faults) for fault in _FAULTS]


def _tie(alignment: Alignment, tie: Tie) -> list[float]:
    verdict, words = alignment.verdicts.get(tie, _UNJUDGED), alignment.inquiry.words
    source, target = verdict.source or _NOBODY, verdict.target or _NOBODY
    is_judged, fault = verdict.source is not None, verdict.flaw.fault if verdict.flaw else None
    is_forward = words[tie.source].node.start < words[tie.target].node.start
    return [
        verdict is not _UNJUDGED,
        is_judged,
        verdict.holds,
        verdict.plausible,
        verdict.adjacent,
        verdict.source_taken,
        verdict.target_taken,
        is_judged and verdict.source_taken and verdict.target_taken,
        verdict.links_apart / FAR,
        verdict.links_apart == 0,
        log1p(abs(source.node - target.node)) / 2,
        is_judged and (source.node < target.node) != is_forward,
        min(source.affinity, target.affinity),
        max(source.affinity, target.affinity),
        fault is Fault.RIVAL_WORD,
        fault is Fault.RIVAL_RELATION,
        fault is Fault.REVERSED,
    ]


def _asked_tie(inquiry: Inquiry, tie: Tie) -> list[float]:
    first, second = inquiry.words[tie.source], inquiry.words[tie.target]
    return [
        tie.relation in ATTRIBUTES,
        bool(kinship.rival_relations(tie.relation)),
        *[tie.relation == role for role in _ROLES],
        first.node.kind == Kind.EVENT,
        second.node.kind == Kind.QUALITY,
        second.is_name or second.is_date,
        second.is_colour,
        1 / len(inquiry.words),
    ]


def _whole(alignment: Alignment, exact: bool) -> list[float]:
    """The caption beside the whole query: how much else it holds, and who is in the two."""
    inquiry, portrait = alignment.inquiry, alignment.portrait
    explained, subject = 0.0, list[float]()
    for number, node in enumerate(alignment.nodes):
        used = 0.0
        for slot in alignment.slots:
            used = max(used, alignment.affinities[slot][number])
        explained += used * portrait.weights[number]
        if not node.depth:
            subject.append(used)
    answered = 0.0
    for wording in inquiry.outline.wordings:
        answered = max(
            answered, len([each for each in wording if portrait.offers(each.wants)]) / len(wording)
        )
    asked, shown = inquiry.cast, portrait.cast
    return [
        exact,
        answered == 1,
        answered,
        *_word_order(alignment),
        inquiry.outline.is_list,
        log1p(len(alignment.slots)),
        1 / len(alignment.slots),
        log1p(len(alignment.nodes)) / 2,
        portrait.scene.meaning.fitted,
        explained / (sum(portrait.weights) or 1.0),
        max(subject) if subject else 0.0,
        min(subject) if subject else 0.0,
        *[sort in asked.sorts and sort not in shown.sorts for sort in _SORTS],
        *[bool(asked.sorts) and sort in shown.sorts and sort not in asked.sorts for sort in _SORTS],
        asked.people > 0 and asked.people == shown.people,
        abs(asked.people - shown.people) / 2 if asked.people else 0.0,
    ]


def _word_order(alignment: Alignment) -> list[float]:
    """A witness to structure for when a parse is wrong: do neighbours in the query stay so in the caption?"""
    words, standing = alignment.inquiry.words, alignment.standing_in
    starts = [(words[slot].node.start, place) for place, slot in enumerate(alignment.slots) if standing[slot]]
    filled = [standing[alignment.slots[place]] for _, place in sorted(starts)]
    kept, turned, apart = 0, 0, 0
    for place in range(1, len(filled)):
        steps = [last.node - first.node for first in filled[place - 1] for last in filled[place]]
        kept += 1 in steps
        turned += max(steps) < 0
        apart += all(abs(step) > 2 for step in steps)
    return [share for count in [kept, turned, apart] for share in [count / 3, count / len(alignment.slots)]]
