"""From a text to its sentences of tokens."""

from marie.parse.asides import set_apart
from marie.parse.plain_text import PlainText
from marie.parse.scanner import Scanner
from marie.parse.tokens import Sentence, Token
from marie.words.lexicon import Lexicon


def sentences(text: str, lexicon: Lexicon) -> list[Sentence]:
    """The text's sentences. An aside comes after the sentence that it was lifted from."""
    plain = PlainText(text)
    found: list[Sentence] = []
    for run in Scanner(plain, lexicon).runs():
        for sentence in set_apart(run, plain.text):
            if any(token.form or token.word[0].isalnum() for token in sentence.tokens):
                if not plain.aligned:
                    for token in sentence.tokens:
                        token.start, token.end = plain.span(token.start, token.end)
                sentence.tokens = _expanded(sentence.tokens, lexicon)
                found.append(sentence)
    return found


def _expanded(tokens: list[Token], lexicon: Lexicon) -> list[Token]:
    """With abbreviations written out and sure misspellings corrected."""
    found: list[Token] = []
    for token in tokens:
        written = token.word + "." if token.text[-1:] == "." and token.word[-1] != "." else token.word
        expansion = None if token.form else lexicon.expansion(written) or lexicon.expansion(token.word)
        if expansion is None or (found and token.text.istitle() and lexicon.is_misspelling(token.word)):
            found.append(token)
            continue
        for number, word in enumerate(words := expansion.split(), 1):
            found.append(
                Token(token.text, token.start, token.end, word, token.word if number == len(words) else "")
            )
    return found
