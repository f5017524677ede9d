"""The stretches of a caption that are parsed alone: sentences, split at ";" ":" and dashes, and brackets."""

from typing import Final

from marie.parsing.tokens.abbreviations import expanded
from marie.parsing.tokens.asides import set_apart
from marie.parsing.tokens.names.recogniser import recognise, settle
from marie.parsing.tokens.number_lists import restored
from marie.parsing.tokens.plain_text import PlainText
from marie.parsing.tokens.token import Sentence, Token
from marie.parsing.tokens.tokeniser import Tokeniser
from marie.words.lexicon import Lexicon
from marie.words.word_classes import word_classes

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


def clauses(sentences: list[Sentence]) -> list[Clause]:
    """In the order of the text, except that a bracket comes after the clause it was lifted from."""
    found: list[Clause] = []
    for number, sentence in enumerate(sentences):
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


def sentences(text: str, lexicon: Lexicon) -> list[Sentence]:
    """The text's sentences. An aside comes after the sentence that it was lifted from."""
    return with_names(tokenised(text, lexicon), lexicon)


def tokenised(text: str, lexicon: Lexicon) -> list[Sentence]:
    """The sentences before their names are recognised."""
    plain = PlainText(text)
    found: list[Sentence] = []
    for run in Tokeniser(plain, lexicon).runs():
        for sentence in set_apart(run, plain.text, lexicon):
            tokens = sentence.tokens
            if not any(token.form or token.word[0].isalnum() for token in tokens):
                continue
            if not plain.aligned:
                for token in tokens:
                    token.start, token.end = plain.span(token.start, token.end)
            sentence.tokens = expanded(restored(tokens, lexicon), lexicon)
            found.append(sentence)
    return found


def with_names(found: list[Sentence], lexicon: Lexicon) -> list[Sentence]:
    """The same sentences, the words of each name made one token."""
    cast: dict[str, Token] = {}
    for sentence in found:
        sentence.tokens = recognise(sentence.tokens, lexicon, cast)
    settle(found, lexicon)
    return found
