"""Why did nothing match? The query is built up part by part until the set goes empty."""

from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from marie.english.phrases import listed
from marie.match.keys import Keys
from marie.match.mentions import also_mentioned
from marie.match.pattern import Pattern, Question, Slot
from marie.query.exact.explain import describe
from marie.query.exact.joins import offering
from marie.query.exact.matches import ExactMatches
from marie.query.read.spelling import suggestion
from marie.store.selecting.rows import EVERYTHING, Rows, bearing
from marie.store.selecting.view import View


def why_nothing(view: View, question: Question, keys: Keys, within: Rows, text: str) -> list[str]:
    """Which part of the query emptied the set, and any spelling that the library has instead."""
    if not view.size:
        return ["The library is empty. Add captions with `marie index`."]

    def has_match(question: Question, rows: Rows = within) -> bool:
        return ExactMatches(view, question, keys, rows).exists

    if within is not EVERYTHING and has_match(question, EVERYTHING):
        return ["Some captions match, but none of them passes the filters."]
    for words in question.quotations:
        if not has_match(Question([Pattern()], quotations=[words])):
            return [
                'No caption has the words "{}".'.format(" ".join(words)),
                *_spellings(view, words, keys),
            ]
    if has_match(Question(question.options, quotations=question.quotations)):
        unwanted = [*map(describe, question.exclusions), *map(" ".join, question.unwanted_quotations)]
        return ["Every caption that matches also has {}.".format(_listed(unwanted, "or"))]
    if has_match(Question(question.options)):
        return ["Some captions match the rest, but none of them has the quoted words."]
    if has_match(Question([*map(_with_mentions, question.options)])):
        return [
            "Some captions mention this, but only as something that the photo does not show. "
            "Best mode and keyword mode find them."
        ]
    if absent := _absent(view, question):
        written = [_written(slot, text) for slot in absent]
        return [f"No caption mentions {_listed(written, 'or')}.", *_spellings(view, written, keys)]
    options = map(_with_mentions, question.options)
    pattern = max(options, key=lambda option: view.count(within & offering(option)))
    part = next((part for part in _growing(pattern) if not has_match(Question([part]))), pattern)
    return [_what_fails(view.count(within & offering(part)), part, text)]


def _with_mentions(pattern: Pattern) -> Pattern:
    """The pattern, content with what a caption only mentions."""
    slots = (slot._replace(wants=also_mentioned(slot.wants)) for slot in pattern.slots)
    return replace(pattern, slots=tuple(slots))


def _absent(view: View, question: Question) -> list[Slot]:
    """The words that nothing in the library answers, if every option has one."""
    options = map(_with_mentions, question.options)
    missing = [[slot for slot in each.slots if not view.count(bearing(*slot.wants))] for each in options]
    by_start = {slot.node.start: slot for slots in reversed(missing) for slot in slots}
    return [by_start[start] for start in sorted(by_start)] if all(missing) else []


def _growing(pattern: Pattern) -> Iterator[Pattern]:
    """The pattern's first slot, then its first two with the ties between them, and so on."""
    order = [slot for slot, _ in pattern.steps]
    for size in range(1, len(order) + 1):
        place = {slot: position for position, slot in enumerate(order[:size])}
        ties = [tie for tie in pattern.ties if tie.source in place and tie.target in place]
        yield replace(
            pattern,
            slots=tuple(pattern.slots[slot] for slot in place),
            ties=tuple(tie._replace(source=place[tie.source], target=place[tie.target]) for tie in ties),
            denial=pattern.denial and size == len(order),
        )


def _what_fails(count: int, part: Pattern, text: str) -> str:
    slots = sorted(part.slots, key=lambda slot: slot.node.start)
    words = _listed([_written(slot, text) for slot in slots], "and")
    if not count:
        return f"No caption mentions {words} together."
    some = "1 caption mentions" if count == 1 else f"{count:,} captions mention"
    last = part.slots[-1].node
    if part.denial:
        return f"{some} {words}, but none denies it."
    if last.value or last.count is not None:
        asked = (
            _written(part.slots[-1], text) if last.value else f"{last.count} {_written(part.slots[-1], text)}"
        )
        return f'{some} {words}, but none has "{asked}" as asked.'
    if not part.ties:
        return f"{some} {words}, but not as separate things."
    return (
        f'{some} {words}, but none says "{text[slots[0].node.start : max(slot.node.end for slot in slots)]}".'
    )


def _written(slot: Slot, text: str) -> str:
    return text[slot.node.start : slot.node.end] or slot.node.word


def _listed(words: list[str], conjunction: str) -> str:
    return listed([f'"{word}"' for word in dict.fromkeys(words)], conjunction)


def _spellings(view: View, words: Iterable[str], keys: Keys) -> Iterator[str]:
    for word in dict.fromkeys(words):
        if meant := suggestion(view, keys.lexicon, word):
            yield f'Did you mean "{meant}"?'
