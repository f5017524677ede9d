"""People, known by a title, a given name or initials, and the names of which nothing more is known."""

from typing import Final

from marie.meaning import Concept
from marie.parsing.tokens.names.places import container
from marie.parsing.tokens.names.sentence import Found, LetterCase, NameSentence
from marie.words.word_lists import named_sense, word_list

_ANYONE: Final = named_sense("anyone")
_LONGEST: Final = 8


def person(line: NameSentence, at: int, titled: bool = False) -> Found | None:
    """Mrs. Machado, Robert T. Jones, E. J. Smith, and the Darcy of Colonel Darcy."""
    lists, start = line.lists, at
    sex = lists.courtesies.get(line.bare[at], "")
    if sex:
        start += 1
        if line.facts[at].common and not line.capital[at] and not is_surname_alone(line, start):
            return None  # miss, lady
        if line.facts[at].common and line.phrase(at, at + 2).common:
            return None  # Lady Slipper
    titled = titled or bool(sex)
    if not titled and _is_unlisted_forename(line, at):
        end = max(_name_end(line, at + 1, True), at + 2)
    elif titled or line.facts[at].given or line.is_initial(at):
        end = _name_end(line, start, titled)
    else:
        return None
    if end == start or (end == start + 1 and not titled and not _stands_alone(line, at)):
        return None
    if sex in ("", _ANYONE):
        sex = _sex(line, range(start, end if end == start + 1 and not titled else end - 1))
    found = line.make(at, end, "person", ((sex, 1.0),), named=range(start, end))
    suffix = end + (line.words[end] == ",")
    if line.bare[suffix] in lists.suffixes:
        whole = line.make(at, suffix + 1, "person")
        found.end, found.token.text, found.token.end = whole.end, whole.token.text, whole.token.end
    return found


def _sex(line: NameSentence, forenames: range) -> Concept:
    return next((line.facts[at].sex for at in forenames if line.facts[at].sex), _ANYONE)


def _is_unlisted_forename(line: NameSentence, at: int) -> bool:
    """Whether what follows shows a word to be a given name: Maxime A. Faget, Ngozi Fox, Tam Brack."""
    first, second = line.facts[at], line.facts[at + 1]
    if first.given or first.closed or not (line.capital[at] and line.capital[at + 1]):
        return False
    if line.is_initial(at + 1):
        return (bool(first.sex) or _is_mere_name(line, at)) and _name_end(line, at + 1, False) > at + 2
    if line.words[at + 1] in line.lists.heads or line.is_acronym(at + 1) or line.phrase(at, at + 2).proper:
        return False
    if first.sex and line.words[at] not in line.lists.titles and not (first.adjective or second.notable):
        if second.only_name:
            return second.surname or not (second.given or second.proper or first.notable)
        if second.surname and not (first.frequent or first.notable) and _is_trade(line, at + 1):
            return True  # Beryl Knight
    ends = not line.capital[at + 2] or line.facts[at + 2].closed
    is_unknown = first.only_name and not (first.proper or first.notable or line.is_acronym(at))
    return is_unknown and second.surname and ends and line.case is LetterCase.SENTENCE


def is_surname_alone(line: NameSentence, at: int) -> bool:
    """Whether a word after a title is a name, and not the rest of a phrase such as General Store."""
    facts = line.facts[at]
    if facts.only_name:
        is_name = bool(facts.people) or facts.surname or (line.capital[at] and not facts.proper)
        return is_name and not line.is_acronym(at)
    is_phrase = line.phrase(at - 1, at + 1).common or line.phrase(at, at + 2).common
    return line.telling(at) and (bool(facts.people) or facts.surname) and not is_phrase


def named_again(line: NameSentence, at: int) -> Found | None:
    """The surname or the given name of someone whom the caption has named in full, or a town's name."""
    earlier = line.cast.get(line.bare[at]) if line.capital[at] and len(line.bare[at]) > 1 else None
    if earlier is None or line.words[at - 1] in word_list("article") or line.facts[at].closed:
        return None
    if line.facts[at].notable and (line.after_locative(at) or line.after_place() or container(line, at + 1)):
        return None
    if line.facts[at].common and (line.capital[at + 1] or (line.case is not LetterCase.SENTENCE and at)):
        return None
    return line.make(at, at + 1, earlier.form, earlier.senses, named=range(at, at + bool(earlier.names)))


