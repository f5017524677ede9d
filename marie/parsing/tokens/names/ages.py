"""A person's age as the press writes it: "Josefa Marin, 86, sits", "Naim (8)", "her son, aged 8"."""

from typing import Final

from marie.meaning import Value
from marie.parsing.tokens.names.facts import word_facts
from marie.parsing.tokens.token import Token
from marie.words.lexicon import Lexicon
from marie.words.word_lists import named_sense

YEARS_OLD: Final = "year old"
_OLDEST: Final = 115


def with_ages(tokens: list[Token], lexicon: Lexicon) -> list[Token]:
    """Each such age becomes a measure in brackets, so that the sentence is parsed as if it were not there."""
    at = len(tokens) - 1
    while at > 1:
        if tokens[at].form == "number":
            start = _age_start(tokens, at, lexicon)
            if start and _personified(tokens[start - 1], lexicon):
                tokens = _bracketed(tokens, start, at)
                at = start
        at -= 1
    return tokens


def _age_start(tokens: list[Token], at: int, lexicon: Lexicon) -> int:
    """Where the commas, brackets or words that mark a number as an age start, or 0."""
    text, start = tokens[at].text, at - 1
    if (
        not (text.isascii() and text.isdigit() and len(text) < 4 and 0 < int(text) <= _OLDEST)
        or text[0] == "0"
    ):
        return 0
    before, after = tokens[start].word, tokens[at + 1].word if at + 1 < len(tokens) else ""
    if before == ",":
        is_listed = at + 2 < len(tokens) and tokens[at + 2].form == "number"
        return start if after in ("", ",", ";", "and") and not is_listed else 0
    if before == "(":
        return start if after == ")" and at + 2 < len(tokens) else 0  # a last "(2)" numbers the photo
    if before in word_facts(lexicon).lists.before_ages and after not in ("to", "--"):
        return start - (tokens[start - 1].word in (",", "("))
    return 0


def _personified(token: Token, lexicon: Lexicon) -> bool:
    """Whether the token can have an age. An unknown name that has one is a person's."""
    facts, anyone = word_facts(lexicon).of(token.word), named_sense("anyone")
    is_name = token.form == "name" and not (token.head or token.senses)
    if is_name or (
        not token.form and token.text.istitle() and (facts.sex or (facts.only_name and not facts.proper))
    ):
        sex = word_facts(lexicon).of(token.word.partition(" ")[0]).sex
        token.form, token.senses = "person", ((sex or anyone, 1.0),)
        token.names = token.names or ((token.word, token.start, token.end),)
    if token.form:
        return token.form == "person"
    nouns = [entry for entry in lexicon.entries(token.word) if entry.pos == "n" and "NN" in entry.tags]
    return any(lexicon.is_a(noun.usual.concept, anyone) for noun in nouns)


def _bracketed(tokens: list[Token], start: int, at: int) -> list[Token]:
    number, rest = tokens[at], tokens[at + 1 :]
    text = f"{number.text} {YEARS_OLD}"
    first = tokens[at - 1] if tokens[at - 1].word.isalpha() else number
    age = Token(number.text, first.start, number.end, text, form="measure")
    age.value = Value("measure", text, (float(number.text),), YEARS_OLD)
    parts_people = len(rest) > 1 and rest[0].word == "," and rest[1].form == "person"
    if rest and rest[0].word == (")" if tokens[start].word == "(" else ",") and not parts_people:
        rest = rest[1:]
    opening, closing = Token("", age.start, age.start, "("), Token("", age.end, age.end, ")")
    return [*tokens[:start], opening, age, closing, *rest]
