"""Rebuilds the model of the likely set from the labelled searches.

There are two fits for each real collection, made without it. Together they are the shipped model.
Apart, they show how it does on a collection that it has never seen, and the cut-off is chosen by that.
"""

import os
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from itertools import count
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import torch

from marie.index.workers import local_worker_count
from marie.learn.likely import labels
from marie.learn.likely.examples import Example, examples
from marie.learn.likely.fitting import fit
from marie.query.likely.model import FILE, Model
from marie.vocabulary import Vocabulary
from marie.words.vectors import Matrix
from marie.workspace import Workspace

_FITS = 2  # for each collection
_CUTOFFS = np.arange(0.2, 0.8, 0.01)
_PRECISION = 0.75  # that the likely set is to have, over all searches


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
    judged = (each for each in found if each.collection in collections)
    unseen = [(each, Model(fits, 0).unseen(each.collection).probabilities(each.features)) for each in judged]
    cutoff = next((each for each in _CUTOFFS if _precision(unseen, each) >= _PRECISION), _CUTOFFS[-1])
    layers = {f"{name}/{layer}": weights for name, each in fits.items() for layer, weights in each.items()}
    np.savez(folder / FILE, allow_pickle=False, cutoff=cutoff.round(2), **layers)


def _workers() -> ProcessPoolExecutor:
    """The arrays are small, so one thread in each of several processes does best."""
    return ProcessPoolExecutor(local_worker_count(), get_context("spawn"), torch.set_num_threads, (1,))


def _examples(sample: labels.Sample) -> list[Example]:
    with TemporaryDirectory() as scratch:
        workspace = Workspace(Path(scratch), create=True)
        with workspace.job(None) as indexer:
            workspace.catch_up()
            indexer.add(sample.captions, Vocabulary(workspace).learn, None)
        with closing(workspace.store.database):
            return list(examples(sample, workspace))


def _precision(judged: Sequence[tuple[Example, Matrix]], cutoff: float) -> float:
    right = given = 0.0
    for example, probabilities in judged:
        taken = (example.exact > 0) | ((probabilities >= cutoff) & (example.ruled_out == 0))
        right, given = right + example.right[taken].sum(), given + example.weights[taken].sum()
    return right / max(given, 1)
