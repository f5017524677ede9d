"""Dates in figures, written year first. Others, such as "c. 1930-1950", are left to the parser."""

import calendar
import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta, timezone

_YEAR_FIRST = re.compile(r"(\d{4})([:/.-]?)(\d\d?)\2(\d\d?)(?:[T ].*)?")
_YEAR_LAST = re.compile(r"(\d\d?)([/.-])(\d\d?)\2(\d{4})(?:,? \d.*)?")
_MONTHS = {name.lower(): number for number, name in enumerate(calendar.month_abbr)}
_EXCEL_EPOCH = date(1899, 12, 30)


def order_of(dates: Iterable[str]) -> str | None:
    """ "dmy" or "mdy" if a column shows which it uses; "" if it matters and does not; else None."""
    found = [match for text in dates if (match := _YEAR_LAST.fullmatch(text))]
    day_first = any(int(match[1]) > 12 or match[2] == "." for match in found)
    month_first = any(int(match[3]) > 12 for match in found)
    if day_first != month_first:
        return "dmy" if day_first else "mdy"
    return "" if any(int(match[1]) != int(match[3]) for match in found) else None


def standard_date(text: str, order: str | None) -> str:
    """A table's date, as year-month-day where its figures could be misread."""
    if match := _YEAR_LAST.fullmatch(text):
        first, second, year = int(match[1]), int(match[3]), int(match[4])
        if first > 12 or first == second or (order == "dmy" and second <= 12):
            return _day(year, second, first) or text
        return (_day(year, first, second) if order or second > 12 else None) or text
    if re.fullmatch(r"\d{9,10}|\d{12,13}", text) and not _YEAR_FIRST.fullmatch(text):
        return from_timestamp(int(text) // (1000 if len(text) > 10 else 1)) or text
    if re.fullmatch(r"[1-5]\d{4}", text):  # a spreadsheet's day number that has lost its format
        return (_EXCEL_EPOCH + timedelta(int(text))).isoformat()
    if re.match(r"\d{4}[:/.]\d\d?[:/.]|\d{8}$", text):
        return camera_date(text) or text
    return text.removesuffix(".0")


def camera_date(text: str) -> str | None:
    """The day, month or year of a date as EXIF, IPTC and XMP write it. Zeros stand for unknown parts."""
    if match := _YEAR_FIRST.fullmatch(text) if len(text) >= 8 else None:
        return from_parts(match[1], match[3], match[4])
    match = re.fullmatch(r"(\d{4})(?:-(\d\d))?", text)
    return from_parts(match[1], match[2] or "", "") if match else None


def from_parts(year: str, month: str, day: str) -> str | None:
    """As much of a date as its parts give."""
    year, month, day = (part.removesuffix(".0") for part in (year, month, day))
    if not re.fullmatch(r"[12]\d{3}", year):
        return year if year.strip("0") else None
    number = int(month) if re.fullmatch(r"\d\d?", month) else _MONTHS.get(month[:3].lower(), 0)
    if not 1 <= number <= 12:
        return year
    return (
        _day(int(year), number, int(day)) if re.fullmatch(r"\d\d?", day) else None
    ) or f"{year}-{number:02}"


def from_timestamp(seconds: int) -> str | None:
    with suppress(OverflowError):
        return (datetime(1970, 1, 1, tzinfo=timezone.utc) + timedelta(seconds=seconds)).date().isoformat()
    return None


def _day(year: int, month: int, day: int) -> str | None:
    with suppress(ValueError):
        return date(year, month, day).isoformat()
    return None
