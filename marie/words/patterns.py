"""Regular expressions that are compiled at first use, since a search tries few of them."""

import re
from typing import Any, cast


class _Lazy:
    def __init__(self, source: str, flags: int) -> None:
        self._source = source
        self._flags = flags

    def __getattr__(self, name: str) -> Any:
        found = getattr(re.compile(self._source, self._flags), name)
        setattr(self, name, found)  # so that this is not called again
        return found


def lazily(source: str, flags: int = 0) -> re.Pattern[str]:
    """As `re.compile`, for a pattern of which only the methods are used."""
    return cast("re.Pattern[str]", _Lazy(source, flags))
