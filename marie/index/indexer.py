"""Adds captions, and derives outdated ones again. The caller holds the writer's lock throughout.

Input is taken a window at a time, which bounds memory. The workers parse a window while this process
commits what they have finished, a batch to a transaction.
"""

import gc
import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from marie.caption import Caption
from marie.errors import MarieError
from marie.index.pipeline import Failure, Pipeline, in_parts, work
from marie.meaning import Meaning
from marie.store.encoding import encode_meaning
from marie.store.records import Record, Sourced, storable
from marie.store.store import RETIRED_KEPT, Derived, Origin, Store

Progress = Callable[[int], None]  # is told how many captions are done so far
_Advance = Callable[[int], None]  # is told how many more

WINDOW_CAPTIONS = 10_000
WINDOW_WORK = 1_500_000
BATCH_WORK = 250_000  # a few seconds of parsing, which is the most that a crash wastes
_WORTH_A_WARNING = 2_000  # captions, of a wait that nobody was asked about

_log = logging.getLogger("marie")


@dataclass
class Added:
    """What `Library.add` did with the captions it was given."""

    added: int = 0
    changed: int = 0
    unchanged: int = 0
    refused: list[tuple[str, str]] = field(default_factory=list)  # (id, why)


@dataclass
class _Window:
    records: dict[str, Record] = field(default_factory=dict)  # the new and the changed, by id
    new: set[str] = field(default_factory=set)
    origins: dict[str, Origin] = field(default_factory=dict)
    seen: int = 0
    work: int = 0
    failure: Exception | None = None  # of the input, after these captions


class Indexer:
    """One job of writing, and the workers that serve all of it. Close it afterwards."""

    def __init__(self, store: Store, scheduler: str | None = None) -> None:
        self._store = store
        self._pipeline = Pipeline(store, scheduler)
        self._report = Added()

    def close(self) -> None:
        self._pipeline.close()

    def add(
        self,
        captions: Iterable[Caption],
        study: Callable[[Sequence[Caption]], object],
        progress: Progress | None,
    ) -> Added:
        """`study` may teach the library from captions that are about to be parsed."""
        remaining, advance = iter(captions), _counter(progress)
        while True:
            window = self._read(remaining)
            if window.records:
                study([record.caption() for record in window.records.values()])
            advance(window.seen - len(window.records))
            self._write(window, advance)
            if window.failure:
                raise window.failure
            if not window.seen:
                return self._report
            if window.seen == WINDOW_CAPTIONS or window.work >= WINDOW_WORK:
                gc.collect()  # studying leaves cycles, which grow too old for the routine collections

    def refresh(self, progress: Progress | None) -> None:
        """Derive the stale rows again. Searches meanwhile see each caption as it was or as it will be."""
        stale = self._store.snapshot().stale
        if len(stale) > _WORTH_A_WARNING and not progress:
            _log.warning("Indexing %s captions again, for a new release or new words.", f"{len(stale):,}")
        advance = _counter(progress)
        records = (self._store.snapshot().records([row])[0] for row in stale)
        for window in in_parts(records, work, WINDOW_WORK):
            for batch in self._batches(window, advance):
                with self._store.change() as change:
                    change.put([_kept(entry) for entry in batch])
        if len(stale) > RETIRED_KEPT:
            with self._store.change() as change:
                change.forget(keep=0)

    def _read(self, captions: Iterator[Caption]) -> _Window:
        window = _Window()
        try:
            for caption in islice(captions, WINDOW_CAPTIONS):
                self._admit(caption, window)
                window.seen += 1
                if window.work >= WINDOW_WORK:
                    break
        except Exception as error:  # raised again once the captions before it are safe
            window.failure = error
        return window

    def _admit(self, caption: Caption, window: _Window) -> None:
        if not isinstance(caption, Caption):
            raise MarieError(f"Library.add takes marie.Caption objects, not {type(caption).__name__}.")
        try:
            record = Record.of(caption)
        except MarieError as error:
            self._report.refused.append((storable(str(caption.id))[:200], str(error)))
            return
        before = window.records.get(record.id) or self._store.record(record.id)
        if record == before:
            self._report.unchanged += 1
        else:
            if before is None:
                window.new.add(record.id)
            elif record.id in window.records:
                self._report.changed += 1  # only the last of them is written, and counted then
            window.records[record.id] = record
            window.work += work(record)
        if isinstance(caption, Sourced):
            origin = Origin(caption.source, caption.fingerprint)
            if record.id in window.origins or before is None or origin != self._store.origin(record.id):
                window.origins[record.id] = origin

    def _write(self, window: _Window, advance: _Advance) -> None:
        for batch in self._batches(list(window.records.values()), advance):
            entries = [entry for entry in batch if isinstance(entry, Derived)]
            with self._store.change() as change:
                change.put(entries)
                for entry in entries:
                    if origin := window.origins.get(entry.record.id):
                        change.set_origin(entry.record.id, origin)
            added = sum(entry.record.id in window.new for entry in entries)
            self._report.added += added
            self._report.changed += len(entries) - added
            for record, reason in (entry for entry in batch if isinstance(entry, Failure)):
                _log.warning("The caption %r was not added: %s", record.id, reason)
                self._report.refused.append((record.id, reason))
        if moved := [id for id in window.origins if id not in window.records]:
            with self._store.change() as change:
                for id in moved:
                    change.set_origin(id, window.origins[id])

    def _batches(self, records: Sequence[Record], advance: _Advance) -> Iterator[list[Derived | Failure]]:
        def counted() -> Iterator[Derived | Failure]:
            for entry in self._pipeline.derive(records):
                advance(1)
                yield entry

        return in_parts(counted(), lambda entry: work(entry.record), BATCH_WORK)


def _counter(progress: Progress | None) -> _Advance:
    done = 0

    def advance(captions: int) -> None:
        nonlocal done
        done += captions
        if captions and progress:
            progress(done)

    return advance


def _kept(entry: Derived | Failure) -> Derived:
    """A caption that is in the library stays there, even if this release cannot parse it."""
    if isinstance(entry, Derived):
        return entry
    _log.warning("The caption %r is kept, but cannot be found by meaning: %s", entry.record.id, entry.reason)
    return Derived(entry.record, encode_meaning(Meaning(fitted=True)), ())
