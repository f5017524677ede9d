"""People, known by a title, a given name or initials, and the names of which nothing more is known."""

from typing import Final

from marie.parsing.tokens.names.sentence import Found, LetterCase, NameSentence
from marie.parsing.tokens.token import Token
from marie.words.word_lists import named_sense

_ANYONE: Final = named_sense("anyone")
_LONGEST: Final = 8


def person(line: NameSentence, at: int) -> Found | None:
    """Mrs. Machado, Robert T. Jones, E. J. Smith, and the Darcy of Colonel Darcy."""
    lists, start = line.lists, at
    sex = lists.courtesies.get(line.bare[at], "")
    if sex:
        start += 1
        if line.bare[at] in ("miss", "ms") and not line.capital[at] and not line.facts[start].only_name:
            return None
    titled = bool(sex) or _after_title(line, at)
    if not titled and line.capital[at] and _is_mere_name(line, at) and line.is_initial(at + 1):
        end = _name_end(line, at + 1, False)  # an unlisted given name: Maxime A. Faget
        if end > at + 2 and line.bare[at] not in lists.given:
            return line.make(at, end, "person", ((_ANYONE, 1.0),), named=range(at, end))
    if not (titled or line.bare[at] in lists.given or line.is_initial(at)):
        return None
    end = _name_end(line, start, titled)
    if end == start or (end == start + 1 and not titled and not _stands_alone(line, at)):
        return None
    if sex in ("", _ANYONE):
        sex = next((lists.given[word] for word in line.bare[start : end - 1] if word in lists.given), "")
        sex = sex or (_ANYONE if titled else lists.given.get(line.bare[at], _ANYONE))
    named = range(start, end)
    if line.bare[end + (line.words[end] == ",")] in lists.suffixes:
        end += 1 + (line.words[end] == ",")
    return line.make(at, end, "person", ((sex, 1.0),), named=named)


def settle_title(line: NameSentence) -> None:
    """Before a person's name, Private, Major and General are the nouns."""
    title = line.done[-1] if line.done else None
    if title and not title.form and title.word in line.lists.titles and line.known.of(title.word).adjective:
        title.form, title.head = "name", title.word


def _after_title(line: NameSentence, at: int) -> bool:
    if not line.done or line.done[-1].word not in line.lists.titles or line.done[-1].form:
        return False
    if line.done[-1].written:
        return True
    facts = line.facts[at]
    if (
        line.case is not LetterCase.SENTENCE
        or not line.capital[at - 1]
        or line.words[at - 1] in ("general", "major")
    ):
        is_surname = facts.only_name and (bool(facts.people) or (line.capital[at] and not facts.proper))
        return is_surname and (line.case is LetterCase.UPPER or not line.tokens[at].text.isupper())
    return line.telling(at) and (facts.only_name or bool(facts.people))


def _name_end(line: NameSentence, start: int, titled: bool) -> int:
    """After the forenames and the surname. Without a surname, after the last given name."""
    end = last = start
    sure = titled  # whether what came before shows that this is a name
    while end - start < _LONGEST and end < line.size:
        word = line.bare[end]
        cased = line.capital[end] or line.case is LetterCase.LOWER
        if line.is_initial(end):
            sure = sure or end > start
        elif word in line.lists.given and cased and not line.facts[end].closed:
            if word in line.lists.also_words and not (
                line.capital[end] and (sure or _is_forename(line, end))
            ):
                if end > start:
                    break
            else:
                sure, last = True, end + 1
        elif end > start and _is_nickname(line, end):
            end += 2
        elif word in line.lists.particles and line.may_be_part(end + 1) and line.facts[end + 1].only_name:
            pass
        elif _is_surname(line, end, sure):
            return end + 1 + _is_second_surname(line, end + 1)
        else:
            break
        end += 1
    return last


def _is_forename(line: NameSentence, at: int) -> bool:
    """Whether a given name that is also a word is meant: by its capital, or as in WITH DON BAKER."""
    if line.case is LetterCase.SENTENCE:
        return line.telling(at)
    surname, after = line.facts[at + 1], line.facts[at + 2]
    if not (at and line.words[at - 1] in ("with", "by")) or line.phrase(at, at + 2).common:
        return False
    nouns = [entry for entry in line.lexicon.entries(line.words[at + 1]) if entry.pos == "n"]
    is_trade = bool(surname.people) and any(line.lexicon.is_a(noun.usual.concept, _ANYONE) for noun in nouns)
    return (is_trade or surname.only_name) and (after.closed or not line.is_word(at + 2))


def _is_second_surname(line: NameSentence, at: int) -> bool:
    is_suffix = line.bare[at] in line.lists.suffixes
    return (
        line.capital[at] and line.case is not LetterCase.UPPER and _is_mere_name(line, at) and not is_suffix
    )


def _is_nickname(line: NameSentence, at: int) -> bool:
    """Donald K. (Deke) Slayton."""
    closing = {'"': '"', "(": ")", "'": "'"}.get(line.words[at])
    return line.words[at + 2] == closing and line.capital[at + 1] and line.capital[at + 3]


def _is_surname(line: NameSentence, at: int, sure: bool) -> bool:
    facts = line.facts[at]
    if not line.capital[at]:
        known = bool(facts.people) and (sure or facts.only_name)
        return line.case is LetterCase.LOWER and (known or (sure and facts.only_name))
    if facts.closed or not line.is_word(at):
        return False
    if line.is_acronym(at) and not line.is_acronym(at - 1):
        return False
    if facts.only_name or (facts.people and (sure or line.case is not LetterCase.UPPER)):
        return True
    if line.is_initial(at - 1) and not sure:
        return False  # the end of one sentence and the start of another, or a compass point
    if line.capital[at + 1] and line.facts[at + 1].common and not line.facts[at + 1].closed:
        return line.is_initial(at - 1)  # Lewis Flight Propulsion is no one
    return sure or (line.case is LetterCase.SENTENCE and at == 1)


def _stands_alone(line: NameSentence, at: int) -> bool:
    """Whether a given name by itself is a person: Irene, but not the Douglas of a Douglas DC-3."""
    if not line.telling(at) or line.after_locative(at) or line.bare[at] in line.lists.also_words:
        return False
    following = line.tokens[at + 1] if at + 1 < line.size else None
    return following is None or line.facts[at + 1].closed or not following.text[:1].isalnum()


def short_title(line: NameSentence, at: int) -> Found | None:
    """The noun that Capt. or Gov. stands for, before a name or another title."""
    noun = line.lists.short_titles.get(line.bare[at])
    if noun is None:
        return None
    token, following = line.tokens[at], line.bare[at + 1]
    before_name = (
        following in line.lists.given or following in line.lists.short_titles or line.is_initial(at + 1)
    )
    if token.text.endswith("."):
        before_name = before_name or line.may_be_part(at + 1) or line.facts[at].only_name
    elif not (before_name or line.facts[at].common):
        before_name = line.facts[at + 1].only_name
    return (
        Found(at + 1, Token(token.text, token.start, token.end, noun, line.bare[at])) if before_name else None
    )


def bare_name(line: NameSentence, at: int) -> Found | None:
    """Words that are only names. A surname alone is not the famous bearer that WordNet lists."""
    end = at
    while line.capital[end] and line.case is not LetterCase.UPPER and _is_mere_name(line, end):
        if end > at and line.phrase(end, end + 2).proper and not line.phrase(end, end + 2).people:
            break  # a known name starts here: Ames Lear Jet
        end += 1
    if end > at + 1:
        is_person = bool(line.facts[end - 1].people) and line.bare[at] not in line.lists.particles
        form, senses = ("person", ((_ANYONE, 1.0),)) if is_person else ("name", ())
        return line.make(at, end, form, senses, named=range(at, end))
    return line.make(at, at + 1, "name") if _is_lone_name(line, at) else None


def _is_mere_name(line: NameSentence, at: int) -> bool:
    facts = line.facts[at]
    if line.bare[at] in line.lists.short_titles:
        return False
    if line.bare[at] in line.lists.particles:
        return line.capital[at + 1] and line.facts[at + 1].only_name
    return (
        facts.only_name and not line.is_acronym(at) and (not facts.proper or facts.proper[0] in facts.people)
    )


def _is_lone_name(line: NameSentence, at: int) -> bool:
    facts, word = line.facts[at], line.bare[at]
    after_article = at > 0 and line.words[at - 1] in ("a", "an", "the")
    if facts.only_name and line.telling(at) and not line.lexicon.entries(word):
        return not after_article  # "the Avrocar" is some kind of thing, and is left to be guessed
    if line.is_acronym(at) and facts.proper and not facts.people:
        return False  # EVA
    if not (facts.people or word in line.lists.given) or any(sense.endswith("-0") for sense in facts.proper):
        return False
    if facts.only_name:
        return not facts.proper or facts.proper[0] in facts.people or word in line.lists.given
    # The Ford of a Ford plant. Among other capitals, as in Control Stick, one more tells nothing.
    alone = line.telling(at) and not line.capital[at + 1] and (at == 1 or not line.capital[at - 1])
    is_noun = after_article and (line.facts[at + 1].closed or not line.is_word(at + 1))
    return alone and not (is_noun or facts.adjective or word in line.lists.titles)
