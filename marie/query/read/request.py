"""The request reader: what the user typed, parted into the words wanted, quotations and exclusions.

    Have you got any photos of   trams in Lisbon   , but nothing from   the 1950s   , thanks
    opening                      wanted            exclusion            excluded    closing

The phrases are those of lexicon/query/requests.txt.
"""

import re
from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from msgspec import Struct

from marie import limits
from marie.errors import MarieError
from marie.match.pattern import Quotation
from marie.query.read.phrase_grammar import PhraseGrammar, Phrases, Word
from marie.query.read.word_uses import usual_use
from marie.query.results import Span
from marie.words.data import data_lines, fold
from marie.words.lexicon import shipped
from marie.words.query_words import query_word, query_words
from marie.words.written_words import written_words

# A quotation mark straight after a digit is an inch sign, and a minus before a digit is a number's.
_TOKEN = re.compile(
    r"""(?P<space>\s*)(?:
        (?<!\S)-(?P<unwanted>"[^"]*"|[^\W\d_][^\s,;"?!]*)
      | (?<!\w)"(?P<quoted>[^"]*)"
      | (?P<plain>(?:\w\.){2,}|(?:[^\s,;:!?()".\u2014]|(?<=\w)"|\.(?=\w)|(?<=\d)[,:](?=\d))+|\S)
    )""",
    re.VERBOSE,
)
_PLAIN_WORD = re.compile(r"[^\W\d_]+(?=(?:'s)?$)")
_QUOTES = str.maketrans(dict.fromkeys("\u201c\u201d\u201e\u00ab\u00bb", '"') | {"\u2019": "'"})
_MOST_MARKS = 3  # in a row; the limit on a query's words does not count them
_SHALLOW = 12  # words

Corrector = Callable[[str], str | None]


class Unwanted(NamedTuple):
    """One thing that is left out."""

    said: str  # as the user put it: "in the rain", "wooden ones"
    text: str  # the words to parse: "the rain"
    pro_form: Span | None = None  # where "ones" stands in `text`


class Request(Struct):
    """A query, read but not yet parsed."""

    text: str = ""  # the words wanted, those of quotations among them
    quoted: list[Span] = []  # where the quotations stand in `text`
    unwanted: list[Unwanted] = []
    unwanted_quotations: list[Quotation] = []
    notes: list[str] = []

    @property
    def quotations(self) -> list[Quotation]:
        """The runs of words that a caption must hold as they stand."""
        return [words for start, end in self.quoted if (words := _quotation(self.text[start:end]))]

    @property
    def states_denial(self) -> bool:
        """Whether a denial in the query is a statement for the caption to make, rather than a filter."""
        return _states(self.text)


class _Token(NamedTuple):
    text: str
    space: str  # what stands before it
    word: Word
    typed: str  # differs from `text` if that is a correction
    is_quoted: bool = False


_Tokens = list[_Token]


def check_size(query: str) -> None:
    """Refuse a query that is past the limits."""
    if len(query) > limits.QUERY_CHARACTERS or len(written_words(query)) > limits.QUERY_WORDS:
        raise MarieError(
            f"The query is too long: the limits are {limits.QUERY_CHARACTERS:,} characters "
            f"and {limits.QUERY_WORDS} words. Ask for less at a time."
        )


def read_request(query: str, correct: Corrector) -> Request:
    """`correct` gives the known word that one, as it was typed, is a slip for, or None."""
    request = Request()
    tokens: _Tokens = []
    excluded: list[_Tokens] = []
    for piece in _TOKEN.finditer(query.translate(_QUOTES).strip()):
        space, unwanted = " " * bool(piece["space"]), piece["unwanted"]
        if piece["quoted"] is not None:
            tokens.append(_Token(piece["quoted"], space, Word("", "noun"), piece["quoted"], is_quoted=True))
        elif not unwanted:
            tokens.append(_token(piece["plain"], space, correct))
            if [token.word.use for token in tokens[-_MOST_MARKS - 1 :]] == ["punctuation"] * (
                _MOST_MARKS + 1
            ):
                tokens.pop()
        elif unwanted.startswith('"'):
            request.unwanted_quotations += filter(None, [_quotation(unwanted)])
        else:
            excluded.append([_token(unwanted, space, correct)])

    opening = _opening(tokens, may_be_all=bool(excluded or request.unwanted_quotations))
    wanted, parts = _parted(_without_trailing_pictures(_without_closing(tokens[opening:])))
    wanted = _without_closing(wanted)
    request.text, request.quoted = _joined(wanted)
    excluded += [each for part in parts for each in _things_excluded(part)]
    for part in excluded:
        if all(token.is_quoted for token in part):
            request.unwanted_quotations += filter(None, (_quotation(token.text) for token in part))
        else:
            request.unwanted.append(_unwanted(part))

    kept = [token for part in (wanted, *excluded) for token in part]
    request.notes = [f'Read "{each.typed}" as "{each.text}".' for each in kept if each.typed != each.text]
    request.notes += _age_notes(tokens[:opening], wanted)
    return request