def inverted_name(line: NameSentence, at: int) -> Found | None:
    """A catalogue's form of a name: Brack, Tam."""
    family, first = line.facts[at], line.facts[at + 2]
    if not (line.capital[at] and line.words[at + 1] == "," and line.capital[at + 2]):
        return None
    if (at and line.words[at - 1] not in (":", ";", "--", "(")) or container(line, at + 1):
        return None
    is_family = family.surname or (family.only_name and not (family.notable or family.given or family.proper))
    is_first = (
        first.given or line.is_initial(at + 2) or (bool(first.sex) and family.only_name and not first.notable)
    )
    if not (is_family and is_first) or (
        family.common and first.common and line.bare[at + 2] in line.lists.also_words
    ):
        return None
    end = at + 3
    while line.capital[end] and (
        line.is_initial(end) or (line.facts[end].given and not line.facts[end].surname)
    ):
        end += 1
    if line.words[end].isalpha() or (family.given and line.words[end] == "," and line.capital[end + 1]):
        return None  # the first of a list of people
    found = line.make(at, end, "person", ((_sex(line, range(at + 2, end)), 1.0),), named=range(at, end))
    token = found.token
    token.names = (*token.names[1:], token.names[0])
    token.word = " ".join([word for word, _, _ in token.names])
    return found


def _name_end(line: NameSentence, start: int, titled: bool) -> int:
    """After the forenames and the surname. Without a surname, after the last given name."""
    end = last = start
    sure = titled  # whether what came before shows that this is a name
    while end - start < _LONGEST and end < line.size:
        word = line.bare[end]
        cased = line.capital[end] or line.case is LetterCase.LOWER
        if line.is_initial(end):
            sure = sure or end > start
        elif line.facts[end].given and cased and not line.facts[end].closed:
            if word in line.lists.also_words and not (
                (line.capital[end] and (sure or _is_forename(line, end))) or (titled and end == start)
            ):
                if end > start:
                    break
            else:
                sure, last = True, end + 1
        elif end > start and _is_nickname(line, end):
            end += 2
        elif word in line.lists.particles and line.may_be_part(end + 1) and line.facts[end + 1].only_name:
            pass
        elif _is_surname(line, end, sure) and (titled or not _is_doubtful_surname(line, end)):
            return end + 1 + _is_second_surname(line, end + 1)
        else:
            break
        end += 1
    return last


def _is_forename(line: NameSentence, at: int) -> bool:
    """Whether a given name that is also a word is meant: by its capital, or as in WITH DON BAKER."""
    if line.case is LetterCase.SENTENCE:
        return line.telling(at) and not line.phrase(at, at + 2).common
    surname, after = line.facts[at + 1], line.facts[at + 2]
    if not (at and line.words[at - 1] in ("with", "by")) or line.phrase(at, at + 2).common:
        return False
    is_trade = (bool(surname.people) or surname.surname) and _is_trade(line, at + 1)
    return (is_trade or surname.only_name) and (after.closed or not line.is_word(at + 2))


def _is_trade(line: NameSentence, at: int) -> bool:
    """Whether the word is a noun for a person, as many surnames are."""
    nouns = [entry for entry in line.lexicon.entries(line.words[at]) if entry.pos == "n"]
    return any(line.lexicon.is_a(noun.usual.concept, _ANYONE) for noun in nouns)


def _is_second_surname(line: NameSentence, at: int) -> bool:
    if not line.capital[at] or line.case is LetterCase.UPPER or line.bare[at] in line.lists.suffixes:
        return False
    facts = line.facts[at]
    is_last = line.telling(at) and not line.telling(at + 1) and line.words[at] not in line.lists.heads
    return _is_mere_name(line, at) or (
        is_last and (facts.surname or bool(line.phrase(at - 2, at + 1).people))
    )


