"""The answer in words: how many captions match, which band a hit is in, and in brief why."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NamedTuple

from marie.display.excerpts import readable

if TYPE_CHECKING:
    from marie.query.results import Hit, Results

Band = Literal["exact", "likely", "close"]

_MANY = 20  # exact matches, beside which the likely ones are not worth finding only to be counted
_BRIEF = 3  # reasons
_ABSENCES = ('has "', "no ", "does not say ")  # how those of a hit's `lacks` begin that contradict nothing


class Tally(NamedTuple):
    """The size of the answer. A quick one may be cut short, and then says so."""

    exact: int
    likely: int  # beyond the exact ones
    seeks_likely: bool
    exactness: Literal["", "About ", "At least "] = ""  # how far `exact` is from the truth
    omits_likely: bool = False  # no likely match has been counted
    is_floor: bool = False  # there may be many more likely matches

    @classmethod
    def of(cls, results: Results, mode: str, *, in_full: bool = False, briefly: bool = False) -> Tally:
        """If `briefly`, no likely matches are sought beside many exact ones."""
        seeks_likely = mode in ("best", "likely")
        if in_full:
            return cls(results.total, results.likely_total - results.total, seeks_likely)
        exact = results.quick_total
        if exact.estimated:
            return cls(exact.total, 0, seeks_likely, "About ", seeks_likely)
        if briefly and seeks_likely and exact.total > _MANY:
            return cls(exact.total, 0, seeks_likely, omits_likely=True)
        both = results.quick_likely_total
        return cls(exact.total, both.total - exact.total, seeks_likely, is_floor=both.estimated)

    @property
    def size(self) -> int:
        return self.exact + self.likely

    @property
    def is_final(self) -> bool:
        return not (self.exactness or self.omits_likely or self.is_floor)

    def __str__(self) -> str:
        if self.exactness or self.omits_likely:
            omission = " (likely ones not counted)" * self.omits_likely
            return f"{self.exactness}{self.exact:,} exact matches{omission}"
        if not self.size:
            return "No exact or likely match" if self.seeks_likely else "No exact match"
        counts = [f"{self.exact:,} exact"] if self.exact else []
        counts += [f"{'at least ' * self.is_floor}{self.likely:,} likely"] if self.likely else []
        noun = "match" if (self.likely or self.exact) == 1 else "matches"
        return f"{' and '.join(counts)} {noun}".capitalize()


def is_all_exact(results: Results) -> bool:
    """Whether exact matches filled the page, so that to count them is more work than it took."""
    return bool(results.more and results and results[-1].exact)


def band(hit: Hit) -> Band:
    return "exact" if hit.exact else "likely" if hit.likely else "close"


def chance(hit: Hit) -> str:
    """A likely hit's probability, which is never rounded up to a certainty."""
    return f"{min(hit.probability, 0.99):.0%} likely"


def doubts(hit: Hit) -> list[str]:
    """What speaks against a hit. A likely one's `why` already tells what its caption leaves unsaid."""
    return [line for line in hit.lacks if not (hit.likely and line.startswith(_ABSENCES))]


def in_brief(hit: Hit) -> str:
    """Why a hit is likely, or what a close one lacks. The highlights already show the words that it has."""
    if not hit.likely:
        return readable("; ".join(hit.lacks[:_BRIEF]))
    reasons = [line for line in hit.why if not line.startswith("has ")] + doubts(hit)[:1] or hit.lacks
    return readable("; ".join([*reasons[:-1][: _BRIEF - 1], *reasons[-1:]]))  # the caveat comes last
