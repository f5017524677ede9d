"""The probability that a caption shows what was asked, from the features of their alignment.

    fillers --> the best evidence --> what the slot --+
                for each slot         costs           +--> the log odds, less all the costs
    ties ---------------------------> what the tie ---+
                                      costs

A slot's cost weighs how poorly it is filled against how much its word matters. Each arrow is a small fitted
layer, and several fits are averaged. lexicon/likely/model.npz holds them, with the cut-off of the likely set.
"""

from collections.abc import Mapping
from functools import cache
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from marie.query.likely.features import Features
from marie.words.data import data_path
from marie.words.vectors import Matrix

FILE = "likely/model.npz"

Weights = Mapping[str, Any]  # each layer's matrix, whose last row is its bias


class Model(NamedTuple):
    fits: Mapping[str, Weights]  # "museum 1" is the first that was made without that collection
    cutoff: float  # the least probability of a likely match
    slope: float = 1.0  # with the offset, it tempers the fits' log odds for collections that they never saw
    offset: float = 0.0

    def probabilities(self, features: Features[Matrix]) -> Matrix:
        return logistic(self.slope * self.odds(features) + self.offset)

    def odds(self, features: Features[Matrix]) -> Matrix:
        odds: Matrix = np.mean([log_odds(fit, features, np) for fit in self.fits.values()], axis=0)
        return odds

    def unseen(self, collection: str) -> "Model":
        """The fits that know nothing of a collection."""
        return self._replace(fits={k: fit for k, fit in self.fits.items() if k.split()[0] == collection})


def logistic(odds: Matrix) -> Matrix:
    probabilities: Matrix = np.exp(-np.logaddexp(0, -odds))
    return probabilities


def log_odds(weights: Weights, features: Features[Any], arrays: ModuleType) -> Any:
    """Each caption's log odds. `arrays` is numpy, or torch while fitting."""

    def linear(name: str, inputs: Any) -> Any:
        flat = inputs.reshape(-1, inputs.shape[-1]) @ weights[name][:-1] + weights[name][-1]
        return flat.reshape(*inputs.shape[:-1], -1)

    def hidden(name: str, inputs: Any) -> Any:
        return linear(name, inputs).clip(min=0)

    def cost(name: str, inputs: Any) -> Any:
        raw = linear(name, inputs)
        return arrays.logaddexp(raw, 0 * raw)

    has_slot, has_tie = features.slots[..., :1], features.ties[..., :1]
    evidence = (linear("filler", features.fillers) + linear("context", features.slots)[:, :, None]).clip(
        min=0
    )
    best = [arrays.amax(evidence, 2), evidence[:, :, 0], features.slots]
    slots = hidden("slot", arrays.concatenate(best, 2)) * has_slot
    slot_costs = cost("slot cost", slots) * has_slot
    tie_costs = cost("tie cost", hidden("tie", features.ties)) * has_tie
    summaries = [
        features.whole,
        slots.sum(1) / has_slot.sum(1),
        arrays.amax(slot_costs, 1) / 4,
        slot_costs.sum(1) / has_slot.sum(1) / 4,
    ]
    odds = linear("odds", hidden("whole", arrays.concatenate(summaries, 1)))
    return (odds - slot_costs.sum(1) - tie_costs.sum(1))[:, 0]


@cache
def shipped_model() -> Model:
    fits: dict[str, dict[str, Matrix]] = {}
    with np.load(data_path(FILE)) as stored:
        for name, _, layer in (key.partition("/") for key in stored.files if "/" in key):
            fits.setdefault(name, {})[layer] = stored[f"{name}/{layer}"]
        return Model(fits, *(float(stored[name]) for name in Model._fields[1:]))
