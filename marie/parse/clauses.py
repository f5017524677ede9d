"""The stretches of a caption that are parsed alone: sentences, split at ";" ":" and dashes, and brackets."""

from typing import Final

from marie.parse.sentences import sentences
from marie.parse.tokens import Token
from marie.parse.word_classes import word_classes
from marie.words.lexicon import Lexicon

LONGEST: Final = 120  # tokens; a longer clause is broken, so that no tree is too deep to walk

_STOPS: Final = frozenset([";", ":", "--", "-", "|", "...", ".", "!", "?"])
_OPENING: Final = frozenset("([{")
_CLOSING: Final = frozenset(")]}")


class Clause:
    def __init__(self, sentence: int, aside: bool, host: int = -1) -> None:
        self.tokens: list[Token] = []
        self.sentence = sentence
        self.aside = aside
        self.host = host  # for words in brackets, where the word before the bracket ends
        self.broken = False


def clauses(text: str, lexicon: Lexicon) -> list[Clause]:
    """In the order of the text, except that a bracket comes after the clause it was lifted from."""
    found: list[Clause] = []
    for number, sentence in enumerate(sentences(text, lexicon)):
        found.append(Clause(number, sentence.aside))
        stack = [found[-1]]
        for token in sentence.tokens:
            clause = stack[-1]
            word = "" if token.form else token.word
            if word in _OPENING:
                stack.append(Clause(number, sentence.aside, clause.tokens[-1].end if clause.tokens else -1))
                found.append(stack[-1])
            elif word in _CLOSING and len(stack) > 1:
                stack.pop()
            elif word in _STOPS or word in _CLOSING:
                stack[-1] = Clause(number, sentence.aside)
                found.append(stack[-1])
            elif _is_parsed(token, clause.tokens):
                if len(clause.tokens) >= (LONGEST - 20 if word == "," else LONGEST):
                    clause.broken = True
                    clause = stack[-1] = Clause(number, sentence.aside)
                    found.append(clause)
                clause.tokens.append(token)
    for clause in found:
        while clause.tokens and clause.tokens[-1].word == ",":
            clause.tokens.pop()
    return [clause for clause in found if clause.tokens]


def _is_parsed(token: Token, before: list[Token]) -> bool:
    """Quotation marks and stray symbols are not."""
    word = token.word
    if word == ",":
        return bool(before) and before[-1].word != ","
    if word == "'":
        return bool(before) and before[-1].end == token.start and before[-1].word.endswith("s")
    return word.isalnum() or bool(token.form) or word in word_classes().closed or any(map(str.isalnum, word))
