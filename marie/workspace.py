"""A library's working parts: its store, its own parser, and the jobs that keep them in step."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec import msgpack

from marie.caption import Caption
from marie.errors import MarieError
from marie.index.stamp import keeping_meanings, same_meanings, stamp
from marie.store.database import Database
from marie.store.folder import Busy, NoRoom
from marie.store.lessons import Lesson, LessonLog
from marie.store.snapshot import Snapshot
from marie.store.store import Store
from marie.words.data import fold

if TYPE_CHECKING:
    from marie.index.indexer import Indexer, Progress
    from marie.parsing.parser import Parser


class Workspace:
    """What `Library`, `Vocabulary` and `Trainer` all work on. None of it is public."""

    def __init__(self, folder: Path, *, create: bool) -> None:
        self._database = Database(folder, create=create)
        self._store = Store(self._database)
        self._parser: tuple[int, Parser] | None = None
        self._indexer: Indexer | None = None  # of the job in hand; the writer's lock guards it

    @property
    def store(self) -> Store:
        if self._database.closed:
            raise MarieError(f"The library in {self._database.folder} has been closed. Open it again.")
        return self._store

    @property
    def lessons(self) -> LessonLog:
        return LessonLog(self.store)

    @property
    def parser(self) -> Parser:
        """The parser with all that the library has been taught, by any process."""
        with self._database.reading():
            taught, cached = self.store.last_lesson(), self._parser
            if cached is None or cached[0] != taught:
                cached = self._parser = taught, self._build_parser()
        return cached[1]

    def snapshot(self) -> Snapshot:
        return self.store.snapshot()

    def words(self, prefix: str, limit: int = 50) -> list[str]:
        """The commonest words of the captions that start with the prefix."""
        return [term[2:] for term, _ in self.snapshot().frequencies(f"w:{fold(prefix)}").most_common(limit)]

    def sample(self, count: int) -> list[Caption]:
        """Captions spread evenly through the library, the same each time."""
        snapshot = self.snapshot()
        rows, count = snapshot.everything(), min(count, snapshot.size)
        return snapshot.captions(rows[step * len(rows) // count] for step in range(count))

    def writing(self) -> AbstractContextManager[None]:
        """Keep other writers out across several calls."""
        return self.store.database.sole_writer()

    @contextmanager
    def job(self, scheduler: str | None) -> Iterator[Indexer]:
        """Be the writer, with one set of workers for all that the job leads to."""
        from marie.index.indexer import Indexer

        with self.writing(), closing(Indexer(self.store, scheduler)) as indexer:
            outer, self._indexer = self._indexer, indexer
            try:
                yield indexer
            finally:
                self._indexer = outer

    @contextmanager
    def teach(self, progress: Progress | None = None, *, refresh: bool = True) -> Iterator[Lesson]:
        """Teach in one transaction, then parse again the captions that it touched, or leave them outdated."""
        with self.writing():
            try:
                with self.store.change() as change:
                    yield Lesson(self.store, change)
                    self._build_parser()  # a lesson from which none can be built is rolled back
            finally:
                self._parser = None  # it may have been built from half a lesson
            if refresh:
                self.catch_up(progress)

    @property
    def outdated(self) -> int:
        """How many captions wait to be derived again."""
        snapshot = self.snapshot()
        return len(snapshot.stale) if _is_current(snapshot) else snapshot.size

    def refresh(self, progress: Progress | None = None, scheduler: str | None = None) -> None:
        """Catch up, unless the library cannot be written to just now."""
        if self.outdated and self._database.writable:
            with suppress(Busy, NoRoom), self._database.sole_writer(wait=False):
                self.catch_up(progress, scheduler)

    def catch_up(self, progress: Progress | None = None, scheduler: str | None = None) -> None:
        """Derive the outdated captions again. The caller is the writer."""
        snapshot = self.snapshot()
        if not _is_current(snapshot) or not snapshot.stamp:
            with self.store.change() as change:
                change.start_afresh(stamp(), keep_meanings=same_meanings(snapshot.stamp))
        if self.snapshot().stale:
            with nullcontext(self._indexer) if self._indexer else self.job(scheduler) as indexer:
                indexer.refresh(progress)

    def _build_parser(self) -> Parser:
        from marie.index.derive import parser_for

        return parser_for(msgpack.encode(self.lessons.dialect()))


def _is_current(snapshot: Snapshot) -> bool:
    return snapshot.stamp == stamp() or keeping_meanings()
