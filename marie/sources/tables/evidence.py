"""What a column's name and first values show."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from marie.sources.common.cells import as_text, is_address, is_number, is_picture, word_count
from marie.sources.common.dates import is_undated, is_understood
from marie.sources.tables import column_names

Key = tuple[str, ...]  # a column's name; in JSON, the names that lead to a nested value

_DEPTH = 3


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
    def is_constant(self) -> bool:
        return len(self.values) > 1 and len(set(self.values)) == 1

    @cached_property
    def is_text(self) -> bool:
        return not self.values or self.mostly(lambda v: not (is_number(v) or is_picture(v) or _is_link(v)))

    @cached_property
    def is_dated(self) -> bool:
        """Whether a fair share of the first values that claim to be dates are."""
        dates = [value for value in self.values[:100] if not is_undated(value)]
        return 3 * sum(map(is_understood, dates)) >= len(dates)

    @property
    def identifies(self) -> bool:
        unique = len(set(self.values)) >= 0.95 * len(self.values)
        return unique and len(self.values) >= 0.9 * self.rows and self.mostly(lambda v: word_count(v) < 3)


def columns_of(sample: Sequence[Mapping[str, Any]]) -> list[Column]:
    found: dict[Key, Column] = {}
    for values in sample:
        for key, text in _cells(values):
            column = found.setdefault(key, Column(key, len(sample)))
            column.in_list |= len(key) > 1 and isinstance(values[key[0]], list)
            column.has_records |= len(key) == 1 and _record_in(values[key[0]]) is not None
            if text:
                column.values.append(text)
    return list(found.values())


def _is_link(text: str) -> bool:
    return is_address(text) and " " not in text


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
