"""A caption as it is shown: without HTML, with its matches marked, and if long, by its matching sentences."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

Span = tuple[int, int]

_MARKUP = re.compile(r"<[^<>]*>|&(?:amp;){0,3}#?\w{1,30};")
_LEAST_ROOM = 110  # characters, below which a part of a sentence says too little


def readable(text: str) -> str:
    """Catalogues that were once web pages still have their tags, and write an apostrophe as "&#39;"."""
    return _without_markup(text, [])[0]


def pieces(text: str, spans: Iterable[Span], room: int | None = None) -> Iterator[tuple[str, bool]]:
    """The readable text in runs, each with whether it matched. With `room`, about so many characters."""
    text, marks = _without_markup(text, sorted(spans))
    done = 0
    for first, last in [(0, len(text))] if room is None or len(text) <= room else _excerpt(text, marks, room):
        if text[done:first].strip():
            yield " … " if done else "… ", False
            done = first
        for start, end in marks:
            start, end = max(start, first, done), min(end, last)
            if start < end:
                yield text[done:start], False
                yield text[start:end], True
                done = end
        yield text[done:last], False
        done = last
    if text[done:].strip():
        yield " …", False


def _without_markup(text: str, spans: list[Span]) -> tuple[str, list[Span]]:
    """The text as a browser would show it, and the spans where they then stand."""
    if not _MARKUP.search(text):
        return text, spans
    shown, done = "", 0
    moved: list[int] = []  # for each offset in `text`, the one in `shown`
    for markup in _MARKUP.finditer(text):
        moved += range(len(shown), len(shown) + markup.start() - done)
        shown += text[done : markup.start()]
        rendered = _rendered(markup[0])
        if rendered == markup[0]:
            done = markup.start()
            continue
        moved += [len(shown)] * len(markup[0])
        shown += "" if rendered == "\n" and shown.endswith("\n") else rendered
        done = markup.end()
    moved += range(len(shown), len(shown) + len(text) - done + 1)
    shown += text[done:]
    indent = len(shown) - len(shown.lstrip())
    places = [max(0, at - indent) for at in moved]
    return shown.strip(), [(places[start], places[end]) for start, end in spans if start < end <= len(text)]


def _rendered(markup: str) -> str:
    """What is no markup to the parser stays, as "<unknown>" and "&notes;" do."""
    if markup[0] == "&":
        import html  # its table of entities is slow to load

        character = html.unescape(re.sub(r"^&(?:amp;)+(?=.)", "&", markup))
        return character if len(character) == 1 else markup
    from marie.parsing.tokens.plain_text import BREAK, PlainText

    return {"": "", BREAK: "\n"}.get(PlainText(markup).text, markup)


def _excerpt(text: str, marks: list[Span], room: int) -> list[Span]:
    """The fewest sentences that show the matched words, and the opening one if there is room left."""
    sentences = _sentences(text)
    words = {
        (first, last): {text[start:end].lower() for start, end in marks if first <= start < last}
        for first, last in sentences
    }
    chosen: list[Span] = []
    unseen = set().union(*words.values())
    while unseen and len(chosen) < max(1, room // _LEAST_ROOM):
        chosen.append(max(sentences, key=lambda sentence: len(words[sentence] & unseen)))
        unseen -= words[chosen[-1]]
    if not chosen:
        return [_clipped(text, (0, len(text)), [], room)]
    shown = []
    for place, sentence in enumerate(sorted(chosen, key=_length)):  # what one spares goes to the longer ones
        shown.append(_clipped(text, sentence, marks, room // (len(chosen) - place)))
        room -= _length(shown[-1])
    if sentences[0] not in chosen and room >= min(_length(sentences[0]), _LEAST_ROOM):
        shown.append(_clipped(text, sentences[0], [], room))
    return sorted(shown)


def _sentences(text: str) -> list[Span]:
    """They end where the parser's do, and so not at "Sgt." or "U.S."."""
    from marie.parsing.tokens.plain_text import PlainText
    from marie.parsing.tokens.tokeniser import Tokeniser
    from marie.words.lexicon import shipped

    plain = PlainText(text)
    runs = Tokeniser(plain, shipped()).runs()
    starts = [plain.span(run[0].start, run[0].end)[0] for run in runs if run]
    cuts = [0, *starts[1:], len(text)]
    return [(first, first + len(text[first:last].rstrip())) for first, last in pairwise(cuts)]


def _clipped(text: str, sentence: Span, marks: list[Span], room: int) -> Span:
    """The stretch of whole words that shows the most matches, from the beginning if that will do."""
    opening, close = sentence
    if close - opening <= room:
        return sentence
    marks = [mark for mark in marks if opening <= mark[0] < close][:50]
    starts = [opening, *(min(max(opening, start - room // 4), close - room) for start, _ in marks)]
    first = max(starts, key=lambda at: sum(at <= start and end <= at + room for start, end in marks))
    last = first + room
    if first > opening:
        first = text.find(" ", first - 1, first + room // 4) + 1 or first
    if last < close and (space := text.rfind(" ", last - room // 4, last + 1)) > 0:
        last = space
    return first, last


def _length(span: Span) -> int:
    return span[1] - span[0]
