"""Rebuilds the model of the likely set from the labelled searches.

There are two fits for each real collection, made without it. Together they are the shipped model.
Apart, they show how it does on a collection that it has never seen, and the cut-off is chosen by that.
"""

import os
from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from itertools import count
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import torch

from marie.index.workers import local_worker_count
from marie.learn.likely import labels
from marie.learn.likely.examples import Example, examples
from marie.learn.likely.fitting import fit
from marie.query.likely.arithmetic import Matrix, Weights, log_odds
from marie.query.likely.model import FILE
from marie.vocabulary import Vocabulary
from marie.workspace import Workspace

_NEWTON_STEPS = 8
_FITS = 2  # for each collection
_CUTOFFS = np.arange(0.2, 0.8, 0.01)
_PRECISION = 0.76  # that the likely set is to have, over all searches


def rebuild(data: Path, folder: Path) -> None:
    write(gathered(data, folder.parent / "captions/labels"), sorted(os.listdir(data / "wild")), folder)


def gathered(data: Path, folder: Path) -> list[Example]:
    """The examples of all the samples, whose labels are in the folder."""
    samples = sorted(labels.samples(data, folder), key=lambda sample: -len(sample.searches))
    with _workers() as pool:
        return [each for found in pool.map(_examples, samples) for each in found]


def write(found: Sequence[Example], collections: Sequence[str], folder: Path) -> None:
    names = [f"{name} {number}" for name in collections for number in range(1, _FITS + 1)]
    parts = [[each for each in found if each.collection != name.split()[0]] for name in names]
    with _workers() as pool:
        fits = dict(zip(names, pool.map(fit, parts, count()), strict=True))
    arrays = calibrated(fits, [each for each in found if each.collection in collections])
    arrays |= {f"{name}/{layer}": each for name, weights in fits.items() for layer, each in weights.items()}
    np.savez(folder / FILE, **arrays)


def calibrated(fits: Mapping[str, Weights], found: Sequence[Example]) -> dict[str, Any]:
    """Platt scaling, and the lowest cut-off that is precise enough, both by the fits that saw no example."""
    odds = np.concatenate([_unseen_odds(fits, each) for each in found])
    marks = ([each.right, each.weights, each.exact, each.ruled_out] for each in found)
    right, weights, exact, ruled_out = np.concatenate(list(marks), axis=1)
    inputs, line = np.column_stack([odds, np.ones(len(odds))]), np.array([1.0, 0.0])
    for _ in range(_NEWTON_STEPS):
        p = _logistic(inputs @ line)
        line += np.linalg.solve(
            inputs.T * (weights * p * (1 - p)) @ inputs, inputs.T @ (weights * (right - p))
        )
    probabilities = _logistic(inputs @ line) * (1 - ruled_out)

    def precision(cutoff: float) -> float:
        taken = (exact > 0) | (probabilities >= cutoff)
        return float(right[taken].sum() / weights[taken].sum())

    cutoff = next((each for each in _CUTOFFS if precision(each) >= _PRECISION), _CUTOFFS[-1])
    return {"cutoff": round(cutoff, 2), "slope": line[0], "offset": line[1]}


def _unseen_odds(fits: Mapping[str, Weights], example: Example) -> Matrix:
    unseen = [weights for name, weights in fits.items() if name.split()[0] == example.collection]
    odds: Matrix = np.mean([log_odds(weights, example.features, np) for weights in unseen], axis=0)
    return odds


def _logistic(odds: Matrix) -> Matrix:
    probabilities: Matrix = np.exp(-np.logaddexp(0, -odds))
    return probabilities


def _workers() -> ProcessPoolExecutor:
    """The arrays are small, so one thread in each of several processes does best."""
    return ProcessPoolExecutor(local_worker_count(), get_context("spawn"), torch.set_num_threads, (1,))


def _examples(sample: labels.Sample) -> list[Example]:
    with TemporaryDirectory() as scratch:
        workspace = Workspace(Path(scratch), create=True)
        with workspace.job(None) as indexer:
            workspace.catch_up()
            indexer.add(sample.captions, Vocabulary(workspace).study, None)
        with closing(workspace):
            return list(examples(sample, workspace))
