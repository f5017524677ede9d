"""Names that a noun of their own gives a type: Turkey Pond, Fort Riley, University of Wisconsin."""

from typing import Final

from marie.meaning import Concept, Senses
from marie.parsing.tokens.names.bare import is_living, is_made
from marie.parsing.tokens.names.facts import FAMOUS
from marie.parsing.tokens.names.places import container
from marie.parsing.tokens.names.sentence import Found, LetterCase, NameSentence, longer
from marie.words.names.lists import Head
from marie.words.word_lists import named_sense, word_list

_LONGEST: Final = 7
_LONGEST_HEAD: Final = 3
_FIRM: Final = named_sense("firm")


def headed_name(line: NameSentence, at: int) -> Found | None:
    found = longer(longer(_head_last(line, at), _head_first(line, at)), _shared_head(line, at))
    return longer(longer(found, _body(line, at)), longer(_firm(line, at), _partnership(line, at)))


def _head_last(line: NameSentence, at: int) -> Found | None:
    numbered = line.tokens[at].form == "ordinal"  # Fifth Avenue
    if not (numbered or line.may_be_part(at)):
        return None
    last = at + 1
    while last - at < _LONGEST and _continues(line, last):
        last += 1
    for end in range(
        min(line.size, last + (_LONGEST_HEAD if line.case is LetterCase.LOWER else 0)), at + 1, -1
    ):
        if line.words[end - 1].rstrip(".") not in line.known.head_endings:
            continue
        for start in range(max(at, end - _LONGEST_HEAD), min(end, last + 1)):
            noun = " ".join([word.rstrip(".") for word in line.words[start:end]])
            if head := line.lists.heads.get(noun):
                if start > at and noun in line.lists.local and _is_namesake_town(line, at, start, end):
                    return _in_town(line, at, start, end, noun, head)
                if start > at and _is_name(line, at, start, end, head):
                    return _typed(line, at, start, end, noun, head)
                break
    return None


def _is_namesake_town(line: NameSentence, at: int, head_start: int, end: int) -> bool:
    facts = line.phrase(at, head_start)
    if not (facts.notable and facts.only_name and line.capital[end - 1]):
        return False
    return facts.prominence >= FAMOUS or not (facts.people or facts.surname)


def _in_town(line: NameSentence, at: int, head_start: int, end: int, noun: str, head: Head) -> Found:
    """Perth Airport is an airport in Perth."""
    found = line.make(head_start, end, "place", _senses(head.sense), noun)
    found.lead = [line.make(at, head_start, "place", line.phrase(at, head_start).bearers).token]
    return found


def _shared_head(line: NameSentence, at: int) -> Found | None:
    """Hay and Barrack Streets are Hay Street and Barrack Street."""
    joint = _modifier_end(line, at)
    if joint == at or line.words[joint] != "and":
        return None
    last = _modifier_end(line, joint + 1)
    noun = line.lists.plural_heads.get(line.words[last])
    if noun is None or last == joint + 1:
        return None
    if not line.capital[last] and not (line.case is LetterCase.SENTENCE and line.capital[last - 1]):
        return None
    senses = _senses(line.lists.heads[noun].sense)
    first = line.make(at, joint, "place", senses, noun, range(at, joint)).token
    found = line.make(joint + 1, last + 1, "place", senses, noun, range(joint + 1, last))
    first.word += f" {noun}"
    found.token.word = f"{found.token.word.rpartition(' ')[0]} {noun}"
    found.lead = [first, line.tokens[joint]]
    return found


def _modifier_end(line: NameSentence, at: int) -> int:
    """After one word or ordinal, a saint's name, or a known name of two words."""
    if at >= line.size or not (
        line.tokens[at].form == "ordinal" or (line.capital[at] and line.may_be_part(at))
    ):
        return at
    if line.bare[at] == "st" or (line.capital[at + 1] and line.phrase(at, at + 2).proper):
        return at + 2 + line.is_saints(at + 2)
    return at + 1


def _continues(line: NameSentence, at: int) -> bool:
    """St. Mary's Church is one name, and Russia's Volga River is not."""
    if line.bare[at] == "&" or line.is_saints(at) or (line.words[at] == "'s" and line.facts[at - 1].given):
        return line.capital[at + 1] and line.may_be_part(at + 1)
    return line.may_be_part(at)


def _is_name(line: NameSentence, at: int, head_start: int, end: int, head: Head) -> bool:
    if line.phrase(at, end).common and not container(line, end):
        return False  # Gas Station
    if " ".join(line.words[head_start - 1 : end]) in line.lists.not_heads:
        return False
    first = line.facts[at]
    if " ".join(line.words[head_start:end]) in line.lists.after_names and not (
        first.given or first.people or (first.only_name and not line.is_acronym(at))
    ):
        return False
    if line.case is LetterCase.LOWER:
        return bool(first.proper) and first.only_name and not first.notable and head.sure
    if line.tokens[at].form:
        return head.sure and head.is_place and head_start == at + 1
    plain = sum(word.common for word in line.facts[at:head_start])
    if line.case is LetterCase.SENTENCE and not line.tokens[end - 1].text.isupper():
        return at > 0 or head_start == 1 or bool(first.proper) or first.only_name
    if any(word.inflected for word in line.facts[at + 1 : head_start - 1]):
        return False  # Children Floating Medano Creek
    is_numbered = at > 0 and line.tokens[at - 1].form == "number" and head.sense in word_list("street")
    if is_numbered or line.is_saints(head_start - 1):
        return True
    if first.only_name or first.given or line.bare[at] == "saint":
        return plain <= (3 if head.sure else 1)
    # Where every word has a capital, common words are a name only if they stand apart.
    if at > 0 and line.capital[at - 1] and not line.facts[at - 1].closed:
        return False
    addressed = bool(container(line, end)) or (is_living(line, at) and _before_town(line, end))
    return (plain <= 2 and addressed) or (head.sure and line.case is LetterCase.TITLE)


