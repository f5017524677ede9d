"""MARIE's own exports: how they are written, and read back to exactly the same captions."""

import json
import re
from collections.abc import Callable, Container, Iterable, Mapping
from typing import Any, TextIO

from marie.caption import Caption
from marie.errors import MarieError
from marie.sources.common.cells import as_keywords
from marie.sources.common.json_stream import loads

COLUMNS = ("id", "text", "title", "keywords", "date", "image", "fields")

# A spreadsheet takes a cell that starts with an apostrophe for text. Apostrophes that are there already
# get one more, so that reading can always take one away.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r\n\ufeff])|'+\Z")
_EMPTY = "'"  # an empty text, where an empty cell would mean that there is none
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]|^\s|\s$')  # some spreadsheets also split at semicolons and tabs


def csv_writer(stream: TextIO) -> Callable[[Iterable[str]], None]:
    """A function that writes a row in which a spreadsheet will find no formula."""
    return lambda cells: _write_row(stream, map(_defused, cells))


def write_csv(captions: Iterable[Caption], stream: TextIO) -> None:
    _write_row(stream, COLUMNS)
    for caption in captions:
        title, date, image = (
            _EMPTY if text == "" else _defused(text or "")
            for text in (caption.title, caption.date, caption.image)
        )
        keywords = _defused(_keywords_cell(tuple(caption.keywords)))
        fields = json.dumps(caption.fields, ensure_ascii=False) if caption.fields else ""
        _write_row(
            stream, [_defused(caption.id), _defused(caption.text), title, keywords, date, image, fields]
        )


def is_exported(columns: Container[str]) -> bool:
    return "fields" in columns and all(name in columns for name in COLUMNS)


def exported_caption(values: Mapping[str, Any]) -> Caption:
    """The caption that was written as this row. Columns that have been added since become fields."""
    id, text, title, keywords, date, image, fields = (values[name] for name in COLUMNS)
    if isinstance(fields, str):  # a row of CSV
        id, text, title, keywords, date, image = (_restored(values[name]) for name in COLUMNS[:-1])
        keywords, fields = _read_keywords(keywords or ""), loads(fields) if fields.strip() else {}
    if not isinstance(fields, dict):
        raise MarieError("its fields are not a JSON object")
    added = {name: value for name, value in values.items() if name not in COLUMNS and value != ""}
    return Caption("" if id is None else str(id), text or "", title, keywords, date, image, fields | added)


def _write_row(stream: TextIO, cells: Iterable[str]) -> None:
    quoted = ('"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell for cell in cells)
    stream.write(",".join(quoted) + "\r\n")


def _defused(cell: str) -> str:
    return "'" + cell if _FORMULA.match(cell) else cell


def _restored(cell: object) -> str | None:
    text = str(cell or "")
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text or None


def _keywords_cell(keywords: tuple[str, ...]) -> str:
    """With semicolons, unless that would read back as something else."""
    joined = "; ".join(keywords)
    return joined if _read_keywords(joined) == keywords else json.dumps(keywords, ensure_ascii=False)


def _read_keywords(cell: str) -> tuple[str, ...]:
    try:
        return tuple(loads(cell)) if cell.startswith('["') else as_keywords(cell)
    except MarieError:
        return as_keywords(cell)
