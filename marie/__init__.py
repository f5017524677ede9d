"""MARIE finds photos by what their captions mean.

The names in `__all__` are the whole public surface; docs/python.md describes them.
Each is imported at first use, so that `marie --help` pays for none.
"""

from collections.abc import Sequence
from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["Added", "Analysis", "Caption", "Hit", "Library", "MarieError", "Results", "parse", "tag"]

_HOMES = {
    "Added": "marie.index.indexer",
    "Analysis": "marie.parsing.analysis",
    "Caption": "marie.caption",
    "Hit": "marie.query.results",
    "Library": "marie.library",
    "MarieError": "marie.errors",
    "Results": "marie.query.results",
}


def parse(text: str) -> "Analysis":
    """What a text means."""
    from marie.parsing.parser import shipped_parser

    return shipped_parser().parse(text)


def tag(words: Sequence[str]) -> list[str]:
    """The Penn Treebank tag of each word of a sentence."""
    from marie.errors import MarieError
    from marie.parsing.tagging.tagger import shipped_tagger

    if isinstance(words, str):
        raise MarieError("marie.tag takes a list of words, not a string. Try marie.tag(text.split()).")
    return shipped_tagger().tag(words)


def __dir__() -> list[str]:
    return __all__


if TYPE_CHECKING:
    from marie.caption import Caption
    from marie.errors import MarieError
    from marie.index.indexer import Added
    from marie.library import Library
    from marie.parsing.analysis import Analysis
    from marie.query.results import Hit, Results

else:

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'marie' has no attribute {name!r}")
        globals()[name] = getattr(import_module(_HOMES[name]), name)
        return globals()[name]
