"""Rebuilds the model of the likely set from the labelled searches.

There is one fit for each real collection, made without that collection. Together they are the shipped model.
Apart, they show how it does on a collection that it has never seen, and the cut-off is chosen by that.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from marie.learn.likely import labels
from marie.learn.likely.examples import Example, examples
from marie.learn.likely.fitting import fit
from marie.query.likely.model import FILE, Model
from marie.vocabulary import Vocabulary
from marie.words.vectors import Matrix
from marie.workspace import Workspace

_CUTOFFS = np.arange(0.2, 0.8, 0.01)
_PRECISION = 0.75  # that the likely set is to have, over all searches


def rebuild(data: Path, folder: Path) -> None:
    found = [
        each for sample in labels.samples(data, folder.parent / "captions/labels") for each in _of(sample)
    ]
    write(found, [path.name for path in sorted((data / "wild").iterdir())], folder)


def write(found: Sequence[Example], collections: Sequence[str], folder: Path) -> None:
    fits = {
        name: fit([each for each in found if each.collection != name], seed)
        for seed, name in enumerate(collections)
    }
    unseen = [
        (each, Model({each.collection: fits[each.collection]}, 0).probabilities(each.features))
        for each in found
        if each.collection in fits
    ]
    cutoff = next((each for each in _CUTOFFS if _precision(unseen, each) >= _PRECISION), _CUTOFFS[-1])
    layers = {f"{name}/{layer}": weights for name, each in fits.items() for layer, weights in each.items()}
    np.savez(folder / FILE, allow_pickle=False, cutoff=cutoff.round(2), **layers)


def _of(sample: labels.Sample) -> Iterator[Example]:
    with TemporaryDirectory() as scratch:
        workspace = Workspace(Path(scratch), create=True)
        with workspace.job(None) as indexer:
            workspace.catch_up()
            indexer.add(sample.captions, Vocabulary(workspace).learn, None)
        yield from examples(sample, workspace)
        workspace.store.database.close()


def _precision(judged: Sequence[tuple[Example, Matrix]], cutoff: float) -> float:
    right = given = 0.0
    for example, probabilities in judged:
        taken = (example.exact > 0) | ((probabilities >= cutoff) & (example.ruled_out == 0))
        right, given = right + example.right[taken].sum(), given + example.weights[taken].sum()
    return right / max(given, 1)
