"""A store's answers to keyword queries. A query is a tree of Whoosh's, over the fields of fields.py."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any

from marie.store.selecting.rows import Rows


class Scored(ABC):
    """The rows that a query matches."""

    rows: Rows

    @abstractmethod
    def ranked(self, within: Rows) -> Iterator[tuple[int, float]]:
        """Those that are in a set, with their BM25 scores: the greatest first, then the lowest row."""


class KeywordIndex(ABC):
    @abstractmethod
    def imported(self) -> list[str]:
        """The names of the source's other columns, in order."""

    @abstractmethod
    def has(self, word: str) -> bool:
        """Whether the word is in a field that is searched by default."""

    @abstractmethod
    def search(self, query: Any) -> Scored:
        """What is returned outlives the index's context."""
