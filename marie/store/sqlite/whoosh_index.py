"""The Whoosh index behind keyword mode: derived from the store, and brought level with it when used.

Whoosh unpickles its own files, so they are never kept in a library, which may come from a stranger. They
live in the user's cache folder, and a read-only library is therefore no special case. A manifest, written
after each commit, holds their checksums: files that it does not vouch for are rebuilt unopened.
"""

import atexit
import hashlib
import os
import shutil
import tempfile
import zlib
from array import array
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import msgspec
from filelock import FileLock
from pyroaring import BitMap

from marie import log
from marie.cache import cache_folder
from marie.errors import MarieError
from marie.store.keywords.fields import field_texts
from marie.store.keywords.schema import ROW, schema, whoosh
from marie.store.sqlite.bitmaps import BitmapView

_FORMAT = 4  # raise it when the schema or the analyser changes
_BATCH = 1000
_LATEST = 200  # rows compared at each search; `marie check` compares all


class _Manifest(msgspec.Struct):
    format: int
    library: str
    rows: bytes  # a serialised bitmap
    fingerprints: bytes  # an array, one for each of the rows
    checksums: dict[str, int]

    def held(self) -> tuple[BitMap, "array[int]"]:
        return BitMap.deserialize(self.rows), array("I", self.fingerprints)


class WhooshIndex:
    """One library's keyword index. Processes and threads take turns with it."""

    def __init__(self, library: Path) -> None:
        self._library = os.fsencode(Path(library).resolve())
        self.folder = _indexes_folder() / hashlib.sha256(self._library).hexdigest()[:24]
        self._files = self.folder / "whoosh"

    @contextmanager
    def searcher(self, snapshot: BitmapView) -> Iterator[Any]:
        """A Whoosh searcher over exactly the captions of `snapshot`."""
        with self._turn():
            self._catch_up(snapshot)
            with whoosh.index.open_dir(str(self._files)).searcher() as searcher:
                yield searcher

    def check(self, snapshot: BitmapView) -> list[str]:
        """What is wrong with the index. To be absent or behind the store is no fault."""
        if not self.folder.exists():
            return []
        with self._turn():
            manifest = self._manifest(snapshot)
            if manifest is None:
                return []
            if manifest.checksums != self._checksums():
                return ["The keyword index is damaged. The next keyword search rebuilds it."]
            with whoosh.index.open_dir(str(self._files)).searcher() as searcher:
                indexed = BitMap(row for _, row in _live_rows(searcher))
        rows, fingerprints = manifest.held()
        astray = len(indexed ^ rows) + sum(
            fingerprints[rows.rank(row) - 1] != _fingerprint(document)
            for row, document in _documents(snapshot, rows & snapshot.everything())
        )
        if astray:
            return [f"The keyword index and the store disagree on {astray:,} captions. Run `marie reindex`."]
        return []

    def discard(self) -> None:
        """Forget the index; the next keyword search builds it again."""
        if self.folder.exists():
            with self._turn():
                self._clear()

    @contextmanager
    def _turn(self) -> Iterator[None]:
        # Whoosh's own write lock would not do: it lies among the files that a rebuild deletes.
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            with FileLock(self.folder / "lock"):
                yield
        except OSError as error:
            raise MarieError(
                f"Cannot keep the keyword index in {self.folder}: {error.strerror}. "
                "Make room there, or set MARIE_CACHE to another folder."
            ) from error

    def _catch_up(self, snapshot: BitmapView) -> None:
        """What a row stands for never changes, so the work is the difference between two sets of rows."""
        manifest = self._manifest(snapshot)
        if manifest is None or manifest.checksums != self._checksums() or _has_forked(manifest, snapshot):
            self._start_afresh()
            self._update(snapshot, {})
            return
        rows, fingerprints = manifest.held()
        if rows != snapshot.everything():
            (self.folder / "manifest").unlink()  # a kill during the update is then no damage to report
            self._update(snapshot, dict(zip(rows, fingerprints, strict=True)))

    def _start_afresh(self) -> None:
        (self.folder / "library").write_bytes(self._library)
        _forget_lost_libraries(self.folder.parent)
        self._clear()
        self._files.mkdir()
        whoosh.index.create_in(str(self._files), schema())

    def _update(self, snapshot: BitmapView, fingerprints: dict[int, int]) -> None:
        live, held = snapshot.everything(), BitMap(fingerprints)
        if len(live - held) > _BATCH:
            log.info("Adding %s captions to the keyword index.", f"{len(live - held):,}")
        with whoosh.index.open_dir(str(self._files)).writer() as writer:
            if held - live:
                with writer.searcher() as searcher:
                    gone = [number for number, row in _live_rows(searcher) if row not in live]
                for number in gone:
                    writer.delete_document(number)
            for row, document in _documents(snapshot, live - held):
                writer.add_document(**{ROW: row}, **document)
                fingerprints[row] = _fingerprint(document)
        in_order = array("I", map(fingerprints.__getitem__, live)).tobytes()
        manifest = _Manifest(_FORMAT, snapshot.library_id, live.serialize(), in_order, self._checksums())
        body = msgspec.msgpack.encode(manifest)
        (self.folder / "manifest").write_bytes(_seal(body) + body)

    def _clear(self) -> None:
        (self.folder / "manifest").unlink(missing_ok=True)
        if self._files.is_dir():
            shutil.rmtree(self._files)
        self._files.unlink(missing_ok=True)

    def _manifest(self, snapshot: BitmapView) -> _Manifest | None:
        try:
            sealed = (self.folder / "manifest").read_bytes()
            if sealed[:4] != _seal(sealed[4:]):
                return None
            manifest = msgspec.msgpack.decode(sealed[4:], type=_Manifest)
        except (OSError, msgspec.DecodeError):
            return None
        return manifest if (manifest.format, manifest.library) == (_FORMAT, snapshot.library_id) else None

    def _checksums(self) -> dict[str, int]:
        files = (path for path in self._files.glob("*") if path.is_file())
        return {path.name: _checksum(path, path.stat().st_size, path.stat().st_mtime_ns) for path in files}


