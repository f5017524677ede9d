"""Abbreviations written out, and sure misspellings corrected. The word as written stays on the token."""

from marie.parsing.tokens.token import Token
from marie.words.lexicon import Lexicon
from marie.words.morphology import regular_plural


def expanded(tokens: list[Token], lexicon: Lexicon) -> list[Token]:
    """The words of an expansion share the span of what they stand for."""
    longest = lexicon.glossary.longest_rewritten
    found: list[Token] = []
    at = 0
    while at < len(tokens):
        token = tokens[at]
        if token.word in longest and (phrase := _phrase(tokens[at : at + longest[token.word]], lexicon)):
            end = at + phrase.word.count(" ") + 1
            if not _are_initials(tokens, at, end):
                at, token = end - 1, phrase
        expansion = None if token.form else _expansion(token, lexicon)
        if expansion and not (at and token.text.istitle() and lexicon.is_misspelling(token.word)):
            found += [Token(token.text, token.start, token.end, word) for word in expansion.split()]
            found[-1].written = token.word
        else:
            found.append(token)
        at += 1
    return found


def _are_initials(tokens: list[Token], start: int, end: int) -> bool:
    """The letters of W. T. Sherman, but not of the 7-foot W. T. Model."""
    if (
        end == len(tokens)
        or not tokens[end].text.istitle()
        or (start and tokens[start - 1].form == "measure")
    ):
        return False
    return all(len(token.word) == 1 for token in tokens[start:end])


def _expansion(token: Token, lexicon: Lexicon) -> str | None:
    word, stopped = token.word, token.text[-1:] == "."
    if stopped:
        word = word.removesuffix(".")
    expansion = _look_up(word, stopped, lexicon)
    if expansion is None and word[-1:] == "s" and (singular := _look_up(word[:-1], stopped, lexicon)):
        # A capital S belongs to the abbreviation.
        is_plural = token.text.rstrip(".")[-1] == "s" and not lexicon.entries(word)
        return regular_plural(singular) if is_plural and _ends_in_singular(singular, lexicon) else None
    return expansion


def _look_up(word: str, stopped: bool, lexicon: Lexicon) -> str | None:
    return (lexicon.expansion(word + ".") if stopped else None) or lexicon.expansion(word)


def _ends_in_singular(phrase: str, lexicon: Lexicon) -> bool:
    return any(entry.tags == ("NN",) for entry in lexicon.entries(phrase.rpartition(" ")[2]))


def _phrase(tokens: list[Token], lexicon: Lexicon) -> Token | None:
    """The longest abbreviation of several words that the tokens begin with, as one token."""
    for end in range(len(tokens), 1, -1):
        words = " ".join(token.word for token in tokens[:end])
        if words.count(" ") == end - 1 and lexicon.expansion(words):
            text = " ".join(token.text for token in tokens[:end])
            return Token(text, tokens[0].start, tokens[end - 1].end, words)
    return None
