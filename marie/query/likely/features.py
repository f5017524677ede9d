"""Alignments as numbers, for the model. Nothing here depends on what else is in the library.

A change to any list of features calls for `python -m marie.learn DATA likely`.
"""

from collections.abc import Sequence
from itertools import pairwise
from math import log1p
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from marie.match.pattern import Tie
from marie.match.probable import probability
from marie.meaning import Kind
from marie.query.likely import kinship
from marie.query.likely.alignment import ATTRIBUTES, FAR, FILLERS, Alignment, Fault, Filler, Verdict
from marie.query.likely.inquiry import Closeness, Inquiry, Kinship
from marie.query.likely.outline import ACTS_ON
from marie.query.likely.similarity import landmarks, suggestions
from marie.words.vectors import Matrix

A = TypeVar("A")

_CLASSES = ("person", "animal", "artifact", "location", "object", "act", "event", "food", "plant", "group")
_ROLES = ("agent", "object", ACTS_ON, "compound", "of")
_SORTS = ("male", "female", "child", "adult", "person", "animal")
_LISTED = 0.97  # a cosine that only the same word has
_FILLER_FEATURES = len(Closeness._fields) + len(Kinship._fields) + 28
_SUPPORT_FEATURES = 2 * len(Closeness._fields) + 2


class _Arrays(NamedTuple):  # which Python 3.10 cannot make generic itself
    fillers: Any  # by slot and filler
    slots: Any
    ties: Any
    whole: Any


class Features(_Arrays, Generic[A]):
    """Arrays with a row for each caption. The first feature of a slot or tie says whether it takes part."""


def features_of(inquiry: Inquiry, alignments: Sequence[Alignment], exact: Sequence[bool]) -> Features[Matrix]:
    """`exact` says which of the captions are exact matches."""
    slots, ties = range(len(inquiry.words)), inquiry.outline.ties + inquiry.outline.shortcuts
    fillers = np.zeros((len(alignments), len(slots), FILLERS, _FILLER_FEATURES), np.float32)
    support = np.zeros((len(alignments), len(slots), _SUPPORT_FEATURES), np.float32)
    for number, alignment in enumerate(alignments):
        if alignment.nodes:
            closeness = alignment.closeness
            passages = alignment.portrait.in_passages(np.hstack([closeness[:, :, 0], closeness[:, :1, -1]]))
            support[number] = _support(alignment, passages)
            for slot in alignment.slots:
                if found := alignment.fillers[slot]:
                    fillers[number, slot, : len(found)] = [
                        _filler(alignment, slot, f, passages) for f in found
                    ]
    means = np.array([each.portrait.means for each in alignments], np.float32)
    asked = inquiry.embedding
    of_slots = [
        np.array([[_slot(each, slot) for slot in slots] for each in alignments], np.float32),
        support,
        np.repeat(_asked(inquiry)[None], len(alignments), axis=0),
        (means @ asked.own.T).transpose(0, 2, 1),
        (means @ asked.setting.T).transpose(0, 2, 1),
    ]
    of_ties = [[_tie(each, tie) for tie in ties or [Tie("", 0, 0)]] for each in alignments]
    whole = np.array(list(map(_whole, alignments, exact)), np.float32)
    return Features(
        fillers,
        np.concatenate(of_slots, axis=2),
        np.array(of_ties, np.float32),
        np.hstack([whole, means @ inquiry.mean, means @ inquiry.setting]),
    )


def _filler(alignment: Alignment, slot: int, filler: Filler, passages: Matrix) -> list[float]:
    """One of the caption's words beside one of the query's."""
    word, number, portrait = alignment.inquiry.words[slot], filler.node, alignment.portrait
    node, traits = alignment.nodes[number], portrait.traits[number]
    elsewhere = [alignment.affinities[other][number] for other in alignment.slots if other != slot]
    close = Closeness(*alignment.closeness[number, slot].tolist())
    could_answer = not word.slot.wants.isdisjoint(traits)
    return [
        *close,
        *word.kinship(portrait.sensed[number]),
        *portrait.features[number],
        passages.item(number, slot),
        passages.item(number, -1),
        filler.affinity,
        max(elsewhere, default=0.0),
        close.always_suggested > _LISTED,
        close.often_suggested > _LISTED,
        close.suggesting > _LISTED,
        max(close.always_suggested, close.often_suggested) ** 4,
        could_answer,
        node.word == word.node.word and not could_answer,
        could_answer and alignment.answers(slot, number),
        not word.hints.isdisjoint(traits),
        probability(node, word.slot.wants, alignment.inquiry.keys)
        if could_answer or node.senses[1:]
        else 0.0,
        node.kind == word.node.kind,
        node.plural != word.node.plural,
    ]


def _support(alignment: Alignment, passages: Matrix) -> Matrix:
    """What all of a caption's words add up to for each slot: many weak signs can make a strong one."""
    signs = alignment.closeness.clip(min=0) ** 4
    salient = signs * alignment.portrait.salience[:, None, None]
    best = passages.max(axis=0)
    return np.column_stack(
        [np.log1p(salient.sum(axis=0)), salient.max(axis=0) ** 0.25, best[:-1], best[[-1] * (len(best) - 1)]]
    )


