"""Adds captions, and derives outdated ones again. The caller holds the writer's lock throughout.

While the workers parse one window of the input, this process commits what they have finished, a batch at a
time, and reads and studies the next. These take turns by counts and never by the clock, so the
library is the same however many workers there are.
"""

import gc
from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator
from math import inf

from marie import log
from marie.caption import Caption
from marie.errors import MarieError
from marie.index.intake import GROWTH, Added, Advance, Intake, Window
from marie.index.pipeline import Batch, Pipeline
from marie.meaning import Meaning
from marie.store import deliver
from marie.store.courier import Derived
from marie.store.encoding import encode_meaning
from marie.store.records import Record
from marie.store.store import Store

__all__ = ["Added", "Indexer", "Progress", "Study"]

Progress = Callable[[int], None]  # is told how many captions are done so far
Teach = Callable[[], object]
Study = Callable[[Collection[Record]], Teach]  # reads records that are yet to be parsed, and writes nothing

BATCH_WORK = 350_000  # a few seconds of parsing, which is the most that a crash wastes
READ_AHEAD = 10  # batches are read for each that is written
_WORTH_A_WARNING = 2_000  # captions, of a wait that nobody was asked about


class Indexer:
    """One job of writing, and the workers that serve all of it. Close it afterwards."""

    def __init__(self, store: Store, scheduler: str | None = None) -> None:
        self._store = store
        self._pipeline = Pipeline(store, scheduler)
        self._report = Added()
        self._is_writing = False

    def close(self) -> None:
        self._pipeline.close()

    def add(self, captions: Iterable[Caption], study: Study, progress: Progress | None) -> Added:
        """What `study` finds in a window is taught once the windows before it have been committed."""
        advance = _counter(progress)
        intake = Intake(captions, self._store, self._report, advance)
        before, window = Window(), Window()
        lessons: list[Teach] = []

        def read_on(more: float) -> None:
            enough = window.work + more
            while not window.is_whole and window.work < enough:
                intake.step(window, before)
                self._pipeline.expect(window.work)
                if window.is_whole and window.records:
                    lessons.append(study(window.records.values()))

        while not before.is_last:
            read_on(inf)
            while lessons:
                lessons.pop()()
            before, window = window, Window(GROWTH, is_last=window.is_last)
            self._write(before, advance, lambda: read_on(READ_AHEAD * BATCH_WORK))
            if not before.is_last:
                gc.collect()  # the parsers of earlier lessons are too old for the routine collections
        if self._report.added or self._report.changed:
            self._store.settle()
        if before.failure:
            raise before.failure
        return self._report

    def refresh(self, progress: Progress | None) -> None:
        """Derive the stale rows again. Searches meanwhile see each caption as it was or as it will be."""
        if self._is_writing:
            return  # older records must not overtake those under way; `_write` comes here when it is done
        snapshot = self._store.snapshot()
        if snapshot.outdated > _WORTH_A_WARNING and not progress:
            count = f"{snapshot.outdated:,}"
            log.warning("Indexing %s captions again, for a new release or new words.", count)
        records, advance = self._store.outdated_records(), _counter(progress)
        for batch in self._pipeline.derive(records, {}, BATCH_WORK, advance, keep=snapshot.meanings_kept):
            self._keep_failures(batch)
            with self._store.change() as change:
                change.put(batch.records, batch.parcels, {})
        self._store.settle(rederived=snapshot.outdated)

    def _write(self, window: Window, advance: Advance, meanwhile: Callable[[], None]) -> None:
        if moved := {id: origin for id, origin in window.origins.items() if id not in window.records}:
            with self._store.change() as change:
                change.set_origins(moved)
        if not window.records:
            return
        taught = self._store.last_lesson()
        records = _drained(deque(window.records.values()))
        self._is_writing = True
        try:
            batches = self._pipeline.derive(records, window.origins, BATCH_WORK, advance)
            meanwhile()
            for batch in batches:
                self._commit(batch, window, taught)
                meanwhile()
        finally:
            self._is_writing = False
        if self._store.last_lesson() != taught:
            self.refresh(None)

    def _commit(self, batch: Batch, window: Window, taught: int) -> None:
        ids = [record.id for record in batch.records.values()]
        with self._store.change() as change:
            added = change.put(batch.records, batch.parcels, window.origins)
            if self._store.last_lesson() != taught:  # the input itself has taught the library something
                change.outdate(self._store.rows_of(ids))
        self._report.added += added
        self._report.changed += len(ids) - added
        for _, record, reason in batch.failures:
            log.warning("The caption %r was not added: %s", record.id, reason)
            self._report.refused.append((record.id, reason))
            ids.append(record.id)
        for id in ids:
            del window.records[id]
            window.origins.pop(id, None)

    def _keep_failures(self, batch: Batch) -> None:
        """A caption that is in the library stays there, even if this release cannot parse it."""
        for place, record, reason in batch.failures:
            log.warning("The caption %r is kept, but cannot be found by meaning: %s", record.id, reason)
            blank = Derived(place, record, encode_meaning(Meaning(fitted=True)), ())
            parcel, rejected = deliver(batch.waybills([record.id]), [blank])
            if rejected:
                raise MarieError(f"The caption {record.id!r} cannot be stored again: {reason}. Remove it.")
            batch.records[place] = record
            batch.parcels.append(parcel)


def _drained(records: deque[Record]) -> Iterator[Record]:
    """Each record in turn, let go as it is given."""
    while records:
        yield records.popleft()


def _counter(progress: Progress | None) -> Advance:
    done = 0

    def advance(captions: int) -> None:
        nonlocal done
        done += captions
        if captions and progress:
            progress(done)

    return advance
