"""Tables that are as quick as a dictionary while they are small, and go to a temporary file as they grow."""

import sqlite3
from collections.abc import Iterator, Sequence

from msgspec import msgpack
from pyroaring import BitMap

IN_MEMORY = 1 << 17  # entries
_LOW_BITS = (1 << 32) - 1

Pair = tuple[int, int]


class SpillingMap:
    """Two numbers for each key. Write to `recent`, and call `spill` now and then."""

    def __init__(self, file: sqlite3.Connection, name: str) -> None:
        file.execute(f"CREATE TABLE {name} (key PRIMARY KEY, first, second) WITHOUT ROWID")
        self._file = file
        self._name = name
        self._spilled = BitMap()  # the keys' hashes, so that one that is not there is seldom looked for
        self.recent: dict[str, Pair] = {}

    def get(self, key: str) -> Pair | None:
        found = self.recent.get(key)
        if found is None and hash(key) & _LOW_BITS in self._spilled:
            select = f"SELECT first, second FROM {self._name} WHERE key = ?"
            found = self._file.execute(select, (key,)).fetchone()
        return found

    def lacks_all(self, keys: Sequence[str]) -> bool:
        return not any(map(self.get, keys)) if self._spilled else self.recent.keys().isdisjoint(keys)

    def spill(self) -> None:
        if len(self.recent) > IN_MEMORY:
            entries = ((key, *self.recent[key]) for key in sorted(self.recent))
            self._file.executemany(f"REPLACE INTO {self._name} VALUES (?, ?, ?)", entries)
            self._spilled.update(hash(key) & _LOW_BITS for key in self.recent)
            self.recent.clear()

    def clear(self) -> None:
        self.recent.clear()
        if self._spilled:
            self._spilled = BitMap()
            self._file.execute(f"DELETE FROM {self._name}")


class SpillingLists:
    """A list of texts for each number."""

    def __init__(self, file: sqlite3.Connection, name: str) -> None:
        file.execute(f"CREATE TABLE {name} (list, texts)")
        file.execute(f"CREATE INDEX {name}_by_list ON {name} (list)")
        self._file = file
        self._name = name

    def extend(self, number: int, texts: list[str]) -> None:
        if texts:
            self._file.execute(f"INSERT INTO {self._name} VALUES (?, ?)", (number, msgpack.encode(texts)))

    def get(self, number: int) -> Iterator[str]:
        for (texts,) in self._file.execute(f"SELECT texts FROM {self._name} WHERE list = ?", (number,)):
            yield from msgpack.decode(texts)
