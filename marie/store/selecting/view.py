"""All that a search by meaning asks of a library. No answer is as long as a term's postings."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence

from marie.caption import Caption
from marie.meaning import Meaning
from marie.store.selecting.rows import Criterion, Rows

LISTED = ("w:", "u:", "y:", "d:", "f:", "r:")  # the families of terms that every view can list


class View(ABC):
    """A library at one moment. A row is a number that stands for one version of one caption."""

    size: int
    overhead = 1  # what a question costs beside reading a caption, if that is 1 for bitmaps at hand

    @abstractmethod
    def counts(self, sets: Iterable[Rows]) -> list[int]:
        """How many rows each set has."""

    def count(self, rows: Rows) -> int:
        return self.counts([rows])[0]

    @abstractmethod
    def in_order(self, rows: Rows) -> Iterator[int]:
        """The rows, lowest first."""

    @abstractmethod
    def ranked(self, rows: Rows, criteria: Sequence[Criterion]) -> Iterator[tuple[int, int]]:
        """Each row with the sum of what it earns by the criteria: the greatest first, then the lowest row.

        If the criteria have hundreds of sets between them, neighbouring weights may be averaged.
        """

    @abstractmethod
    def in_term_order(self, rows: Rows, prefixes: Collection[str], reverse: bool) -> Iterator[int]:
        """The rows that bear a term of one family, in the order of those terms. None may bear two.

        The prefixes divide the family between them, so that a view can take it in stages.
        """

    @abstractmethod
    def spread(self, rows: Rows, size: int) -> list[int]:
        """So many rows at even steps through the set, from its first; or all, if it has no more."""

    @abstractmethod
    def among(self, rows: Rows, some: Sequence[int]) -> set[int]:
        """Which of some rows are in the set."""

    @abstractmethod
    def borne(self, terms: Iterable[str]) -> list[str]:
        """Those of the terms that any row bears, in the order given."""

    def perhaps_borne(self, terms: Iterable[str]) -> list[str]:
        """As `borne`, for many terms at once, where it does no harm if some others come too."""
        return self.borne(terms)

    @abstractmethod
    def frequencies(self, prefix: str) -> Counter[str]:
        """For each term that starts with the prefix, how many rows bear it. It must be of a LISTED family."""

    def terms(self, prefix: str) -> list[str]:
        """The terms that start with the prefix, in order."""
        return sorted(self.frequencies(prefix))

    @abstractmethod
    def meanings(self, rows: Iterable[int]) -> list[Meaning]:
        """The meaning of each row, in the order asked."""

    @abstractmethod
    def captions(self, rows: Iterable[int]) -> list[Caption]:
        """The caption of each row, in the order asked."""

    @abstractmethod
    def row(self, id: str) -> int | None:
        """The row of the caption with this id."""
