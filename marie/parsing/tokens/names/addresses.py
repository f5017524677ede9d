"""Address chains and datelines: "103 Francis Street, Northbridge, June 1984", "KABUL, Afghanistan --"."""

from typing import Final

from marie.parsing.tokens.names.facts import WordFacts
from marie.parsing.tokens.token import Token
from marie.words.word_lists import word_list

_PAUSES: Final = frozenset([",", ":", ";", "--", "|", "("])


def with_house_numbers(tokens: list[Token]) -> list[Token]:
    """A number before a street is a word of its name, and counts nothing."""
    found: list[Token] = []
    for token in tokens:
        number = found[-1] if found and token.form == "place" and token.head else None
        if (
            number is not None
            and number.form != "date"
            and _is_house_number(number.text)
            and _is_street(token)
        ):
            token.names = ((number.text.lower(), number.start, number.end), *token.names)
            token.text, token.start = f"{number.text} {token.text}", found.pop().start
        found.append(token)
    return found


def _is_house_number(text: str) -> bool:
    return text[:1].isdigit() and text.replace("-", "").rstrip("abcdABCD").isdigit()


def _is_street(token: Token) -> bool:
    return any(concept in word_list("street") for concept, _ in token.senses)


def mark_addresses(tokens: list[Token], known: WordFacts) -> None:
    """Say of each run of places whether it is where the photo was taken, if its position tells."""
    start = 0
    while start < len(tokens):
        end = start + 1
        if tokens[start].form == "place":
            while (following := end + (_word(tokens, end) == ",")) < len(tokens) and tokens[
                following
            ].form == "place":
                end = following + 1
            chain = [token for token in tokens[start:end] if token.form]
            setting = _is_setting(tokens, start, end, chain, known)
            for place in chain:  # whatever the first place is to the sentence, the rest say where it is
                place.setting = True if setting is None and place is not chain[0] else setting
        start = end


def _is_setting(
    tokens: list[Token], start: int, end: int, chain: list[Token], known: WordFacts
) -> bool | None:
    before, after = _word(tokens, start - 1), _word(tokens, end)
    is_origin = before == "of" and start > 1 and tokens[start - 2].form == "person"
    if _is_list(chain, known) or is_origin or (before in known.lists.elsewhere and not chain[0].head):
        return False
    closed = end == len(tokens) or after in _PAUSES or tokens[end].form == "date"
    if start == 0:
        is_dateline = after == "--" or (not chain[0].head and (after != "," or len(chain) > 1))
        return True if closed and is_dateline else None
    if before == "," and closed:
        return True
    return True if before in known.lists.before_places and len(chain) > 1 else None


def _is_list(chain: list[Token], known: WordFacts) -> bool:
    """Whether some country or state is followed by a place that does not hold it: Chile, Brazil, Peru."""
    for at in range(len(chain) - 1):
        inner, outer = chain[at].senses, chain[at + 1].senses
        are_divisions = inner and outer and known.is_division(inner[0][0]) and known.is_division(outer[0][0])
        if are_divisions and outer[0][0] not in known.around(inner[0][0]):
            return True
    return False


def _word(tokens: list[Token], at: int) -> str:
    return tokens[at].word if 0 <= at < len(tokens) else ""
