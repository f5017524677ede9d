"""Softmax regression over choices that each have their own options, of which several may be right."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

_STEPS = 400
_RATE = 0.3
_MOMENTUM, _MEMORY = 0.9, 0.99  # Adam's two betas


class Choice(NamedTuple):
    """The features of each option, and whether it is right."""

    options: Sequence[Mapping[str, float]]
    right: Sequence[bool]


def fit(choices: Sequence[Choice], shrinkage: float) -> dict[str, float]:
    """The weights that make a right option likeliest, under a Gaussian prior of this precision."""
    choices = [choice for choice in choices if any(choice.right)]
    options = [option for choice in choices for option in choice.options]
    names = sorted(set().union(*options))
    features = np.array([[option.get(name, 0.0) for name in names] for option in options])
    right = np.array([each for choice in choices for each in choice.right])
    owners = np.repeat(np.arange(len(choices)), [len(choice.options) for choice in choices])
    weights, mean, variance = np.zeros((3, len(names)))
    for step in range(1, _STEPS + 1):
        odds = np.exp(features @ weights)
        expected, wanted = (each / np.bincount(owners, each)[owners] for each in (odds, odds * right))
        slope = (expected - wanted) @ features + shrinkage * weights
        mean += (1 - _MOMENTUM) * (slope - mean)
        variance += (1 - _MEMORY) * (slope**2 - variance)
        direction = mean / (1 - _MOMENTUM**step) / (np.sqrt(variance / (1 - _MEMORY**step)) + 1e-9)
        weights -= _RATE * (1 - step / _STEPS) * direction
    return {name: round(float(weight), 2) for name, weight in zip(names, weights, strict=True)}
