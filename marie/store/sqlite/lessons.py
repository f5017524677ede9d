"""Reads what a library has been taught from its tables."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from sqlite3 import Connection

from marie.store.lessons import LessonLog, Pinned, Statement
from marie.store.sqlite.connections import among
from marie.store.sqlite.database import Database


class FolderLessons(LessonLog):
    def __init__(self, database: Database) -> None:
        self._database = database

    def pinned(self, texts: Sequence[str]) -> dict[str, bytes]:
        with self._reading() as connection:
            return dict(among(connection, "SELECT text, meaning FROM accepted WHERE text IN ({})", texts))

    def _statements(self) -> list[Statement]:
        with self._reading() as connection:
            found = connection.execute("SELECT line, status, note FROM definitions ORDER BY rowid")
            return [Statement(*row) for row in found]

    def _accepted(self) -> list[Pinned]:
        with self._reading() as connection:
            found = connection.execute("SELECT text, meaning, counts FROM accepted ORDER BY rowid")
            return [Pinned(*row) for row in found]

    def _value(self, name: str) -> bytes | None:
        with self._reading() as connection:
            found = connection.execute("SELECT value FROM learned WHERE name = ?", (name,))
            return next((value for (value,) in found), None)

    def _reading(self) -> AbstractContextManager[Connection]:
        return self._database.reading()

    def _damaged(self, how: str) -> Exception:
        return self._database.damaged(how)
