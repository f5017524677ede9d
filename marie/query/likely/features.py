"""Alignments as numbers, for the model. Nothing here depends on what else is in the library.

A change to any list of features calls for `python -m marie.learn DATA likely`.
"""

from collections.abc import Sequence
from math import log1p
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from marie.match.pattern import Tie
from marie.match.probable import probability
from marie.meaning import Kind, Role
from marie.query.likely import kinship
from marie.query.likely.alignment import ATTRIBUTES, FAR, FILLERS, Alignment, Fault, Filler, Verdict
from marie.query.likely.cast import cast_of
from marie.query.likely.inquiry import Closeness, Inquiry, Kinship, sensed
from marie.query.likely.outline import ACTS_ON
from marie.query.likely.similarity import suggestions
from marie.words.vectors import Matrix, unit

A = TypeVar("A")

_CLASSES = ("person", "animal", "artifact", "location", "object", "act", "event", "food", "plant", "group")
_ROLES = ("agent", "object", ACTS_ON, "compound", "of")
_SORTS = ("male", "female", "child", "adult", "person", "animal")
_FILLER_FEATURES = len(Closeness._fields) + len(Kinship._fields) + 18


class Features(NamedTuple, Generic[A]):
    """Arrays with a row for each caption. The first feature of a slot or tie says whether it takes part."""

    fillers: A  # by slot and filler
    slots: A
    ties: A
    whole: A


def features_of(inquiry: Inquiry, alignments: Sequence[Alignment], exact: Sequence[bool]) -> Features[Matrix]:
    """`exact` says which of the captions are exact matches."""
    slots, ties = range(len(inquiry.words)), inquiry.outline.ties + inquiry.outline.shortcuts
    fillers = np.zeros((len(alignments), len(slots), FILLERS, _FILLER_FEATURES), np.float32)
    for row, alignment in zip(fillers, alignments, strict=True):
        for slot in alignment.slots:
            if found := alignment.fillers[slot]:
                row[slot, : len(found)] = [_filler(alignment, slot, each) for each in found]
    means = np.array([_means(each) for each in alignments])
    asked = inquiry.embedding
    of_slots = [
        np.array([[_slot(each, slot) for slot in slots] for each in alignments], np.float32),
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


def _filler(alignment: Alignment, slot: int, filler: Filler) -> list[float]:
    """One of the caption's words beside one of the query's."""
    word, number, scene = alignment.inquiry.words[slot], filler.node, alignment.scene
    node, profile, entity = alignment.nodes[number], alignment.profiles[number], scene.entity[number]
    elsewhere = [alignment.affinities[other][number] for other in alignment.slots if other != slot]
    could_answer = len(node.senses) > 1 or not word.slot.wants.isdisjoint(scene.traits[entity])
    return [
        *profile.closeness[slot].tolist(),
        *word.kinship(sensed(node)),
        filler.affinity,
        max(elsewhere, default=0.0),
        alignment.answers(slot, number),
        not word.slot.wants.isdisjoint(scene.traits[entity]),
        not word.hints.isdisjoint(scene.traits[entity]),
        probability(node, word.slot.wants, alignment.inquiry.keys) if could_answer else 0.0,
        node.pictured,
        profile.weight,
        log1p(node.depth),
        log1p(number) / 2,
        node.kind == word.node.kind,
        node.kind == Kind.THING,
        node.kind == Kind.EVENT,
        node.kind == Kind.NAME,
        "is:named" in scene.traits[entity],
        node.role == Role.ASIDE,
        entity in scene.settings,
        node.plural != word.node.plural,
    ]


def _means(alignment: Alignment) -> Matrix:
    """The caption as a vector: of all its words, of its subject, and of what that suggests."""
    nodes, profiles = alignment.nodes, alignment.profiles
    if not nodes:
        return np.zeros((3, len(alignment.inquiry.mean)), np.float32)
    stated = (node.role != Role.ASIDE and not node.negated for node in nodes)
    weights = np.array([each.weight * counts for each, counts in zip(profiles, stated, strict=True)])
    central = weights * [n.pictured / (2 + n.depth) / (1 + (n.kind == Kind.NAME)) for n in nodes]
    own = np.array([each.own for each in profiles])
    return unit(
        np.array([weights @ own, central @ own, central @ np.array([each.setting for each in profiles])])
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
    ]


def _whole(alignment: Alignment, exact: bool) -> list[float]:
    """The caption beside the whole query: how much else it holds, and who is in the two."""
    inquiry, nodes = alignment.inquiry, alignment.nodes
    used = list(map(max, zip(*[alignment.affinities[slot] for slot in alignment.slots], strict=True)))
    weights = [profile.weight for profile in alignment.profiles]
    subject = [each for each, node in zip(used, nodes, strict=True) if not node.depth]
    asked, shown = inquiry.cast, cast_of(alignment.scene.meaning, inquiry.keys.lexicon)
    return [
        exact,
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
