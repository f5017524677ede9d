"""What a search returns: a page of hits, and all that can be said of the whole set on request."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, Protocol, overload

from msgspec import Struct

from marie.caption import Caption

Span = tuple[int, int]


class Evidence(Protocol):
    """How one caption answered. It is worked out when first asked for."""

    @property
    def spans(self) -> list[Span]: ...

    @property
    def why(self) -> list[str]: ...

    @property
    def lacks(self) -> list[str]: ...


class Match(NamedTuple):
    """A row on its way to a page."""

    row: int
    score: float
    evidence: Callable[[Caption], Evidence]
    exact: bool = True
    likely: bool = True
    probability: float | None = None  # that of an exact match is worked out only on request


@dataclass(frozen=True)
class Hit:
    """A caption that was found. Exact matches score 1 or more, and the others less."""

    caption: Caption
    score: float
    exact: bool
    likely: bool  # it is in the likely set, as every exact match is
    _explain: Callable[[], Evidence] = field(repr=False, compare=False)
    _probability: Callable[[], float] = field(repr=False, compare=False)

    @cached_property
    def _evidence(self) -> Evidence:
        return self._explain()

    @property
    def id(self) -> str:
        """The caption's id."""
        return self.caption.id

    @property
    def text(self) -> str:
        """The caption's text."""
        return self.caption.text

    @property
    def image(self) -> str | None:
        """The path or address of the photo."""
        return self.caption.image

    @property
    def probability(self) -> float:
        """How probable it is that the photo shows what was asked."""
        return self._probability()

    @property
    def spans(self) -> list[Span]:
        """Where the matched words stand in `text`, as (start, end) in order."""
        return self._evidence.spans

    @property
    def why(self) -> list[str]:
        """Which words answered which, and through what chain."""
        return self._evidence.why

    @property
    def lacks(self) -> list[str]:
        """What the caption does not state, or contradicts. An exact match lacks nothing."""
        return self._evidence.lacks


class Count(NamedTuple):
    """A number of matches, which may have been estimated from a sample of the candidates."""

    total: int
    estimated: bool = False


class Reading(NamedTuple):
    """Another way to read the query. Pass its key to `search` as `reading`."""

    key: str
    label: str
    total: int
    estimated: bool = False  # only ever in `quick_readings`


class Summary(Struct, frozen=True):
    """How to work out what concerns the whole set, which the first page must not pay for."""

    count: Callable[[bool], Count] = lambda quick: Count(0)
    likely_count: Callable[[bool], Count] = lambda quick: Count(0)
    notes: Callable[[], list[str]] = list
    readings: Callable[[bool], list[Reading]] = lambda quick: []
    kinds: Callable[[], list[tuple[str, str, int]]] = list
    years: Callable[[], list[tuple[int, int]]] = list


class Results(Sequence[Hit]):
    """A page of hits, best first. `more` tells whether another follows; `read_as` how the query was read."""

    def __init__(self, hits: list[Hit], more: bool, read_as: str, summary: Summary) -> None:
        self._hits = hits
        self.more = more
        self.read_as = read_as
        self._summary = summary

    @overload
    def __getitem__(self, index: int) -> Hit: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[Hit]: ...

    def __getitem__(self, index: int | slice) -> Hit | Sequence[Hit]:
        return self._hits[index]

    def __iter__(self) -> Iterator[Hit]:
        return iter(self._hits)

    def __len__(self) -> int:
        return len(self._hits)

    def __repr__(self) -> str:
        return f"<Results: {len(self)} hits for {self.read_as!r}>"

    @cached_property
    def total(self) -> int:
        """The number of exact matches on all pages."""
        return self._summary.count(False).total

    @cached_property
    def quick_total(self) -> Count:
        """The same in bounded time: it is estimated if hundreds of candidates are still untested."""
        return self._summary.count(True)

    @cached_property
    def likely_total(self) -> int:
        """The size of the likely set, which holds the exact matches. In other modes it is `total`."""
        return self._summary.likely_count(False).total

    @cached_property
    def quick_likely_total(self) -> Count:
        """The same in bounded time. If it is estimated, the set may be much larger."""
        return self._summary.likely_count(True)

    @cached_property
    def readings(self) -> list[Reading]:
        """The query's other plausible readings that find something else."""
        return self._summary.readings(False)

    @cached_property
    def quick_readings(self) -> list[Reading]:
        """The same in bounded time: where a reading has many candidates, only a sample is tested."""
        return self._summary.readings(True)

    @property
    def notes(self) -> list[str]:
        """What the user should know: a corrected word, what emptied the set, a match that was cut short."""
        return self._summary.notes()

    def kinds(self) -> list[tuple[str, str, int]]:
        """The kinds in the likely set, as (label, key, count). Pass a key to `search` as `kind`."""
        return self._summary.kinds()

    def years(self) -> list[tuple[int, int]]:
        """The likely set by year, as (year, count)."""
        return self._summary.years()
