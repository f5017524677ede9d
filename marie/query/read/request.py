"""The query reader: what the user typed, parted into words to parse, quotations and exclusions."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise

from marie import limits
from marie.errors import MarieError
from marie.match.pattern import Quotation
from marie.query.results import Span
from marie.words.data import fold
from marie.words.query_words import query_words
from marie.words.written_words import written_words

# A quotation mark straight after a digit is an inch sign, and a minus before a digit is a number's.
_MARKED = re.compile(r'(?<!\S)-(?P<unwanted>"[^"]*"|[^\W\d_][^\s,;"]*)|(?<!\w)"(?P<quoted>[^"]*)"')
_PLAIN_WORD = re.compile(r"(?<![\w'./#-])[^\W\d_]+(?![\w/#-]|\.\w|'t)")
_QUOTES = str.maketrans(dict.fromkeys("\u201c\u201d\u201e\u00ab\u00bb", '"') | {"\u2019": "'"})


@dataclass
class Request:
    """A query, read but not yet parsed."""

    text: str = ""  # the words to parse, those of quotations among them
    quoted: list[Span] = field(default_factory=list)  # where the quotations stand in `text`
    unwanted: list[str] = field(
        default_factory=list
    )  # each -word, and what follows "except", to be parsed alone
    unwanted_quotations: list[Quotation] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def quotations(self) -> list[Quotation]:
        """The runs of words that a caption must hold as they stand."""
        return [words for start, end in self.quoted if (words := _quotation(self.text[start:end]))]

    @property
    def states_denial(self) -> bool:
        """Whether a denial in the query is a statement for the caption to make, rather than a filter."""
        return _states(self.text)


def _states(text: str) -> bool:
    """Whether the text is a full sentence."""
    pairs = pairwise(["", *fold(text).split()])
    return any(
        word in query_words("stating") and before not in query_words("relative") for before, word in pairs
    )


def check_size(query: str) -> None:
    """Refuse a query that is past the limits."""
    if len(query) > limits.QUERY_CHARACTERS or len(written_words(query)) > limits.QUERY_WORDS:
        raise MarieError(
            f"The query is too long: the limits are {limits.QUERY_CHARACTERS:,} characters "
            f"and {limits.QUERY_WORDS} words. Ask for less at a time."
        )


def read_request(query: str, correct: Callable[[str], str | None]) -> Request:
    """`correct` gives the known word that a folded one is a slip for, or None."""
    request = Request()

    def corrected(word: re.Match[str]) -> str:
        if known := correct(fold(word[0])):
            request.notes.append(f'Read "{word[0]}" as "{known}".')
        return known or word[0]

    query = _without_opener(" ".join(query.translate(_QUOTES).split()).rstrip("?! "))
    query, *exceptions = _exception().split(query, 1) if '"' not in query and not _states(query) else [query]
    request.unwanted += [_PLAIN_WORD.sub(corrected, each) for each in exceptions]
    position = 0
    for mark in _MARKED.finditer(query):
        request.text += _PLAIN_WORD.sub(corrected, query[position : mark.start()])
        position = mark.end()
        if mark["unwanted"] is None:
            request.quoted.append((len(request.text), len(request.text) + len(mark["quoted"])))
            request.text += mark["quoted"]
        elif not mark["unwanted"].startswith('"'):
            request.unwanted.append(_PLAIN_WORD.sub(corrected, mark["unwanted"]))
        elif words := _quotation(mark["unwanted"]):
            request.unwanted_quotations.append(words)
    request.text = (request.text + _PLAIN_WORD.sub(corrected, query[position:])).rstrip()
    return request


def _quotation(text: str) -> Quotation:
    return tuple(word.text for word in written_words(text))


def _without_opener(query: str) -> str:
    opener = _opener().match(query)
    return query[opener.end() :] if opener else query


@cache
def _opener() -> re.Pattern[str]:
    opener, request, picture, about = (
        _any_of(query_words(name)) for name in ("opener", "request", "picture", "about")
    )
    of_pictures = rf"(?:{opener} ){{0,8}}{picture} {about} (?=\S)"
    direct = rf"(?:{opener} ){{0,3}}{request} (?:{request} )?(?:any )?(?=\S)"
    return re.compile(f"{of_pictures}|{direct}", re.IGNORECASE)


@cache
def _exception() -> re.Pattern[str]:
    return re.compile(rf",? {_any_of(query_words('except'))} (?!\w+ing\b)", re.IGNORECASE)


def _any_of(phrases: Iterable[str]) -> str:
    return "(?:" + "|".join(map(re.escape, sorted(phrases, key=lambda phrase: (-len(phrase), phrase)))) + ")"
