"""The exact matches of a question: the coarse match from postings, then the fine one, lazily."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from marie.caption import Caption
from marie.index.terms import SUBJECT, WORD
from marie.match.keys import Keys
from marie.match.pattern import Pattern, Question, Quotation
from marie.match.scene import DENIED, Scene
from marie.match.unify import Binding, CutShort, unify
from marie.query.exact.joins import Bounds, coarse, joined
from marie.query.exact.lazy import LazyMatches
from marie.query.results import Span
from marie.store.selecting.rows import EVERYTHING, Rows, all_of, any_of, bearing, bearing_all
from marie.store.selecting.view import View
from marie.words.written_words import searched_texts, written_words

_VETTED = 80  # inexact candidates at a time
_JOINED_AT_ONCE = 250_000  # captions, among which a join costs less than a new process takes to read a page


class ExactMatches(LazyMatches):
    """The captions that answer a question."""

    def __init__(self, view: View, question: Question, keys: Keys, within: Rows) -> None:
        self.question = question
        self._keys = keys
        self._within = within
        super().__init__(view, self._bounded(coarse), _merits(question))
        if keys.is_cold and view.overhead == 1 and view.size <= _JOINED_AT_ONCE:
            self._patience = 0

    def narrowed(self) -> Bounds:
        return self._bounded(lambda pattern: joined(pattern, self.view))

    def passing(self, rows: list[int]) -> Iterable[int]:
        """Those of the rows that match an option and break no condition."""
        scenes = zip(rows, self._scenes(rows), strict=True)
        suspects = self.view.among(self._suspect, rows)
        return [
            row
            for row, scene in scenes
            if self.match(row, scene) and (row not in suspects or self._is_allowed(row, scene))
        ]

    def match(self, row: int, scene: Scene) -> tuple[Pattern, Binding] | None:
        """The first option that a caption matches, and how."""
        return self._first_match(self.question.options, row, scene)

    def allowed(self, eligible: Iterator[int]) -> Iterator[int]:
        """Those of some eligible rows that hold the quotations and nothing excluded, matches or not."""
        while batch := list(islice(eligible, _VETTED)):
            suspects = sorted(self.view.among(self._suspect, batch))
            scenes = zip(suspects, self._scenes(suspects), strict=True)
            barred = {row for row, scene in scenes if not self._is_allowed(row, scene)}
            yield from (row for row in batch if row not in barred)

    def _bounded(self, bounds_of: Callable[[Pattern], Bounds]) -> Bounds:
        question = self.question
        options, exclusions = [*map(bounds_of, question.options)], [*map(bounds_of, question.exclusions)]
        quoting = all_of([self._within, *map(_holding_words, question.quotations)])
        # The rows that the index alone does not rule out, and those of them that reading them might.
        self.eligible = quoting - any_of(each.certain for each in exclusions)
        unwanted = [
            *(each.possible for each in exclusions),
            *map(_holding_words, question.unwanted_quotations),
        ]
        self._suspect = EVERYTHING if question.quotations else any_of(unwanted)
        return Bounds(
            (self.eligible & any_of(each.certain for each in options)) - self._suspect,
            self.eligible & any_of(each.possible for each in options),
        )

    def _scenes(self, rows: list[int]) -> Iterator[Scene]:
        return (Scene(meaning, self._keys) for meaning in self.view.meanings(rows))

    def _is_allowed(self, row: int, scene: Scene) -> bool:
        wanted, unwanted = self.question.quotations, self.question.unwanted_quotations
        if wanted or unwanted:
            [caption] = self.view.captions([row])
            if not all(quotes(caption, words) for words in wanted) or any(
                quotes(caption, words) for words in unwanted
            ):
                return False
        return not self._first_match(self.question.exclusions, row, scene)

    def _first_match(self, patterns: list[Pattern], row: int, scene: Scene) -> tuple[Pattern, Binding] | None:
        for pattern in patterns:
            try:
                if (binding := unify(pattern, scene)) is not None:
                    return pattern, binding
            except CutShort:
                self.cut_short.add(row)
        return None


def _merits(question: Question) -> list[Rows]:
    """A caption ranks higher if it denies what is excluded, and then if its subject is what is asked for."""
    subjects = {SUBJECT + key for each in question.options for slot in each.slots[:1] for key in slot.wants}
    denials = {DENIED + key for each in question.exclusions for slot in each.slots for key in slot.wants}
    return [bearing(*denials), bearing(*subjects)] if denials else [bearing(*subjects)]


def _holding_words(words: Quotation) -> Rows:
    return bearing_all(WORD + word for word in words)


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
