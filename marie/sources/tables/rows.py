"""From a table's rows to captions."""

import os
import re
from collections.abc import Iterator, Mapping
from itertools import chain, islice
from typing import Any
from urllib.parse import quote

from marie.caption import Caption
from marie.errors import MarieError
from marie.sources.common.cells import as_keywords, as_text, is_address, is_picture
from marie.sources.common.dates import AS_WRITTEN, from_parts, order_of, standard_date
from marie.sources.common.description import CAPTION_FROM
from marie.sources.common.options import Options
from marie.sources.common.text import prose, tidy
from marie.sources.tables import column_names
from marie.sources.tables.columns import DATE_PARTS, ROLES, choose_columns
from marie.sources.tables.evidence import Key, value_at
from marie.sources.tables.export import exported_caption, is_exported
from marie.sources.tables.table import Row, Skipped, Table

_SAMPLE_ROWS = 1_000
_SAMPLE_CHARACTERS = 5_000_000
_MOST_IMAGES = 1_000  # in a cell
_JOINT = re.compile(r"[,;|]+ *| (?=https?://)")
_IMAGE_FOLDERS = ("", "images", "photos", "pictures", "img")


class MappedRows:
    """A table with its columns chosen, from its first rows."""

    def __init__(self, table: Table, path: str, options: Options) -> None:
        self._rows = table.rows
        self._options = options
        self._start, self._failure = _sample(table.rows)
        self.format = table.format
        self._folders = _image_folders(path, options, within_export=bool(table.format))
        sample = [row.values for row in self._start if isinstance(row, Row)]
        self._seen = {name for values in sample for name in values}
        self._exported = not options.columns and bool(sample) and is_exported(sample[0])
        self.columns: dict[str, Key] = {}
        self.guesses: dict[str, str] = {}
        if self.format:
            self.columns = {role: (role,) for role in ROLES}
        elif sample:
            self.columns, guesses = choose_columns(sample, options.columns, self._reachable)
            self.guesses = {} if self._exported else guesses
        dates = (self._text(values, "date") for values in sample)
        self.date_order = options.date_order or order_of(dates)

    def rows(self) -> Iterator[Row | Skipped]:
        yield from chain(self._start, () if self._failure else self._rows)
        if self._failure:
            raise self._failure

    def is_exported(self, values: Mapping[str, Any]) -> bool:
        return self._exported and is_exported(values)

    def manner(self) -> object:
        """All that decides a row's caption besides the row. It changes only when a column is added."""
        return self.columns, self.format, self.date_order, self._exported, "caption" in self._options.columns

    def names(self, values: Mapping[str, Any]) -> tuple[str, str, str | None]:
        """A row's own id, its image as written, and where that is. Call it for each row, in order."""
        if self._exported and is_exported(values):
            caption = exported_caption(values)
            return caption.id, str(caption.image or ""), caption.image
        if not self.format and not self._seen.issuperset(values):
            self._admit(values)
        id, image, _ = self._identity(values)
        return id, image, self.locate(image) if image else None

    def caption(self, values: Mapping[str, Any]) -> Caption:
        """The row as a caption, whose id is empty if the row has none. Its image is as written."""
        if self.is_exported(values):
            return exported_caption(values)
        used = {key[0] for role, key in self.columns.items() if len(key) == 1 and role not in DATE_PARTS}
        text, title = self._text(values, "caption"), prose(self._text(values, "title"))
        settled = self.format or "caption" in self._options.columns
        notes: dict[str, Any] = {}
        if not text and not settled and (spare := _spare_caption(values)):
            text, notes[CAPTION_FROM] = as_text(values[spare]), spare
            used.add(spare)
        keywords = (
            as_keywords(value_at(values, self.columns["keywords"])) if "keywords" in self.columns else ()
        )
        fields = {
            name: kept
            for name, value in values.items()
            if name not in used and (kept := tidy(value) if isinstance(value, str) else value) not in _BLANK
        }
        for name in sorted(used):
            if not isinstance(value := values.get(name), str) and _says_more(value):
                notes[f"{name} as written"] = value
        written = self._text(values, "date")
        date = self._date(values, written)
        if written and date != written.removesuffix(".0"):
            notes[AS_WRITTEN] = written
        id, image, others = self._identity(values)
        if others:
            notes["other images"] = others
        return Caption(
            id,
            prose(text) or title,
            title or None,
            keywords,
            date,
            image or None,
            fields | {name: note for name, note in notes.items() if name not in fields} if notes else fields,
        )

    def locate(self, image: str) -> str:
        """An image's full path if the file can be found, or --images says where it is; else as written."""
        base = self._options.images
        if is_address(image) or os.path.isabs(image):
            return image
        if base and is_address(base):
            return f"{base.rstrip('/')}/{quote(image, safe='/%')}"
        relative = image.replace("\\", "/")
        for folder in self._folders:
            path = os.path.normpath(os.path.join(folder, relative))
            if base or os.path.isfile(path):
                return path
        return image

    def _reachable(self, image: str) -> bool:
        place = self.locate(image)
        return is_address(place) or os.path.isfile(place)

    def _identity(self, values: Mapping[str, Any]) -> tuple[str, str, list[str]]:
        """A row's id, its image, and any others in that cell."""
        id = self._text(values, "id")
        if "image" not in self.columns:
            return id, "", []
        image, *others = _images(self._text(values, "image"))
        return image if others and self.columns.get("id") == self.columns["image"] else id, image, others

    def _text(self, values: Mapping[str, Any], role: str) -> str:
        if (key := self.columns.get(role)) is None:
            return ""
        return as_text(values.get(key[0]) if len(key) == 1 else value_at(values, key))

    def _date(self, values: Mapping[str, Any], written: str) -> str | None:
        if "year" in self.columns:
            return from_parts(*(self._text(values, part) for part in DATE_PARTS))
        return (written and standard_date(written, self.date_order)) or None

    def _admit(self, values: Mapping[str, Any]) -> None:
        """A JSON record may bring a name that the first ones lacked."""
        for name in sorted(values.keys() - self._seen):
            for role in ROLES:
                free = role not in self.columns and role not in self._options.columns
                if free and column_names.rank(name, role) in ((0,) if role == "id" else (0, 1)):
                    self.columns[role] = (name,)
                    break
            if len(self._seen) < _SAMPLE_ROWS:
                self._seen.add(name)


