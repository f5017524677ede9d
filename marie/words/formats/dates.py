"""Dates, decades and ranges as Values. lexicon/formats/dates.txt holds their spellings."""

from calendar import monthrange
from functools import cache, lru_cache
from itertools import pairwise
from typing import Final

from marie.meaning import Value
from marie.words.data import fold
from marie.words.formats.edtf import ALL_TIME, read_edtf
from marie.words.formats.rules import Formats, Memory, ValueBuilder
from marie.words.patterns import lazily

_LAST_SHORT_YEAR: Final = 29  # '29 is 2029, and '30 is 1930
_LONGEST_FIELD: Final = 200
_START: Final = lazily(r"(?<![^\W_])[\w']")
_CORRECTED: Final = lazily(r".*\bi\. ?e\.,?")  # 1905 [i.e. 1906]
_SUPPLIED: Final = str.maketrans("\u2013\u2014", "--", "[]")
# The years of a decade, and the decades of a century, that each part of it covers.
_PARTS: Final = {"": (0, 9), "early": (0, 4), "mid": (3, 7), "late": (5, 9)}


def read_date(text: str) -> Value | None:
    """The first date in a record's date field, with its first and last day as YYYYMMDD."""
    return next(iter(read_dates(text)), None)


@lru_cache(maxsize=1 << 12)
def read_dates(text: str) -> tuple[Value, ...]:
    """The dates in a record's date field, which may be in EDTF or in a cataloguer's words."""
    folded = fold(text[:_LONGEST_FIELD]).strip()
    if days := read_edtf(folded):
        return (_between(*days),)
    folded = _CORRECTED.sub("", folded).translate(_SUPPLIED)
    memory: Memory = {}
    dates, end = [], 0
    for start in _START.finditer(folded):
        readings = _formats().read("field", folded, start.start(), memory) if start.start() >= end else []
        if whole := [reading for reading in readings if not folded[reading[0] : reading[0] + 1].isdigit()]:
            end, date = max(whole, key=lambda reading: reading[0])
            dates.append(date)
    return tuple(dates)


def _between(first: int, last: int) -> Value:
    """Each end is spelled to the year, month or day that it needs."""
    (first_year, first_day), (last_year, last_day) = divmod(first, 10000), divmod(last, 10000)
    whole_months = first % 100 == 1 and last % 100 == monthrange(last_year, last_day // 100)[1]
    length = 4 if (first_day, last_day) == (101, 1231) else 7 if whole_months else 10
    ends = (
        ".." if day in ALL_TIME else f"{day // 10000}-{day // 100 % 100:02}-{day % 100:02}"[:length]
        for day in (first, last)
    )
    is_decade = length == 4 and first_year % 10 == 0 and last_year == first_year + 9
    return Value("date", f"{first_year}s" if is_decade else "/".join(dict.fromkeys(ends)), (first, last))


@cache
def _formats() -> Formats:
    return Formats(["dates.txt"], BUILDERS)


def _said(parts: list[Value]) -> dict[str, str]:
    """Each part by the last word of its term's name: a short-year is a year."""
    return {part.type.rpartition("-")[2]: part.text for part in parts}


def _date(parts: list[Value]) -> Value | None:
    """A day, a month or a year. One without a year has no numbers."""
    said = _said(parts)
    month, day = int(said.get("month", 0)), int(said.get("day", 0))
    if "year" not in said:
        return Value("date", f"--{month:02}-{day:02}" if day else f"--{month:02}")
    year = int(said["year"])
    if year < 100:
        year += 2000 if year <= _LAST_SHORT_YEAR else 1900
    return _period(year, month, day)


def _period(year: int, month: int, day: int) -> Value | None:
    first = year * 10000 + month * 100 + day
    if not month:
        return Value("date", str(year), (year * 10000 + 101, year * 10000 + 1231))
    days = monthrange(year, month)[1]
    if not day:
        return Value("date", f"{year}-{month:02}", (first + 1, first + days))
    return Value("date", f"{year}-{month:02}-{day:02}", (first, first)) if day <= days else None


def _era(parts: list[Value]) -> Value | None:
    """A decade or a century, or a part of one."""
    said = _said(parts)
    part = said.get("part", "")
    low, high = _PARTS[part]
    if "century" in said:
        start = (int(said["century"]) - (parts[0].type != "open-century")) * 100
        return _years(start + low * 10, start + high * 10 + 9)
    start = int(said["decade"].ljust(4, "0") if len(said["decade"]) > 2 else "19" + said["decade"])
    if start % 100 == 0 and start < 1900:  # the 1800s are a century
        return _years(start + low * 10, start + high * 10 + 9)
    whole = _years(start + low, start + high)
    return whole if part else Value("date", f"{start}s", whole.numbers)


def _years(first: int, last: int) -> Value:
    return Value("date", f"{first}/{last}", (first * 10000 + 101, last * 10000 + 1231))


def _range(parts: list[Value]) -> Value | None:
    """From one date to another. Each end takes what it leaves unsaid from the other."""
    first, last = parts[0], parts[-1]
    if len(parts) == 1:
        return first
    if last.type == "short-year":
        is_year = first.type == "date" and first.text.isdigit()
        return _spanning(first, _period(int(first.text[:2] + last.text), 0, 0)) if is_year else None
    if first.numbers or not last.numbers:
        return _spanning(first, last)
    year, month = divmod(int(last.numbers[0]) // 100, 100)
    if first.type == "day":
        is_day = last.numbers[0] == last.numbers[1]
        return _spanning(_period(year, month, int(first.text)), last) if is_day else None
    if last.text.isdigit():
        return None
    first_month, day = map(int, [*first.text.strip("-").split("-"), "0"][:2])
    return _spanning(_period(year - (first_month > month), first_month, day), last)


def _days(parts: list[Value]) -> Value | None:
    """Several days of one month."""
    days = [part for part in parts if part.type == "day"]
    rest = [part for part in parts if part.type != "day"]
    return _spanning(_date([*rest, days[0]]), _date([*rest, days[-1]]))


def _spanning(first: Value | None, last: Value | None) -> Value | None:
    if not (first and last and first.numbers and last.numbers) or first.numbers[0] > last.numbers[1]:
        return None
    if first == last:
        return first
    text = f"{first.text.partition('/')[0]}/{last.text.rpartition('/')[2]}"
    return Value("date", text, (first.numbers[0], last.numbers[1]))


def _limited(parts: list[Value]) -> Value | None:
    """What is before or after a date, or both. Cataloguers mean to allow the date itself."""
    first, last = ALL_TIME
    for word, date in pairwise(parts):
        if word.type in ("before", "after") and not date.numbers:
            return None
        if word.type == "before":
            last = int(date.numbers[1])
        elif word.type == "after":
            first = int(date.numbers[0])
        elif date.type == "onwards" and word.numbers:
            first = int(word.numbers[0])
    return _between(first, last) if first <= last and (first, last) != ALL_TIME else None


def _dated(parts: list[Value]) -> Value | None:
    return next((part for part in parts if part.type == "date" and part.numbers), None)


BUILDERS: Final[dict[str, ValueBuilder]] = {
    "calendar": _date,
    "field-calendar": _date,
    "era": _era,
    "field-era": _era,
    "days": _days,
    "point": lambda parts: parts[0],
    "period": _range,
    "date": lambda parts: next(part for part in parts if part.type == "date"),
    "field-point": _dated,
    "field-range": _range,
    "field-limit": _limited,
    "field": _dated,
}
