"""On which day was the photo taken, where it was taken?"""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from marie.sources.common.dates import camera_date, clock_time, is_undated, is_understood, standard_date
from marie.sources.common.description import Description
from marie.sources.common.text import tidy

_WIDEST_ZONE = timedelta(hours=14, minutes=1)
_HALF_A_DAY = timedelta(hours=12)


class Dating(NamedTuple):
    date: str | None = None
    written: str = ""  # the original; or, with no date, one that was not understood


def date_taken(described: Sequence[Description]) -> Dating:
    """Every date taken outranks every date of the file, which may be that of a scan."""
    ranked = [
        *(text for each in described for text in each.taken),
        *(text for each in described for text in each.dated),
        *(text for each in described for text in each.digitised),
    ]
    texts = [text for text in map(tidy, ranked) if not is_undated(text)]
    local = [text for text in texts if not text.endswith("Z")]
    for text in texts:
        if text.endswith("Z") and (moment := clock_time(text)):
            if any(_is_local_time(other, moment) for other in local):
                continue
            zone = next((each.zone for each in reversed(described) if each.zone is not None), 0)
            return Dating((moment + timedelta(hours=zone)).date().isoformat(), text)
        if date := camera_date(text):
            return Dating(date, text)
        if is_understood(text, None):
            return Dating(standard_date(text, None), text)
    return Dating(None, texts[0] if texts else "")


def _is_local_time(text: str, universal: datetime) -> bool:
    """Whether a clock somewhere showed this at that moment."""
    time, has_clock = clock_time(text), len(text) > 10
    return time is not None and abs(time - universal) <= _WIDEST_ZONE + _HALF_A_DAY * (not has_clock)
