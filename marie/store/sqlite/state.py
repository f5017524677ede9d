"""The one row that says where the store stands."""

from sqlite3 import Connection, DatabaseError
from typing import Any

from msgspec import Struct
from pyroaring import BitMap

from marie.store.encoding import decode_rows, encode_rows


class State(Struct):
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
        identity, version, horizon, lessons, next_row, stamp, live, stale, *later = read_state(
            connection, "*"
        )
        rows = decode_rows(live), decode_rows(stale)
        meanings_kept = bool(later and later[0])  # format 1 has no such column
        return cls(identity, version, horizon, lessons, next_row, stamp, *rows, meanings_kept)

    def save(self, connection: Connection) -> None:
        numbers = self.version, self.horizon, self.lessons, self.next_row
        bitmaps = encode_rows(self.live), encode_rows(self.stale)
        connection.execute(
            "UPDATE state SET (version, horizon, lessons, next_row, stamp, live, stale, meanings_kept) "
            "= (?,?,?,?,?,?,?,?)",
            (*numbers, self.stamp, *bitmaps, self.meanings_kept and bool(self.stale)),
        )


def read_state(connection: Connection, columns: str) -> tuple[Any, ...]:
    """Some of the state's columns, which is quicker than loading its bitmaps."""
    found: tuple[Any, ...] | None = connection.execute(f"SELECT {columns} FROM state").fetchone()
    if found is None:
        raise DatabaseError("its state is missing")
    return found
