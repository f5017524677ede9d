"""The exact matches of a question: the coarse match from postings, then the fine one, lazily."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice

from pyroaring import AbstractBitMap, BitMap

from marie.caption import Caption
from marie.index.terms import SIZE, SIZE_BANDS, SUBJECT, WORD
from marie.match.keys import Keys
from marie.match.pattern import Pattern, Question, Quotation
from marie.match.scene import DENIED, Scene
from marie.match.unify import Binding, CutShort, unify
from marie.query.results import Count, Span
from marie.store.snapshot import Snapshot
from marie.words.written_words import searched_texts, written_words

_AT_ONCE = 4  # candidates tested at a time: a page should not pay for the next
_COUNTED = 300  # untested candidates that a quick count still tests one and all
_SAMPLED = 150


class LazyMatches:
    """The candidates that pass a test, best first. Each is tested only when it is needed, and only once."""

    def __init__(self, snapshot: Snapshot, candidates: BitMap, merits: Sequence[Iterable[str]] = ()) -> None:
        """`merits` are lists of terms, the weightiest first. A row that bears any of a list ranks higher."""
        self.snapshot = snapshot
        self.candidates = candidates
        self.cut_short = BitMap()  # the rows that could not be decided
        self._merits = merits
        self._tested = BitMap()
        self._passed = BitMap()

    def passing(self, rows: list[int]) -> Iterable[int]:
        """Those of the rows that match."""
        raise NotImplementedError

    def among(self, rows: Iterable[int]) -> Iterator[int]:
        """The matches among some candidates, in their order."""
        rows = iter(rows)
        while batch := list(islice(rows, _AT_ONCE)):
            if fresh := [row for row in batch if row not in self._tested]:
                self._passed.update(self.passing(fresh))
                self._tested.update(fresh)
            yield from (row for row in batch if row in self._passed)

    def ranked(self) -> Iterator[tuple[int, float]]:
        """Each match with its score: captions whose subject is asked for first, and short before long."""
        for band, score in self._bands():
            yield from ((row, score) for row in self.among(band))

    def score(self, row: int) -> float:
        """The score of one candidate."""
        return next((score for band, score in self._bands() if row in band), 1.0)

    @cached_property
    def rows(self) -> BitMap:
        """All the matches."""
        return BitMap(self.among(self.candidates))

    def includes(self, rows: BitMap) -> bool:
        """Whether all these rows match."""
        unsure = rows - self._passed
        return unsure <= self.candidates and len(list(self.among(unsure))) == len(unsure)

    def count(self, quick: bool) -> tuple[Count, BitMap]:
        """How many match, and those that are known to. If `quick`, many candidates are only sampled."""
        untested = self.candidates - self._tested
        if not quick or len(untested) <= _COUNTED:
            return Count(len(self.rows)), self.rows
        known = len(self._passed)
        sample = (untested[step * len(untested) // _SAMPLED] for step in range(_SAMPLED))
        estimate = known + len(list(self.among(sample))) * len(untested) / _SAMPLED
        return Count(max(int(float(f"{estimate:.2g}")), len(self._passed)), estimated=True), self._passed

    @cached_property
    def exists(self) -> bool:
        """Whether there is any match."""
        return next(self.ranked(), None) is not None

    @cached_property
    def _tiers(self) -> list[BitMap]:
        """The candidates parted by their merits, best first."""
        tiers = [self.candidates]
        for terms in self._merits if self.candidates else ():
            bearing = self.snapshot.any_of(terms)
            tiers = [part for tier in tiers for part in (tier & bearing, tier - bearing)]
        return tiers

    def _bands(self) -> Iterator[tuple[BitMap, float]]:
        for rank, rows in enumerate(self._tiers):
            for size in range(SIZE_BANDS if rows else 0):
                score = 2 - (rank + size / SIZE_BANDS) / len(self._tiers)
                yield rows & self.snapshot.postings(f"{SIZE}{size}"), round(score, 3)


class ExactMatches(LazyMatches):
    """The captions that answer a question."""

    def __init__(self, snapshot: Snapshot, question: Question, keys: Keys, within: BitMap) -> None:
        self.question = question
        self._keys = keys
        self._option_rows = [(option, coarse(snapshot, option, within)) for option in question.options]
        self._exclusion_rows = [(each, coarse(snapshot, each, within)) for each in question.exclusions]
        excluded = _union(rows for each, rows in self._exclusion_rows if each.plain)
        self.eligible = within - excluded  # the rows that the postings alone do not rule out
        for quotation in question.quotations:
            self.eligible &= _holding_words(snapshot, quotation)
        self._suspect = _union(rows for each, rows in self._exclusion_rows if not each.plain)
        self._suspect |= _union(_holding_words(snapshot, words) for words in question.unwanted_quotations)
        if question.quotations:
            self._suspect |= self.eligible
        candidates = self.eligible & _union(rows for _, rows in self._option_rows)
        plain = _union(rows for option, rows in self._option_rows if option.plain)
        super().__init__(snapshot, candidates, _merits(question))
        self._passed = (plain & candidates) - self._suspect
        self._tested = self._passed.copy()

    @cached_property
    def rows(self) -> BitMap:
        """All the matches. Those that the postings alone decide are not read."""
        return BitMap(self.among(self.candidates - self._tested)) | self._passed

    def passing(self, rows: list[int]) -> Iterable[int]:
        """Those of the rows that match an option and break no condition."""
        scenes = zip(rows, self._scenes(rows), strict=True)
        return [row for row, scene in scenes if self.match(row, scene) and self._is_allowed(row, scene)]

    def match(self, row: int, scene: Scene) -> tuple[Pattern, Binding] | None:
        """The first option that a caption matches, and how."""
        return self._first_match(self._option_rows, row, scene)

    def allows(self, row: int) -> bool:
        """Whether an eligible row holds the quotations and nothing that is excluded, be it a match or not."""
        return row not in self._suspect or self._is_allowed(row, next(self._scenes([row])))

    def _scenes(self, rows: list[int]) -> Iterator[Scene]:
        return (Scene(meaning, self._keys) for meaning in self.snapshot.meanings(rows))

    def _is_allowed(self, row: int, scene: Scene) -> bool:
        if row not in self._suspect:
            return True
        wanted, unwanted = self.question.quotations, self.question.unwanted_quotations
        if wanted or unwanted:
            [caption] = self.snapshot.captions([row])
            if not all(quotes(caption, words) for words in wanted) or any(
                quotes(caption, words) for words in unwanted
            ):
                return False
        return not self._first_match(self._exclusion_rows, row, scene)

    def _first_match(
        self, patterns: list[tuple[Pattern, BitMap]], row: int, scene: Scene
    ) -> tuple[Pattern, Binding] | None:
        for pattern, rows in patterns:
            try:
                if row in rows and (binding := unify(pattern, scene)) is not None:
                    return pattern, binding
            except CutShort:
                self.cut_short.add(row)
        return None


def _merits(question: Question) -> list[set[str]]:
    """A caption ranks higher if it denies what is excluded, and then if its subject is what is asked for."""
    subjects = {SUBJECT + key for each in question.options for slot in each.slots[:1] for key in slot.wants}
    denials = {DENIED + key for each in question.exclusions for slot in each.slots for key in slot.wants}
    return [denials, subjects] if denials else [subjects]


def coarse(snapshot: Snapshot, pattern: Pattern, within: BitMap) -> BitMap:
    """The rows that offer something for every slot."""
    rows = within
    for slot in pattern.slots:
        if rows:
            rows = rows & snapshot.any_of(slot.wants)
    return rows


def _union(bitmaps: Iterable[AbstractBitMap]) -> BitMap:
    return BitMap().union(BitMap(), *bitmaps)


def _holding_words(snapshot: Snapshot, words: Quotation) -> AbstractBitMap:
    return BitMap(snapshot.postings(WORD + words[0])).intersection(
        *(snapshot.postings(WORD + word) for word in words)
    )


def quotes(caption: Caption, words: Quotation) -> bool:
    """Whether the text, the title or a keyword holds the words in a row."""
    return any(quotation_spans(text, words) for text in searched_texts(caption))


def quotation_spans(text: str, words: Quotation) -> list[Span]:
    """Where a text holds the words in a row."""
    written = written_words(text)
    texts = tuple(word.text for word in written)
    starts = (
        at for at, first in enumerate(texts) if first == words[0] and texts[at : at + len(words)] == words
    )
    return [(written[at].start, written[at + len(words) - 1].end) for at in starts]
