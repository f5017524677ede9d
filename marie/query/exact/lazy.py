"""A set of matches that is known only between two bounds, and is read no further than it is asked for."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice

from marie.index.terms import SIZE, SIZE_BANDS
from marie.query.exact.joins import Bounds
from marie.query.results import Count
from marie.store.selecting.rows import Criterion, Rows, bearing, listed
from marie.store.selecting.view import View

Order = Callable[[Rows], Iterator[int]]

_FETCHED = 64  # candidates taken from the index at a time
_AT_ONCE = 4  # and read at a time: a page should not pay for the next
_WORTH_NARROWING = 40  # candidates, which cost as much to read as closer bounds do to find
_MISSES = 12  # of those read in vain, before a page asks for closer bounds
_NARROWED_QUICKLY = 250_000  # candidates; a quick count only samples more than these
_COUNTED = 300  # undecided candidates that a quick count still reads one and all
_SAMPLED = 150


class LazyMatches:
    """The candidates that pass a test, best first. Each is tested only when it is needed, and only once."""

    def __init__(self, view: View, bounds: Bounds, merits: Sequence[Rows] = ()) -> None:
        """A row ranks higher for being in each of the `merits`, of which the first is the weightiest."""
        self.view = view
        self.candidates = bounds.possible
        self.cut_short: set[int] = set()  # the rows that could not be decided
        self._bounds = bounds
        self._is_narrow = False
        self._merits = merits
        self._verdicts: dict[int, bool] = {}
        self._patience = _MISSES * view.overhead

    def passing(self, rows: list[int]) -> Iterable[int]:
        """Those of the rows that match."""
        raise NotImplementedError

    def narrowed(self) -> Bounds:
        """Closer bounds, if more work in the index can give any."""
        return self._bounds

    def ordered(self, order: Order) -> Iterator[int]:
        """The matches, in an order that puts any set of rows in the same sequence."""
        bounds, passed = self._bounds, set[int]()
        rest = order(bounds.possible)
        while batch := list(islice(rest, _FETCHED)):
            certain = self.view.among(bounds.certain, batch)
            for place, row in enumerate(batch):
                if row not in certain and row not in self._verdicts:
                    if self._patience <= 0 or len(self._verdicts) > _FETCHED * self.view.overhead:
                        self._narrow()
                    if bounds is not self._bounds:
                        bounds = self._bounds
                        rest = (each for each in order(bounds.possible) if each not in passed)
                        break
                    unread = (
                        each for each in batch[place:] if not (each in certain or each in self._verdicts)
                    )
                    self._test(list(islice(unread, _AT_ONCE)))
                if row in certain or self._verdicts[row]:
                    passed.add(row)
                    yield row

    def ranked(self) -> Iterator[tuple[int, float]]:
        """Each match with its score: captions whose subject is asked for first, and short before long."""
        scores: dict[int, float] = {}

        def by_merit(rows: Rows) -> Iterator[int]:
            for row, earned in self.view.ranked(rows, self._criteria):
                scores[row] = self._score(earned)
                yield row

        return ((row, scores[row]) for row in self.ordered(by_merit))

    def scores(self, rows: Sequence[int]) -> dict[int, float]:
        """Those of some candidates."""
        return {row: self._score(earned) for row, earned in self.view.ranked(listed(rows), self._criteria)}

    @cached_property
    def rows(self) -> Rows:
        """All the matches."""
        self._narrow()
        unread = self.view.in_order(self._undecided())
        while batch := list(islice(unread, _FETCHED)):
            self._test(batch)
        return self._known()

    @cached_property
    def exists(self) -> bool:
        """Whether there is any match."""
        return next(self.ranked(), None) is not None

    def includes(self, rows: Rows) -> bool:
        """Whether all these rows match."""
        if self.view.count(rows - self._bounds.possible):
            return False
        self._narrow()
        if self.view.count(rows - self._bounds.possible):
            return False
        unsure = self.view.in_order(rows - self._bounds.certain)
        while batch := list(islice(unsure, _AT_ONCE)):
            self._test([row for row in batch if row not in self._verdicts])
            if not all(map(self._verdicts.get, batch)):
                return False
        return True

    def count(self, quick: bool) -> tuple[Count, Rows]:
        """How many match, and those that are known to. If `quick`, many candidates are only sampled."""
        if quick and self.view.count(self._undecided()) <= _NARROWED_QUICKLY:
            self._narrow()
        undecided = self._undecided()
        if not quick or (unread := self.view.count(undecided)) <= _COUNTED:
            return Count(self.view.count(self.rows)), self.rows
        known, sample = self.view.count(self._known()), self.view.spread(undecided, _SAMPLED)
        self._test(sample)
        passed = sum(map(self._verdicts.__getitem__, sample))
        estimate = int(float(f"{known + passed * unread / len(sample):.2g}"))
        return Count(max(estimate, known + passed), estimated=True), self._known()

    def _test(self, rows: list[int]) -> None:
        passed = set(self.passing(rows)) if rows else ()
        self._verdicts.update((row, row in passed) for row in rows)
        self._patience -= len(rows) - len(passed)

    def _narrow(self) -> None:
        few = _WORTH_NARROWING * min(self.view.overhead, _COUNTED // _WORTH_NARROWING or 1)
        if not self._is_narrow and self.view.count(self._undecided()) > few:
            self._bounds = self.narrowed()
        self._is_narrow = True

    def _undecided(self) -> Rows:
        return self._bounds.possible - self._bounds.certain - listed(self._verdicts)

    def _known(self) -> Rows:
        return self._bounds.certain | listed(row for row, passed in self._verdicts.items() if passed)

    @cached_property
    def _criteria(self) -> list[Criterion]:
        merits = enumerate(reversed(self._merits))
        return [brevity(1), *([(rows, SIZE_BANDS << rank)] for rank, rows in merits)]

    def _score(self, earned: int) -> float:
        return round(1 + (earned + 1) / (SIZE_BANDS << len(self._merits)), 3)


def brevity(weight: int) -> Criterion:
    """A caption earns the weight for each band of size by which it falls short of the longest."""
    return [(bearing(f"{SIZE}{band}"), weight * (SIZE_BANDS - 1 - band)) for band in range(SIZE_BANDS - 1)]
