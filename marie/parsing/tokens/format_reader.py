"""Which format, if any, is meant at a place in a text: the longest reading that its neighbours allow."""

from functools import cache
from typing import Final

from msgspec import msgpack
from msgspec.structs import replace

from marie.meaning import Value
from marie.parsing.tokens import values
from marie.parsing.tokens.plain_text import PlainText
from marie.parsing.tokens.token import Token
from marie.words.formats import designations
from marie.words.formats.rules import Formats, Memory, opening
from marie.words.lexicon import Lexicon
from marie.words.patterns import lazily
from marie.words.tables.prepared import prepared
from marie.words.word_classes import word_classes
from marie.words.word_lists import any_word_of, word_list

# Each rule with the form of its token. Of two readings of one length, the earlier rule's wins.
_FORMS: Final = {
    "code": "code",
    "date": "date",
    "ordinal": "ordinal",
    "time": "measure",
    "position": "code",
    "offset": "code",
    "height": "measure",
    "measure": "measure",
    "dimensions": "measure",
    "range": "measure",
    "number": "number",
}
_NEXT_WORD: Final = lazily(r" ([a-z]+)")
_VERB_MONTH: Final = lazily(rf"\b{any_word_of('verb month')}\b")
_AFTER_PRONOUN: Final = lazily(rf" {any_word_of('after pronoun number')}\b")
_FULL_YEAR: Final = lazily(r"[0-9]{4}")


@cache
def _formats() -> Formats:
    from marie.words.formats import dates  # most queries have no format

    return Formats(
        ["numbers.txt", "measures.txt", "dates.txt", "codes.txt"], values.BUILDERS | dates.BUILDERS
    )


@cache
def rules_by_opening() -> dict[str, list[str]]:
    """The rules worth trying at each word or sign. At a digit, all are."""
    sources = "lexicon/formats", "marie/parsing/tokens/format_reader.py"
    found: dict[str, list[str]] = msgpack.decode(prepared("openings", _openings, *sources))
    return found


def _openings() -> bytes:
    found: dict[str, list[str]] = {sign: list(_FORMS) for sign in "0123456789.-'"}
    for rule in _FORMS:
        for word in _formats().openings(rule):
            if rule not in found.setdefault(word, []):
                found[word].append(rule)
    return msgpack.encode(found)


@cache
def number_words() -> dict[str, str]:
    """The numbers that have a word of their own, by their digits."""
    terms = ("ones", "teens", "tens")
    return {digits: word for term in terms for word, digits in reversed(_formats().listed(term))}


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

    def _ends_well(self, end: int, value: Value, quoted: str) -> bool:
        """A format does not end inside a word or a code, nor take the mark that closes a quotation."""
        last, after = self._text[end - 1], self._text[end : end + 2]
        if last in quoted or (last == "'" and after[:1] == "s"):
            return False
        if not last.isalnum():
            return True
        if after[:1] == "-" and after[1:].isalnum():
            # "6-foot-tall" and "1/4-scale" come apart, but "four-engine" is a word.
            is_share = value.type == "number" and value.numbers[0] % 1 != 0
            return after[1:].isalpha() and (is_share or value.type in ("measure", "range"))
        goes_on = after[:1] in (".", "/") and last.isdigit() and after[1:].isdigit()
        return not (after[:1].isalnum() or goes_on)

    def _fits(self, token: Token, value: Value, before: list[Token]) -> bool:
        if value.type in (values.THING, values.MARKED_THING):
            token.head, token.value = value.unit, replace(value, type="code")
            return value.type == values.MARKED_THING or self._is_label(token)
        if value.type == "ordinal":
            return token.text[0].isdigit() or value.numbers[0] > 2  # "first aid" and "a second" are words
        if value.type == "date":
            return self._is_date(token, value, before)
        if _formats().read("idiom", self._text, token.start, self._memory) and token.form != "number":
            return False
        return not (before and f"{before[-1].word} {token.text.lower()}" in word_list("no number"))

    def _is_label(self, token: Token) -> bool:
        """Not "building two houses", "run 5 miles", "test 1959" or "model F-18"."""
        label = opening(self._text, token.start)
        start = token.end - len(self._text[token.start + len(label) : token.end].lstrip(" .-"))
        if designations.read(self._text[start : token.end]):
            return False
        for rule in ("measure", "dimensions", "date", "time", "ordinal"):
            if any(end >= token.end for end, _ in _formats().read(rule, self._text, start, self._memory)):
                return False
        if self._text[start].isalpha() and _AFTER_PRONOUN.match(self._text, token.end):
            return False
        return not self._counts(token.end) or (token.text[0].isupper() and self._text[start].isdigit())

    def _counts(self, end: int) -> bool:
        """Whether a plural follows in lower case, perhaps after an adjective."""
        for _ in range(2):
            found = _NEXT_WORD.match(self._text, end)
            if not found or self._plain.written(*found.span(1)).istitle():
                break
            if is_plural(found[1], self._lexicon):
                return True
            if found[1] in word_classes().closed or all(
                e.pos != "a" for e in self._lexicon.entries(found[1])
            ):
                break
            end = found.end()
        return False

    def _is_date(self, token: Token, value: Value, before: list[Token]) -> bool:
        """Not "2000 workers", "soldiers march 10 abreast" or "in her 30s"."""
        if token.text.isdigit():
            return not (
                token.text.endswith("00") and (self._counts(token.end) or self._is_model(token, before))
            )
        if not value.numbers:
            return not _VERB_MONTH.search(token.text) or (
                bool(before) and before[-1].word in word_list("before month")
            )
        return bool(_FULL_YEAR.search(token.text)) or word_list("before age").isdisjoint(
            each.word for each in before[-2:]
        )

    def _is_model(self, number: Token, before: list[Token]) -> bool:
        """Whether a round number stands between a make and the thing made: a Mirage 2000 fighter."""
        following, lexicon = _NEXT_WORD.match(self._text, number.end), self._lexicon
        if not (before and following) or before[-1].form:
            return False
        make = before[-1].word
        if (
            not make.isalpha()
            or make in word_classes().closed
            or _is_usually(make, word_list("dated"), lexicon)
        ):
            return False
        if before[-1].text.islower() and any(entry.pos != "n" for entry in lexicon.entries(make)):
            return False  # a red 2000 truck
        return _is_usually(following[1], word_list("machine"), lexicon)


def _is_usually(word: str, kinds: frozenset[str], lexicon: Lexicon) -> bool:
    """Whether the word's likeliest sense is one of these kinds."""
    entries = () if word in word_classes().closed else lexicon.entries(word)
    return bool(entries) and not kinds.isdisjoint(lexicon.ancestors(entries[0].usual.concept))


def is_plural(word: str, lexicon: Lexicon) -> bool:
    """Whether the word can be a plural noun."""
    if word in word_classes().closed:
        return False
    return word in word_list("plural") or any("NNS" in entry.tags for entry in lexicon.entries(word))
