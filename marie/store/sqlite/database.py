"""Transactions on the SQLite file, and its errors in plain words."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from weakref import WeakSet

from marie.errors import Damaged, MarieError
from marie.store import STORE
from marie.store.sqlite.connections import Connection, connect, connect_to_read
from marie.store.sqlite.folder import APPLICATION_ID, FORMAT, WriterLock, prepare
from marie.store.store import Forbidden, NoRoom

_SPARE_CONNECTIONS = 8


class Database:
    """Lends each transaction a connection, so that any thread may use it. None outlives `close`."""

    def __init__(self, folder: Path, *, create: bool) -> None:
        prepare(folder, create=create)
        self.folder = folder
        self.path = folder / STORE
        self.writable = os.access(folder, os.W_OK) and os.access(self.path, os.W_OK)
        self.closed = False
        self._writer = WriterLock(folder)
        self._spare: list[Connection] = []
        self._spare_lock = threading.Lock()
        self._thread = threading.local()
        _DATABASES.add(self)
        try:
            self.format = self._recognise()
        except MarieError:
            self.close()
            raise
        if self.format < FORMAT:
            # A library that is read-only, busy or out of room is read as it is. The next writer migrates it.
            with suppress(MarieError), self.sole_writer(wait=False):
                pass

    def close(self) -> None:
        self.closed = True
        _DATABASES.discard(self)
        self.release()

    def release(self) -> None:
        """Close the connections that are not in use."""
        with self._spare_lock:
            while self._spare:
                self._spare.pop().close()

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """A transaction that sees one moment of the store. Within another, it is that one."""
        if current := getattr(self._thread, "connection", None):
            yield current
        else:
            with self._transaction(writing=False) as connection:
                yield connection

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """A transaction that commits whole or not at all."""
        with self.sole_writer(), self._transaction(writing=True) as connection:
            yield connection

    @contextmanager
    def sole_writer(self, *, wait: bool = True) -> Iterator[None]:
        """Keep other writers out for the length of a job. Readers go on."""
        if not self.writable:
            raise Forbidden(f"The library in {self.folder} is read-only. Copy it, or make it writable.")
        if self.format == 1:
            self._writer.refuse_format_1_writer()
        with self._writer.held(wait=wait):
            if self.format < FORMAT:
                self._migrate()
            yield

    def size(self) -> int:
        """The file's bytes, once its log has been written into it."""
        with self.reading() as connection:
            return _pragma(connection, "page_count") * _pragma(connection, "page_size")

    def compact(self) -> None:
        """Rewrite the file without its unused pages."""
        with self.sole_writer(), self._connection(writing=True) as connection:
            connection.executescript("VACUUM; PRAGMA wal_checkpoint(TRUNCATE);")

    def _migrate(self) -> None:
        from marie.store.sqlite.migrations import migrate

        with self._transaction(writing=True) as connection:
            migrate(connection)
        self.format = self._recognise()

    def _recognise(self) -> int:
        """The file's format, if it is one that this release reads."""
        with self.reading() as connection:
            application, version = _pragma(connection, "application_id"), _pragma(connection, "user_version")
        if not self.size():
            raise self.damaged("the file is empty")
        if application != APPLICATION_ID:
            raise MarieError(
                f"{self.path} is not a MARIE library but another program's. Name another folder."
            )
        if version > FORMAT:
            raise MarieError(
                f"The library in {self.folder} has format {version}, from a newer release of MARIE; "
                f"this one reads format {FORMAT}. Upgrade MARIE to open it."
            )
        if version < 1:
            raise self.damaged("it names no format")
        return version

    @contextmanager
    def _transaction(self, *, writing: bool) -> Iterator[Connection]:
        outer = getattr(self._thread, "connection", None)
        with self._connection(writing=writing) as connection:
            try:
                self._thread.connection = connection
                connection.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
                yield connection
                connection.execute("COMMIT")
            finally:
                self._thread.connection = outer

    @contextmanager
    def _connection(self, *, writing: bool) -> Iterator[Connection]:
        try:
            connection = self._borrow(writing)
            try:
                yield connection
            finally:
                self._give_back(connection)
        except sqlite3.ProgrammingError:
            raise  # a fault of MARIE's, not of the file
        except sqlite3.DatabaseError as error:
            raise self._explain(error) from error
        except UnicodeDecodeError as error:  # a column's name, or SQLite's complaint, quoted the damage
            raise self.damaged("malformed database schema") from error

    def _borrow(self, writing: bool) -> Connection:
        with self._spare_lock:
            if self._spare:
                return self._spare.pop()
        if self.writable:
            try:
                return connect(self.path)
            except sqlite3.OperationalError as error:
                if writing or "locked" in str(error):
                    raise
        return connect_to_read(self.path)

    def _give_back(self, connection: Connection) -> None:
        if connection.in_transaction:
            connection.rollback()
        with self._spare_lock:
            if connection.reusable and not self.closed and len(self._spare) < _SPARE_CONNECTIONS:
                self._spare.append(connection)
                return
        connection.close()
        if connection.overtaken():
            raise MarieError(f"The library in {self.folder} was changed while it was being read. Try again.")

    def _explain(self, error: sqlite3.DatabaseError) -> MarieError:
        """Python 3.10 gives no error codes, so this goes by SQLite's messages."""
        said = str(error)
        if "is full" in said or "I/O error" in said:
            remedy = "All that was committed is safe. Make room on the disk, then run the command again."
            return NoRoom(f"Cannot use {self.path}: {said}. {remedy}")
        if "locked" in said:
            remedy = "Another program holds it. Try again when that is done."
        elif "locking protocol" in said:
            remedy = "Keep the library on a local disk: SQLite cannot share it over a network."
        elif "unable to open" in said or "readonly" in said:
            remedy = "Check that it is still there, and the permissions of it and its folder."
        else:
            return self.damaged(said)
        return MarieError(f"Cannot use {self.path}: {said}. {remedy}")

    def damaged(self, how: str) -> Damaged:
        return Damaged(
            f"{self.path} is damaged ({how}) and has been left as it is. Restore it from a backup. "
            "Failing that, `marie export` or sqlite3's `.recover` may save the captions."
        )


def _release_all() -> None:
    """SQLite forbids carrying a connection across a fork: the child would believe in locks that it lacks."""
    for database in list(_DATABASES):
        database.release()


_DATABASES: WeakSet[Database] = WeakSet()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_release_all)


def _pragma(connection: sqlite3.Connection, name: str) -> int:
    return int(connection.execute(f"PRAGMA {name}").fetchone()[0])
