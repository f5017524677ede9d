"""Which column is the caption, the id, the image? Their names propose and their contents confirm."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from marie.errors import MarieError
from marie.sources.common.cells import as_text, is_address, is_number, is_picture, word_count
from marie.sources.tables import column_names
from marie.words.formats.dates import read_date

Key = tuple[str, ...]  # a column's name; in JSON, the names that lead to a nested value

ROLES = ("caption", "id", "title", "keywords", "date", "image")
DATE_PARTS = ("year", "month", "day")
_DEPTH = 3
_UNNAMED = 100  # the rank of a column whose name says nothing
_CODE = re.compile(r"(?=.*\d)(?=.*[A-Za-z])\S{2,80}")
_YEAR = re.compile(r"(?<!\d)(?:1[5-9]|20)\d\d")
_DATE = re.compile(rf"(?:[A-Za-z]+\.? |[\d/., -]){{0,12}}{_YEAR.pattern}(?:s|[-/.T:\dZ ]*)")


@dataclass
class Column:
    """A column, with the values that are filled in among the first rows."""

    key: Key
    rows: int
    values: list[str] = field(default_factory=list)
    in_list: bool = False
    has_records: bool = False

    @property
    def name(self) -> str:
        return ".".join(self.key)

    @cached_property
    def is_other(self) -> bool:
        """Whether its name shows that it holds something else, such as a credit or a place."""
        lists = self.key if self.has_records else self.key[:-1]
        about_others = any(name.lower().startswith(("comment", "related")) for name in lists)
        within_tags = any(column_names.suggests(name, "keywords") for name in self.key[:-1])
        return about_others or within_tags or any(column_names.suggests(name, "other") for name in self.key)

    def rank(self, role: str) -> int | None:
        """How usual its name is for the role. A nested value comes after all others."""
        # The title or date of an item in a list, such as an exhibition, is not the record's.
        unfit = self.is_other or (self.in_list and role not in ("image", "caption"))
        rank = None if unfit else column_names.rank(self.key[-1], role)
        return None if rank is None else rank + 20 * (len(self.key) - 1)

    def mostly(self, test: Callable[[str], object]) -> bool:
        return sum(bool(test(value)) for value in self.values) * 2 > len(self.values)

    @cached_property
    def words(self) -> float:
        """The words of prose in an average row. What only repeats another row counts for little."""
        distinct = set(self.values)
        varied = min(1.0, 5 * len(distinct) / max(1, len(self.values)))
        return varied * sum(map(word_count, self.values)) / self.rows

    @property
    def identifies(self) -> bool:
        unique = len(set(self.values)) >= 0.95 * len(self.values)
        return unique and len(self.values) >= 0.9 * self.rows and self.mostly(lambda v: word_count(v) < 3)


def value_at(values: Mapping[str, Any], key: Key) -> Any:
    value = values.get(key[0])
    for name in key[1:]:
        inner = _record_in(value)
        value = inner.get(name) if inner else None
    return value


def _record_in(value: Any) -> dict[str, Any] | None:
    first = value[0] if isinstance(value, list) and value else value
    return first if isinstance(first, dict) else None


def _cells(values: Mapping[str, Any], path: Key = ()) -> Iterator[tuple[Key, str]]:
    for name, value in values.items():
        yield (*path, name), as_text(value)
        if len(path) + 1 < _DEPTH and (inner := _record_in(value)):
            yield from _cells(inner, (*path, name))


def choose_columns(
    sample: Sequence[Mapping[str, Any]], given: Mapping[str, str], reachable: Callable[[str], bool]
) -> dict[str, Key]:
    """The column of each role that has one. `reachable` tells whether an image can be found."""
    found: dict[Key, Column] = {}
    for values in sample:
        for key, text in _cells(values):
            column = found.setdefault(key, Column(key, len(sample)))
            column.in_list |= len(key) > 1 and isinstance(values[key[0]], list)
            column.has_records |= len(key) == 1 and _record_in(values[key[0]]) is not None
            if text:
                column.values.append(text)
    columns = list(found.values())
    chosen = {role: _given(name, role, columns) for role, name in given.items() if name}

    def choose(role: str, pick: Callable[[list[Column]], Column | None]) -> None:
        # By name, so that the order of the columns makes no difference.
        free = sorted((c for c in columns if c not in chosen.values()), key=lambda column: column.key)
        if role not in given and (column := pick(free)):
            chosen[role] = column

    choose("image", lambda free: _image(free, reachable))
    choose("title", lambda free: _named(free, "title", lambda column: not column.mostly(is_picture)))
    choose("caption", lambda free: _named_caption(free, columns))
    choose("keywords", lambda free: _keywords(free, has_words=bool(chosen.keys() & {"caption", "title"})))
    choose("date", _date)
    if "date" not in chosen and "date" not in given:
        for part in DATE_PARTS:
            if part == "year" or "year" in chosen:
                choose(part, lambda free, part=part: _named(free, part))  # type: ignore[misc]
    headless = all(column.name.startswith("column ") for column in columns)
    choose("id", lambda free: _id(free, has_image="image" in chosen, headless=headless))
    if "image" not in chosen.keys() | given.keys() and "id" in chosen and chosen["id"].mostly(is_picture):
        chosen["image"] = chosen["id"]
    if "caption" not in chosen:
        choose("caption", lambda free: _prose(free, chosen.get("title"), columns))
    if not chosen.keys() & {"caption", "title", "keywords"}:
        raise MarieError(f"no column looks like captions. Name one with --caption. {_listing(columns)}")
    return {role: chosen[role].key for role in ROLES + DATE_PARTS if role in chosen}


def _given(name: str, role: str, columns: list[Column]) -> Column:
    matches = [column for column in columns if column.name == name]
    matches += [
        column for column in columns if column_names.squashed(column.name) == column_names.squashed(name)
    ]
    top = [column for column in columns if len(column.key) == 1]
    if name.isdecimal() and 1 <= int(name) <= len(top):
        matches.append(top[int(name) - 1])
    if not matches:
        raise MarieError(f"it has no column {name!r} for --{role}. {_listing(columns)}")
    return matches[0]


def _listing(columns: list[Column]) -> str:
    listed = [column.name for column in columns if len(column.key) == 1 or column.words >= 2]
    return "Its columns are: " + (", ".join(listed[:100]) or "none")


def _ranked(columns: list[Column], role: str) -> list[tuple[int, Column]]:
    """The columns named for the role: those with values first, and then by how usual the name is."""
    ranked = [(rank, column) for column in columns if (rank := column.rank(role)) is not None]
    return sorted(ranked, key=lambda entry: (not entry[1].values, entry[0]))


def _named(columns: list[Column], role: str, fits: Callable[[Column], bool] = bool) -> Column | None:
    return next((column for _, column in _ranked(columns, role) if fits(column)), None)


def _named_caption(free: list[Column], columns: list[Column]) -> Column | None:
    def fits(column: Column) -> bool:
        if column_names.suggests(column.key[-1], "caption", exact=True):
            return True
        return column.mostly(word_count) and not column_names.suggests(column.name, "id", "date")

    ranked = [(rank, column) for rank, column in _ranked(free, "caption") if fits(column)]
    if not ranked:
        return None
    equals = [column for rank, column in ranked if rank == ranked[0][0] and column.values]
    # Records that each have one of two spellings are no dilemma.
    if len(equals) > 1 and sum(len(column.values) for column in equals) > equals[0].rows:
        return _clear_winner(equals, columns)
    return ranked[0][1]


def _prose(free: list[Column], title: Column | None, columns: list[Column]) -> Column | None:
    """With no telling name, the caption is the column that is clearly the wordiest."""
    least = max(3, title.words) if title else 0.5
    wordy = [column for column in free if not column.is_other and column.words >= least]
    return _clear_winner(wordy, columns) if wordy else None


def _clear_winner(rivals: list[Column], columns: list[Column]) -> Column:
    best = max(rivals, key=lambda column: column.words)
    close = [column.name for column in rivals if column.words * 2.5 > best.words]
    if len(close) > 1:
        choices = " or ".join(map(repr, close))
        raise MarieError(f"the captions could be in {choices}. Choose with --caption. {_listing(columns)}")
    return best


def _keywords(free: list[Column], *, has_words: bool) -> Column | None:
    def fits(column: Column) -> bool:
        may_be_caption = not has_words and column.words >= 3 and column_names.suggests(column.name, "vague")
        return not may_be_caption and not column.mostly(is_number)

    return _named(free, "keywords", fits)


def _image(free: list[Column], reachable: Callable[[str], bool]) -> Column | None:
    def fits(column: Column) -> bool:
        if column.mostly(is_picture):
            return not column_names.suggests(column.key[-1], "caption", "id", exact=True) or _names_image(
                column
            )
        return _names_image(column) and (column.mostly(lambda v: "/" in v or "." in v) or not column.values)

    def merit(column: Column) -> tuple[bool, bool, bool, int]:
        rank = column.rank("image")
        small = column_names.suggests(column.key[-1], "thumbnail")
        found = any(map(reachable, column.values[:5]))
        return not column.values, small, not found, _UNNAMED if rank is None else rank

    return min(filter(fits, free), key=merit, default=None)


def _names_image(column: Column) -> bool:
    """A mere "url" may be a web page; "image url" is not."""
    words = set(column_names.spelling(column.key[-1]).split())
    pictorial = words & {"image", "img", "photo", "picture", "file", "filename", "imageurl", "path"}
    return bool(pictorial) and column.rank("image") is not None


def _date(free: list[Column]) -> Column | None:
    def dated(column: Column) -> bool:
        exact = column_names.suggests(column.key[-1], "date", exact=True)
        return exact or column.mostly(lambda value: _YEAR.search(value) or is_number(value))

    def spelled_out(column: Column) -> bool:
        """Bare numbers, such as 1920, may be anything."""
        first = replace(column, values=column.values[:20])
        named_otherwise = column.is_other or column.rank("id") is not None
        return len(column.key) == 1 and not named_otherwise and first.mostly(_is_date)

    return _named(free, "date", dated) or next(filter(spelled_out, free), None)


def _is_date(text: str) -> bool:
    return (
        len(text) < 30 and bool(_DATE.fullmatch(text)) and not text.isdigit() and read_date(text) is not None
    )


def _id(free: list[Column], *, has_image: bool, headless: bool) -> Column | None:
    top = [column for column in free if len(column.key) == 1]
    named = _named(top, "id", lambda column: column.identifies or column.rank("id") == 0)
    if named or has_image:
        return named
    for column in top:
        coded = column.mostly(lambda v: _CODE.fullmatch(v) and not is_address(v) and not is_number(v))
        # Under a header, unnamed numbers are a data frame's own, which shift from one export to the next.
        counted = headless and column.name == "column 1" and column.mostly(str.isdigit)
        if column.identifies and not column.is_other and (coded or counted):
            return column
    return None
