"""Teaching a library how to read its captions: accepted readings, adapted counts, and a tagger."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import filterfalse, islice
from typing import TYPE_CHECKING, NamedTuple

from msgspec import msgpack

from marie.caption import Caption
from marie.errors import MarieError
from marie.index.dialect import parser_for
from marie.index.terms import WORD, concept_terms
from marie.learn.dialect.adaptation import adapted
from marie.learn.dialect.agenda import agenda
from marie.learn.dialect.review import Review
from marie.parsing.parser import Parser
from marie.parsing.statistics.counts import Counts
from marie.store.lessons import Accepted, CountRow, Lesson
from marie.store.selecting.rows import EVERYTHING, NOTHING, Rows, any_of, bearing, bearing_all
from marie.store.store import Snapshot
from marie.words.written_words import singular, written_words

if TYPE_CHECKING:
    from marie.index.indexer import Progress
    from marie.learn.tagging.caption_tags import Tagged
    from marie.workspace import Workspace


SAMPLE = 20_000  # of a larger library's captions, so many are weighed at a time, or counted
NOTICEABLE = 0.1  # a word's captions are parsed again when a sense's likelihood moves by this
_PAGE = 500


class Tagging(NamedTuple):
    """The share of some tagged words that a library's tagger got right, before and after it learned them."""

    words: int
    before: float
    after: float


class Trainer:
    """Each lesson is stored whole or not at all. The captions that it touches wait for `Library.refresh`."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def waiting(self, word: str = "") -> Iterator[Caption]:
        """The captions with no accepted reading, one for each text, the most worthwhile first."""
        snapshot = self._workspace.snapshot()
        rows = self._holding(word) if word else EVERYTHING
        frequencies = snapshot.frequencies(WORD)
        offered = {accepted.text for accepted in self._workspace.lessons.accepted()} | {""}
        for sample in _samples(rows, snapshot):
            pages = (sample[at : at + _PAGE] for at in range(0, len(sample), _PAGE))
            meanings = (each for page in pages for each in zip(page, snapshot.meanings(page), strict=True))
            for row in agenda(meanings, lambda word: frequencies[WORD + word]):
                (caption,) = snapshot.captions([row])
                if caption.text not in offered:
                    offered.add(caption.text)
                    yield caption

    def review(self, text: str) -> Review:
        return Review(text, self._workspace.parser)

    def accept(self, review: Review) -> None:
        """Pin the reading on offer for every caption with its text, and learn from it."""
        counts = review.counts()
        for earlier in self._workspace.lessons.accepted(
            [review.text]
        ):  # this review began where that one ended
            counts.corrections.update(Counts.from_rows(earlier.counts).corrections)
        self.restore([Accepted(review.text, review.settled(), list(counts.rows()))])

    def restore(self, readings: Sequence[Accepted]) -> None:
        """Accept readings, all or none. One for the same text as an earlier one replaces it."""
        replaced = self._workspace.lessons.accepted({reading.text for reading in readings})
        with self._teaching([*replaced, *readings]) as lesson:
            for reading in readings:
                lesson.accept(*reading)

    def undo(self, texts: Sequence[str] = ()) -> list[Accepted]:
        """Withdraw the readings of these texts, or else the latest, and all that they taught."""
        lessons = self._workspace.lessons
        withdrawn = lessons.accepted(set(texts)) if texts else lessons.accepted()[-1:]
        if missing := sorted(set(texts) - {reading.text for reading in withdrawn}):
            raise MarieError(
                f"No reading of {missing[0]!r} was accepted. `marie train --list` shows those that were."
            )
        if not withdrawn:
            raise MarieError("No reading has been accepted, so there is none to undo.")
        with self._teaching(withdrawn) as lesson:
            for reading in withdrawn:
                lesson.undo(reading.text)
        return withdrawn

    def adapt(self, progress: Progress | None = None) -> int:
        """Count the parser's own readings, in place of any earlier such counts. Gives how many were read."""
        workspace = self._workspace
        parser = parser_for(msgpack.encode(workspace.lessons.dialect(adapted=False)))
        texts = list(dict.fromkeys(caption.text for caption in workspace.sample(SAMPLE)))
        counts = list(adapted(map(parser.parse, _reporting(texts, progress)), parser.senses))
        with workspace.teach(refresh=False) as lesson:
            lesson.adapt(counts)
            lesson.touch_all()
        return len(texts)

    def train_tagger(self, sentences: Sequence[Tagged]) -> Tagging:
        """Extend the shipped tagger with tagged text, in place of any earlier such text."""
        from marie.learn.tagging.tagger import retrain

        before, dialect = _accuracy(self._workspace.parser, sentences), retrain(sentences)
        with self._workspace.teach(refresh=False) as lesson:
            lesson.set_tagger(dialect)
        words = sum(len(words) for words, _ in sentences)
        return Tagging(words, before, _accuracy(self._workspace.parser, sentences))

    def forget_adapting(self) -> None:
        with self._workspace.teach(refresh=False) as lesson:
            lesson.adapt([])
            lesson.touch_all()

    def forget_tagger(self) -> None:
        with self._workspace.teach(refresh=False) as lesson:
            lesson.set_tagger("")

    def _holding(self, words: str) -> Rows:
        lexicon = self._workspace.parser.lexicon
        terms = [WORD + singular(word.text, lexicon) for word in written_words(words)]
        return bearing_all(terms) if terms else NOTHING

    @contextmanager
    def _teaching(self, readings: Iterable[Accepted]) -> Iterator[Lesson]:
        """A lesson that adds or withdraws these readings, and touches the captions that they bear on."""
        workspace = self._workspace
        rows = [row for reading in readings for row in reading.counts]
        with workspace.writing():
            before = workspace.parser
            with workspace.teach(refresh=False) as lesson:
                yield lesson
                after = parser_for(msgpack.encode(workspace.lessons.dialect()))
                lesson.touch(any_of(_affected(rows, before, after)))


def _samples(rows: Rows, snapshot: Snapshot) -> Iterator[list[int]]:
    """The rows in parts, of which the first is spread through them all."""
    first = snapshot.spread(rows, SAMPLE)
    yield first
    rest = filterfalse(set(first).__contains__, snapshot.in_order(rows))
    while part := list(islice(rest, SAMPLE)):
        yield part


def _affected(rows: Iterable[CountRow], before: Parser, after: Parser) -> Iterator[Rows]:
    """The captions with a word whose senses have moved, or with both senses of a corrected pair."""
    counts = Counts.from_rows(rows)
    for lemma in {lemma for lemma, _ in counts.senses}:
        old, new = _likelihoods(lemma, before), _likelihoods(lemma, after)
        if list(old) != list(new) or any(abs(old[sense] - new[sense]) >= NOTICEABLE for sense in old):
            yield bearing(WORD + lemma)
    for _, anchor, filler in counts.corrections:
        yield bearing(*concept_terms(anchor)) & bearing(*concept_terms(filler))


def _likelihoods(lemma: str, parser: Parser) -> dict[str, float]:
    return dict(sense for entry in parser.lexicon.entries(lemma) for sense in parser.senses.prior(entry))


def _accuracy(parser: Parser, sentences: Sequence[Tagged]) -> float:
    marks = [a == b for words, tags in sentences for a, b in zip(parser.tagger.tag(words), tags, strict=True)]
    return sum(marks) / len(marks)


def _reporting(texts: Iterable[str], progress: Progress | None) -> Iterator[str]:
    for done, text in enumerate(texts, 1):
        yield text
        if progress:
            progress(done)
