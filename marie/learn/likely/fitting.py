"""Fitting the weights of marie/query/likely/model.py to examples, by gradient descent."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
import torch
from torch.nn import functional

from marie.learn.likely.examples import Example
from marie.query.likely.arithmetic import Arrays, log_odds
from marie.words.vectors import Matrix

_WIDTHS = {"filler": 32, "slot": 24, "tie": 12, "whole": 24}
_EPOCHS, _RATE, _DECAY = 14, 0.01, 0.05
_BATCH = 600  # candidates
_IMAGINED = 0.6  # the weight of a search that only teaches an order


class _Batch(NamedTuple):
    """Searches of one shape, their candidates end to end."""

    features: Arrays
    right: torch.Tensor
    weights: torch.Tensor
    calibrating: torch.Tensor  # each candidate's weight in the loss on its probability
    ordering: torch.Tensor  # that of each right answer in the loss on its rank
    searches: torch.Tensor


def fit(examples: Sequence[Example], seed: int) -> dict[str, Matrix]:
    chance = np.random.default_rng(seed)
    weights = _initial(examples[0].features, chance)
    batches = list(_batches(examples, chance))
    optimiser = torch.optim.AdamW(weights.values(), _RATE, weight_decay=_DECAY, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, _RATE, _EPOCHS * len(batches), pct_start=0.1)
    for _ in range(_EPOCHS):
        for number in chance.permutation(len(batches)):
            optimiser.zero_grad()
            torch.autograd.backward(
                _loss(log_odds(weights, batches[number].features, torch), batches[number])
            )
            optimiser.step()
            schedule.step()
    return {name: layer.detach().numpy() for name, layer in weights.items()}


def _loss(odds: torch.Tensor, batch: _Batch) -> torch.Tensor:
    """Log loss; and each right answer is to outweigh all the wrong ones of its search."""
    calibration = functional.binary_cross_entropy_with_logits(
        odds, batch.right, batch.calibrating, reduction="sum"
    )
    mass = odds.clamp(max=30).exp() * batch.weights * (1 - batch.right)
    wrong = torch.zeros(len(odds)).index_add(0, batch.searches, mass)[batch.searches]
    ranking = batch.ordering @ functional.softplus((wrong + 1e-12).log() - odds)
    return (calibration + ranking) / _BATCH


def _initial(like: Arrays, chance: np.random.Generator) -> dict[str, torch.Tensor]:
    filler, slot, tie, whole = (each.shape[-1] for each in like)
    shapes = {
        "filler": (filler, _WIDTHS["filler"]),
        "context": (slot, _WIDTHS["filler"]),
        "slot": (2 * _WIDTHS["filler"] + slot, _WIDTHS["slot"]),
        "slot cost": (_WIDTHS["slot"], 1),
        "tie": (tie, _WIDTHS["tie"]),
        "tie cost": (_WIDTHS["tie"], 1),
        "whole": (whole + _WIDTHS["slot"] + 2, _WIDTHS["whole"]),
        "odds": (_WIDTHS["whole"], 1),
    }
    drawn = {
        name: chance.normal(0, 0.6 / inputs**0.5, (inputs + 1, size))
        for name, (inputs, size) in shapes.items()
    }
    return {name: torch.tensor(each, dtype=torch.float32, requires_grad=True) for name, each in drawn.items()}


def _batches(examples: Sequence[Example], chance: np.random.Generator) -> Iterator[_Batch]:
    def shape(example: Example) -> int:
        return int(example.features.slots.shape[1])

    shuffled = [examples[number] for number in chance.permutation(len(examples))]
    for _, same in groupby(sorted(shuffled, key=shape), key=shape):
        group = list(same)
        parts = -(-sum(len(each.ids) for each in group) // _BATCH)
        yield from (_batch(group[part::parts]) for part in range(min(parts, len(group))))


def _batch(examples: list[Example]) -> _Batch:
    """A search with many answers counts for more than one with few, but not in proportion."""
    most_ties = max(each.features.ties.shape[1] for each in examples)
    padded = (
        f._replace(ties=np.pad(f.ties, ((0, 0), (0, most_ties - f.ties.shape[1]), (0, 0))))
        for f in (each.features for each in examples)
    )
    columns = (
        (
            each.right,
            each.weights,
            each.weights * each.calibrates * (6 / max(each.answers, 6)) ** 0.5,
            each.right / max(each.answers, 1) ** 0.5 * (1 if each.calibrates else _IMAGINED),
            np.full(len(each.ids), number),
        )
        for number, each in enumerate(examples)
    )
    features = Arrays(*(torch.from_numpy(np.concatenate(each)) for each in zip(*padded, strict=True)))
    return _Batch(features, *(torch.from_numpy(np.concatenate(each)) for each in zip(*columns, strict=True)))
