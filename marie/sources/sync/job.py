"""One pass over some files and folders: what they give now, and what they no longer give."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from marie.caption import Caption
from marie.index.indexer import Progress
from marie.sources.common.cells import is_picture
from marie.sources.common.options import Options
from marie.sources.common.report import Report, reason, shown
from marie.sources.common.streams import STANDARD_INPUT
from marie.sources.photos.photos import photo_id
from marie.sources.sync.file_sync import EMPTY, UNREAD, FileSync
from marie.sources.sync.flags import Memory
from marie.sources.sync.folders import FolderContents, survey_folder, survey_photos
from marie.sources.sync.identity import SPARED, Ledger, is_of_another_table
from marie.sources.sync.photo_sync import PhotoSync
from marie.sources.sync.successors import succession
from marie.store.records import Origin
from marie.store.sourced import Sourced
from marie.store.store import Held, Store

FEW = 20  # captions; to lose more, as most of a file or all of a folder, looks like an accident
_AT_ONCE = 500
_ONE_SHEET = "only one sheet was read"


class Job:
    def __init__(
        self,
        sources: list[str],
        turn: int,
        store: Store,
        ledger: Ledger,
        memory: Memory,
        report: Report,
        progress: Progress,
        *,
        reread: bool,
    ) -> None:
        self._sources = sources
        self._turn = turn
        self._store = store
        self._ledger = ledger
        self._memory = memory
        self._report = report
        self._progress = progress
        self._written = self._passed = 0
        self._roots: dict[str, FolderContents | None] = {}  # None for a path that is missing
        self._absorbed: dict[str, list[str]] = {}  # by file
        self._read: dict[str, Options] = {}  # by path
        self.unfinished: list[str] = []  # the databases that have more tables to be read
        self.files = FileSync(ledger, report, None if reread else self._count_passed)
        self.photos = PhotoSync(store, ledger, memory, report, reread=reread)

    def count_written(self, done: int) -> None:
        self._written = done
        self._progress(self._written + self._passed)

    def _count_passed(self, more: int) -> None:
        self._passed += more
        self.count_written(self._written)

    def captions(self) -> Iterator[Sourced]:
        """Tables come first, since their rows may be the captions of the photos."""
        surveys, loose = [], defaultdict(list)
        for path in self._sources:
            if os.path.isdir(path):
                self._read[path] = self._memory.readings(path)[0]
                surveys.append(self._survey(path))
                for table in surveys[-1].tables:
                    yield from self._file(table, named=False)
            elif path != STANDARD_INPUT and not os.path.exists(path):
                self._roots[path] = None
                self._missing(path)
            elif is_picture(path):
                self._read[path] = self._memory.readings(path)[0]
                loose[os.path.dirname(path)].append(os.path.basename(path))
            else:
                yield from self._file(path, named=True)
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
                        self._count_passed(1)

    def _file(self, path: str, *, named: bool) -> Iterator[Sourced]:
        options, *later = self._memory.readings(path)[self._turn :]
        if later and path not in self._read:
            self.unfinished.append(path)
        self._read[path] = options
        yield from self.files.captions(path, options, named=named)
        if options.sheet and not self._memory.is_usual_sheet(path, options.sheet):
            self.files.doubts[path] = self.files.doubts[path] or _ONE_SHEET

    def remember_flags(self) -> None:
        """A sheet is remembered only if all the workbook's captions are from it."""
        for path, options in self._read.items():
            doubt, table = self.files.doubts.get(path, ""), self.files.tables.get(path)
            if doubt == _ONE_SHEET and not options.prune and self.lacking(path):
                options = replace(options, sheet=None)
            if doubt not in (UNREAD, EMPTY):
                self._memory.keep(path, options, table.name if table else "")
        self._memory.save()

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
            if path != STANDARD_INPUT and (gone := self.lacking(path)):
                new = self._captions(self._ledger.fresh(path))
                found = succession(self._captions(gone), new, markup=table.markup)
                self.files.known[path] += len(found.renamed) + len(found.absorbed)
                self._absorbed[path] = found.absorbed
                renamed += found.renamed
        return renamed

    def _captions(self, ids: Iterable[str]) -> Iterator[Caption]:
        return (held.record.caption() for held in self._held(ids))

    def _held(self, ids: Iterable[str]) -> Iterator[Held]:
        remaining = iter(ids)
        while some := list(islice(remaining, _AT_ONCE)):
            yield from filter(None, map(self._store.held(some).get, some))

    def lacking(self, path: str) -> list[str]:
        """The ids that a file gave before, and has not given now."""
        if self._ledger.has_all_of(path):
            return []
        ids = [id for id in self._store.ids_from(path) if id not in self._ledger]
        if table := self.files.tables[path].name if path in self.files.tables else "":
            return [held.record.id for held in self._held(ids) if not is_of_another_table(held.origin, table)]
        return ids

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
                if not source.endswith(os.sep) and not self._ledger.listings.has(source):
                    yield from self._gone_from_file(source, "")
            yield from self._gone_photos(root, survey, [s for s in sources if s.endswith(os.sep)])

    def _gone_from_file(self, path: str, doubt: str) -> list[str]:
        absorbed = set(self._absorbed.get(path, ()))
        gone = [id for id in self.lacking(path) if id not in absorbed]
        if doubt or self._memory.prune:
            return self._unless(path, doubt, gone)
        # What is spared is marked, or the next sync would see a smaller share go, and let it.
        spared = Origin(path, SPARED)
        if len(gone) > max(FEW, self.files.known[path]):
            with self._store.change() as change:
                change.set_origins(dict.fromkeys(gone, spared))
        kept = dict.fromkeys(held.record.id for held in self._held(gone) if held.origin == spared)
        self._unless(path, "most of its rows went at once", list(kept))
        return [id for id in gone if id not in kept]

    def _gone_photos(self, root: str, survey: FolderContents, folders: list[str]) -> Iterator[str]:
        absent: defaultdict[str, list[str]] = defaultdict(list)
        for folder in folders:
            present = {photo_id(folder + name) for name in survey.albums.get(folder, ())}
            # A folder that the survey passes by, such as a hidden one, may have been indexed by name.
            ids = [
                id
                for id in self._store.ids_from(folder)
                if id not in present and not self._ledger.listings.has(id)
            ]
            absent[_dead_end(folder) if survey.albums else root] += ids
        for place, ids in absent.items():
            suspect = place == root or (place and len(ids) > FEW)
            yield from self._unless(place, "its photos are all missing" if suspect else "", ids)

    def _unless(self, path: str, doubt: str, ids: list[str]) -> list[str]:
        """The ids, unless there is a doubt that they are really gone."""
        if not (doubt and ids) or self._memory.prune:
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
