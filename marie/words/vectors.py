"""Word vectors in numpy, for what is learned and what is compiled. Words that captions use alike lie close.

`python -m marie.learn DATA vectors` rebuilds them, and vector_table.py describes their files.
"""

from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from marie.words.vector_table import LEVELS, UNKNOWN, VectorTable, vector_table

Matrix = NDArray[np.float32]

_STEP = 0.34  # of a standard deviation: the best even spacing of 16 levels for a normal distribution


class Vectors:
    def __init__(self, table: VectorTable) -> None:
        self.row = table.row
        self.weights = np.asarray(table.weights)
        self._codes = np.asarray(table.codes).reshape(len(self.weights), -1)

    def mean(self, words: Iterable[str]) -> Matrix:
        """The unit vector of a text, or zeros if none of its words is known."""
        rows = np.array([row for row in map(self.row, words) if row != UNKNOWN], dtype=np.intp)
        return unit(self.weights[rows] @ self.at(rows))

    def at(self, rows: NDArray[np.intp]) -> Matrix:
        """The unit vectors in some rows. That of UNKNOWN is zeros."""
        decoded = levels(self._codes[rows])
        decoded[rows == UNKNOWN] = 0
        return unit(decoded)


def levels(codes: NDArray[np.uint8]) -> Matrix:
    """The components that some rows of codes stand for."""
    halves = np.stack([codes // LEVELS, codes % LEVELS], axis=-1).reshape(
        *codes.shape[:-1], 2 * codes.shape[-1]
    )
    return halves.astype(np.float32) - np.float32((LEVELS - 1) / 2)


def unit(matrix: NDArray[Any]) -> Matrix:
    """Each row at length 1. Zeros stay zeros."""
    lengths = np.sqrt(np.einsum("...i,...i", matrix, matrix))[..., None]
    scaled: Matrix = (matrix / np.maximum(lengths, 1e-9)).astype(np.float32, copy=False)
    return scaled


def quantised(matrix: Matrix) -> NDArray[np.uint8]:
    """The codes of some vectors, whose components should all vary alike."""
    deviations = unit(matrix) * np.sqrt(matrix.shape[1])
    levels = np.clip(np.floor(deviations / _STEP) + LEVELS // 2, 0, LEVELS - 1).astype(np.uint8)
    codes: NDArray[np.uint8] = levels[:, 0::2] * np.uint8(LEVELS) + levels[:, 1::2]
    return codes


@cache
def vectors() -> Vectors:
    """The vectors that came with the install."""
    return Vectors(vector_table())
