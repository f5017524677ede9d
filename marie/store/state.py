"""The one row that says where the store stands."""

from dataclasses import dataclass
from sqlite3 import Connection, DatabaseError
from typing import Any

from pyroaring import BitMap

from marie.store.encoding import decode_rows, encode_rows

_MEANINGS_KEPT = " meanings kept"  # follows the stamp in its column


@dataclass
class State:
    identity: str  # random, made with the file
    version: int  # grows with each transaction
    horizon: int  # snapshots older than this version can no longer be read
    lessons: int  # the version at which the library was last taught something
    next_row: int
    stamp: str  # of the parser and lexicon that derived every row that is not stale
    live: BitMap  # the rows of the captions
    stale: BitMap  # those of them that wait to be derived again
    meanings_kept: bool  # the stale rows lack only their postings

    @classmethod
    def load(cls, connection: Connection) -> "State":
        identity, version, horizon, lessons, next_row, stamp, live, stale = read_state(
            connection, "identity, version, horizon, lessons, next_row, stamp, live, stale"
        )
        stamp, kept, _ = stamp.partition(_MEANINGS_KEPT)
        rows = decode_rows(live), decode_rows(stale)
        return cls(identity, version, horizon, lessons, next_row, stamp, *rows, bool(kept))

    def save(self, connection: Connection) -> None:
        bitmaps = encode_rows(self.live), encode_rows(self.stale)
        stamp = self.stamp + _MEANINGS_KEPT * (self.meanings_kept and bool(self.stale))
        connection.execute(
            "UPDATE state SET (version, horizon, lessons, next_row, stamp, live, stale) = (?,?,?,?,?,?,?)",
            (self.version, self.horizon, self.lessons, self.next_row, stamp, *bitmaps),
        )


def read_state(connection: Connection, columns: str) -> tuple[Any, ...]:
    """Some of the state's columns, which is quicker than loading its bitmaps."""
    found: tuple[Any, ...] | None = connection.execute(f"SELECT {columns} FROM state").fetchone()
    if found is None:
        raise DatabaseError("its state is missing")
    return found