def _token(typed: str, space: str, correct: Corrector) -> _Token:
    plain = _PLAIN_WORD.match(typed)
    known = correct(plain[0]) if plain and _key(typed) not in _grammar().symbols else None
    text = known + typed[plain.end() :] if plain and known else typed
    return _Token(text, space, Word(_key(text), usual_use(fold(text), shipped())), typed)


def _key(text: str) -> str:
    return "u.s." if text == "US" else fold(text).replace("'", "")


def _opening(tokens: _Tokens, *, may_be_all: bool) -> int:
    """How many tokens only ask. Something must be left to look for: "show me photos" asks for photos."""
    last = len(_without_closing(tokens))
    return max((end for end in _phrases(tokens).ends("opening", 0) if end < last or may_be_all), default=0)


def _without_closing(tokens: _Tokens, rule: str = "closing") -> _Tokens:
    phrases = _phrases(tokens)
    return tokens[: next((at for at in range(1, len(tokens)) if phrases.ends(rule, at)), None)]


def _without_trailing_pictures(tokens: _Tokens) -> _Tokens:
    phrases = _phrases(tokens)
    end = phrases.longest("subject-first")
    return tokens[:end] + tokens[phrases.longest("trailing-pictures", end) :] if end else tokens


def _parted(tokens: _Tokens) -> tuple[_Tokens, list[_Tokens]]:
    """The words wanted, and each stretch of words that are left out."""
    phrases = _phrases(tokens)
    wanted: _Tokens = []
    parts: list[_Tokens] = []
    current, at = wanted, 0
    while at < len(tokens):
        # "No dog is barking" and "a man is sitting and not smiling" are for a caption to say.
        is_sentence = _states(_joined(wanted or tokens)[0])
        if (end := phrases.longest("idiom", at)) > at:
            current += tokens[at:end]
        elif not is_sentence and (end := phrases.longest("absence", at)) > at:
            parts.append(current := [_token(query_word("anybody"), " ", lambda _: None)])
        elif (end := phrases.longest("exception" if is_sentence else "exclusion", at)) > at:
            parts.append(current := [])
        elif current is not wanted and (end := phrases.longest("resumption", at)) > at:
            current = wanted
        elif len(tokens) == 1 or (end := phrases.longest("aside", at)) == at:
            current.append(tokens[at])
            end = at + 1
        at = end
    return wanted, parts


def _things_excluded(part: _Tokens) -> Iterator[_Tokens]:
    phrases = _phrases(part)
    start = at = 0
    while at <= len(part):
        end = phrases.longest("next-excluded", at)
        if end > at or at == len(part):
            thing = _without_closing(part[start:at], "excluded-closing")
            if thing := thing[_phrases(thing).longest("excluded-opening") :]:
                yield thing
            start = end
        at = max(end, at + 1)


def _unwanted(tokens: _Tokens) -> Unwanted:
    said = _joined(tokens)[0]
    tokens = tokens[_phrases(tokens).longest("excluded-setting") :] or tokens
    phrases = _phrases(tokens)
    for at, token in enumerate(tokens):
        if phrases.ends("pro-form", at):
            end = len(_joined(tokens[: at + 1])[0])
            return Unwanted(said, _joined(tokens)[0], (end - len(token.text), end))
    return Unwanted(said, _joined(tokens)[0])


def _age_notes(opening: _Tokens, wanted: _Tokens) -> list[str]:
    phrases = _phrases(opening)
    ages = [token.text for at, token in enumerate(opening) if phrases.ends("age", at)]
    if not ages or any(token.word.use == "number" for token in wanted):
        return []
    return [f'Left out "{ages[-1]}". To go by a photo\'s age, add a date such as "before 1950".']


def _joined(tokens: _Tokens) -> tuple[str, list[Span]]:
    """The tokens as a text, and where the quotations stand in it."""
    text, quoted = "", []
    for token in tokens:
        text += (token.space if text else "") + token.text
        if token.is_quoted:
            quoted.append((len(text) - len(token.text), len(text)))
    return text, quoted


def _states(text: str) -> bool:
    """Whether the text is a full sentence."""
    pairs = pairwise(["", *fold(text).split()])
    return any(
        word in query_words("stating") and before not in query_words("relative") for before, word in pairs
    )


def _quotation(text: str) -> Quotation:
    return tuple(word.text for word in written_words(text))


def _phrases(tokens: _Tokens) -> Phrases:
    phrases = Phrases(_grammar(), [token.word for token in tokens])
    # An exclusion looks ahead to the next. Found from the end, a long row of them needs no deep recursion.
    for at in range(len(tokens) - 1, _SHALLOW, -1):
        phrases.ends("exclusion", at)
    return phrases


@cache
def _grammar() -> PhraseGrammar:
    return PhraseGrammar(line for _, line in data_lines("query/requests.txt"))
