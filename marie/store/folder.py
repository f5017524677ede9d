"""A library's folder: making one, recognising one, and the lock that admits one writer at a time."""

import logging
import os
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import count
from pathlib import Path

from marie.errors import MarieError

STORE = "library.db"
LOCK = "writer.lock"
FORMAT = 2
APPLICATION_ID = int.from_bytes(b"MARI", "big")
PATIENCE = 30.0  # seconds that a writer waits for another process

_DRAFT = "library.new"
_CLUTTER = (".", LOCK, _DRAFT, "Thumbs.db", "desktop.ini", "lost+found")
_TRIES_IN_SILENCE = 20
_log = logging.getLogger("marie")


class Busy(MarieError):
    """Another writer holds the library."""


class NoRoom(MarieError):
    """The disk would not take a write."""


class WriterLock:
    """Held for a whole job, such as one `add`, of however many transactions. A thread may nest it.

    It is SQLite's lock on an empty file, which works on every system and ends with its process.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._threads = threading.RLock()
        self._held = False

    @contextmanager
    def held(self, *, wait: bool = True) -> Iterator[None]:
        if not self._threads.acquire(blocking=wait):
            raise self._busy()
        try:
            if self._held:
                yield
                return
            with closing(self._take(PATIENCE if wait else 0)):
                self._held = True
                try:
                    yield
                finally:
                    self._held = False
        finally:
            self._threads.release()

    def _take(self, patience: float) -> sqlite3.Connection:
        deadline = time.monotonic() + patience
        for tries in count():  # SQLite's own waiting is deaf to Ctrl-C
            try:
                return self._try_once()
            except sqlite3.DatabaseError as error:
                if "locked" not in str(error):
                    raise NoRoom(
                        f"Cannot lock {self._folder / LOCK}: {error}. Check that the folder is writable "
                        "and the disk has room. That file holds no data and may be deleted."
                    ) from error
            if time.monotonic() >= deadline:
                break
            if tries == _TRIES_IN_SILENCE:
                _log.warning("Waiting for another program that is writing to the library.")
            time.sleep(0.05)
        raise self._busy()

    def _try_once(self) -> sqlite3.Connection:
        connection = sqlite3.connect(self._folder / LOCK, timeout=0, isolation_level=None)
        try:
            connection.execute("PRAGMA journal_mode = MEMORY")
            connection.execute("BEGIN IMMEDIATE")
        except BaseException:
            connection.close()
            raise
        return connection

    def _busy(self) -> Busy:
        return Busy(
            f"Another program is writing to the library in {self._folder}. Try again when it is done."
        )


def prepare(folder: Path, *, create: bool) -> None:
    """See that the folder holds a store, making one only where nothing of the user's is in the way."""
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
