"""How a collection uses its words: how often, in what letter case, and beside which others."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise, repeat

from marie.words.data import fold

# A word of letters alone, with any punctuation around it. Addresses, codes and hyphenated words fail.
_PLAIN_WORD = re.compile(r"""[("'\[]*([A-Za-z]+)(\.?)[)"'\].,;:!?]*""")
_BREAK = "|"  # stands between texts, and for whatever is not a plain word
_TEXTS_AT_ONCE = 1_000
_MOST_USES = 20  # of one word that are looked at


@dataclass(slots=True)
class Usage:
    """The uses of one word."""

    lower: int = 0
    capitalised: int = 0
    upper: int = 0
    dotted: int = 0  # followed by a full stop

    @property
    def total(self) -> int:
        return self.lower + self.capitalised + self.upper


@dataclass
class Contexts:
    """Some places where one word stands."""

    neighbours: set[tuple[str, str]] = field(default_factory=set)  # the words before and after
    excerpt: str = ""  # around its first use
    opens_captions: int = 0  # uses whose capital says nothing: first in a caption, before a lower-case word
    cut_short: bool = False  # its full stop is somewhere followed by a lower-case word


class Survey:
    """Some texts, read once. `earlier` counts the rest of the collection's words that have an initial."""

    def __init__(
        self, texts: Iterable[str], earlier: Callable[[str], Mapping[str, int]] = lambda _: {}
    ) -> None:
        self.texts = list(dict.fromkeys(texts))  # a caption that is repeated is no new evidence
        self._earlier = earlier
        self._written = _words(self.texts)
        self._plain: dict[str, str] = {}
        self._kindred: dict[tuple[str, bool], Counter[str]] = {}
        self.usages: dict[str, Usage] = defaultdict(Usage)
        for written, count in Counter(self._written).items():
            if match := _PLAIN_WORD.fullmatch(written):
                self._plain[written] = word = fold(match[1])
                _count(self.usages[word], match[1], bool(match[2]), count)
        self.usages = dict(self.usages)

    def kindred(self, word: str) -> Counter[str]:
        """The counts of the words with the same initial.

        Most unknown words are names, so only a lower-case one is worth a look at the rest of the collection.
        """
        key = initial, lower = word[0], self.usages[word].lower > 0
        if key not in self._kindred:
            counts = self._by_initial[initial].copy()
            counts.update(self._earlier(initial) if lower else {})
            self._kindred[key] = counts
        return self._kindred[key]

    def adjoin(self, first: str, second: str) -> bool:
        """Whether one word is somewhere followed by the other."""
        return _BREAK not in (first, second) and (first, second) in self._pairs

    def contexts(self, words: Collection[str]) -> dict[str, Contexts]:
        """Where each of the words stands."""
        found: dict[str, Contexts] = defaultdict(Contexts)
        sequence = self._sequence if words else []
        for at in [at for at, word in enumerate(sequence) if word in words]:
            contexts = found[sequence[at]]
            contexts.excerpt = contexts.excerpt or self._excerpt(at)
            before, written, after = self._written[at - 1 : at + 2]
            contexts.opens_captions += before == _BREAK and written.istitle() and after.islower()
            contexts.cut_short |= written.endswith(".") and after.islower()
            if len(contexts.neighbours) < _MOST_USES:
                contexts.neighbours.add((sequence[at - 1], sequence[at + 1]))
        return found

    def _excerpt(self, at: int, reach: int = 3) -> str:
        before = " ".join(self._written[max(at - reach, 0) : at]).rpartition(_BREAK)[2]
        after = " ".join(self._written[at : at + reach + 1]).partition(_BREAK)[0]
        return f"{before} {after}".strip()

    @cached_property
    def _by_initial(self) -> dict[str, Counter[str]]:
        counts: dict[str, Counter[str]] = defaultdict(Counter)
        for word, usage in self.usages.items():
            counts[word[0]][word] = usage.total
        return counts

    @cached_property
    def _sequence(self) -> list[str]:
        return list(map(self._plain.get, self._written, repeat(_BREAK)))

    @cached_property
    def _pairs(self) -> set[tuple[str, str]]:
        return set(pairwise(self._sequence))


def _words(texts: list[str]) -> list[str]:
    """The words as written, with a break around each text. Equal ones are one object, to save memory."""
    words, first = [_BREAK], dict[str, str]()
    for at in range(0, len(texts), _TEXTS_AT_ONCE):
        some = f" {_BREAK} ".join([*texts[at : at + _TEXTS_AT_ONCE], ""]).split()
        words += map(first.setdefault, some, some)
    return words


def _count(usage: Usage, written: str, dotted: bool, count: int) -> None:
    if written.islower():
        usage.lower += count
    elif written.istitle():
        usage.capitalised += count
    else:
        usage.upper += count
    usage.dotted += count * dotted
