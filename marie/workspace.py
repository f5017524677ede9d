"""A library's working parts: its store, its own parser, and the jobs that keep them in step."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext, suppress
from typing import TYPE_CHECKING

from msgspec import msgpack

from marie import log
from marie.caption import Caption
from marie.errors import MarieError
from marie.index.stamp import keeping_meanings, same_meanings, stamp
from marie.store import locate, open_store
from marie.store.lessons import Lesson, LessonLog
from marie.store.selecting.rows import EVERYTHING
from marie.store.store import Busy, Forbidden, NoRoom, Snapshot, Store
from marie.words.data import fold

if TYPE_CHECKING:
    from marie.index.indexer import Indexer, Progress
    from marie.parsing.parser import Parser


class Workspace:
    """What `Library`, `Vocabulary` and `Trainer` all work on. None of it is public."""

    def __init__(self, place: str | os.PathLike[str], *, create: bool) -> None:
        self._store = open_store(locate(place), create=create)
        self._parser: tuple[int, Parser] | None = None
        self._indexer: Indexer | None = None  # of the job in hand; the writer's lock guards it
        self._has_warned = False

    def close(self, *, keep_results: bool = True) -> None:
        self._store.close(keep_results=keep_results)

    @property
    def store(self) -> Store:
        if self._store.closed:
            raise MarieError(f"The library in {self._store.place} has been closed. Open it again.")
        return self._store

    @property
    def lessons(self) -> LessonLog:
        return self.store.lessons

    @property
    def parser(self) -> Parser:
        """The parser with all that the library has been taught, by any process."""
        with self.store.reading():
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
        return snapshot.captions(snapshot.spread(EVERYTHING, count))

    def writing(self) -> AbstractContextManager[None]:
        """Keep other writers out across several calls."""
        return self.store.sole_writer()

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
        """Teach in one change, then parse again the captions that it touched, or leave them outdated."""
        with self.writing():
            try:
                with self.store.change() as change:
                    yield change.lesson()
                    self._build_parser()  # a lesson from which none can be built is rolled back
            finally:
                self._parser = None  # it may have been built from half a lesson
            if refresh:
                self.catch_up(progress)

    @property
    def outdated(self) -> int:
        """How many captions wait to be derived again."""
        snapshot = self.snapshot()
        return snapshot.outdated if _is_current(snapshot) else snapshot.size

    def refresh(self, progress: Progress | None = None, scheduler: str | None = None) -> None:
        """Catch up, unless the library cannot be written to just now."""
        if self.outdated:
            with suppress(Busy, Forbidden, NoRoom), self.store.sole_writer(wait=False):
                self.catch_up(progress, scheduler)

    def keep_up(self, progress: Progress | None = None) -> None:
        """As `refresh`, before a search, which does not take on what is a job for a cluster of workers."""
        if (outdated := self.outdated) <= self.store.unasked:
            self.refresh(progress)
        elif not self._has_warned:
            self._has_warned = True
            log.warning(
                "%s captions were indexed by another release or before a lesson, so some matches may be "
                "missing. Run `marie reindex`.",
                f"{outdated:,}",
            )

    def catch_up(self, progress: Progress | None = None, scheduler: str | None = None) -> None:
        """Derive the outdated captions again. The caller is the writer."""
        snapshot = self.snapshot()
        if not _is_current(snapshot) or not snapshot.stamp:
            with self.store.change() as change:
                change.start_afresh(stamp(), keep_meanings=same_meanings(snapshot.stamp))
        if self.snapshot().outdated:
            with nullcontext(self._indexer) if self._indexer else self.job(scheduler) as indexer:
                indexer.refresh(progress)

    def _build_parser(self) -> Parser:
        from marie.index.dialect import parser_for

        return parser_for(msgpack.encode(self.lessons.dialect()))


def _is_current(snapshot: Snapshot) -> bool:
    return snapshot.stamp == stamp() or keeping_meanings()