def _before_town(line: NameSentence, at: int) -> bool:
    return line.words[at] == "," and line.capital[at + 1] and line.facts[at + 1].only_name


def _typed(line: NameSentence, at: int, head_start: int, end: int, noun: str, head: Head) -> Found:
    """The name. Its type is a longer noun if the lexicon has one: Union Railroad Station."""
    sense = head.sense
    compound = " ".join(line.words[head_start - 1 : end])
    if head_start - 1 > at and line.known.of(compound).common:
        head_start, noun, sense = head_start - 1, compound, ""
    is_place = head.is_place or container(line, end)
    return line.make(at, end, "place" if is_place else "name", _senses(sense), noun, range(at, head_start))


def _head_first(line: NameSentence, at: int) -> Found | None:
    noun = line.bare[at]
    if not (line.capital[at] or line.case is LetterCase.LOWER):
        return None
    if noun in line.lists.before_of and line.words[at + 1] == "of" and line.capital[at]:
        start, head = at + 2, line.lists.heads.get(noun, Head("", True, True))
    elif noun in line.lists.openers:
        start, head = at + 1, line.lists.openers[noun]
    else:
        return None
    end = start
    while end - start < 3 and line.may_be_part(end):
        # After its first word the name takes a common word only to finish a known one.
        joined = line.phrase(start, end + 1)
        is_second = noun in line.lists.code_names and end == start + 1
        goes_on = is_second or line.facts[end].only_name or line.is_initial(end - 1)
        if end > start and not (joined.proper or goes_on):
            break
        end += 1
    marked = line.facts[start].only_name or line.facts[start].people or line.telling(start)
    if end == start or not (marked or container(line, end) or (head.sure and not head.is_place)):
        return None
    if (
        line.case is LetterCase.LOWER
        and not line.facts[start].proper
        and noun not in ("fort", "mt", "ft", "uss")
    ):
        return None
    form = "place" if head.is_place or container(line, end) else "name"
    return line.make(at, end, form, _senses(head.sense), noun, range(start, end))


def _body(line: NameSentence, at: int) -> Found | None:
    """A public body, named in common words: Office of Price Administration."""
    sense = line.lists.bodies.get(line.words[at])
    if (
        sense is None
        or line.words[at + 1] != "of"
        or not line.capital[at]
        or line.case is not LetterCase.SENTENCE
    ):
        return None
    start = end = at + 2 + (line.words[at + 2] == "the")
    if line.facts[start].given or line.words[start] in line.lists.titles:
        return None  # Office of Mayor Daley
    while end - start < _LONGEST and line.may_be_part(end) and line.facts[end].common:
        end += 1
    if end == start or line.phrase(at, end).common:
        return None
    return line.make(at, end, "name", _senses(sense), line.words[at], range(start, end))


def _firm(line: NameSentence, at: int) -> Found | None:
    """A maker and a trade: Bell Helicopter, Douglas Aircraft."""
    if line.case not in (LetterCase.SENTENCE, LetterCase.TITLE) or not line.capital[at]:
        return None
    for trade in (at + 1, at + 2):
        if line.words[trade] in line.lists.trades and line.capital[trade]:
            maker = " ".join(line.words[at:trade])
            surname = trade == at + 1 and line.facts[at].only_name and not line.tokens[at].text.isupper()
            if maker in line.lists.makers or (surname and line.case is LetterCase.SENTENCE):
                return line.make(at, trade + 1, "name", _senses(_FIRM), named=range(at, trade + 1))
    return None


def _partnership(line: NameSentence, at: int) -> Found | None:
    """Several names before one head: Atchison, Topeka and Santa Fe Railroad."""
    if not (line.capital[at] and (line.facts[at].only_name or line.facts[at].proper or line.telling(at))):
        return None
    joined = False
    for end in range(at + 1, min(line.size, at + 2 * _LONGEST)):
        word = line.words[end]
        if joined and line.capital[end] and word in line.lists.partnerships:
            return line.make(at, end + 1, "name", _senses(line.lists.heads[word].sense), word, range(at, end))
        if joined and not line.capital[end] and line.words[at + 1] == "," and is_made(line, end):
            # An Atchison, Topeka and Santa Fe train. A list that opens with a known place may be of places.
            return None if line.facts[at].notable else line.make(at, end, "name", named=range(at, end))
        if word == "and" and not joined and line.capital[end + 1]:
            joined = True
        elif word == ",":
            if joined or line.state_at(end + 1, False):
                break
        elif word in line.lists.heads or not line.may_be_part(end):
            break
    return None


def _senses(concept: Concept) -> Senses:
    return ((concept, 1.0),) if concept else ()
