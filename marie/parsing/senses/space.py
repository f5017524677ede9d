"""The arithmetic of word vectors in numpy. `_space.pyx` does the same without it, where it was compiled.

Sums are in double precision, so that the order of adding does not reach a probability's two digits.
A vector is handed about as the bytes of its components, in 16-bit fixed point: a parser remembers thousands.
"""

import numpy as np
from numpy.typing import NDArray

from marie.words.vector_table import VectorTable
from marie.words.vectors import levels

Matrix = NDArray[np.float64]

ONE = 1 << 12


class Space:
    """`reach` is how many words to either side of a place are its surroundings."""

    def __init__(self, table: VectorTable, reach: int) -> None:
        self._codes = np.asarray(table.codes).reshape(-1, table.size // 2)
        self._weights = np.asarray(table.weights)
        self._size = table.size
        self._reach = reach

    def word(self, rows: list[int], length: float) -> bytes:
        """The mean of some rows, at a length."""
        return _packed(self._mean(rows) * length)

    def describe(
        self, senses: list[list[list[int]]], without: list[int], mixture: list[float], word: bytes
    ) -> tuple[bytes, list[list[float]]]:
        """A mixture of the means of each sense's facets, and how well each of those means fits a word."""
        means = np.array(
            [
                [self._mean([row for row in rows if row not in without]) for rows in facets]
                for facets in senses
            ]
        )
        return _packed(np.array(mixture) @ means), (means @ _unit(self._unpacked(word)[0])).tolist()

    def fits(
        self, lemmas: list[str], words: list[bytes], places: list[int], senses: list[bytes]
    ) -> list[list[float]]:
        """How well the senses at each place fit the other words. Near ones count more."""
        spelled, vectors, found = np.array(lemmas), self._unpacked(b"".join(words)), []
        for at, own in zip(places, senses, strict=True):
            near = np.arange(max(at - self._reach, 0), min(at + self._reach + 1, len(lemmas)))
            nearness = (spelled[near] != lemmas[at]) / np.sqrt(np.maximum(np.abs(near - at), 1))
            found.append((self._unpacked(own) @ _unit(nearness @ vectors[near])).tolist())
        return found

    def _mean(self, rows: list[int]) -> Matrix:
        decoded = levels(self._codes[rows]).astype(np.float64)
        return _unit(self._weights[rows] @ _unit(decoded))

    def _unpacked(self, vectors: bytes) -> Matrix:
        return np.frombuffer(vectors, np.int16).reshape(-1, self._size) / ONE


def _unit(matrix: Matrix) -> Matrix:
    scaled: Matrix = matrix / np.maximum(np.sqrt((matrix * matrix).sum(axis=-1, keepdims=True)), 1e-9)
    return scaled


def _packed(matrix: Matrix) -> bytes:
    return (matrix * ONE).clip(-0x7FFF, 0x7FFF).astype(np.int16).tobytes()
