"""The rows at given ranks of a set, found by ever finer histograms and without listing the set."""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from marie.store.opensearch.reading.queries import Query, between, both, either
from marie.store.opensearch.reading.reader import Reader

BUCKETS = 2_048  # of one histogram
_CELLS = 64  # looked into at once
CLAUSES = 2 * _CELLS  # that are added to the set's own


class _Cell(NamedTuple):
    """A range of row numbers that holds some of the wanted rows."""

    start: int
    size: int  # how many of the set's rows it has
    ranks: list[int]  # of the wanted ones among those


def at_ranks(reader: Reader, query: Query, size: int, ranks: list[int]) -> list[int]:
    """`size` is the set's, and the ranks rise from 0."""
    last = reader.aggregate(query, {"max": {"field": "row"}})["value"] if size > BUCKETS else 1 << 52
    return list(_narrowed(reader, query, [_Cell(0, size, ranks)], 1 << int(last).bit_length()))


def _narrowed(reader: Reader, query: Query, cells: list[_Cell], width: int) -> Iterator[int]:
    """Widths are powers of two, so that each bucket lies in one cell."""
    if width == 1:
        yield from (cell.start for cell in cells)
        return
    for at in range(0, len(cells), _CELLS):
        some = cells[at : at + _CELLS]
        is_sparse = sum(cell.size for cell in some) <= BUCKETS
        step = 1 if is_sparse else max(1, min(width // 2, (width << (len(some) - 1).bit_length()) // BUCKETS))
        within = either([between(cell.start, cell.start + width) for cell in some])
        histogram = {"histogram": {"field": "row", "interval": step, "min_doc_count": 1}}
        buckets = reader.aggregate(both([query, within]), histogram)["buckets"]
        yield from _narrowed(reader, query, list(_finer(some, buckets)), step)


def _finer(cells: list[_Cell], buckets: list[dict[str, float]]) -> Iterator[_Cell]:
    ranks, passed = deque[int](), 0
    for cell in cells:
        ranks.extend(passed + rank for rank in cell.ranks)
        passed += cell.size
    passed = 0
    for bucket in buckets:
        size, inside = int(bucket["doc_count"]), []
        while ranks and ranks[0] < passed + size:
            inside.append(ranks.popleft() - passed)
        if inside:
            yield _Cell(int(bucket["key"]), size, inside)
        passed += size