def _asked(inquiry: Inquiry) -> Matrix:
    """Each word of the query by itself, and beside the others: "water" adds little to "boat"."""
    asked, lexicon = inquiry.embedding, inquiry.keys.lexicon
    others = 1 - np.eye(len(inquiry.words), dtype=np.float32)
    suggested = suggestions().towards(asked.own, asked.entries) * others[:, None]
    measures = [
        asked.weights,
        asked.weights / asked.weights.sum(),
        asked.own @ inquiry.mean,
        (asked.own @ asked.own.T * others).max(axis=0),
        (asked.setting @ asked.own.T * others).max(axis=0),
        *suggested.max(axis=0),
        asked.own.any(axis=1),
        *landmarks() @ asked.own.T,
        np.log1p(suggestions().breadth(asked.own)) / 3,
    ]
    traits = [
        [
            *(word.node.kind == kind for kind in Kind),
            *(lexicon.category(word.node.concept) == f"noun.{name}" for name in _CLASSES),
            word.is_name,
            word.is_date,
            kinship.is_colour(word.node.word),
            slot in inquiry.outline.spare,
            word.slot.distinct,
            word.node.plural,
            word.node.count is not None,
            len(word.parts) > 1,
            bool(word.hints),
            log1p(word.node.depth),
            log1p(len(lexicon.children(word.node.concept))) / 3,
            log1p(len(lexicon.lineage(word.node.concept))) / 2,
            1 / len(inquiry.words),
        ]
        for slot, word in enumerate(inquiry.words)
    ]
    return np.hstack([np.array(measures).T, traits], dtype=np.float32)


def _slot(alignment: Alignment, slot: int) -> list[float]:
    """One word of the query beside the whole caption."""
    word, faults = alignment.inquiry.words[slot], {f.fault for f in alignment.flaws if f.tie.target == slot}
    verdicts = [verdict for tie, verdict in alignment.verdicts.items() if slot in tie[1:]]
    parts = len(word.parts) > 1 and word.parts <= {part for n in alignment.nodes for part in n.word.split()}
    counted = word.node.count and any(n.count == word.node.count for n in alignment.nodes)
    return [
        slot in alignment.slots,
        log1p(sum([affinity > 0.5 for affinity in alignment.affinities[slot]])),
        parts,
        bool(counted),
        any(node.word in word.rivals for node in alignment.nodes) if word.rivals else False,
        any(verdict.plausible or verdict.adjacent for verdict in verdicts),
        *[fault in faults for fault in Fault],
    ]


def _tie(alignment: Alignment, tie: Tie) -> list[float]:
    verdict, words = alignment.verdicts.get(tie, Verdict()), alignment.inquiry.words
    first, second = words[tie.source].node, words[tie.target].node
    source, target = verdict.source or Filler(0.0, 0), verdict.target or Filler(0.0, 0)
    is_judged, fault = verdict.source is not None, verdict.flaw and verdict.flaw.fault
    return [
        tie in alignment.verdicts,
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
        is_judged and (source.node < target.node) != (first.start < second.start),
        min(source.affinity, target.affinity),
        max(source.affinity, target.affinity),
        fault == Fault.RIVAL_WORD,
        fault == Fault.RIVAL_RELATION,
        fault == Fault.REVERSED,
        tie.relation in ATTRIBUTES,
        bool(kinship.rival_relations(tie.relation)),
        *[tie.relation == role for role in _ROLES],
        first.kind == Kind.EVENT,
        second.kind == Kind.QUALITY,
        words[tie.target].is_name or words[tie.target].is_date,
        kinship.is_colour(second.word),
        1 / len(words),
        log1p(len(alignment.nodes)) / 2,
    ]


def _whole(alignment: Alignment, exact: bool) -> list[float]:
    """The caption beside the whole query: how much else it holds, and who is in the two."""
    inquiry, nodes = alignment.inquiry, alignment.nodes
    used = list(map(max, zip(*[alignment.affinities[slot] for slot in alignment.slots], strict=True)))
    weights, offers = alignment.portrait.weights.tolist(), alignment.portrait.offers
    answered = [[not slot.wants.isdisjoint(offers) for slot in each] for each in inquiry.outline.wordings]
    subject = [each for each, node in zip(used, nodes, strict=True) if not node.depth]
    asked, shown = inquiry.cast, alignment.portrait.cast
    return [
        exact,
        any(map(all, answered)),
        max(sum(each) / len(each) for each in answered),
        *_word_order(alignment),
        inquiry.outline.is_list,
        log1p(len(alignment.slots)),
        1 / len(alignment.slots),
        log1p(len(nodes)) / 2,
        alignment.scene.meaning.fitted,
        sum(map(float.__mul__, weights, used)) / (sum(weights) or 1),
        max(subject, default=0.0),
        min(subject, default=0.0),
        *[sort in asked.sorts and sort not in shown.sorts for sort in _SORTS],
        *[bool(asked.sorts) and sort in shown.sorts - asked.sorts for sort in _SORTS],
        asked.people > 0 and asked.people == shown.people,
        abs(asked.people - shown.people) / 2 if asked.people else 0,
    ]


def _word_order(alignment: Alignment) -> list[float]:
    """A witness to structure for when a parse is wrong: do neighbours in the query stay so in the caption?"""
    words = alignment.inquiry.words
    filled = sorted(
        (s for s in alignment.slots if alignment.standing_in(s)), key=lambda s: words[s].node.start
    )
    places = [[filler.node for filler in alignment.standing_in(slot)] for slot in filled]
    steps = [{last - first for first in one for last in other} for one, other in pairwise(places)]
    kept, turned = sum(1 in each for each in steps), sum(max(each) < 0 for each in steps)
    apart = sum(min(map(abs, each)) > 2 for each in steps)
    return [share for count in (kept, turned, apart) for share in (count / 3, count / len(alignment.slots))]
