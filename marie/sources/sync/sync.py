"""Brings a library into step with files and folders: adds and changes first, and only then removes."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, suppress
from typing import Protocol

from marie.caption import Caption
from marie.index.indexer import Added, Progress
from marie.sources.common.cells import is_picture
from marie.sources.common.options import Options
from marie.sources.common.report import Report, reason, shown
from marie.sources.common.streams import STANDARD_INPUT
from marie.sources.photos.photos import photo_id
from marie.sources.sync.file_sync import FileSync
from marie.sources.sync.folders import FolderContents, survey_folder, survey_photos
from marie.sources.sync.identity import SPARED, Ledger, is_of_another_table
from marie.sources.sync.photo_sync import PhotoSync
from marie.sources.sync.successors import succession
from marie.store.store import Origin, Store

FEW = 20  # captions; to lose more, as most of a file or all of a folder, looks like an accident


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
    with library.workspace.writing(), closing(Ledger(library.workspace.store)) as ledger:
        job = _Job(library.workspace.store, ledger, options, report, progress)
        added = library.add(job.captions(paths), progress=job.count_written, scheduler=scheduler)
        for id, why in added.refused:
            report.skip(id, why)
        moved = [old for old, new in job.photos.moved.items() if library.workspace.store.record(new)]
        moved += job.find_successors()
        report.renamed = library.remove(moved) if moved else 0
        report.added += max(0, added.added - report.renamed)
        report.changed += added.changed
        report.unchanged += added.unchanged
        if options.prune is not False and (gone := list(job.gone())):
            report.removed = library.remove(gone)


def _source(path: str) -> str:
    """The name by which a path is known, from any working folder. A link to a file keeps its own name."""
    if path in (STANDARD_INPUT, "/dev/stdin"):
        return STANDARD_INPUT
    if os.path.isdir(path):
        return os.path.realpath(path)
    folder, name = os.path.split(os.path.abspath(path))
    return os.path.join(os.path.realpath(folder), name)


class _Job:
    def __init__(
        self, store: Store, ledger: Ledger, options: Options, report: Report, progress: Progress
    ) -> None:
        self._store = store
        self._ledger = ledger
        self._options = options
        self._report = report
        self._progress = progress
        self._written = self._passed = 0
        self._roots: dict[str, FolderContents | None] = {}  # None for a path that is missing
        self._absorbed: dict[str, list[str]] = {}  # by file
        self.files = FileSync(ledger, options, report)
        self.photos = PhotoSync(store, ledger, options, report)

    def count_written(self, done: int) -> None:
        self._written = done
        self._progress(self._written + self._passed)

    def captions(self, paths: Sequence[str]) -> Iterator[Caption]:
        """Tables come first, since their rows may be the captions of the photos."""
        surveys, loose = [], defaultdict(list)
        for path in dict.fromkeys(map(_source, paths)):
            if os.path.isdir(path):
                surveys.append(self._survey(path))
                for table in surveys[-1].tables:
                    yield from self.files.captions(table, named=False)
            elif path != STANDARD_INPUT and not os.path.exists(path):
                self._roots[path] = None
                self._missing(path)
            elif is_picture(path):
                loose[os.path.dirname(path)].append(os.path.basename(path))
            else:
                yield from self.files.captions(path, named=True)
        for folder, names in loose.items():
            try:
                surveys.append(survey_photos(folder, names))
            except OSError as error:
                self._report.fail(shown(folder), reason(error))
        for survey in surveys:
            for folder, album in survey.albums.items():
                for caption in self.photos.captions(folder, album):
                    if caption:
                        yield caption
                    else:
                        self._passed += 1
                        self.count_written(self._written)

    def _survey(self, root: str) -> FolderContents:
        had_photos = any(source.endswith(os.sep) for source in self._sources_under(root))
        survey = self._roots[root] = survey_folder(root, had_photos=had_photos)
        for folder, why in survey.unreadable.items():
            (self._report.fail if folder == os.path.join(root, "") else self._report.skip)(shown(folder), why)
        self._report.ignore(shown(root), survey.others)
        if not (survey.albums or survey.tables or survey.unreadable or self._sources_under(root)):
            self._report.on_warning(f"{shown(root)} holds no photos and no files of captions.")
        return survey

    def _missing(self, path: str) -> None:
        if not self._sources_under(path):
            self._report.fail(shown(path), "there is no such file or folder")

    def _sources_under(self, root: str) -> list[str]:
        inside = os.path.join(root, "")
        return [source for source in self._store.sources() if source == root or source.startswith(inside)]

    def find_successors(self) -> list[str]:
        """The ids of the captions that their files now give under other ids."""
        renamed = []
        for path, table in self.files.tables.items():
            if path != STANDARD_INPUT and (gone := self._lacking(path)):
                new = self._captions(self._ledger.fresh(path))
                found = succession(self._captions(gone), new, markup=table.markup)
                self.files.known[path] += len(found.renamed) + len(found.absorbed)
                self._absorbed[path] = found.absorbed
                renamed += found.renamed
        return renamed

    def _captions(self, ids: Iterable[str]) -> Iterator[Caption]:
        return (record.caption() for id in ids if (record := self._store.record(id)))

    def _lacking(self, path: str) -> list[str]:
        """The ids that a file gave before, and has not given now."""
        table = self.files.tables[path].name if path in self.files.tables else ""
        ids = (id for id in self._store.ids_from(path) if id not in self._ledger)
        return [id for id in ids if not (table and is_of_another_table(self._store.origin(id), table))]

    def gone(self) -> Iterator[str]:
        """The ids of the captions whose rows and photos are no longer there."""
        yield from self.photos.emptied
        for path, doubt in self.files.doubts.items():
            if os.path.isfile(path) and path != STANDARD_INPUT:
                yield from self._absorbed.get(path, ())
                yield from self._gone_from_file(path, doubt)
        for root, survey in self._roots.items():
            sources = self._sources_under(root)
            if survey is None or not (survey.albums or survey.tables):
                ids = [id for source in sources for id in self._store.ids_from(source)]
                yield from self._unless(root, "it is empty" if survey else "it is missing", ids)
                continue
            sources = [source for source in sources if not source.startswith(tuple(survey.unreadable))]
            for source in sources:
                if not source.endswith(os.sep) and not os.path.lexists(source):
                    yield from self._gone_from_file(source, "")
            yield from self._gone_photos(root, survey, [s for s in sources if s.endswith(os.sep)])

    def _gone_from_file(self, path: str, doubt: str) -> list[str]:
        absorbed = set(self._absorbed.get(path, ()))
        gone = [id for id in self._lacking(path) if id not in absorbed]
        if doubt or self._options.prune:
            return self._unless(path, doubt, gone)
        # What is spared is marked, or the next sync would see a smaller share go, and let it.
        spared = Origin(path, SPARED)
        if len(gone) > max(FEW, self.files.known[path]):
            with self._store.change() as change:
                for id in gone:
                    change.set_origin(id, spared)
        kept = dict.fromkeys(id for id in gone if self._store.origin(id) == spared)
        self._unless(path, "most of its rows went at once", list(kept))
        return [id for id in gone if id not in kept]

    def _gone_photos(self, root: str, survey: FolderContents, folders: list[str]) -> Iterator[str]:
        absent: defaultdict[str, list[str]] = defaultdict(list)
        for folder in folders:
            present = {photo_id(folder + name) for name in survey.albums.get(folder, ())}
            # A folder that the survey passes by, such as a hidden one, may have been indexed by name.
            ids = [id for id in self._store.ids_from(folder) if id not in present and not os.path.lexists(id)]
            absent[_dead_end(folder) if survey.albums else root] += ids
        for place, ids in absent.items():
            suspect = place == root or (place and len(ids) > FEW)
            yield from self._unless(place, "its photos are all missing" if suspect else "", ids)

    def _unless(self, path: str, doubt: str, ids: list[str]) -> list[str]:
        """The ids, unless there is a doubt that they are really gone."""
        if not (doubt and ids) or self._options.prune:
            return ids
        kept = (
            "1 caption that it no longer gives is"
            if len(ids) == 1
            else f"{len(ids):,} captions that it no longer gives are"
        )
        self._report.on_warning(f"{shown(path)}: {doubt}, so {kept} kept. To remove, add --prune.")
        return []


def _dead_end(folder: str) -> str:
    """The empty folder or broken link, if any, at which the path stops: an unplugged drive leaves one."""
    path = os.path.dirname(folder)
    while not os.path.lexists(path):
        path = os.path.dirname(path)
    with suppress(OSError):
        if os.listdir(path):
            return ""
    return path
