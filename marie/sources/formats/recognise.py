"""Tries the known formats on a file's first records, and reads all of them by the one that fits."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from copy import deepcopy
from functools import lru_cache
from glob import escape, glob
from typing import Any, NamedTuple

from marie import limits
from marie.sources.common.cells import is_picture
from marie.sources.formats.filters import unmangled
from marie.sources.formats.mapping import mapped
from marie.sources.formats.notation import Format
from marie.sources.formats.tree import Node, tree_of
from marie.sources.tables.headers import too_wide
from marie.sources.tables.table import Row, Skipped, Table

SAMPLE = 20  # records


class Record(NamedTuple):
    place: str
    tree: Node
    pictures: Iterable[Node] | None = None  # where they are not in the tree


def as_tree(format: Format, value: Any) -> Node:
    return tree_of(value, repair=unmangled if "mangled" in format.traits else str)


def as_chosen(format: Format, sample: list[Node], columns: Mapping[str, str]) -> Format | None:
    """The format with the columns that the user named; None if its records lack one of them."""
    if not columns or "aside" in format.traits:
        return None if columns else format
    format = format.with_columns(columns)
    rows = [values for record in deepcopy(sample) for values in mapped(format, record)]
    return format if all(any(row[role] for row in rows) for role in columns if columns[role]) else None


def table_of(format: Format, records: Iterable[Record | Skipped], file: str) -> Table:
    if "aside" in format.traits:
        return Table(iter(()), format=format.name, aside=True)
    return Table(_rows(format, records, file), format=format.name)


def _rows(format: Format, records: Iterable[Record | Skipped], file: str) -> Iterator[Row | Skipped]:
    for record in records:
        if isinstance(record, Skipped):
            yield record
            continue
        for number, values in enumerate(mapped(format, record.tree, record.pictures), 1):
            place = f"{record.place}, picture {number}" if number > 1 else record.place
            if "numbered" in format.traits and os.path.isfile(file):
                folder = os.path.dirname(file)
                numbered = _numbered_pictures(folder, os.stat(folder).st_mtime_ns)
                values["image"] = numbered.get(values["id"], values["image"])
            yield Row(place, values) if len(values) <= limits.COLUMNS else Skipped(place, too_wide())


@lru_cache(maxsize=1)
def _numbered_pictures(folder: str, version: int) -> dict[str, str]:
    """The pictures of a Flickr export by their ids. They are beside the records, or in their own folders."""
    places = ("*", os.path.join("data-download*", "*"), os.path.join(os.pardir, "data-download*", "*"))
    paths = filter(
        is_picture, (path for place in places for path in glob(os.path.join(escape(folder), place)))
    )
    return {
        id: os.path.normpath(path) for path in paths for id in re.findall(r"\d{6,}", os.path.basename(path))
    }
