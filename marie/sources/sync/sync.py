"""Brings a library into step with files and folders: adds and changes first, and only then removes."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, closing
from itertools import islice
from typing import Protocol

from marie.caption import Caption
from marie.index.indexer import Added, Progress
from marie.sources.common.options import Options
from marie.sources.common.report import Report, shown
from marie.sources.common.streams import STANDARD_INPUT
from marie.sources.sync.flags import Memory
from marie.sources.sync.identity import Ledger
from marie.sources.sync.job import Job
from marie.sources.sync.listings import Listings
from marie.store.records import Record
from marie.store.sourced import Sourced
from marie.store.store import Store

_AT_ONCE = 500


class Writable(Protocol):
    """What a sync needs of a library's workspace."""

    @property
    def store(self) -> Store: ...
    def writing(self) -> AbstractContextManager[None]: ...


class Target(Protocol):
    """What a sync needs of a library."""

    @property
    def workspace(self) -> Writable: ...
    def add(self, captions: Iterable[Caption], *, progress: Progress, scheduler: str | None) -> Added: ...
    def remove(self, ids: Iterable[str]) -> int: ...


def sync(
    library: Target,
    paths: Sequence[str],
    options: Options,
    report: Report,
    progress: Progress = lambda done: None,
    scheduler: str | None = None,
) -> None:
    with library.workspace.writing():
        store = library.workspace.store
        memory = Memory(store, options, report)
        for job in _jobs(store, paths, memory, report, progress):
            added = library.add(job.captions(), progress=job.count_written, scheduler=scheduler)
            for id, why in added.refused:
                report.skip(id, why)
            arrived = store.held(list(job.photos.moved.values()))
            moved = [old for old, new in job.photos.moved.items() if new in arrived]
            moved += job.find_successors()
            renamed = library.remove(moved) if moved else 0
            report.renamed += renamed
            report.added += max(0, added.added - renamed)
            report.changed += added.changed
            report.unchanged += added.unchanged
            job.remember_flags()
            if options.prune is not False and (gone := list(job.gone())):
                report.removed += library.remove(gone)


def rehearse(store: Store, paths: Sequence[str], options: Options, report: Report) -> Iterator[Sourced]:
    """The captions that a sync would read. It counts them, and neither parses nor writes."""
    for job in _jobs(store, paths, Memory(store, options, report), report, reread=True):
        captions = job.captions()
        while some := [(caption, Record.of(caption)) for caption in islice(captions, _AT_ONCE)]:
            held = store.held([record.id for _, record in some])
            for caption, record in some:
                before = held.get(record.id)
                report.added += before is None
                report.unchanged += (is_same := before is not None and before.record == record)
                report.changed += before is not None and not is_same
                yield caption
        for path in job.files.tables:
            if path != STANDARD_INPUT and (count := len(job.lacking(path))):
                report.on_note(
                    f"{shown(path)}: {count:,} of the ids that it gave before would be given no more."
                )


def _jobs(
    store: Store,
    paths: Sequence[str],
    memory: Memory,
    report: Report,
    progress: Progress = lambda done: None,
    *,
    reread: bool = False,
) -> Iterator[Job]:
    """One job, and then one for each further table of the databases that are read table by table."""
    listings, turn = Listings(), 0
    sources = list(dict.fromkeys(_source(path, listings) for path in paths))
    while sources:
        with closing(Ledger(store)) as ledger:
            yield (job := Job(sources, turn, store, ledger, memory, report, progress, reread=reread))
        sources, turn = job.unfinished, turn + 1


def _source(path: str, listings: Listings) -> str:
    """The name by which a path is known, from any working folder. A link to a file keeps its own name."""
    if path in (STANDARD_INPUT, "/dev/stdin"):
        return STANDARD_INPUT
    if os.path.isdir(path):
        return listings.spelled(os.path.realpath(path))
    folder, name = os.path.split(os.path.abspath(path))
    return listings.spelled(os.path.join(os.path.realpath(folder), name))
