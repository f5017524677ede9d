"""The arithmetic of vectors and of the model, in numpy. _arithmetic.pyx does the same without importing it.

A vector, like any other array here, is the bytes of its numbers: float32, or uint32 where they are places.
"""

from collections.abc import Mapping, Sequence
from types import ModuleType
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from marie.words.vectors import levels

Buffer = bytes | memoryview
Matrix = NDArray[np.float32]
Weights = Mapping[str, Any]  # each layer's matrix, whose last row is its bias

LAYERS = ("filler", "context", "slot", "slot cost", "tie", "tie cost", "whole", "odds")


class FlatFeatures(Protocol):
    """What features.py makes."""

    count: int
    slot_count: int
    filler_count: int
    tie_count: int
    parts: list[list[float]]


class Arrays(NamedTuple):
    """Features with a row for each caption, in numpy or torch."""

    fillers: Any  # by slot and filler
    slots: Any
    ties: Any
    whole: Any


def decoded(codes: Buffer, row: int, size: int) -> bytes:
    """The unit vector in a row of the table of words."""
    return _unit(levels(np.frombuffer(codes, np.uint8, size // 2, row * size // 2)))[0]


def summed(vectors: Sequence[Buffer], weights: list[float], size: int) -> tuple[bytes, float]:
    """The direction and the length of a weighted sum."""
    return _unit(np.array(weights, np.float32) @ _floats(b"".join(vectors)).reshape(-1, size))


def dots(vector: bytes, others: Sequence[Buffer]) -> list[float]:
    found: list[float] = (_floats(b"".join(others)).reshape(-1, len(vector) // 4) @ _floats(vector)).tolist()
    return found


def suggesting(
    vector: bytes, targets: Buffer, lists: Buffer, uses: Buffer, width: int, least: float
) -> tuple[bytes, float]:
    """The cosine of the nearest target in each list, and the uses of all that are nearer than `least`."""
    cosines = _floats(targets).reshape(-1, len(vector) // 4) @ _floats(vector)
    nearest = cosines[np.frombuffer(lists, np.uint32).reshape(-1, width)].max(axis=1)
    return nearest.tobytes(), float(_floats(uses) @ (cosines > least))


def neighbours(
    vector: bytes, codes: Buffer, scales: Buffer, entries: Buffer, suggested: bytes, least: float
) -> list[tuple[float, int]]:
    """The rows of the words with so great a `rough_affinity`, each after its affinity negated."""
    table = np.frombuffer(codes, np.uint8).reshape(-1, len(vector) // 8)
    products = levels(np.arange(256, dtype=np.uint8)[:, None]) @ _floats(vector).reshape(-1, 2).T
    cosines = sum(each[column] for each, column in zip(products.T, table.T, strict=True)) * _floats(scales)
    always, often = _floats(suggested).reshape(-1, 2)[np.frombuffer(entries, np.uint32)].T
    affinities = np.maximum(np.maximum(0.9 * cosines, 0.8 * always**2), 0.6 * often**2)
    [rows] = (affinities >= least).nonzero()
    return list(zip((-affinities[rows]).tolist(), rows.tolist(), strict=True))


def mean_odds(fits: list[list[tuple[Buffer, int]]], features: FlatFeatures) -> list[float]:
    """Each caption's log odds. A fit has each of LAYERS, with its number of outputs."""
    arrays = as_arrays(features)
    matrices = ([_floats(weights).reshape(-1, outputs) for weights, outputs in fit] for fit in fits)
    odds = [log_odds(dict(zip(LAYERS, fit, strict=True)), arrays, np) for fit in matrices]
    found: list[float] = np.mean(odds, axis=0).tolist()
    return found


def as_arrays(features: FlatFeatures) -> Arrays:
    slots = features.slot_count
    shapes = (slots, features.filler_count), (slots,), (features.tie_count,), ()
    parts = zip(features.parts, shapes, strict=True)
    return Arrays(*(np.array(part, np.float32).reshape(features.count, *shape, -1) for part, shape in parts))


def log_odds(weights: Weights, features: Arrays, arrays: ModuleType) -> Any:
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


def _floats(buffer: Buffer) -> Matrix:
    return np.frombuffer(buffer, np.float32)


def _unit(vector: Matrix) -> tuple[bytes, float]:
    length = float(vector @ vector) ** 0.5
    return (vector / np.float32(max(length, 1e-9))).tobytes(), length