def _has_forked(manifest: _Manifest, snapshot: BitmapView) -> bool:
    """Whether the library was put back from a backup and has since given its rows to other captions."""
    rows, fingerprints = manifest.held()
    latest = (rows & snapshot.everything())[-_LATEST:]
    return any(
        fingerprints[rows.rank(row) - 1] != _fingerprint(document)
        for row, document in _documents(snapshot, latest)
    )


def _live_rows(searcher: Any) -> Iterator[tuple[int, int]]:
    """Whoosh's number for each caption that it holds, with the store's."""
    for leaf, offset in searcher.leaf_searchers():
        if leaf.doc_count():
            rows = leaf.reader().column_reader(ROW, translate=False)
            yield from ((offset + number, rows[number]) for number in leaf.reader().all_doc_ids())


def _documents(snapshot: BitmapView, rows: BitMap) -> Iterator[tuple[int, dict[str, str]]]:
    for start in range(0, len(rows), _BATCH):
        batch = list(rows[start : start + _BATCH])
        yield from zip(batch, map(field_texts, snapshot.captions(batch)), strict=True)


def _fingerprint(document: dict[str, str]) -> int:
    return zlib.crc32(ascii(document).encode())


def _seal(body: bytes) -> bytes:
    return zlib.crc32(body).to_bytes(4, "big")


@lru_cache(maxsize=256)
def _checksum(path: Path, size: int, modified: int) -> int:
    """A file's CRC, read again only when its size or time changes."""
    crc = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            crc = zlib.crc32(block, crc)
    return crc


def _indexes_folder() -> Path:
    folder = cache_folder() / "keywords"
    with suppress(OSError):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder if os.path.isdir(folder) and os.access(folder, os.W_OK) else _temporary_folder()


@cache
def _temporary_folder() -> Path:
    """Stands in, for this process, where the user has no cache folder to write to."""
    folder = tempfile.mkdtemp(prefix="marie-keywords-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def _forget_lost_libraries(indexes: Path) -> None:
    for note in indexes.glob("*/library"):
        with suppress(OSError):
            library = note.read_bytes()
            if library and not os.path.exists(library):
                shutil.rmtree(note.parent)
