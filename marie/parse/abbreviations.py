"""Abbreviations written out, and sure misspellings corrected. The word as written stays on the token."""

from functools import lru_cache

from marie.parse.tokens import Token
from marie.words.data import fold
from marie.words.definitions import REWRITING
from marie.words.lexicon import Lexicon


def expanded(tokens: list[Token], lexicon: Lexicon) -> list[Token]:
    """The words of an expansion share the span of what they stand for."""
    longest = _longest_phrases(lexicon)
    found: list[Token] = []
    at = 0
    while at < len(tokens):
        token = tokens[at]
        if token.word in longest and (phrase := _phrase(tokens[at : at + longest[token.word]], lexicon)):
            at += phrase.word.count(" ")
            token = phrase
        expansion = None if token.form else _expansion(token, lexicon)
        if expansion and not (at and token.text.istitle() and lexicon.is_misspelling(token.word)):
            found += [Token(token.text, token.start, token.end, word) for word in expansion.split()]
            found[-1].written = token.word
        else:
            found.append(token)
        at += 1
    return found


def _expansion(token: Token, lexicon: Lexicon) -> str | None:
    if token.text[-1:] != ".":
        return lexicon.expansion(token.word)
    bare = token.word.removesuffix(".")
    return lexicon.expansion(bare + ".") or lexicon.expansion(bare)


def _phrase(tokens: list[Token], lexicon: Lexicon) -> Token | None:
    """The longest abbreviation of several words that the tokens begin with, as one token."""
    for end in range(len(tokens), 1, -1):
        words = " ".join(token.word for token in tokens[:end])
        if words.count(" ") == end - 1 and lexicon.expansion(words):
            text = " ".join(token.text for token in tokens[:end])
            return Token(text, tokens[0].start, tokens[end - 1].end, words)
    return None


@lru_cache(maxsize=4)
def _longest_phrases(lexicon: Lexicon) -> dict[str, int]:
    """For the first word of each of a library's abbreviations of several words, how many they can be."""
    longest: dict[str, int] = {}
    for definition in lexicon.definitions:
        for phrase in definition.words if definition.relation in REWRITING else ():
            if len(words := fold(phrase).split()) > 1:
                longest[words[0]] = max(len(words), longest.get(words[0], 0))
    return longest
