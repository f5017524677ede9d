"""Adding up weights for a million rows at once: a bit-sliced sum (Rinfret, O'Neil and O'Neil, 2001).

Slice n holds the rows whose sum has bit n set, so one bitmap operation adds a bit to every row:

    row        7  8  9
    slice 2    1  0  1
    slice 1    0  1  1
    slice 0    1  1  0
    sum        5  3  6
"""

from collections.abc import Iterable, Iterator, Sequence

from pyroaring import AbstractBitMap, BitMap


def by_sum(
    weighted: Sequence[tuple[AbstractBitMap, int]], within: AbstractBitMap
) -> Iterator[tuple[AbstractBitMap, int]]:
    """The rows of `within`, grouped by the sum of the weights of the sets that hold them, greatest first."""
    if not within:
        return
    # To lose for being in a set is to gain for being outside it, from a lower start.
    slices = _slices(
        (within & rows if weight > 0 else within - rows, abs(weight)) for rows, weight in weighted
    )
    pending = [(within, len(slices), sum(min(weight, 0) for _, weight in weighted))]
    while pending:
        rows, undecided, total = pending.pop()
        for bit in reversed(range(undecided)):
            if higher := rows & slices[bit]:
                if len(higher) < len(rows):
                    pending.append((rows - higher, bit, total))
                rows, total = higher, total + (1 << bit)
        yield rows, total


def _slices(weighted: Iterable[tuple[AbstractBitMap, int]]) -> list[AbstractBitMap]:
    slices: list[AbstractBitMap] = []
    for rows, weight in weighted:
        for bit in range(weight.bit_length()):
            carry, place = rows if weight >> bit & 1 else None, bit
            while carry:
                slices += [BitMap() for _ in range(len(slices), place + 1)]
                slices[place], carry = slices[place] ^ carry, slices[place] & carry
                place += 1
    return slices
