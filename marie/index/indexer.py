"""Adds captions, and derives outdated ones again, a batch to a transaction.

While the workers parse one batch, this process writes the one before and reads the one after.
The caller holds the writer's lock throughout.
"""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from typing import TypeVar

from marie.caption import Caption
from marie.errors import MarieError
from marie.index.encoding import encode_meaning
from marie.index.lessons import Lessons
from marie.index.pipeline import Parsed, Pipeline, work
from marie.index.records import Record, Sourced, storable
from marie.index.store import Change, Derived, Origin, Store
from marie.meaning import Meaning

Progress = Callable[[int], None]
T = TypeVar("T")

_MOST_SEEN = 20_000  # captions in a batch, counting those that need no parsing
_MOST_CHARACTERS = 20_000_000  # in the fields of a batch's records
_log = logging.getLogger("marie")


@dataclass
class Added:
    """What `Library.add` did with the captions it was given."""

    added: int = 0
    changed: int = 0
    unchanged: int = 0
    refused: list[tuple[str, str]] = field(default_factory=list)  # (id, why)


@dataclass(eq=False)
class _Batch:
    room: int  # for work
    records: dict[str, Record] = field(default_factory=dict)  # those to parse, by id
    origins: dict[str, Origin] = field(default_factory=dict)
    new: set[str] = field(default_factory=set)
    seen: int = 0
    characters: int = 0

    def put(self, record: Record) -> None:
        self.records[record.id] = record
        self.room -= work(record)
        self.characters += len(record.fields or "")

    @property
    def full(self) -> bool:
        return self.room <= 0 or self.seen >= _MOST_SEEN or self.characters >= _MOST_CHARACTERS


class Indexer:
    """One job of writing."""

    def __init__(self, store: Store, progress: Progress | None = None, scheduler: str | None = None) -> None:
        self._store = store
        self._progress = progress
        self._scheduler = scheduler
        self._report = Added()
        self._unwritten: list[_Batch] = []

    def add(self, captions: Iterable[Caption]) -> Added:
        """If reading the captions fails, those read so far are still added."""
        failures: list[Exception] = []

        def until_failure() -> Iterator[Caption]:
            try:
                yield from captions
            except Exception as error:
                failures.append(error)

        self._run(until_failure(), self._admit, self._write_added)
        if failures:
            raise failures[0]
        return self._report

    def refresh(self) -> None:
        """Derive the stale rows again. Searches meanwhile see each caption as it was or as it will be."""
        snapshot = self._store.snapshot()
        self._run(snapshot.stale, self._admit_row, self._write_refreshed)
        if len(snapshot.stale) == snapshot.size:
            with self._store.change() as change:
                change.purge()

    def _run(
        self,
        items: Iterable[T],
        admit: Callable[[T, _Batch], None],
        write: Callable[[_Batch, Parsed, Change], None],
    ) -> None:
        with closing(Pipeline(Lessons(self._store), self._scheduler)) as pipeline:
            done = 0
            for batch, parsed in _overlapped(self._batches(items, admit, pipeline), pipeline):
                if batch.records or batch.origins:
                    with self._store.change() as change:
                        write(batch, parsed, change)
                self._unwritten.remove(batch)
                done += batch.seen
                if self._progress:
                    self._progress(done)

    def _batches(
        self, items: Iterable[T], admit: Callable[[T, _Batch], None], pipeline: Pipeline
    ) -> Iterator[_Batch]:
        batch = None
        for item in items:
            if batch is None:
                batch = _Batch(pipeline.batch_work())
                self._unwritten.append(batch)
            batch.seen += 1
            admit(item, batch)
            if batch.full:
                yield batch
                batch = None
        if batch:
            yield batch

    def _admit(self, caption: Caption, batch: _Batch) -> None:
        if not isinstance(caption, Caption):
            raise MarieError(f"Library.add takes marie.Caption objects, not {type(caption).__name__}.")
        try:
            record = Record.of(caption)
        except MarieError as error:
            self._report.refused.append((storable(str(caption.id))[:200], str(error)))
            return
        before = self._latest(record.id)
        if record == before:
            self._report.unchanged += 1
        else:
            if before is None:
                batch.new.add(record.id)
            elif record.id in batch.records:
                self._report.changed += 1  # only the last of them is written, and counted then
            batch.put(record)
        if isinstance(caption, Sourced):
            origin = Origin(caption.source, caption.fingerprint)
            if self._in_flight(record.id) or origin != self._store.origin(record.id):
                batch.origins[record.id] = origin

    def _latest(self, id: str) -> Record | None:
        """The record that the id will have once the batches in hand are written."""
        for batch in reversed(self._unwritten):
            if id in batch.records:
                return batch.records[id]
        return self._store.record(id)

    def _in_flight(self, id: str) -> bool:
        return any(id in batch.records or id in batch.origins for batch in self._unwritten)

    def _write_added(self, batch: _Batch, parsed: Parsed, change: Change) -> None:
        entries = []
        for id in batch.records:
            entry = parsed[id]
            if isinstance(entry, str):
                _log.warning("The caption %r was not added: %s", id, entry)
                self._report.refused.append((id, entry))
                batch.origins.pop(id, None)
            else:
                entries.append(entry)
        change.put(entries)
        for id, origin in batch.origins.items():
            change.set_origin(id, origin)
        added = sum(entry.record.id in batch.new for entry in entries)
        self._report.added += added
        self._report.changed += len(entries) - added

    def _admit_row(self, row: int, batch: _Batch) -> None:
        batch.put(self._store.snapshot().records([row])[0])

    def _write_refreshed(self, batch: _Batch, parsed: Parsed, change: Change) -> None:
        entries = []
        for id, record in batch.records.items():
            entry = parsed[id]
            if isinstance(entry, str):
                _log.warning("The caption %r is kept, but cannot be found by meaning: %s", id, entry)
                entry = Derived(record, encode_meaning(Meaning(fitted=True)), ())
            entries.append(entry)
        change.put(entries)


def _overlapped(batches: Iterator[_Batch], pipeline: Pipeline) -> Iterator[tuple[_Batch, Parsed]]:
    """Each batch with its parses, given out only once the next has been set going."""
    batch = next(batches, None)
    collect = pipeline.start(list(batch.records.values()) if batch else [])
    while batch:
        following = next(batches, None)
        parsed = collect()
        collect = pipeline.start(list(following.records.values()) if following else [])
        yield batch, parsed
        batch = following
