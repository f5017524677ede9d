"""Connections and transactions on the SQLite file, and its errors in plain words."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from marie.errors import MarieError
from marie.index.folder import APPLICATION_ID, FORMAT, PATIENCE, STORE, WriterLock, prepare

_SPARE_CONNECTIONS = 8
_SETTINGS = """
    PRAGMA synchronous = FULL;             -- a commit survives a power cut
    PRAGMA journal_size_limit = 67108864;  -- give back the log's space after a large write
    PRAGMA cache_size = -32768;            -- KiB
    PRAGMA trusted_schema = OFF;
"""


class Damaged(MarieError):
    """The store holds something that MARIE did not write."""


class Database:
    """Lends each transaction a connection, so that any thread may use it. None outlives `close`."""

    def __init__(self, folder: Path, *, create: bool) -> None:
        prepare(folder, create=create)
        self.folder = folder
        self.path = folder / STORE
        self.writable = os.access(folder, os.W_OK) and os.access(self.path, os.W_OK)
        self.closed = False
        self._writer = WriterLock(folder)
        self._spare: list[sqlite3.Connection] = []
        self._spare_lock = threading.Lock()
        self._thread = threading.local()
        try:
            self._recognise()
        except MarieError:
            self.close()
            raise

    def close(self) -> None:
        with self._spare_lock:
            self.closed = True
            while self._spare:
                self._spare.pop().close()

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """A transaction that sees one moment of the store. Within another, it is that one."""
        if current := getattr(self._thread, "connection", None):
            yield current
        else:
            with self._transaction("BEGIN") as connection:
                yield connection

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """A transaction that commits whole or not at all."""
        with self.sole_writer(), self._transaction("BEGIN IMMEDIATE") as connection:
            yield connection

    @contextmanager
    def sole_writer(self, *, wait: bool = True) -> Iterator[None]:
        """Keep other writers out for the length of a job. Readers go on."""
        if not self.writable:
            raise MarieError(f"The library in {self.folder} is read-only. Copy it, or make it writable.")
        with self._writer.held(wait=wait):
            yield

    def size(self) -> int:
        """The file's bytes, once its log has been written into it."""
        with self.reading() as connection:
            return _pragma(connection, "page_count") * _pragma(connection, "page_size")

    def compact(self) -> None:
        """Rewrite the file without its unused pages."""
        with self.sole_writer(), self._connection() as connection:
            connection.executescript("VACUUM; PRAGMA wal_checkpoint(TRUNCATE);")

    def _recognise(self) -> None:
        with self.reading() as connection:
            application, version = _pragma(connection, "application_id"), _pragma(connection, "user_version")
        if not self.size():
            raise self._damaged("the file is empty")
        if application != APPLICATION_ID:
            raise MarieError(
                f"{self.path} is not a MARIE library but another program's. Name another folder."
            )
        if version > FORMAT:
            raise MarieError(
                f"The library in {self.folder} has format {version}, from a newer release of MARIE; "
                f"this one reads format {FORMAT}. Upgrade MARIE to open it."
            )

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[sqlite3.Connection]:
        outer = getattr(self._thread, "connection", None)
        with self._connection() as connection:
            try:
                self._thread.connection = connection
                connection.execute(begin)
                yield connection
                connection.execute("COMMIT")
            finally:
                self._thread.connection = outer

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        try:
            with self._spare_lock:
                spare = self._spare.pop() if self._spare else None
            connection = spare or self._connect()
            try:
                yield connection
            finally:
                self._give_back(connection)
        except sqlite3.DatabaseError as error:
            raise self._explain(error) from error

    def _connect(self) -> sqlite3.Connection:
        if self.writable:
            mode = "mode=rw"
        elif os.path.exists(f"{self.path}-wal"):
            mode = "mode=ro"
        else:
            mode = "immutable=1"  # reading in WAL mode makes two files, which a reader here must not
        connection = sqlite3.connect(
            f"{self.path.as_uri()}?{mode}",
            uri=True,
            timeout=PATIENCE,
            isolation_level=None,
            check_same_thread=False,
        )
        try:
            connection.executescript(_SETTINGS)
        except BaseException:
            connection.close()
            raise
        return connection

    def _give_back(self, connection: sqlite3.Connection) -> None:
        if connection.in_transaction:
            connection.rollback()
        with self._spare_lock:
            # An immutable connection would never notice what the library's owner writes later.
            if self.writable and not self.closed and len(self._spare) < _SPARE_CONNECTIONS:
                self._spare.append(connection)
            else:
                connection.close()

    def _explain(self, error: sqlite3.DatabaseError) -> MarieError:
        """Python 3.10 gives no error codes, so this goes by SQLite's messages."""
        said = str(error)
        if "is full" in said or "I/O error" in said:
            remedy = "All that was committed is safe. Make room on the disk, then run the command again."
        elif "locked" in said:
            remedy = "Another program holds it. Try again when that is done."
        elif "unable to open" in said or "readonly" in said:
            remedy = "Check that it is still there, and the permissions of it and its folder."
        else:
            return self._damaged(said)
        return MarieError(f"Cannot use {self.path}: {said}. {remedy}")

    def _damaged(self, how: str) -> Damaged:
        return Damaged(
            f"{self.path} is damaged ({how}) and has been left as it is. Restore it from a backup, "
            "or save what can still be read with `marie export`."
        )


def _pragma(connection: sqlite3.Connection, name: str) -> int:
    return int(connection.execute(f"PRAGMA {name}").fetchone()[0])
