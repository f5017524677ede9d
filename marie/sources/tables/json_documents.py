"""JSON: lines, an array, one record, records inside an envelope or under their ids, and COCO."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice, starmap
from typing import Any

from marie import limits
from marie.errors import MarieError
from marie.sources.common.cells import as_text, is_picture
from marie.sources.common.json_stream import JsonStream, Malformed, Steps, loads
from marie.sources.common.options import Options
from marie.sources.common.streams import Text, too_long
from marie.sources.tables import column_names
from marie.sources.tables.envelopes import KeyPath, has_words, is_keyed, lists_in, records_path, unwrapped
from marie.sources.tables.export import is_exported
from marie.sources.tables.headers import Cells, named_rows, too_wide
from marie.sources.tables.table import Row, Skipped

_START = re.compile(r'\s*(?:(?:```|//)[^\r\n]*[\r\n]\s*)*(?:\{\s*["}/]|\[\s*(?:[{\[\]]|".*"\s*[,\]]))')
_ARRAYS = re.compile(r"\s*\[\s*\[\s*[^\s{\[]")
_RECORD_LINE = re.compile(r'\{\s*".*\},?', re.DOTALL)
_OUTLINE_ITEMS, _OUTLINE_MEMBERS, _OUTLINE_DEPTH = 5, 200, 4


def looks_like_json(text: Text) -> bool:
    return bool(_START.match(next(text.chunks())[:4096])) or _is_lines(text)


class JsonDocument:
    """A file of JSON, which can be gone through more than once."""

    def __init__(self, text: Text) -> None:
        self._text = text
        self._is_lines = _is_lines(text)
        self.outline: dict[str, Any] | None = None  # if the whole file is one object
        if not self._is_lines and (scanner := JsonStream(text.chunks())).peek() == "{":
            outline = _outline(scanner)
            self.outline = None if scanner.peek() else outline

    def sample(self, count: int) -> list[Any]:
        """The first values at the top."""
        if self.outline is not None:
            return [self.outline]
        start: list[Any] = []
        with suppress(MarieError):  # it is reported when the records are read
            start.extend(value for _, value in islice(self.at(()), count))
        return start

    def at(self, steps: Steps) -> Iterator[tuple[str, Any]]:
        """The values that the steps lead to, each with its place. A faulty one is given as its error."""
        if not self._is_lines:
            yield from (
                (f"record {number}", value) for number, value in enumerate(_walk(self._text, steps), 1)
            )
            return
        for place, line in _lines(self._text):
            try:
                value = line if isinstance(line, Malformed) else loads(line)
            except Malformed as error:
                value = error
            if steps and isinstance(value, dict | list):
                yield from ((place, each) for each in JsonStream(iter([str(line)])).walk(steps))
            else:
                yield place, value

    def without(self, steps: Steps) -> Any:
        return JsonStream(self._text.chunks()).without(steps)

    def rows(self, options: Options) -> Iterator[Row | Skipped]:
        """The records, wherever they seem to be."""
        if options.table:
            steps = [name.__eq__ for name in _named_list(self.sample(1), options.table)]
            return starmap(record_row, self.at(steps))
        if self.outline is not None:
            return _document(self._text, self.outline, options)
        if not self._is_lines and _ARRAYS.match(next(self._text.chunks())):
            return named_rows(_grid(_values(self._text, ())), options, unit="record")
        return starmap(record_row, self.at(()))


def _is_lines(text: Text) -> bool:
    """Whether each line stands alone, so that a broken one need not spoil the next."""
    lines = ('{"":0}' if line is None else line.strip() for _, line in islice(text.lines(), 40))
    start = [line for line in lines if line and not line.startswith("//")]
    records = [line for line in start if _RECORD_LINE.fullmatch(line)]
    if len(start) < 2 or len(records) * 2 < len(start):
        return False
    opens = start[0].startswith("[") or start[0].endswith(("{", "["))
    # The records of an array may have a line each too, but then with commas, and a bracket at the end.
    return not opens or not (any(line.endswith(",") for line in start) or start[-1].rstrip("}")[-1:] == "]")


def _lines(text: Text) -> Iterator[tuple[str, str | Malformed]]:
    for number, line in text.lines():
        if line is None:
            yield f"line {number}", Malformed(too_long())
        elif (line := line.lstrip("\ufeff").strip().rstrip(",")) and not line.startswith("//"):
            yield f"line {number}", line


def _outline(scanner: JsonStream, depth: int = 0) -> Any:
    """The next value with its long parts cut short, which shows a document's shape in little memory."""
    if scanner.peek() == "{" and depth < _OUTLINE_DEPTH:
        members = ((name, _outline(scanner, depth + 1)) for name in scanner.members())
        return dict(_first(members, _OUTLINE_MEMBERS))
    if scanner.peek() == "[":
        return _first((_sound(scanner) for _ in scanner.items()), _OUTLINE_ITEMS)
    return _sound(scanner)


def _sound(scanner: JsonStream) -> Any:
    """The next value, or None. Its fault is reported when the records are read."""
    with suppress(Malformed):
        return scanner.value()
    return None


