"""The Extended Date/Time Format of ISO 8601-2, as the first and last day that a date allows.

1984?  2004-06~  ?2004-~06    uncertain or approximate, which does not move the days
156X-12-25  1985-XX           digits that are not given
2001-21  2001-34              a season, a quarter
1964/2008  1985/..  ../1985   an interval, which may be open
[1667,1670..1672]  {1960,1962}   one of a set, or all of it
"""

import re
from calendar import monthrange

from marie.words.patterns import lazily

Days = tuple[int, int]  # each as YYYYMMDD

ALL_TIME: Days = (10000101, 99991231)

_DATE = lazily(r"([12][\dx]{3})(?:s([1-4])|-([\dx]{2})(?:-([\dx]{2})(?:t\d\d[\d:.+z-]*)?)?)?", re.ASCII)
_QUALIFIERS = lazily(r"(?<![^-])[?~%]|[?~%](?![^-])")
# Which months a season has depends on the hemisphere, so it stands for its year.
_MONTHS = dict.fromkeys(range(21, 33), (1, 12)) | dict(
    enumerate([(1, 3), (4, 6), (7, 9), (10, 12), (1, 4), (5, 8), (9, 12), (1, 6), (7, 12)], 33)
)


def read_edtf(folded: str) -> Days | None:
    """None unless the whole text is of the format."""
    is_set = folded[:1] + folded[-1:] in ("[]", "{}")
    members = folded[1:-1].replace("..", "/").split(",") if is_set else [folded]
    spans = [span for member in members if (span := _interval(member.strip()))]
    if len(spans) < len(members):
        return None
    return min(first for first, _ in spans), max(last for _, last in spans)


def _interval(text: str) -> Days | None:
    start, slash, end = text.partition("/")
    if not slash:
        return _date(text)
    first, last = (ALL_TIME if each in ("", "..") else _date(each) for each in (start, end))
    if not (first and last) or first == last == ALL_TIME or first[0] > last[1]:
        return None
    return first[0], last[1]


def _date(text: str) -> Days | None:
    if not (found := _DATE.fullmatch(_QUALIFIERS.sub("", text))):
        return None
    year, significant, month, day = found.groups()
    first_year, last_year = _bounds(year[: int(significant or 4)].ljust(4, "x"), 1000, 2999)
    first_month, last_month = _bounds(month or "xx", 1, 12)
    if month and month.isdigit() and not day:
        if _is_span_of_years(first_year, int(month)):
            return None
        first_month, last_month = _MONTHS.get(int(month), (first_month, last_month))
    if first_month > last_month or first_year >= 2100:
        return None
    first_day, last_day = _bounds(day or "xx", 1, monthrange(last_year, last_month)[1])
    if first_day > last_day:
        return None
    return first_year * 10000 + first_month * 100 + first_day, last_year * 10000 + last_month * 100 + last_day


def _bounds(digits: str, least: int, most: int) -> tuple[int, int]:
    return max(least, int(digits.replace("x", "0"))), min(most, int(digits.replace("x", "9")))


def _is_span_of_years(year: int, number: int) -> bool:
    """To a cataloguer 1911-12 and 1914-22 are spans, whereas 2001-02 is a month and 2001-21 a spring."""
    years = number - year % 100
    if number <= 12:
        return years == 1 and year < 2000
    return 0 < years <= (99 if year < 2000 else 5)
