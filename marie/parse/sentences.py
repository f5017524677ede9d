"""From a text to its sentences of tokens."""

from marie.parse.abbreviations import expanded
from marie.parse.asides import set_apart
from marie.parse.ellipsis import restored
from marie.parse.names import recognise
from marie.parse.plain_text import PlainText
from marie.parse.scanner import Scanner
from marie.parse.tokens import Sentence
from marie.words.lexicon import Lexicon


def sentences(text: str, lexicon: Lexicon) -> list[Sentence]:
    """The text's sentences. An aside comes after the sentence that it was lifted from."""
    plain = PlainText(text)
    found: list[Sentence] = []
    for run in Scanner(plain, lexicon).runs():
        for sentence in set_apart(run, plain.text, lexicon):
            tokens = sentence.tokens
            if not any(token.form or token.word[0].isalnum() for token in tokens):
                continue
            if not plain.aligned:
                for token in tokens:
                    token.start, token.end = plain.span(token.start, token.end)
            sentence.tokens = recognise(expanded(restored(tokens, lexicon), lexicon), lexicon)
            found.append(sentence)
    return found
