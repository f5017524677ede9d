"""The word vectors as they lie in lexicon/vectors/, mapped into memory. Reading them needs no numpy.

words.npy      the words, sorted, with spaces inside a multi-word entry
codes.npy      a row for each word, two components to a byte
weights.npy    how much each word says about a picture: 0.1 for "the", nearly 2 for "giraffe"
"""

import mmap
from functools import cache
from typing import Final

from marie.words.data import data_path
from marie.words.morphology import forms
from marie.words.tables.memo import remembered

LONGEST_WORD: Final = 20  # bytes
UNKNOWN: Final = -1  # the row of a word that has no vector
LEVELS: Final = 16  # of a component


class VectorTable:
    """Words are folded. An inflected form that has no vector of its own has its lemma's."""

    def __init__(self, words: bytes, codes: memoryview, weights: memoryview) -> None:
        self.codes = codes
        self.weights = weights.cast("f")
        self.size = 2 * len(codes) // len(self.weights)
        self.words = words
        self.row = remembered(self._row)

    def weight(self, word: str) -> float:
        """How telling the word is. An unknown one is rare, so it counts in full."""
        row = self.row(word)
        return 1.0 if row == UNKNOWN else self.weights[row]

    def spellings(self) -> list[str]:
        """The word of each row."""
        starts = range(0, len(self.words), LONGEST_WORD)
        return [self.words[at : at + LONGEST_WORD].rstrip(b"\0").decode() for at in starts]

    def listed(self, word: str) -> int:
        """The row of a word as it is spelled."""
        key = word.encode("utf-8", "replace").ljust(LONGEST_WORD, b"\0")
        low, high = 0, len(self.weights)
        while low < high:
            middle = (low + high) // 2
            found = self.words[middle * LONGEST_WORD : (middle + 1) * LONGEST_WORD]
            if found == key:
                return middle
            low, high = (middle + 1, high) if found < key else (low, middle)
        return UNKNOWN

    def _row(self, word: str) -> int:
        if (row := self.listed(word)) != UNKNOWN:
            return row
        for other in [*[form.lemma for form in forms(word)], word.replace(" ", ""), word.removesuffix("s")]:
            if other != word and (row := self.listed(other)) != UNKNOWN:
                break
        return row


@cache
def vector_table() -> VectorTable:
    """The vectors that came with the install."""
    return VectorTable(bytes(_array("words")), _array("codes"), _array("weights"))


def _array(name: str) -> memoryview:
    """The data of a file in numpy's format: ten bytes and a line of header come before it."""
    with data_path(f"vectors/{name}.npy").open("rb") as file:
        content = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    return memoryview(content)[content.find(b"\n", 10) + 1 :]