_BLANK: tuple[object, ...] = ("", None, [], {})


def _sample(rows: Iterator[Row | Skipped]) -> tuple[list[Row | Skipped], MarieError | None]:
    """The first rows. If the file breaks off among them, its error waits until they have been used."""
    start: list[Row | Skipped] = []
    size = 0
    try:
        for row in islice(rows, _SAMPLE_ROWS):
            start.append(row)
            if (size := size + len(str(row))) > _SAMPLE_CHARACTERS:
                break
    except MarieError as error:
        return start, error
    return start, None


def _images(cell: str) -> list[str]:
    """A cell may list several, though a name or an address too may have a comma."""
    if "\n" not in cell and not _JOINT.search(cell):
        return [cell.strip()]
    images = []
    for line in cell.split("\n"):
        start = 0
        for joint in islice(_JOINT.finditer(line), _MOST_IMAGES):
            name = line[start : joint.start()].strip()
            if (is_picture(name) and "?" not in name and joint[0].strip()) or (
                is_address(name) and is_address(line[joint.end() :])
            ):
                images.append(name)
                start = joint.end()
        images.append(line[start:].strip())
    return list(filter(None, images)) or [""]


def _says_more(value: Any) -> bool:
    """Whether a value of JSON has more than the wording that is taken from it, such as other languages."""
    items = value if isinstance(value, list) else [value]
    return any(isinstance(item, dict) and len(item) > 1 for item in items)


def _spare_caption(values: Mapping[str, Any]) -> str | None:
    """Another column that is plainly named for captions, such as a description beside an empty caption."""
    spare = [
        name
        for name in values
        if column_names.suggests(name, "caption", exact=True) and as_text(values[name])
    ]
    return min(spare, key=lambda name: column_names.rank(name, "caption") or 0, default=None)


def _image_folders(path: str, options: Options, *, within_export: bool) -> list[str]:
    """Where a file's images may be. Those of COCO's annotations/captions_val2017.json are in val2017."""
    if options.images:
        return [os.path.abspath(options.images)]
    folder, name = os.path.split(os.path.abspath(path))
    stem = name.partition(".")[0]
    beside = [os.path.join(os.pardir, last) for last in ("images", stem.rpartition("_")[2])]
    if within_export:  # its paths may start from its top
        beside += [os.path.join(*[os.pardir] * levels) for levels in (1, 2, 3)]
    folders = (os.path.join(folder, other) for other in (*_IMAGE_FOLDERS, stem, *beside))
    return list(filter(os.path.isdir, folders))
