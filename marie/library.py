"""A collection of captions that can be searched by meaning."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING

from marie.caption import Caption
from marie.errors import Damaged
from marie.index.stamp import stamp
from marie.meaning import Meaning
from marie.store.records import Record, storable
from marie.store.selecting.rows import bearing
from marie.store.store import Snapshot, Terms
from marie.workspace import Workspace

if TYPE_CHECKING:
    from marie.index.indexer import Added, Progress
    from marie.parsing.analysis import Analysis
    from marie.parsing.parser import Parser
    from marie.query.results import Results
    from marie.query.search import Searcher


class Library:
    """Captions, with all that the user has taught about them. Threads and processes may share one."""

    def __init__(self, folder: str | os.PathLike[str], *, create: bool = True) -> None:
        """`folder` may also be the address of a library in a cluster: opensearch+https://HOST:PORT/NAME."""
        self.workspace = Workspace(folder, create=create)  # for MARIE's own modules; not public
        self.folder = self.workspace.store.place
        self._searcher: tuple[Parser, Searcher] | None = None

    def close(self) -> None:
        """Release the files or connections. Results already found stay readable."""
        self.workspace.close()

    def __enter__(self) -> Library:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"Library({str(self.folder)!r})"

    def __len__(self) -> int:
        return self.workspace.snapshot().size

    def __iter__(self) -> Iterator[Caption]:
        """The captions, in the order in which their ids first arrived."""
        return (record.caption() for record in self.workspace.store.records())

    def __contains__(self, id: str) -> bool:
        return self.workspace.store.record(str(id)) is not None

    def get(self, id: str) -> Caption | None:
        record = self.workspace.store.record(str(id))
        return record.caption() if record else None

    def add(
        self, captions: Iterable[Caption], *, progress: Progress | None = None, scheduler: str | None = None
    ) -> Added:
        """Add captions, committing in batches; a known id is replaced. `scheduler` is a Dask address."""
        captions = [captions] if isinstance(captions, Caption) else captions
        with self.workspace.job(scheduler) as indexer:
            self.workspace.catch_up()
            return indexer.add(captions, self._study, progress)

    def remove(self, ids: Iterable[str]) -> int:
        """Remove captions, and return how many there were."""
        ids = [ids] if isinstance(ids, str) else list(ids)
        with self.workspace.store.change() as change:
            return change.remove([storable(str(id)) for id in ids])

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
        """The captions that match, best first. The modes are best, likely, exact, np and keyword."""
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
        with self._up_to_date():
            snapshot = self.workspace.snapshot()
            row = snapshot.row(id)
            return None if row is None else snapshot.meanings([row])[0]

    def parse(self, text: str) -> Analysis:
        """As `marie.parse`, with this library's words and counts."""
        return self.workspace.parser.parse(text)

    def stats(self) -> dict[str, int]:
        with self.workspace.store.reading():
            snapshot = self.workspace.snapshot()
            return {
                "captions": snapshot.size,
                "fitted": snapshot.count(bearing("fitted")),
                "unknown_words": len(snapshot.terms("u:")),
                "definitions": len(self.workspace.lessons.dialect().definitions),
                "accepted_readings": len(self.workspace.lessons.accepted()),
                "outdated": self.outdated,
                **self.workspace.store.footprint(),
            }

    def check(self) -> list[str]:
        """What is wrong, each fault with its remedy; nothing for a sound library."""
        from marie.index.terms import terms

        def posted() -> Terms | None:
            is_current = self.workspace.snapshot().stamp == stamp()
            return partial(terms, lexicon=self.workspace.parser.lexicon) if is_current else None

        faults: list[str] = []
        try:
            faults.extend(self.workspace.store.faults(posted))
        except Damaged as error:
            faults.append(str(error))
        return faults

    def reindex(self, progress: Progress | None = None, *, scheduler: str | None = None) -> None:
        """Rebuild all that is derived, keep all that the user gave, and compact the file."""
        with self.workspace.job(scheduler), self.workspace.store.rebuilding(stamp()):
            self.workspace.catch_up(progress)

    @property
    def outdated(self) -> int:
        """How many captions wait to be parsed again, after an upgrade or an interrupted job."""
        return self.workspace.outdated

    def refresh(self, progress: Progress | None = None, *, scheduler: str | None = None) -> None:
        """Parse the outdated captions again, unless the library cannot be written to just now."""
        self.workspace.refresh(progress, scheduler)

    def _study(self, records: Iterable[Record]) -> Callable[[], object]:
        from marie.vocabulary import Vocabulary  # a sync that finds nothing new never loads the parser

        return Vocabulary(self.workspace).study(records)

    @contextmanager
    def _searching(self) -> Iterator[tuple[Searcher, Snapshot]]:
        from marie.query.search import Searcher

        with self._up_to_date():
            parser, cached = self.workspace.parser, self._searcher
            if cached is None or cached[0] is not parser:
                cached = self._searcher = parser, Searcher(parser)
            yield cached[1], self.workspace.snapshot()

    @contextmanager
    def _up_to_date(self) -> Iterator[None]:
        """Read one moment of the library, with its outdated captions parsed again if they can be."""
        with self.workspace.store.reading():
            if not self.outdated:
                yield
                return
        self.workspace.keep_up()
        with self.workspace.store.reading():
            yield
