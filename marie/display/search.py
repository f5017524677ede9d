"""A search as a value, which the prompt changes a command at a time and the page keeps in its address."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from marie.errors import MarieError

if TYPE_CHECKING:
    from marie.library import Library
    from marie.query.results import Results

MODES = {
    "best": "exact matches, then likely ones, then close ones",
    "likely": "exact matches, and captions that probably show it",
    "exact": "only captions that mean all of the query",
    "np": "a whole noun phrase, word for word",
    "keyword": 'words, with AND, OR, NOT, "phrases" and wild*cards',
}
SORTS = {"relevance": "best first", "date": "oldest first", "-date": "newest first"}


@dataclass(frozen=True)
class Search:
    """The arguments of `Library.search`, apart from the page."""

    query: str = ""
    mode: str = "best"
    sort: str = "relevance"
    reading: str | None = None
    kind: str | None = None
    since: str | None = None
    until: str | None = None
    where: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name, value, choices in ("mode", self.mode, MODES), ("sort", self.sort, SORTS):
            if value not in choices:
                raise MarieError(f"There is no {name} {value!r}. Choose from: {', '.join(choices)}.")

    def run(self, library: Library, limit: int | None, offset: int = 0) -> Results:
        return library.search(limit=limit, offset=offset, **vars(self))

    def count(self, results: Results) -> int:
        """The number that a script is given: that of the exact matches, unless it asks for likely ones."""
        return results.likely_total if self.mode == "likely" else results.total

    def filters(self) -> list[str]:
        """The limits on dates and fields, in words."""
        return list(filter(None, [self.dates(), *(f"{name}={value}" for name, value in self.where.items())]))

    def dates(self) -> str:
        if self.since == self.until:
            return self.since or ""
        return " ".join(
            f"{word} {date}" for word, date in (("since", self.since), ("until", self.until)) if date
        )


def conditions(pairs: Iterable[str]) -> dict[str, str]:
    """The `where` of a search, from texts such as "photographer=Unknown"."""
    where = {}
    for pair in pairs:
        name, equals, value = pair.partition("=")
        if not (name.strip() and equals):
            raise MarieError(f"Cannot read the condition {pair!r}. Write FIELD=VALUE.")
        where[name.strip()] = value.strip()
    return where
