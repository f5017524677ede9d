"""A zip, read as the folder that it would unpack to. Its files are taken out one at a time."""

import io
import os
import posixpath
import re
import shutil
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from lzma import LZMAError
from tempfile import TemporaryDirectory
from typing import IO
from zipfile import BadZipFile, ZipFile, ZipInfo

from marie.errors import MarieError
from marie.sources.common import file_names
from marie.sources.common.cells import is_picture
from marie.sources.common.options import Options
from marie.sources.common.report import reason
from marie.sources.common.streams import check_unpacked
from marie.sources.photos.photos import read_photo
from marie.sources.photos.sidecars import Neighbours
from marie.sources.tables.table import Row, Skipped, Table

Reader = Callable[[str, str], Iterator[Table]]  # given where a file is now, and its name in the zip

_READ = file_names.CONVERTED | file_names.XML | file_names.DATABASES
_ENCRYPTED, _NAMED_IN_UTF8 = 0x1, 0x800


class Allowance:
    """What is left of the limit on unpacked size, which all that a zip holds must share."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._packed, self._unpacked = stream.seek(0, io.SEEK_END), 0
        stream.seek(0)

    def spend(self, size: int) -> None:
        self._unpacked += size
        check_unpacked(self._unpacked, self._packed)


@contextmanager
def explained() -> Iterator[None]:
    try:
        yield
    except NotImplementedError as error:
        raise MarieError("it is packed by a method that MARIE lacks. Unpack it first") from error
    except (BadZipFile, zlib.error, LZMAError, EOFError, ValueError, RuntimeError) as error:
        raise MarieError("it is a damaged workbook or zip, or is cut short. Copy it again") from error


def open_zip(stream: IO[bytes], allowance: Allowance) -> ZipFile:
    with explained():
        archive = ZipFile(stream)
    allowance.spend(
        sum(part.file_size for part in archive.infolist())
    )  # zipfile reads no more than is declared
    if any(part.flag_bits & _ENCRYPTED for part in archive.infolist()):
        raise MarieError("it is protected by a password. Unpack it first")
    return archive


def archive_tables(archive: ZipFile, read: Reader, options: Options) -> Iterator[Table]:
    parts = {_name(part): part for part in archive.infolist() if not part.is_dir()}
    photos, others = _sorted_out(sorted(parts))
    texts = [name for name in others if _is_list_of_captions(name)]
    tables = [name for name in others if file_names.is_table(name) or file_names.suffix_of(name) in _READ]
    if not (photos or tables or texts):
        raise MarieError("it is a zip that holds no photos and no files of captions")
    captioned_by_table = False
    for name in tables or ([] if photos else texts):
        try:
            with TemporaryDirectory() as folder:
                for table in read(_taken_out(archive, parts[name], folder), name):
                    if table.format == "Google Takeout":  # its photo is in another of the Takeout's zips
                        table = table._replace(rows=_in_folder(table.rows, posixpath.dirname(name)))
                    else:
                        captioned_by_table |= not table.aside
                    yield table._replace(
                        part=", ".join(filter(None, (name, table.part))), packed=True, name=""
                    )
        except MarieError as error:
            yield Table(_failing(error), name, packed=True)
    if photos:
        rows = (
            row
            for name, sidecars in photos.items()
            for row in _photo_rows(archive, parts, name, sidecars, options)
        )
        yield Table(filter(_says_something, rows) if captioned_by_table else rows, format="photos")


def _name(part: ZipInfo) -> str:
    """macOS writes names in UTF-8 without saying so, and Windows may write backslashes."""
    name = part.filename
    if not part.flag_bits & _NAMED_IN_UTF8:
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return name.replace("\\", "/").removeprefix("./").lstrip("/")


def _sorted_out(names: list[str]) -> tuple[dict[str, list[str]], list[str]]:
    """The photos, each with its sidecars, and the other files."""
    folders = defaultdict(list)
    for name in names:
        if not any(map(file_names.UNSEEN.fullmatch, name.split("/"))):
            folders[posixpath.dirname(name)].append(posixpath.basename(name))
    photos, others = {}, []
    for folder, files in folders.items():
        neighbours = Neighbours(files)
        album = {name: neighbours.sidecars(name) for name in files if is_picture(name)}
        for name, sidecars in album.items():
            photos[posixpath.join(folder, name)] = [posixpath.join(folder, sidecar) for sidecar in sidecars]
        others += [
            posixpath.join(folder, name) for name in sorted(set(files).difference(album, *album.values()))
        ]
    return photos, others


def _is_list_of_captions(name: str) -> bool:
    return file_names.suffix_of(name) == ".txt" and not file_names.NOT_CAPTIONS.match(
        posixpath.basename(name)
    )


def _taken_out(archive: ZipFile, part: ZipInfo, folder: str) -> str:
    """Only the harmless characters of the last part of its name are used."""
    path = os.path.join(
        folder, re.sub(r"[^\w .()-]", "_", posixpath.basename(_name(part)))[-60:].lstrip(". ")
    )
    with explained(), archive.open(part) as packed, open(path, "wb") as file:
        shutil.copyfileobj(packed, file)
    return path


def _failing(error: MarieError) -> Iterator[Row]:
    yield from ()
    raise error


def _in_folder(rows: Iterator[Row | Skipped], folder: str) -> Iterator[Row | Skipped]:
    for row in rows:
        if isinstance(row, Row):
            row.values["image"] = posixpath.join(folder, row.values["image"])
        yield row


def _photo_rows(
    archive: ZipFile, parts: dict[str, ZipInfo], name: str, sidecars: list[str], options: Options
) -> Iterator[Row | Skipped]:
    try:
        with TemporaryDirectory() as folder:
            path, *beside = (_taken_out(archive, parts[each], folder) for each in (name, *sidecars))
            photo = read_photo(path, beside, options)
    except (MarieError, OSError) as error:
        yield Skipped(name, reason(error))
        return
    yield from (Skipped(f"the metadata of {name}", why) for _, why in photo.faults)
    caption = photo.caption
    roles = {
        "caption": caption.text,
        "title": caption.title,
        "keywords": list(caption.keywords),
        "date": caption.date,
    }
    yield Row(name, {**caption.fields, **roles, "image": name})


def _says_something(row: Row | Skipped) -> bool:
    return isinstance(row, Skipped) or any(row.values[role] for role in ("caption", "title", "keywords"))
