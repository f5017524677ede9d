"""Which format, if any, is meant at a place in a text: the longest reading that its neighbours allow."""

import re
from functools import cache
from typing import Final

from marie.meaning import Value
from marie.parse import values
from marie.parse.plain_text import PlainText
from marie.parse.tokens import Token
from marie.parse.word_classes import word_classes
from marie.words import dates
from marie.words.formats import Formats, Memory, opening
from marie.words.lexicon import Lexicon

# Each rule with the form of its token. Of two readings of one length, the earlier rule's wins.
_FORMS: Final = {
    "date": "date",
    "time": "measure",
    "position": "code",
    "offset": "code",
    "height": "measure",
    "measure": "measure",
    "dimensions": "measure",
    "range": "measure",
    "code": "code",
    "ordinal": "ordinal",
    "number": "number",
}
_NEXT_WORD: Final = re.compile(r" ([a-z]+)")
_ELIDED: Final = re.compile(r"(?:,? (?:and|&|or) |, ?|/)#?([0-9]{1,12}[a-z]?)(?![\w/-]|[.,:][0-9])")
_AGES: Final = frozenset(["his", "her", "their", "my", "your", "our"])


@cache
def _formats() -> Formats:
    return Formats(
        ["numbers.txt", "measures.txt", "dates.txt", "codes.txt"], values.BUILDERS | dates.BUILDERS
    )


@cache
def rules_by_opening() -> dict[str, list[str]]:
    """The rules worth trying at each word or sign. At a digit, all are."""
    found: dict[str, list[str]] = {sign: list(_FORMS) for sign in "0123456789.-'"}
    for rule in _FORMS:
        for word in _formats().openings(rule):
            if rule not in found.setdefault(word, []):
                found[word].append(rule)
    return found


class FormatReader:
    """Reads the formats of one text."""

    def __init__(self, plain: PlainText, lexicon: Lexicon) -> None:
        self._plain = plain
        self._text = plain.text
        self._lexicon = lexicon
        self._memory: Memory = {}

    def read(self, start: int, before: list[Token], quoted: str) -> Token | None:
        """The token that begins here, with offsets into the plain text. `quoted` holds the open quotes."""
        self._memory.clear()
        best: Token | None = None
        for rule in rules_by_opening().get(opening(self._text, start), ()):
            for end, value in _formats().read(rule, self._text, start, self._memory):
                if (best is None or end > best.end) and self._ends_well(end, value, quoted):
                    token = Token(self._plain.written(start, end), start, end, value.text, "", _FORMS[rule])
                    token.value = value
                    if self._fits(token, value, before):
                        best = token
        return best

    def elided(self, code: Token) -> Token | None:
        """The next number of a list that names its label once: the 356 of "room 355, 356"."""
        found = _ELIDED.match(self._text, code.end)
        if not found or code.value is None or code.value.type != "code":
            return None
        start, end = found.span(1)
        alike = abs(len(found[1]) - len(code.value.text.rpartition(" ")[2])) <= (len(found[1]) < 3)
        if not alike or self._is_measured(start, end) or self._counts(end):
            return None
        value = values.code(code.value.unit, found[1])
        return Token(
            self._plain.written(start, end), start, end, value.text, "", "code", (), value, code.head
        )

    def _ends_well(self, end: int, value: Value, quoted: str) -> bool:
        """A format does not end inside a word or a code, nor take the mark that closes a quotation."""
        last, after = self._text[end - 1], self._text[end : end + 2]
        if last in quoted or (last == "'" and after[:1] == "s"):
            return False
        if not last.isalnum():
            return True
        if after[:1] == "-" and after[1:].isalnum():
            return after[1:].isalpha() and value.type in ("measure", "range") and last.isalpha()
        return not (
            after[:1].isalnum() or (after[:1] in (".", "/") and last.isdigit() and after[1:].isdigit())
        )

    def _fits(self, token: Token, value: Value, before: list[Token]) -> bool:
        previous = before[-1].word if before else ""
        if value.type in ("thing", "marked-thing"):
            token.head, token.value = value.unit, Value("code", value.text, value.numbers, value.unit)
            return value.type == "marked-thing" or self._is_label(token)
        if value.type == "ordinal":
            return token.text[0].isdigit() or value.numbers[0] > 2  # "first aid" and "a second" are words
        if value.type == "date":
            return self._is_date(token, value, before)
        return not (previous == "no" and token.text.lower() == "one")

    def _is_label(self, token: Token) -> bool:
        """Not "building two houses", nor "run 5 miles"."""
        start = token.end
        while start > token.start and self._text[start - 1] not in " .":
            start -= 1
        if start == token.start:
            return True
        if self._is_measured(start, token.end):
            return False
        if self._text[start].isdigit() and _formats().read("year", self._text, start, self._memory):
            return False
        return (
            token.text[0].isupper()
            and not token.text.isupper()
            and start + 1 == token.end
            or not self._counts(token.end)
        )

    def _is_measured(self, start: int, end: int) -> bool:
        """Whether a longer format begins with this number."""
        rules = ("measure", "dimensions", "range", "date", "time", "ordinal")
        return any(
            stop > end or (stop == end and not self._text[start:end].isdigit())
            for rule in rules
            for stop, _ in _formats().read(rule, self._text, start, self._memory)
        )

    def _counts(self, end: int) -> bool:
        """Whether a plural follows in lower case, perhaps after an adjective."""
        for _ in range(2):
            found = _NEXT_WORD.match(self._text, end)
            if (
                not found
                or found[1] in word_classes().closed
                or self._plain.written(*found.span(1)).istitle()
            ):
                return False
            entries = self._lexicon.entries(found[1])
            if found[1] == "people" or any("NNS" in entry.tags for entry in entries):
                return True
            if not any(entry.pos == "a" for entry in entries):
                return False
            end = found.end()
        return False

    def _is_date(self, token: Token, value: Value, before: list[Token]) -> bool:
        """Not "2000 workers", "in her 30s" or "soldiers march 10 miles"."""
        if token.text.isdigit():
            return not (token.text.endswith("00") and self._counts(token.end))
        if not value.numbers:
            return not (token.text[:3] in ("may", "mar") and self._counts(token.end))
        if any(map(str.isdigit, token.text)) and sum(map(str.isdigit, token.text)) != 2:
            return True
        return _AGES.isdisjoint(each.word for each in before[-2:])
