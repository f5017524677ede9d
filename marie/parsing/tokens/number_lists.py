"""What a list of numbers says only once: the label of "LBL 355, 356", the unit of "75- and 155-mm"."""

from typing import Final

from marie.meaning import Value
from marie.parsing.tokens import values
from marie.parsing.tokens.format_reader import is_plural
from marie.parsing.tokens.token import Token
from marie.words.lexicon import Lexicon
from marie.words.patterns import lazily
from marie.words.word_classes import word_classes

_JOINTS: Final = frozenset([",", "and", "or"])
_IDENTIFIER: Final = lazily(r"[0-9]{1,12}(?:-?[A-Za-z])?")
_WIDEST_STEP: Final = 20  # between two numbers of one series


def restored(tokens: list[Token], lexicon: Lexicon) -> list[Token]:
    """The tokens, with each number of a list given the label or the unit that it shares."""
    found: list[Token] = []
    for place, token in enumerate(tokens):
        if place > 1 and found[-1].word in _JOINTS and (token.form or token.word[0].isdigit()):
            last = len(found) - (3 if found[-2].word == "," and place > 2 else 2)
            if token.form == "measure":
                _share_unit(found, last, token)
            elif (
                _IDENTIFIER.fullmatch(token.text)
                and (labelled := _labelled(found, last, token, lexicon))
                and not _counts(tokens[place + 1 : place + 2], lexicon)
            ):
                joint = found[-1]
                joint.word = "or" if joint.word == "or" else "and"
                found[last + 1 :] = [joint, *labelled]
                continue
        found.append(token)
    return found


def _counts(following: list[Token], lexicon: Lexicon) -> bool:
    return any(token.text.islower() and is_plural(token.word, lexicon) for token in following)


def _share_unit(found: list[Token], last: int, measure: Token) -> None:
    number, given = found[last].value, measure.value
    if found[last].form != "number" or found[-1].word == "," or not (number and given and given.unit):
        return
    is_label = (
        last > 0 and found[last - 1].word.isalnum() and found[last - 1].word not in word_classes().closed
    )
    if not is_label and len(given.numbers) == 1 and number.numbers[0] < given.numbers[0]:
        value = Value(
            "measure", f"{values.spelled(number.numbers[0])} {given.unit}", number.numbers, given.unit
        )
        found[last].form, found[last].word, found[last].value = "measure", value.text, value


def _labelled(found: list[Token], last: int, token: Token, lexicon: Lexicon) -> list[Token]:
    """The number under the label of the one before it, if the two are of one series."""
    earlier, value = found[last], found[last].value
    if value is None:
        return []
    if value.type == "code":
        length = len(value.text.rpartition(" ")[2])
        if abs(len(token.word) - length) > (token.form != "date" and length < 4):
            return []
        code = values.code(value.unit, token.word)
        coded = token.at(token.start, token.end)
        coded.form, coded.word, coded.value, coded.head = "code", code.text, code, earlier.head
        return [coded]
    if last and earlier.text.isdigit() and value.type == token.form == "number" and token.value:
        label = found[last - 1]
        if 0 < token.value.numbers[0] - value.numbers[0] <= _WIDEST_STEP and _is_label(label, last, lexicon):
            return [label.at(token.start, token.end), token]
    return []


def _is_label(token: Token, place: int, lexicon: Lexicon) -> bool:
    """A name or a word that the lexicon lacks, as in "Apollo 11 and 12"; not "aged 6 and 8"."""
    if token.form or not token.word.isalpha() or token.word in word_classes().closed:
        return False
    entries = lexicon.entries(token.word)
    if any("NNS" in entry.tags or entry.pos != "n" for entry in entries):
        return False
    return all(sense.proper for entry in entries for sense in entry.senses) or (
        place > 1 and token.text[0].isupper()
    )