def _first(values: Iterator[Any], count: int) -> list[Any]:
    return [value for number, value in enumerate(values) if number < count]


def _document(text: Text, outline: dict[str, Any], options: Options) -> Iterator[Row | Skipped]:
    if isinstance(outline.get("images"), list) and _has_key(outline.get("annotations"), "image_id"):
        return _coco(text, outline)
    if isinstance(outline.get("columns"), list) and isinstance(outline.get("data"), list):  # pandas' "split"
        rows = chain([list(_values(text, ("columns",)))], _values(text, ("data",)))
        return named_rows(_grid(rows), replace(options, header_row=1), unit="record")
    if _is_by_column(outline):
        return _by_column(text)
    if (path := records_path(outline)) is not None:
        return _records(text, path)
    numbered = all(re.search(r"\d", key) and isinstance(value, str) for key, value in outline.items())
    return _keyed(text) if numbered or is_keyed(outline) else _records(text, ())


def _has_key(items: Any, key: str) -> bool:
    return isinstance(items, list) and any(isinstance(item, dict) and key in item for item in items)


def _named_list(sample: list[Any], name: str) -> KeyPath:
    paths = [path for top in sample if isinstance(top, dict) for path, _ in lists_in(top)]
    for path in paths:
        if name.lower() in (path[-1].lower(), ".".join(path).lower()):
            return path
    names = ", ".join(".".join(path) for path in paths) or "none"
    raise MarieError(f"it has no list {name!r} for --table. Its lists are: {names}")


def _walk(text: Text, steps: Steps) -> Iterator[Any]:
    scanner = JsonStream(text.chunks())
    while scanner.peek():
        yield from scanner.walk(steps)


def _values(text: Text, path: KeyPath) -> Iterator[Any]:
    """The items of the array at the path, or the values at the top."""
    return _walk(text, [name.__eq__ for name in path])


def _records(text: Text, path: KeyPath) -> Iterator[Row | Skipped]:
    return (record_row(f"record {number}", value) for number, value in enumerate(_values(text, path), 1))


def _keyed(text: Text) -> Iterator[Row | Skipped]:
    """An object of captions or records, each under its id or its picture's name."""
    scanner = JsonStream(text.chunks())
    for key in scanner.members():
        try:
            value = scanner.value()
        except Malformed as error:
            value = error
        row = record_row(f"record {key!r}", as_text(value) if isinstance(value, list) else value)
        if isinstance(row, Row):
            row.values.setdefault("image" if is_picture(key) else "id", key)
        yield row


def _grid(arrays: Iterable[Any]) -> Iterator[Cells | Skipped]:
    for number, array in enumerate(arrays, 1):
        if isinstance(array, list):
            yield Cells(number, list(map(as_text, array)))
        else:
            yield Skipped(
                f"record {number}", str(array) if isinstance(array, Malformed) else "it is no array"
            )


def _is_by_column(outline: dict[str, Any]) -> bool:
    """Whether each member is a whole column, as a data frame is saved: a list, or an object by row."""
    columns = outline.values()
    if not any(column_names.suggests(name, "caption", "title", exact=True) for name in outline):
        return False
    if all(isinstance(column, list) for column in columns):
        flat = not any(isinstance(value, dict) for column in columns for value in column)
        return flat and len(set(map(len, columns))) == 1
    return all(isinstance(column, dict) for column in columns) and len(set(map(tuple, columns))) == 1


def _by_column(text: Text) -> Iterator[Row | Skipped]:
    """The one layout that cannot be streamed."""
    scanner, rows = JsonStream(text.chunks()), defaultdict[object, dict[str, Any]](dict)
    for name in scanner.members():
        for key in scanner.members() if scanner.peek() == "{" else (n for n, _ in enumerate(scanner.items())):
            rows[key][name] = scanner.value()
    return (Row(f"record {number}", values) for number, values in enumerate(rows.values(), 1))


def _coco(text: Text, outline: dict[str, Any]) -> Iterator[Row | Skipped]:
    """A row for each annotation, with the file and address of its image."""
    if not any(map(has_words, outline["annotations"])):
        raise MarieError("it is a COCO file without captions. Give the one whose name starts with captions")
    kept = ("file_name", "coco_url", "url", "date_captured")
    images = {
        str(image.get("id")): tuple(image.get(name) for name in kept)
        for image in _values(text, ("images",))
        if isinstance(image, dict)
    }
    for row in _records(text, ("annotations",)):
        if isinstance(row, Row):
            image = images.get(str(row.values.get("image_id")), ())
            row.values.update((name, value) for name, value in zip(kept, image, strict=False) if value)
        yield row


def record_row(place: str, value: Any) -> Row | Skipped:
    if isinstance(value, dict) and len(value) > limits.COLUMNS:
        return Skipped(place, too_wide())
    if isinstance(value, dict):
        return Row(place, value if is_exported(value) else unwrapped(value))
    if isinstance(value, str):
        return Row(place, {"text": value})
    return Skipped(place, str(value) if isinstance(value, Malformed) else "it is not a JSON object")
