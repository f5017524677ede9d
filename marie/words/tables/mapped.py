"""A read-only hash table of strings in one memory-mapped file.

    MARIE-T1 | slot count | slots: offsets, 0 if free | records: key TAB value NEWLINE ...

Opening reads nothing, a look-up touches two pages, and threads and processes share the pages freely.
"""

import mmap
import struct
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Final
from zlib import crc32

from marie.words.tables.prepared import write_whole

_MAGIC: Final = b"MARIE-T1"
_WIDTH: Final = 4  # of a number, in bytes
_SLOTS: Final = len(_MAGIC) + _WIDTH
_read_number: Final = struct.Struct("<I").unpack_from


class MappedTable:
    """The bytes that `packed` makes."""

    def __init__(self, content: mmap.mmap | bytes) -> None:
        if content[: len(_MAGIC)] != _MAGIC or content[-1:] != b"\n" or len(content) < _SLOTS:
            raise ValueError("the table is not whole")
        self._data = content
        self._size: int = _read_number(content, len(_MAGIC))[0]
        if not _SLOTS < _SLOTS + self._size * _WIDTH <= len(content):
            raise ValueError("the table is not whole")
        self.get: Callable[[str], str] = self._get  # the key's value, or the empty string
        with suppress(ImportError):  # if there was no compiler
            from marie.words.tables import _records

            self.get = _records.Records(content, _SLOTS, self._size).get

    @staticmethod
    def open(path: Path) -> "MappedTable":
        with path.open("rb") as file:
            return MappedTable(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))

    def _get(self, key: str) -> str:
        data, head = self._data, key.encode("utf-8", "replace") + b"\t"
        slot = crc32(head) % self._size
        while True:
            offset: int = _read_number(data, _SLOTS + slot * _WIDTH)[0]
            if not offset:
                return ""
            start = offset + len(head)
            if data[offset:start] == head:
                return data[start : data.find(b"\n", start)].decode()
            slot = (slot + 1) % self._size

    def __iter__(self) -> Iterator[str]:
        """All the keys, in the order of their writing."""
        for record in self._data[_SLOTS + self._size * _WIDTH :].splitlines():
            yield record.partition(b"\t")[0].decode()


def write_table(path: Path, records: Mapping[str, str]) -> None:
    write_whole(path, packed(records))


def packed(records: Mapping[str, str]) -> bytes:
    """The table of some one-line records."""
    slots = [0] * (2 * len(records) + 1)
    body = bytearray()
    for key, value in records.items():
        head = key.encode() + b"\t"
        slot = crc32(head) % len(slots)
        while slots[slot]:
            slot = (slot + 1) % len(slots)
        slots[slot] = _SLOTS + len(slots) * _WIDTH + len(body)
        body += head + value.encode() + b"\n"
    return _MAGIC + struct.pack(f"<{len(slots) + 1}I", len(slots), *slots) + bytes(body)
