"""Tells a caption that someone wrote from what a camera left. The patterns are in boilerplate.txt."""

import re
from collections.abc import Collection
from functools import cache
from importlib.resources import files

_GARBAGE = re.compile("[\x01-\x08\x0e-\x1a\x1c-\x1f\ufffd]")
_EXAMINED = 2_000  # characters; boilerplate is short, or shows itself early


def is_real(text: str, labels: Collection[str] = ()) -> bool:
    """`labels` are the photo's file name and its camera's, in lower case: they say nothing either."""
    words = " ".join(text[:_EXAMINED].split()).lower()
    if not any(map(str.isalpha, words)) or len(_GARBAGE.findall(words)) * 10 > len(words):
        return False
    return words not in labels and not _patterns().fullmatch(words)


@cache
def _patterns() -> re.Pattern[str]:
    lines = files("marie.sources.common").joinpath("boilerplate.txt").read_text(encoding="utf-8").splitlines()
    return re.compile("|".join(line for line in lines if line and not line.startswith("#")))
