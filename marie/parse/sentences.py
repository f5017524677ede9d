"""From a text to its sentences of tokens."""

import re

from marie.meaning import Value
from marie.parse.tokens import Sentence, Token
from marie.words.data import fold
from marie.words.lexicon import Lexicon

_PIECE = re.compile(r"\w+?(?=n't\b)|n't\b|'s\b|\w+(?:-\w+)*|--+|\S")
_NUMBERS = {w: n for n, w in enumerate("one two three four five six seven eight nine ten".split(), 1)}


def sentences(text: str, lexicon: Lexicon) -> list[Sentence]:
    """The text's sentences."""
    found = [Sentence([])]
    for piece in _PIECE.finditer(text):
        token = Token(piece[0], piece.start(), piece.end(), fold(piece[0]))
        if token.word in ".!?":
            found.append(Sentence([]))
            continue
        if token.word in _NUMBERS or (token.word.isdecimal() and len(token.word) < 16):
            amount = _NUMBERS.get(token.word) or int(token.word)
            token.form, token.value = "number", Value("number", str(amount), (amount,))
        found[-1].tokens.append(token)
    return [sentence for sentence in found if sentence.tokens]
