"""A run: terms in order, each with the rows that bear it, as one string of bytes.

    entry    term in UTF-8, END, size, rows
    size     the bytes of the rows as an int32, which is negative where they are a bitmap
    rows     a plain array of uint32 in any order, or a roaring bitmap in its portable form

Most terms are rare, and an array spares them a bitmap's header and the work of making one. A run that is
not well formed raises ValueError. _runs.pyx does the same as this module, many times as fast.
"""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from struct import Struct

from marie.store.courier import Bundle, spelled

END = b"\xff"  # UTF-8 has no such byte
SIZE = Struct("=i")
UNREADABLE = "a block of postings cannot be read"

Pack = Callable[[bytes, list[bytes]], bytes]  # makes one bitmap of an array and some bitmaps


def entry(term: bytes, is_bitmap: bool, rows: bytes) -> bytes:
    return term + END + SIZE.pack(-len(rows) if is_bitmap else len(rows)) + rows


def invert(posted: Iterable[tuple[int, Iterable[Bundle]]]) -> bytes:
    """The run of some different rows, each given with its terms."""
    rows: defaultdict[str, list[int]] = defaultdict(list)
    for row, terms in posted:
        for term in spelled(terms):
            rows[term].append(row)
    return b"".join(entry(term.encode(), False, array("I", rows[term]).tobytes()) for term in sorted(rows))


def merge(
    runs: Sequence[bytes], shift: int, most_rows: int, pack: Pack, room: int
) -> list[tuple[bytes, bytes]]:
    """One run of several, cut into blocks of `room` bytes or of one entry, each after its last term.

    `shift` is added to the rows of arrays, and an array of more than `most_rows` becomes a bitmap.
    """
    parts: defaultdict[bytes, tuple[array[int], list[bytes]]] = defaultdict(lambda: (array("I"), []))
    for run in runs:
        for _, term, is_bitmap, rows in _walk(run):
            if is_bitmap:
                parts[term][1].append(rows)
            else:
                parts[term][0].extend([row + shift for row in array("I", rows)])
    blocks: list[tuple[bytes, bytes]] = []
    block, last = bytearray(), b""
    for term in sorted(parts):
        plain, bitmaps = parts[term]
        if not bitmaps and len(plain) <= most_rows:
            merged = entry(term, False, plain.tobytes())
        else:
            merged = entry(term, True, pack(plain.tobytes(), bitmaps) if plain or bitmaps[1:] else bitmaps[0])
        if block and len(block) + len(merged) > room:
            blocks.append((last, bytes(block)))
            block.clear()
        block += merged
        last = term
    return [*blocks, (last, bytes(block))] if block else blocks


def seek(run: bytes, term: bytes) -> int:
    """Where the entries start whose terms are not before this one."""
    return next((at for at, other, _, _ in _walk(run) if other >= term), len(run))


def entries(run: bytes, low: bytes, high: bytes) -> list[tuple[str, bool, bytes]]:
    """Each term from `low` to `high`, whether its rows are a bitmap, and its rows."""
    found = []
    for _, term, is_bitmap, rows in _walk(run):
        if term > high:
            break
        if term >= low:
            found.append((term.decode(), is_bitmap, rows))
    return found


def _walk(run: bytes) -> Iterator[tuple[int, bytes, bool, bytes]]:
    at = 0
    while at < len(run):
        end = run.index(END, at, max(len(run) - SIZE.size, 0))
        (size,), start = SIZE.unpack_from(run, end + 1), end + 1 + SIZE.size
        if start + abs(size) > len(run) or (size > 0 and size % 4):
            raise ValueError("an entry has the wrong size")
        yield at, run[at:end], size < 0, run[start : start + abs(size)]
        at = start + abs(size)
