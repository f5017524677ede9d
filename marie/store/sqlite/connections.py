"""Opening the SQLite file, also where nothing can be written beside it.

A database in WAL mode has two companions, NAME-wal and NAME-shm, which even a reader normally makes.
A reader of a read-only folder or a full disk cannot, so it gets a connection that makes no file.
"""

import os
import sqlite3
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePath
from typing import Any, TypeVar
from urllib.parse import quote

from marie.store.sqlite.folder import PATIENCE

C = TypeVar("C", bound="Connection")

_MOST_VALUES = 500  # in one statement; SQLite before 3.32 takes 999
_SETTINGS = """
    PRAGMA synchronous = FULL;             -- a commit survives a power cut
    PRAGMA fullfsync = ON;                 -- also on macOS, whose fsync leaves it in the drive's cache
    PRAGMA journal_size_limit = 67108864;  -- give back the log's space after a large write
    PRAGMA cache_size = -32768;            -- KiB
    PRAGMA trusted_schema = OFF;           -- a library may come from a stranger
    PRAGMA cell_size_check = ON;           -- notice a damaged page before it is written to
"""


class Connection(sqlite3.Connection):
    """A connection that can write. Only this kind sees later changes for certain, so only it is reused."""

    reusable = True

    def overtaken(self) -> bool:
        """Whether the file has changed under the connection, so that what it read cannot be trusted."""
        return False


class _Reader(Connection):
    reusable = False


class _UnlockedReader(_Reader):
    """Takes no lock, so a writer that starts meanwhile does not wait for it."""

    path: Path
    seen: tuple[int, int] | None

    def overtaken(self) -> bool:
        return self.seen != _signature(self.path)


def connect(path: Path) -> Connection:
    return _open(path, "mode=rw", Connection)


def connect_to_read(path: Path) -> Connection:
    seen, log = _signature(path), _signature(Path(f"{path}-wal"))
    if log and (log[0] or os.path.exists(f"{path}-shm")):
        return _open(path, "mode=ro&readonly_shm=1", _Reader)
    connection = _open(path, "immutable=1", _UnlockedReader)
    connection.path, connection.seen = path, seen
    return connection


def _open(path: Path, options: str, kind: type[C]) -> C:
    connection = sqlite3.connect(
        f"{file_uri(path)}?{options}",
        uri=True,
        timeout=PATIENCE,
        isolation_level=None,
        check_same_thread=False,
        factory=kind,
    )
    try:
        connection.executescript(_SETTINGS)
    except BaseException:
        connection.close()
        raise
    return connection


def among(connection: sqlite3.Connection, select: str, values: Sequence[object]) -> Iterator[Any]:
    """The rows of a query whose `IN ({})` is to hold the values, however many they are."""
    for at in range(0, len(values), _MOST_VALUES):
        some = values[at : at + _MOST_VALUES]
        yield from connection.execute(select.format(",".join("?" * len(some))), some).fetchall()


def file_uri(path: PurePath) -> str:
    """SQLite takes no host, which is what `as_uri` makes of Windows' prefix for long paths."""
    plain = path.as_posix().removeprefix("//?/")
    return "file:///" + quote(os.fsencode(plain.lstrip("/")), safe="/:")


def _signature(path: Path) -> tuple[int, int] | None:
    """A file's size and time, if it is there."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns
