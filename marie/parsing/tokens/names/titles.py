"""Ranks and titles, in full or cut short: Lt. Col., Staff Sergeant, Airman 1st Class, Prime Minister."""

from typing import Final

from marie.meaning import Senses
from marie.parsing.tokens.names.people import is_surname_alone, person
from marie.parsing.tokens.names.sentence import Found, LetterCase, NameSentence
from marie.parsing.tokens.token import Token
from marie.words.word_lists import named_sense

_LONGEST: Final = 4


def titled_person(line: NameSentence, at: int) -> Found | None:
    """A person, and before them one token for all the words of their title."""
    words: list[str] = []
    found = None
    for end in range(at + 1, min(at + _LONGEST, line.size) + 1):
        words.append(_spelled_out(line, end - 1))
        noun = words[-1].rpartition(" ")[2]
        if noun in line.lists.titles and (bearer := _bearer(line, end, _after_grade(line, end))):
            found = bearer
            found.lead = _title(line, at, end, " ".join(words))
        if words[-1] not in line.lists.before_titles:
            break
    return found


def _spelled_out(line: NameSentence, at: int) -> str:
    return line.lists.short_titles.get(line.bare[at]) or (line.tokens[at].word if at < line.size else "")


def _after_grade(line: NameSentence, at: int) -> int:
    """After the 1st Class of Airman 1st Class."""
    return at + 2 if line.words[at + 1] == "class" and line.tokens[at].form == "ordinal" else at


def _bearer(line: NameSentence, title_end: int, at: int) -> Found | None:
    title, first = line.tokens[title_end - 1], line.facts[at]
    if _spelled_out(line, at) in line.lists.before_titles and _spelled_out(line, at + 1) in line.lists.titles:
        return None  # the title goes on
    is_short = line.bare[title_end - 1] in line.lists.short_titles
    if at > title_end or (is_short and (title.text.endswith(".") or line.facts[title_end - 1].only_name)):
        return _with_surname(line, person(line, at, True))
    if first.given and line.bare[at] in line.lists.also_words:
        second = line.facts[at + 1]  # General Mark Welsh, but no Private Rose Garden
        named = second.only_name or second.surname or bool(second.proper) or line.is_initial(at + 1)
        return _with_surname(line, person(line, at, True)) if named else None
    is_marked = line.capital[title_end - 1] or first.only_name
    return person(line, at, is_marked and is_surname_alone(line, at))


def _with_surname(line: NameSentence, found: Found | None) -> Found | None:
    """After a title the first word is a given name, whatever else it may be, if a name follows it."""
    if found is None or len(found.token.names) != 1:
        return found
    at, facts = found.end, line.facts[found.end]
    cased = line.capital[at] or line.case is LetterCase.LOWER
    has_forename = line.case is LetterCase.SENTENCE or bool(line.facts[at - 1].sex)
    if not (cased and (facts.only_name or (has_forename and (facts.surname or facts.proper)))):
        return found
    if facts.notable and not line.capital[at]:
        return found  # general patton sicily
    return line.make(
        at - 1,
        at + 1,
        "person",
        ((line.facts[at - 1].sex or named_sense("anyone"), 1.0),),
        named=range(at - 1, at + 1),
    )


def _title(line: NameSentence, at: int, end: int, phrase: str) -> list[Token]:
    """The title is a person, so that General and Cardinal are no adjective and no bird."""
    last = line.tokens[end - 1]
    if last.text.islower() and line.case is not LetterCase.LOWER and line.bare[end - 1] in line.lists.titles:
        return line.tokens[at:end]  # test pilot John Glenn
    token = line.make(at, _after_grade(line, end), "name").token
    token.word, token.head, token.senses = phrase, phrase.rpartition(" ")[2], _as_person(line, phrase)
    token.written = line.bare[end - 1] if line.bare[end - 1] in line.lists.short_titles else ""
    return [token]


def _as_person(line: NameSentence, phrase: str) -> Senses:
    """The personal senses of the longest ending of the phrase that has some, the usual one first."""
    lexicon, anyone = line.lexicon, named_sense("anyone")
    while phrase:
        senses = [sense for entry in lexicon.entries(phrase) if entry.pos == "n" for sense in entry.senses]
        senses.sort(key=lambda sense: (sense.proper, sense.preferred or 99))
        kinds = [sense.concept for sense in senses if not lexicon.is_instance(sense.concept)]
        if people := [kind for kind in kinds if lexicon.is_a(kind, anyone)]:
            return tuple(zip(people, (0.6, 0.4) if len(people) > 1 else (1.0,), strict=False))
        phrase = phrase.partition(" ")[2]
    return ((anyone, 1.0),)


def short_title(line: NameSentence, at: int) -> Found | None:
    """The noun that Capt. or Gov. stands for, where no name is known to follow."""
    noun, token = line.lists.short_titles.get(line.bare[at], ""), line.tokens[at]
    if noun.rpartition(" ")[2] not in line.lists.titles:
        return None
    if token.text.endswith("."):
        is_title = line.may_be_part(at + 1) or line.facts[at].only_name
    else:
        is_title = line.facts[at].only_name and line.facts[at + 1].only_name
    return Found(at + 1, Token(token.text, token.start, token.end, noun, line.bare[at])) if is_title else None
