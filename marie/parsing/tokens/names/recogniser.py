"""Tries each rule at each word where a name could start, and keeps the longest name."""

from marie.parsing.tokens.names.bare import modifying_name, spelled_acronym
from marie.parsing.tokens.names.headed import headed_name
from marie.parsing.tokens.names.people import bare_name, person, settle_title, short_title
from marie.parsing.tokens.names.places import known_name, state, town
from marie.parsing.tokens.names.sentence import Found, NameSentence, longer, word_facts
from marie.parsing.tokens.token import Token
from marie.words.formats import designations
from marie.words.lexicon import Lexicon


def recognise(tokens: list[Token], lexicon: Lexicon) -> list[Token]:
    """The tokens, with the words of each name made one. Tokens that have a form already are kept."""
    facts = word_facts(lexicon)
    if facts.is_plain(tokens):
        return tokens
    line = NameSentence(tokens, facts)
    at = 0
    while at < len(tokens):
        found = _longest(line, at) if line.may_open(at) else None
        if found is None:
            line.done.append(tokens[at])
            at += 1
            continue
        at, token = found.end, found.token
        if token.form == "person":
            settle_title(line)
        line.done.append(token)
        if token.form == "place" and line.adjoining_state(at):
            line.done.append(Token("", token.end, token.end, ","))
    return line.done


def _longest(line: NameSentence, at: int) -> Found | None:
    """Of two names as long, that of the earlier rule."""
    if found := _designation(line, at):
        return found
    best = None
    for rule in (state, known_name, headed_name, town, person, short_title, bare_name):
        best = longer(best, rule(line, at))
    return best or modifying_name(line, at) or spelled_acronym(line, at)


def _designation(line: NameSentence, at: int) -> Found | None:
    """One word, or a word and a number: F-104, F 104, Gemini IV."""
    token = line.tokens[at]
    if token.written or token.form:
        return None
    concept, end = designations.read(token.text), at + 1
    if concept is None and end < line.size and not line.facts[at].closed and token.word != "x":
        number = line.tokens[end]
        if number.form in ("number", "") and len(number.text) <= 4 and _is_numeral(number.word):
            concept, end = designations.read(f"{token.text} {number.text}"), end + 1
    if concept is None:
        return None
    found = line.make(at, end, "designation", senses=((concept, 1.0),))
    found.token.word = concept.removesuffix("-0")
    return found


def _is_numeral(word: str) -> bool:
    return word[:1].isdigit() or word[:1] in "ivx"
