"""What the model would be shown in each labelled search, with the right answers."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from marie.learn.likely.labels import Sample, Search
from marie.match.keys import keys_of
from marie.query.answers import ByMeaning
from marie.query.likely.arithmetic import Arrays, as_arrays
from marie.query.likely.features import Features
from marie.query.likely.matches import SoftMatcher
from marie.query.likely.ranking import ROUND
from marie.store.selecting.rows import EVERYTHING
from marie.store.store import Snapshot
from marie.words.vectors import Matrix
from marie.workspace import Workspace

_NEAREST = 24  # candidates that are all kept
_THINNING = 8  # of the wrong answers after those, one stands for this many


class Example(NamedTuple):
    """One search. The arrays have a row for each candidate."""

    collection: str
    query: str
    calibrates: bool
    answers: int  # right ones in all, among the candidates or not
    ids: list[str]
    features: Arrays
    right: Matrix
    weights: Matrix
    exact: Matrix
    ruled_out: Matrix


def examples(sample: Sample, workspace: Workspace) -> Iterator[Example]:
    """The workspace holds the sample's captions."""
    parser, snapshot = workspace.parser, workspace.snapshot()
    soft = SoftMatcher(keys_of(parser.lexicon))
    rows = list(snapshot.in_order(EVERYTHING))
    ids = {row: caption.id for row, caption in zip(rows, snapshot.captions(rows), strict=True)}
    for search in sample.searches:
        answer = ByMeaning(snapshot, search.query, EVERYTHING, parser, lambda: soft, "likely")
        if (judge := answer.judge) and (weights := dict(_candidates(search, answer, snapshot, ids))):
            matches = snapshot.among(answer.exact.rows, list(weights))
            alignments, exact = judge.align(list(weights)), [row in matches for row in weights]
            if search.among:  # the ties themselves are to tell a caption from its twin
                exact = [False] * len(exact)
            features = Features(judge.inquiry)
            for alignment, is_exact in zip(alignments, exact, strict=True):
                features.add(alignment, is_exact)
            marks = (
                [ids[row] in search.find for row in weights],
                list(weights.values()),
                exact,
                [each.is_ruled_out for each in alignments],
            )
            yield Example(
                sample.collection,
                search.query,
                sample.calibrates,
                len(search.find),
                [ids[row] for row in weights],
                as_arrays(features),
                *np.array(marks, np.float32),
            )


def _candidates(
    search: Search, answer: ByMeaning, snapshot: Snapshot, ids: dict[int, str]
) -> Iterator[tuple[int, int]]:
    """Each row with the number that it stands for."""
    if search.among:
        yield from ((row, 1) for row in map(snapshot.row, search.among) if row is not None)
        return
    assert answer.judge
    exact, matches = answer.exact, answer.exact.rows
    others = answer.judge.neighbourhood.candidates(answer.judge.inquiry, exact.eligible - matches)
    yield from ((row, 1) for row in snapshot.in_order(matches) if ids[row] not in search.ignore)
    for place, row in enumerate(islice(exact.allowed(others), ROUND)):
        if ids[row] in search.ignore:
            continue
        if place < _NEAREST or ids[row] in search.find:
            yield row, 1
        elif place % _THINNING == 0:
            yield row, _THINNING