def _is_doubtful_surname(line: NameSentence, at: int) -> bool:
    """Anna Swimming is no one. Nor is Roosevelt High, as Roosevelt is seldom a given name."""
    facts = line.facts[at]
    is_borne = facts.surname or bool(facts.people)
    if facts.only_name or (is_borne and line.capital[at]) or line.is_initial(at - 1):
        return False
    if line.bare[at - 1] not in line.lists.given:
        return facts.frequent or facts.inflected
    return facts.inflected and line.case is not LetterCase.SENTENCE


def _is_nickname(line: NameSentence, at: int) -> bool:
    """Donald K. (Deke) Slayton."""
    closing = {'"': '"', "(": ")", "'": "'"}.get(line.words[at])
    return line.words[at + 2] == closing and line.capital[at + 1] and line.capital[at + 3]


def _is_surname(line: NameSentence, at: int, sure: bool) -> bool:
    facts = line.facts[at]
    if not line.capital[at]:
        known = (bool(facts.people) or (facts.surname and not facts.adjective)) and (sure or facts.only_name)
        return line.case is LetterCase.LOWER and (known or (sure and facts.only_name and not facts.notable))
    if facts.closed or not line.is_word(at):
        return False
    if line.is_acronym(at) and not line.is_acronym(at - 1):
        return False
    if facts.only_name or (facts.people and (sure or line.case is not LetterCase.UPPER)):
        return True
    if line.is_initial(at - 1) and not sure:
        return False  # the end of one sentence and the start of another, or a compass point
    if line.capital[at + 1] and line.facts[at + 1].common and not line.facts[at + 1].closed:
        # Lewis Flight Propulsion is no one
        return line.is_initial(at - 1) or (
            sure and facts.surname and line.words[at + 1] not in line.lists.heads
        )
    return sure or (line.case is LetterCase.SENTENCE and at == 1)


def _stands_alone(line: NameSentence, at: int) -> bool:
    """Whether a given name by itself is a person: Irene, Amina carries, but no Douglas DC-3."""
    if not line.capital[at] or line.after_locative(at) or line.bare[at] in line.lists.also_words:
        return False
    before = line.facts[at - 1]
    if line.facts[at + 1].inflected and (not at or before.closed):
        return line.words[at - 1] not in word_list("article")
    if not line.telling(at) or line.bare[at] not in line.lists.given:
        return False
    following = line.tokens[at + 1] if at + 1 < line.size else None
    return following is None or line.facts[at + 1].closed or not following.text[:1].isalnum()


def bare_name(line: NameSentence, at: int) -> Found | None:
    """Words that are only names. A surname alone is not the famous bearer that WordNet lists."""
    end = at
    while line.capital[end] and line.case is not LetterCase.UPPER and _is_mere_name(line, end):
        if end > at and line.phrase(end, end + 2).proper and not line.phrase(end, end + 2).people:
            break  # a known name starts here: Ames Lear Jet
        end += 1
    if end > at + 1:
        last = line.facts[end - 1]
        is_person = (bool(last.people) or last.surname) and line.bare[at] not in line.lists.particles
        form, senses = ("person", ((_ANYONE, 1.0),)) if is_person else ("name", ())
        return line.make(at, end, form, senses, named=range(at, end))
    return line.make(at, at + 1, "name") if _is_lone_name(line, at) else None


def _is_mere_name(line: NameSentence, at: int) -> bool:
    facts = line.facts[at]
    if line.bare[at] in line.lists.particles:
        return line.capital[at + 1] and line.facts[at + 1].only_name
    if line.bare[at] in line.lists.short_titles or (facts.notable and not (facts.people or facts.surname)):
        return False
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
    if not (facts.people or facts.given or (facts.surname and facts.only_name)) or any(
        sense.endswith("-0") for sense in facts.proper
    ):
        return False
    if facts.only_name:
        return not facts.proper or facts.proper[0] in facts.people or facts.given
    # The Ford of a Ford plant. Among other capitals, as in Control Stick, one more tells nothing.
    alone = line.telling(at) and not line.capital[at + 1] and (at == 1 or not line.capital[at - 1])
    is_noun = after_article and (line.facts[at + 1].closed or not line.is_word(at + 1))
    return alone and not (is_noun or facts.adjective or word in line.lists.titles)
