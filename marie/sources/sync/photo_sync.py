"""The part of a sync that reads photos: only those that are new, or whose files have been touched."""

import os
import stat
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from marie.cache import cache_folder
from marie.caption import Caption
from marie.errors import MarieError
from marie.index.stamp import fingerprint as fingerprint_files
from marie.sources.common.dates import AS_WRITTEN
from marie.sources.common.options import Options
from marie.sources.common.report import Report, reason, shown
from marie.sources.photos.photos import Photo, photo_id, read_photo
from marie.sources.sync.flags import Memory
from marie.sources.sync.folders import Album
from marie.sources.sync.identity import Ledger, digest
from marie.store.records import Record
from marie.store.sourced import Sourced
from marie.store.store import Store

SETTLING_NS = 2_000_000_000  # the coarsest clock of a file system: within it, an edit may leave no trace
_UNSURE = "?"
_CAPTIONED, _WORDS_ONLY = "c", "w"  # the last: with a title or keywords, but no caption


class PhotoSync:
    """A photo's source is its folder. Its fingerprint is "mark version kind".

    The mark, its size and date, survives a move. The version changes with any write to it or a sidecar.
    """

    def __init__(self, store: Store, ledger: Ledger, memory: Memory, report: Report, *, reread: bool) -> None:
        self._store = store
        self._ledger = ledger
        self._memory = memory
        self._reread = reread
        self._report = report
        self._seen: set[str] = set()
        self.emptied: list[str] = []  # the ids of photos that have lost all their words
        self.moved: dict[str, str] = {}  # new ids, by the old

    def captions(self, folder: str, album: Album) -> Iterator[Sourced | None]:
        """The captions to be written, and None for each photo that needs nothing."""
        known, blanks = self._store.fingerprints(folder), _Blanks(folder)
        for name, sidecars in album.items():
            if (path := folder + name) in self._seen:
                continue
            self._seen.add(path)
            try:
                yield self._caption(path, [folder + sidecar for sidecar in sidecars], known, blanks)
            except (MarieError, OSError) as error:
                self._report.skip(shown(path), reason(error))
        blanks.save()

    def _caption(
        self, path: str, sidecars: list[str], known: dict[str, str], blanks: "_Blanks"
    ) -> Sourced | None:
        id = photo_id(path)
        options = self._memory.readings(path)[0]
        mark, version = self._state(path, sidecars, options)
        before, _, kind = known.get(id, "").rpartition(" ")
        if version != _UNSURE and before == f"{mark} {version}" and not self._reread:
            self._report.unchanged += 1
            if kind == _WORDS_ONLY:
                self._lacks_caption(path)
            return None
        if version in blanks and id not in known:
            blanks.add(version)
            self._lacks_caption(path)
            return None
        photo = read_photo(path, sidecars, options)
        caption, faults = photo.caption, photo.faults
        self._warn(path, photo)
        if faults and id in known and any(faulty != path for faulty, _ in faults):
            self._report.unchanged += 1  # the caption that it has may be the damaged sidecar's
            return None
        if not caption.text:
            self._lacks_caption(path)
        if not (caption.text or caption.title or caption.keywords):
            if id in known and not faults:
                self.emptied.append(id)
            if not faults:
                blanks.add(version)
            return None
        Record.of(caption)  # refuses one that is past the limits
        if id not in known:
            self._note_move(caption, mark)
        fingerprint = f"{mark} {_UNSURE if faults else version} {_CAPTIONED if caption.text else _WORDS_ONLY}"
        return Sourced(
            **vars(caption), source=os.path.join(os.path.dirname(path), ""), fingerprint=fingerprint
        )

    def _warn(self, path: str, photo: Photo) -> None:
        if photo.cut_short:
            self._report.on_warning(f"{shown(path)} is damaged: its picture is cut short.")
        for faulty, why in photo.faults:
            self._report.skip(shown(faulty) if faulty != path else f"metadata in {shown(path)}", why)
        for sidecar in photo.unread:
            self._report.warn_once(shown(sidecar), "left aside, as it has no caption that MARIE recognises")
        if AS_WRITTEN in photo.caption.fields and not photo.caption.date:
            self._report.warn_once(shown(path), f"its date was not understood, and is in {AS_WRITTEN!r}")

    def _lacks_caption(self, path: str) -> None:
        if not self._ledger.has_image(path):
            self._report.lacks_caption(path)

    def _state(self, path: str, sidecars: Sequence[str], options: Options) -> tuple[str, str]:
        """The mark and the version. No program can put back ctime, as it can the size and the date."""
        files = [os.stat(file) for file in (path, *sidecars)]
        if not all(stat.S_ISREG(file.st_mode) for file in files):
            raise MarieError("it, or its sidecar, is not an ordinary file")
        mark = f"{files[0].st_size}-{files[0].st_mtime_ns}"
        recent = time.time_ns() - max(file.st_ctime_ns for file in files) < SETTLING_NS
        if recent or os.name == "nt":  # where ctime is when the file was made
            return mark, _UNSURE
        states = [(file.st_size, file.st_mtime_ns, file.st_ctime_ns) for file in files]
        return mark, digest(
            path, sidecars, states, options.encoding, options.iptc_encoding, self._reader, length=16
        )

    @cached_property
    def _reader(self) -> str:
        """This package also decides what is read from a photo."""
        code = sorted(file for file in Path(__file__).parents[1].rglob("*") if file.suffix in (".py", ".txt"))
        return fingerprint_files(code)

    def _note_move(self, caption: Caption, mark: str) -> None:
        for old in self._by_mark.get(mark, ()):
            record = self._store.record(old)
            same = record and (record.text, record.title) == (caption.text, caption.title)
            if (
                record
                and same
                and old not in self.moved
                and not self._ledger.listings.has(os.fsdecode(record.image or old))
            ):
                self.moved[old] = caption.id
                return

    @cached_property
    def _by_mark(self) -> dict[str, list[str]]:
        """The library's photos that are no longer where they were."""
        marks = defaultdict(list)
        for source in self._store.sources():
            if source.endswith(os.sep):
                present = set()
                with suppress(OSError):
                    names = os.listdir(source) if self._ledger.listings.has(source) else ()
                    present = {photo_id(source + name) for name in names}
                for id, fingerprint in self._store.fingerprints(source).items():
                    if id not in present:
                        marks[fingerprint.partition(" ")[0]].append(id)
        return marks


class _Blanks:
    """The versions of a folder's photos that say nothing. They are in the cache, not the library."""

    def __init__(self, folder: str) -> None:
        self._file = cache_folder() / "uncaptioned" / digest(folder, length=32)
        self._before: set[str] = set()
        self._now: set[str] = set()
        with suppress(OSError, ValueError):
            self._before = set(self._file.read_text(encoding="ascii").split())

    def __contains__(self, version: str) -> bool:
        return version in self._before

    def add(self, version: str) -> None:
        if version != _UNSURE:
            self._now.add(version)

    def save(self) -> None:
        if self._now != self._before:
            with suppress(OSError):  # without it, those photos are only read again
                self._file.parent.mkdir(parents=True, exist_ok=True)
                self._file.write_text("\n".join(self._now), encoding="ascii")
