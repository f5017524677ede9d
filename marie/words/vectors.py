"""Word vectors: words that captions use alike lie close together.

lexicon/vectors/ holds them, mapped into memory. `python -m marie.learn DATA vectors` rebuilds it.

    words.npy      the words, sorted, with spaces inside a multi-word entry
    codes.npy      a row for each word, two components to a byte
    weights.npy    how much each word says about a picture: 0.1 for "the", nearly 2 for "giraffe"
"""

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from marie.words.data import data_path
from marie.words.morphology import forms

Matrix = NDArray[np.float32]
Rows = NDArray[np.intp]

LONGEST_WORD = 20  # bytes
UNKNOWN = -1  # the row of a word that has no vector
_LEVELS = 16
_STEP = 0.34  # of a standard deviation: the best even spacing of 16 levels for a normal distribution


class Vectors:
    """Words are folded. An inflected form that has no vector of its own has its lemma's."""

    def __init__(self, words: NDArray[np.bytes_], codes: NDArray[np.uint8], weights: Matrix) -> None:
        self.words = words
        self.weights = weights
        self.size = 2 * codes.shape[1]
        self._codes = codes
        levels = np.arange(_LEVELS, dtype=np.float32) - (_LEVELS - 1) / 2
        self._pairs = np.stack([levels.repeat(_LEVELS), np.tile(levels, _LEVELS)], axis=1)
        self.row = lru_cache(maxsize=1 << 16)(self._row)

    def of(self, word: str) -> Matrix | None:
        """The word's unit vector."""
        return None if self.row(word) == UNKNOWN else self.at(np.array([self.row(word)]))[0]

    def weight(self, word: str) -> float:
        """How telling the word is. An unknown one is rare, so it counts in full."""
        return 1.0 if self.row(word) == UNKNOWN else float(self.weights[self.row(word)])

    def mean(self, words: Iterable[str]) -> Matrix:
        """The unit vector of a text, or zeros if none of its words is known."""
        rows = np.array([row for row in map(self.row, words) if row != UNKNOWN], dtype=np.intp)
        return unit(self.weights[rows] @ self.at(rows))

    def rows(self, words: Sequence[str]) -> Rows:
        """The rows of many words at once, each only as it is spelled."""
        keys = np.array([word.encode("utf-8", "replace")[: LONGEST_WORD + 1] for word in words], dtype=bytes)
        rows = self.words.searchsorted(keys).clip(max=len(self.words) - 1)
        return np.where(self.words[rows] == keys, rows, UNKNOWN)

    def at(self, rows: Rows) -> Matrix:
        """The unit vectors in some rows. That of UNKNOWN is zeros."""
        decoded = self._pairs.take(self._codes[rows], axis=0).reshape(len(rows), self.size)
        decoded[rows == UNKNOWN] = 0
        return unit(decoded)

    def _row(self, word: str) -> int:
        if (row := self._listed(word)) != UNKNOWN:
            return row
        others = [*(form.lemma for form in forms(word)), word.replace(" ", ""), word.removesuffix("s")]
        return next((row for row in map(self._listed, others) if row != UNKNOWN), UNKNOWN)

    def _listed(self, word: str) -> int:
        key = word.encode("utf-8", "replace")
        row = int(self.words.searchsorted(key)) if len(key) <= LONGEST_WORD else len(self.words)
        return row if row < len(self.words) and self.words[row] == key else UNKNOWN


def unit(matrix: NDArray[Any]) -> Matrix:
    """Each row at length 1. Zeros stay zeros."""
    lengths = np.sqrt(np.einsum("...i,...i", matrix, matrix))[..., None]
    scaled: Matrix = (matrix / np.maximum(lengths, 1e-9)).astype(np.float32, copy=False)
    return scaled


def quantised(matrix: Matrix) -> NDArray[np.uint8]:
    """The codes of some vectors, whose components should all vary alike."""
    deviations = unit(matrix) * np.sqrt(matrix.shape[1])
    levels = np.clip(np.floor(deviations / _STEP) + _LEVELS // 2, 0, _LEVELS - 1).astype(np.uint8)
    codes: NDArray[np.uint8] = levels[:, 0::2] * np.uint8(_LEVELS) + levels[:, 1::2]
    return codes


@cache
def vectors() -> Vectors:
    """The vectors that came with the install."""
    paths = (data_path(f"vectors/{name}.npy") for name in ("words", "codes", "weights"))
    return Vectors(*(np.asarray(np.load(path, mmap_mode="r")) for path in paths))
