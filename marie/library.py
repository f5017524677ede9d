"""A folder of captions that can be searched by meaning."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext, suppress
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec import msgpack

from marie.caption import Caption
from marie.errors import MarieError
from marie.index.database import Damaged, Database
from marie.index.folder import FORMAT, Busy, NoRoom
from marie.index.lessons import Lesson, Lessons
from marie.index.records import storable
from marie.index.snapshot import Snapshot
from marie.index.stamp import keeping_meanings, stamp
from marie.index.store import Store
from marie.meaning import Meaning
from marie.words.data import fold

if TYPE_CHECKING:
    from marie.index.indexer import Added, Indexer
    from marie.parse.analysis import Analysis
    from marie.parse.parser import Parser
    from marie.query.results import Results
    from marie.query.search import Searcher
    from marie.vocabulary import Vocabulary

Progress = Callable[[int], None]  # is told how many captions are done so far


class Library:
    """Captions, with all that the user has taught about them. Threads and processes may share one."""

    def __init__(self, folder: str | os.PathLike[str], *, create: bool = True) -> None:
        self.folder = Path(folder).expanduser().absolute()
        self._database = Database(self.folder, create=create)
        self._store = Store(self._database)
        self._parser: tuple[int, Parser] | None = None
        self._searcher: tuple[Parser, Searcher] | None = None
        self._indexer: Indexer | None = None  # of the job in hand; the writer's lock guards it

    def close(self) -> None:
        """Release the files. Results already found stay readable."""
        self._database.close()

    def __enter__(self) -> Library:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"Library({str(self.folder)!r})"

    def __len__(self) -> int:
        return self.snapshot().size

    def __iter__(self) -> Iterator[Caption]:
        """The captions, in the order in which their ids first arrived."""
        return (record.caption() for record in self.store.records())

    def __contains__(self, id: str) -> bool:
        return self.store.record(str(id)) is not None

    def get(self, id: str) -> Caption | None:
        record = self.store.record(str(id))
        return record.caption() if record else None

    def add(
        self, captions: Iterable[Caption], *, progress: Progress | None = None, scheduler: str | None = None
    ) -> Added:
        """Add captions, committing in batches; a known id is replaced. `scheduler` is a Dask address."""
        with self._job(scheduler) as indexer:
            self._refresh(None)
            captions = [captions] if isinstance(captions, Caption) else captions
            return indexer.add(captions, self.vocabulary.learn, progress)

    def remove(self, ids: Iterable[str]) -> int:
        """Remove captions, all or none, and return how many there were."""
        ids = [ids] if isinstance(ids, str) else list(ids)
        with self.store.change() as change:
            return sum(change.remove(storable(str(id))) for id in ids)

    def search(
        self,
        query: str,
        mode: str = "best",
        limit: int | None = 20,
        *,
        offset: int = 0,
        sort: str = "relevance",
        reading: str | None = None,
        kind: str | None = None,
        since: str | None = None,
        until: str | None = None,
        where: Mapping[str, str] | None = None,
    ) -> Results:
        """The captions that match, best first. The modes are best, exact, np and keyword."""
        with self._searching() as (searcher, snapshot):
            return searcher.search(
                snapshot,
                query,
                mode,
                limit,
                offset=offset,
                sort=sort,
                reading=reading,
                kind=kind,
                since=since,
                until=until,
                where=where,
            )

    def similar(self, id: str, limit: int | None = 20) -> Results:
        """The captions closest in meaning to one of the library's."""
        with self._searching() as (searcher, snapshot):
            return searcher.similar(snapshot, str(id), limit)

    def meaning(self, id: str) -> Meaning | None:
        """The meaning list by which a caption is found."""
        self.refresh()
        with self._database.reading():
            snapshot = self.snapshot()
            row = snapshot.row(id)
            return None if row is None else snapshot.meanings([row])[0]

    def parse(self, text: str) -> Analysis:
        """As `marie.parse`, with this library's words and counts."""
        return self.parser.parse(text)

    def stats(self) -> dict[str, int]:
        with self._database.reading():
            snapshot = self.snapshot()
            return {
                "captions": snapshot.size,
                "fitted": len(snapshot.postings("fitted")),
                "unknown_words": len(snapshot.terms("u:")),
                "definitions": len(self.lessons.dialect().definitions),
                "accepted_readings": len(self.lessons.accepted()),
                "outdated": self.outdated,
                "bytes": self._database.size(),
                "format": FORMAT,
            }

    def check(self) -> list[str]:
        """What is wrong, each fault with its remedy; nothing for a sound library."""
        from marie.index.check import check_contents, check_file
        from marie.index.keywords import KeywordIndex

        store, faults = self.store, list[str]()
        try:
            with self._database.reading():
                check_file(store)
                snapshot = self.snapshot()
                faults.extend(check_contents(store, self.parser.lexicon, current=snapshot.stamp == stamp()))
                faults += KeywordIndex(self.folder).check(snapshot)
        except Damaged as error:
            faults.append(str(error))
        return faults

    def reindex(self, progress: Progress | None = None, *, scheduler: str | None = None) -> None:
        """Rebuild all that is derived, keep all that the user gave, and compact the file."""
        from marie.index.check import check_file
        from marie.index.keywords import KeywordIndex

        with self._job(scheduler):
            check_file(self.store)
            self.store.recount()
            with self.store.change() as change:
                change.start_afresh(stamp())
            self._refresh(progress)
            with self.store.change() as change:
                change.purge()
            KeywordIndex(self.folder).discard()
            self._database.compact()

    @property
    def outdated(self) -> int:
        """How many captions wait to be parsed again, after an upgrade or an interrupted job."""
        snapshot = self.snapshot()
        return len(snapshot.stale) if _is_current(snapshot) else snapshot.size

    def refresh(self, progress: Progress | None = None, *, scheduler: str | None = None) -> None:
        """Parse the outdated captions again, unless the library cannot be written to just now."""
        if self.outdated and self._database.writable:
            with suppress(Busy, NoRoom), self._database.sole_writer(wait=False):
                self._refresh(progress, scheduler)

    # The rest serves MARIE's own modules and is not part of the public interface.

    @property
    def store(self) -> Store:
        if self._database.closed:
            raise MarieError(f"The library in {self.folder} has been closed. Open it again.")
        return self._store

    @cached_property
    def vocabulary(self) -> Vocabulary:
        from marie.vocabulary import Vocabulary

        return Vocabulary(self)

    @property
    def lessons(self) -> Lessons:
        return Lessons(self.store)

    @property
    def parser(self) -> Parser:
        """The parser with all that the library has been taught, by any process."""
        from marie.index.derive import parser_for

        with self._database.reading():
            taught, cached = self.store.last_lesson(), self._parser
            if cached is None or cached[0] != taught:
                cached = self._parser = taught, parser_for(msgpack.encode(self.lessons.dialect()))
        return cached[1]

    def snapshot(self) -> Snapshot:
        return self.store.snapshot()

    def writing(self) -> AbstractContextManager[None]:
        """Keep other writers out across several calls."""
        return self.store.database.sole_writer()

    @contextmanager
    def teach(self, progress: Progress | None = None, *, refresh: bool = True) -> Iterator[Lesson]:
        """Teach in one transaction, then parse again the captions that it touched, or leave them outdated."""
        with self.writing():
            try:
                with self.store.change() as change:
                    yield Lesson(self.store, change)
                    self._verify_lesson()
            finally:
                self._parser = None  # it may have been built from half a lesson
            if refresh:
                self._refresh(progress)

    def words(self, prefix: str, limit: int = 50) -> list[str]:
        """The commonest words of the captions that start with the prefix."""
        return [term[2:] for term, _ in self.snapshot().frequencies(f"w:{fold(prefix)}").most_common(limit)]

    def sample(self, count: int) -> list[Caption]:
        """Captions spread evenly through the library, the same each time."""
        snapshot = self.snapshot()
        rows, count = snapshot.everything(), min(count, snapshot.size)
        return snapshot.captions(rows[step * len(rows) // count] for step in range(count))

    def _verify_lesson(self) -> None:
        """A lesson from which no parser can be built is rolled back, or the library could not be used."""
        from marie.index.derive import parser_for

        parser_for(msgpack.encode(self.lessons.dialect()))

    @contextmanager
    def _job(self, scheduler: str | None) -> Iterator[Indexer]:
        """Be the writer, with one set of workers for all that the job leads to."""
        from marie.index.indexer import Indexer

        with self.writing(), closing(Indexer(self.store, scheduler)) as indexer:
            outer, self._indexer = self._indexer, indexer
            try:
                yield indexer
            finally:
                self._indexer = outer

    def _refresh(self, progress: Progress | None, scheduler: str | None = None) -> None:
        if not _is_current(self.snapshot()) or not self.snapshot().stamp:
            with self.store.change() as change:
                change.start_afresh(stamp())
        if self.snapshot().stale:
            with nullcontext(self._indexer) if self._indexer else self._job(scheduler) as indexer:
                indexer.refresh(progress)

    @contextmanager
    def _searching(self) -> Iterator[tuple[Searcher, Snapshot]]:
        from marie.query.search import Searcher

        self.refresh()
        with self._database.reading():
            parser, cached = self.parser, self._searcher
            if cached is None or cached[0] is not parser:
                cached = self._searcher = parser, Searcher(parser, self.folder)
            yield cached[1], self.snapshot()


def _is_current(snapshot: Snapshot) -> bool:
    return snapshot.stamp == stamp() or keeping_meanings()
