"""Tries each rule at each word where a name could start, and keeps the longest name."""

from typing import Final

from marie.parsing.tokens.names.addresses import mark_addresses, with_house_numbers
from marie.parsing.tokens.names.ages import with_ages
from marie.parsing.tokens.names.bare import modifying_name, spelled_acronym
from marie.parsing.tokens.names.facts import WordFacts, word_facts
from marie.parsing.tokens.names.headed import headed_name
from marie.parsing.tokens.names.people import bare_name, inverted_name, named_again, person
from marie.parsing.tokens.names.places import adjoins_container, container, known_name, state, town
from marie.parsing.tokens.names.repeats import spread_names
from marie.parsing.tokens.names.sentence import Found, NameSentence, longer
from marie.parsing.tokens.names.titles import short_title, titled_person
from marie.parsing.tokens.names.toponyms import resolve
from marie.parsing.tokens.token import Sentence, Token
from marie.words.formats import designations
from marie.words.lexicon import Lexicon

# Of two names as long, that of the earlier rule is kept.
_RULES: Final = (
    named_again,
    state,
    known_name,
    headed_name,
    town,
    titled_person,
    person,
    inverted_name,
    short_title,
    bare_name,
)


def recognise(tokens: list[Token], lexicon: Lexicon, cast: dict[str, Token]) -> list[Token]:
    """A sentence with the words of each name made one token. `cast` gathers the caption's names."""
    known = word_facts(lexicon)
    if _is_plain(tokens, known) and not (cast and tokens and tokens[0].word in cast):
        return tokens
    line = NameSentence(tokens, known, cast)
    at = 0
    while at < len(tokens):
        found = _longest(line, at) if line.may_open(at) else None
        if found is None:
            line.done.append(tokens[at])
            at += 1
            continue
        at, token = found.end, found.token
        line.done += [*found.lead, token]
        if token.form == "person" and token.names:
            for word in (token.names[0][0], token.names[-1][0], *token.names[-1][0].split("-")):
                cast.setdefault(word, token)
        elif token.form == "place":
            if not token.written and container(line, at):
                cast.setdefault(token.word, token)
            if line.words[at] != "," and adjoins_container(line, token, at):
                line.done.append(Token("", token.end, token.end, ","))
    return with_ages(with_house_numbers(line.done), lexicon)


def settle(sentences: list[Sentence], lexicon: Lexicon) -> None:
    """What takes the whole caption: names that recur, which places are meant, and which are the setting."""
    known = word_facts(lexicon)
    spread_names(sentences, known)
    placed = [each for each in sentences if any(token.form == "place" for token in each.tokens)]
    if placed:
        resolve([each.tokens for each in placed if not each.aside], known)
        resolve([each.tokens for each in placed if each.aside], known)
        for sentence in placed:
            mark_addresses(sentence.tokens, known)


def _is_plain(tokens: list[Token], known: WordFacts) -> bool:
    """Whether no name or age can be here: the case of most everyday captions and queries."""
    of = known.of
    for number, token in enumerate(tokens):
        if of(token.word).cue or token.text[int(not number) :][:1].isupper():
            return False
        if number and token.form == "number" and tokens[number - 1].word in known.lists.before_ages:
            return False
    return True


def _longest(line: NameSentence, at: int) -> Found | None:
    if found := _designation(line, at):
        return found
    best = None
    for rule in _RULES:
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
