"""Dates in figures, written year first. Others, such as "c. 1930-1950", are kept as they are."""

import calendar
import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta

from marie.words.formats.dates import read_date

AS_WRITTEN = "date as written"  # the field that keeps the original of a date that has been rewritten

_CLOCK = r"(?:(?:T|,? )\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[AaPp][Mm])?(?: ?(?:Z|UTC|GMT|[+-]\d\d:?\d\d))?)?"
_YEAR_FIRST = re.compile(rf"(?P<year>\d{{4}})([:/.])(?P<month>\d\d?)\2(?P<day>\d\d?){_CLOCK}")
_YEAR_LAST = re.compile(rf"(\d\d?)([/.-])(\d\d?)\2(\d{{4}}){_CLOCK}")
_PACKED_YEAR_FIRST = re.compile(
    r"(?P<year>1[5-9]\d\d|20\d\d)(?P<month>0\d|1[0-2])(?P<day>[0-3]\d)"
    r"(?:[T_ ]?(?:[01]\d|2[0-3])[0-5]\d(?:[0-5]\d)?Z?)?"
)
_PACKED_YEAR_LAST = re.compile(r"(\d\d?)()(\d\d)((?:18|19|20)\d\d)")  # a spreadsheet drops a first zero
_CAMERA = re.compile(
    r"(\d{4})(?:([:/.-]?)([\d ]{2}|\d(?=\D))(?:\2([\d ]\d?)(?:T.*|:.*| [\d ]{0,2}:.*)?)?)?[ :]*"
)
_UNDATED = re.compile(
    r"[\W0]*(?:(?:n\W*d|s\W*[ad]|o\W*j|[ux]{4}|undated|no date|not dated"
    r"|(?:date )?(?:unknown|not known))\W*)?",
    re.IGNORECASE,
)
_ISO_DAY = re.compile(
    r"(1[5-9]|20)\d\d-(0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8]|(?<!02-)(29|30))(T\d\d:\d\d:\d\dZ?)?", re.ASCII
)
_MONTHS = {name.lower(): number for number, name in enumerate(calendar.month_abbr)}
_EXCEL_EPOCH = date(1899, 12, 30)
_UNIX_EPOCH = datetime(1970, 1, 1)


def order_of(dates: Iterable[str]) -> str | None:
    """ "dmy" or "mdy" if a column shows which it uses; "" if it matters and does not; else None."""
    found = [match for text in dates if (match := _year_last(text))]
    day_first = any(int(match[1]) > 12 or match[2] == "." for match in found)
    month_first = any(int(match[3]) > 12 for match in found)
    if day_first != month_first:
        return "dmy" if day_first else "mdy"
    pairs = ({int(match[1]), int(match[3])} for match in found)
    return "" if any(len(pair) == 2 and max(pair) <= 12 for pair in pairs) else None


def _year_last(text: str) -> re.Match[str] | None:
    match = _YEAR_LAST.fullmatch(text) or _PACKED_YEAR_LAST.fullmatch(text)
    if match:
        low, high = sorted((int(match[1]), int(match[3])))
        return match if _day(int(match[4]), low, high) else None
    return None


def standard_date(text: str, order: str | None) -> str:
    """A table's date, as year-month-day if the whole cell is figures that could be misread."""
    if is_iso_day(text):
        return text
    if match := _year_last(text):
        first, second, year = int(match[1]), int(match[3]), int(match[4])
        if first > 12 or first == second or (order == "dmy" and second <= 12):
            return _day(year, second, first) or text
        return (_day(year, first, second) if order or second > 12 else None) or text
    if match := _YEAR_FIRST.fullmatch(text) or _PACKED_YEAR_FIRST.fullmatch(text):
        year, month, day = (int(match[part]) for part in ("year", "month", "day"))
        if not day and month <= 12:  # zeros stand for what is not known
            return from_parts(match["year"], match["month"], "") or text
        return (_day(year, month, day) if 1000 <= year < 2100 else None) or text
    if re.fullmatch(r"[1-9]\d{8}|1\d{9}|[1-9]\d{11}|1\d{12}", text):
        return from_timestamp(int(text) // (1000 if len(text) > 10 else 1)) or text
    if re.fullmatch(r"[1-5]\d{4}", text):  # a spreadsheet's day number that has lost its format
        return (_EXCEL_EPOCH + timedelta(int(text))).isoformat()
    return text.removesuffix(".0")


def is_iso_day(text: str) -> bool:
    """A quick test that most dates in their usual form pass, and none that is not understood."""
    return bool(_ISO_DAY.fullmatch(text))


def is_undated(text: str) -> bool:
    """Whether the text says that there is no date, as "n.d." and a camera's zeros do."""
    return len(text) < 40 and bool(_UNDATED.fullmatch(text))


def is_understood(text: str, order: str | None = "dmy") -> bool:
    """Whether searches and filters will know when it is."""
    return read_date(standard_date(text, order)) is not None


def camera_date(text: str) -> str | None:
    """The day, month or year of a date as EXIF, IPTC and XMP write it. Zeros or blanks are unknown parts."""
    match = _CAMERA.fullmatch(text)
    if not match or match[1][0] not in "12" or int((match[3] or "").strip() or 0) > 12:
        return None
    return from_parts(match[1], (match[3] or "").strip(), (match[4] or "").strip())


def clock_time(text: str) -> datetime | None:
    """What the clock showed, whatever its zone. A day alone stands for its noon."""
    day, time = camera_date(text) or "", re.search(r"[T ]([01]\d|2[0-3]):([0-5]\d)", text)
    return (
        datetime.fromisoformat(f"{day} {':'.join(time.groups()) if time else '12:00'}")
        if len(day) == 10
        else None
    )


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


def universal_time(seconds: int) -> datetime | None:
    with suppress(OverflowError):
        return _UNIX_EPOCH + timedelta(seconds=seconds)
    return None


def from_timestamp(seconds: int) -> str | None:
    moment = universal_time(seconds)
    return moment.date().isoformat() if moment else None


def _day(year: int, month: int, day: int) -> str | None:
    with suppress(ValueError):
        return date(year, month, day).isoformat()
    return None
