"""A name is one throughout its caption, so a sentence tells what the title's capitals cannot.

In "Cypress Swamp. A boardwalk crosses Cypress Swamp" neither mention is of a tree.
"""

from marie.parsing.tokens.names.facts import WordFacts
from marie.parsing.tokens.token import Sentence, Token
from marie.words.word_lists import word_list


def spread_names(sentences: list[Sentence], known: WordFacts) -> None:
    """Make a name of each other capitalised mention of a typed name, or of a person's surname."""
    names: dict[str, list[tuple[list[str], Token]]] = {}
    for sentence in sentences:
        for token in sentence.tokens if not sentence.aside else ():
            if token.names and (token.head or (token.form == "person" and len(token.names) > 1)):
                words = token.word.split() if token.head else [token.names[-1][0]]
                names.setdefault(words[0], []).append((words, token))
    for sentence in sentences if names else ():
        tokens, at = sentence.tokens, 0
        while at < len(tokens):
            for words, name in names.get(tokens[at].word, ()):
                if _repeats(tokens, at, words, name, known):
                    tokens[at : at + len(words)] = [_as_name(tokens[at : at + len(words)], name)]
                    break
            at += 1


def _repeats(tokens: list[Token], at: int, words: list[str], name: Token, known: WordFacts) -> bool:
    mention = tokens[at : at + len(words)]
    if [token.word for token in mention] != words or not mention[0].text[:1].isupper():
        return False
    if any(token.head or token.senses or token.value for token in mention):
        return False
    if name.head:
        return mention[-1].text[:1].isupper()
    following = known.of(tokens[at + 1].word if at + 1 < len(tokens) else ",")
    is_modifier = known.of(words[0]).common and not (following.closed or following.inflected)
    return not is_modifier and not (at and tokens[at - 1].word in word_list("article"))


def _as_name(mention: list[Token], name: Token) -> Token:
    own = [word for word, _, _ in name.names]
    again = name.at(mention[0].start, mention[-1].end)
    again.text = " ".join([token.text for token in mention])
    again.word = " ".join([token.word for token in mention])
    again.names = tuple([(token.word, token.start, token.end) for token in mention if token.word in own])
    return again
