"""A library's folder: making one, recognising one, and the lock that admits one writer at a time."""

import os
import re
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from marie import log
from marie.errors import MarieError
from marie.store import LOCK, STORE
from marie.store.store import Busy, NoRoom

if TYPE_CHECKING:
    from filelock import BaseFileLock

FORMAT = 3
APPLICATION_ID = int.from_bytes(b"MARI", "big")
PATIENCE = 30.0  # seconds that a writer waits for another process

_DRAFT = "library.new"
_CLUTTER = (".", LOCK, _DRAFT, "Thumbs.db", "desktop.ini", "lost+found")
_SHARE = re.compile(r"\\\\(?![?.]\\[A-Za-z]:)")  # \\host\share on Windows, but not \\?\C:
_SILENCE = 1.0  # seconds of that wait before the user is told


class WriterLock:
    """Held for a whole job, such as one `add`, of however many transactions. A thread may nest it.

    It is the system's lock on an empty file, so it ends with its process.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._threads = threading.RLock()  # threads wait their turn for as long as it takes
        self._held = False

    @contextmanager
    def held(self, *, wait: bool = True) -> Iterator[None]:
        with ExitStack() as undo:
            if not self._threads.acquire(blocking=wait):
                raise self._busy()
            undo.callback(self._threads.release)
            if not self._held:
                undo.callback(self._take(wait).release)
                undo.callback(setattr, self, "_held", False)
                self._held = True
            yield

    def refuse_format_1_writer(self) -> None:
        """Releases of format 1 take SQLite's lock on the same file, which ours does not exclude."""
        try:
            with closing(sqlite3.connect(self._folder / LOCK, timeout=0)) as connection:
                connection.executescript("PRAGMA journal_mode = MEMORY; BEGIN IMMEDIATE; ROLLBACK")
        except sqlite3.DatabaseError as error:
            if "locked" in str(error):
                raise self._busy() from error

    def _take(self, wait: bool) -> "BaseFileLock":

        from filelock import FileLock, Timeout

        lock = FileLock(self._folder / LOCK, thread_local=False)
        try:
            with suppress(Timeout):
                lock.acquire(timeout=_SILENCE if wait else 0)
            if wait and not lock.is_locked:
                log.warning("Waiting for another program that is writing to the library.")
                with suppress(Timeout):
                    lock.acquire(timeout=PATIENCE - _SILENCE)
        except OSError as error:
            raise NoRoom(
                f"Cannot lock {self._folder / LOCK}: {error.strerror}. Check that the folder is writable "
                "and the disk has room. That file holds no data and may be deleted."
            ) from error
        if not lock.is_locked:
            raise self._busy()
        return lock

    def _busy(self) -> Busy:
        return Busy(
            f"Another program is writing to the library in {self._folder}. Try again when it is done."
        )


def prepare(folder: Path, *, create: bool) -> None:
    """See that the folder holds a store, making one only where nothing of the user's is in the way."""
    if _SHARE.match(folder.drive):
        raise MarieError(
            f"{folder} is on a network, where SQLite is not safe. Keep the library on a local disk."
        )
    try:
        names = [name for name in os.listdir(folder) if not name.startswith(_CLUTTER)]
    except FileNotFoundError:
        names = []
    except OSError as error:
        raise MarieError(f"Cannot use {folder} as a library's folder: {error.strerror}.") from error
    if STORE in names:
        return
    if names:
        raise MarieError(
            f"{folder} is not a MARIE library: it holds other files ({min(names)}) and no {STORE}. "
            "Name a library's folder, or a new or empty one for `marie index` to fill."
        )
    if not create:
        raise MarieError(f"There is no library in {folder} yet. Make one with: marie index PATH")
    try:
        _create(folder)
    except (OSError, sqlite3.OperationalError) as error:
        reason = getattr(error, "strerror", error)
        raise MarieError(f"Cannot make a library in {folder}: {reason}. Choose another folder.") from error


def _create(folder: Path) -> None:
    """Build the store under another name, so that a file with the store's name is always whole."""
    folder.mkdir(parents=True, exist_ok=True)
    with WriterLock(folder).held():
        if (folder / STORE).exists():
            return
        for leftover in folder.glob(f"{_DRAFT}*"):
            leftover.unlink()
        schema = Path(__file__).with_name("schema.sql").read_text(encoding="utf-8")
        with closing(sqlite3.connect(folder / _DRAFT, isolation_level=None)) as connection:
            connection.executescript(f"""
                PRAGMA page_size = 8192;
                BEGIN;
                PRAGMA application_id = {APPLICATION_ID};
                PRAGMA user_version = {FORMAT};
                {schema}
                COMMIT;
                PRAGMA journal_mode = WAL;
            """)
        (folder / _DRAFT).replace(folder / STORE)
