"""Places that the gazetteer or the lexicon knows, and those that only an address shows to be places.

These rules decide that some words name a place. A token's senses are then all the bearers of the name,
with their prominence, and `toponyms.py` chooses among them.
"""

from typing import Final

from marie.meaning import Concept, Senses
from marie.parsing.tokens.names.facts import FAMOUS, NOTABLE, Facts
from marie.parsing.tokens.names.sentence import Found, LetterCase, NameSentence
from marie.parsing.tokens.token import Token
from marie.words.word_lists import named_sense

ANYWHERE: Final[Senses] = ((named_sense("anywhere"), 1.0),)
_LONGEST_TOWN: Final = 3
_LONGEST_KNOWN: Final = 6
_STATE: Final = 5e7  # the prominence of a state
# A word of these classes before a state is a thing there, not a town: "Farmhouse, Nebraska".
_THINGS: Final = frozenset(
    f"noun.{each}" for each in ("act", "animal", "artifact", "event", "food", "group", "person", "plant")
)


def state(line: NameSentence, at: int) -> Found | None:
    """A state or its abbreviation. Its full name may be a town's too: New York, New York."""
    stated = line.state_at(at, line.after_place())
    if stated is None:
        return None
    end, states = stated
    written, name = " ".join(line.bare[at:end]), states[0].rpartition("-")[0].replace("_", " ")
    namesakes = line.phrase(at, end).bearers if written == name else ()
    bearers = dict.fromkeys(states, _STATE) | dict(namesakes)
    found = line.make(at, end, "place", tuple(bearers.items()))
    if not written.startswith(name):
        found.token.word, found.token.written = name, written.replace(" ", "")
    return found


def known_name(line: NameSentence, at: int) -> Found | None:
    """The longest name from here that the gazetteer or the lexicon lists, other than a person's."""
    if not line.words[at]:
        return None
    for end in sorted({*_ends(line, at), *[end for end, _ in line.lexicon.phrases(line.words, at)]})[::-1]:
        facts = line.phrase(at, end)
        if not all(line.words[at:end]):
            continue
        if facts.bearers and (_is_addressed(line, at, end) or _reads_as_place(line, at, end)):
            return line.make(at, end, "place", facts.bearers)
        capitals = line.capital[at] and line.capital[end - 1]
        is_thing = facts.proper and not (facts.people or facts.notable)
        if end > at + 1 and capitals and facts.only_name and is_thing:
            return line.make(at, end, "name", _alike(facts.proper[:2]))
    return None


def _ends(line: NameSentence, at: int) -> list[int]:
    """Where a name of the gazetteer's that starts here could end."""
    ends, end = [at + 1], at + 1
    while end - at < _LONGEST_KNOWN and (line.words[end][:1].isalpha() or line.words[end] == "'s"):
        if line.words[end] != "'s" and not line.known.opens_place(" ".join(line.words[at:end])):
            break
        end += 1
        if end > at + 2 or line.words[end - 1] != "'s":  # St John's, but not Queen's
            ends.append(end)
    return ends


def _is_wording(line: NameSentence, at: int, end: int) -> bool:
    """Whether the name can be read as common words."""
    return line.phrase(at, end).common or all(word.common or word.closed for word in line.facts[at:end])


def _is_addressed(line: NameSentence, at: int, end: int) -> bool:
    """Whether what follows is a region that has a place of this name: Eagle, Colorado."""
    facts, known = line.phrase(at, end), line.known
    outers = container(line, end) or _area_at(line, end)
    if not any(known.may_lie_in(place, outer) for place, _ in facts.bearers for outer in outers):
        return False
    if not _is_wording(line, at, end) or line.telling(at):
        return True
    if line.capital[at] and line.words[end] == ",":
        return not (at and line.capital[at - 1] and line.is_content(at - 1))
    return facts.notable and (line.capital[at] or line.case is LetterCase.LOWER)


def _reads_as_place(line: NameSentence, at: int, end: int) -> bool:
    facts = line.phrase(at, end)
    if _is_defined(line, at, end):
        return False  # the caption's subject tells Columbia the river from the spacecraft
    placed = line.after_locative(at) or line.is_segment(at, end)
    if line.words[at] in line.lists.titles and not placed:
        return False  # King Edward
    if end == at + 1 and line.bare[at] in line.lists.given and not placed and _keeps_company(line, at):
        return False
    if _is_wording(line, at, end):
        return _outweighs_words(line, at, end, placed)
    if end == at + 1 and (len(line.bare[at]) <= 3 or facts.adjective):
        return _is_initials(line, at) or (
            placed and facts.notable and line.capital[at] and not line.is_content(end)
        )
    if facts.proper and facts.proper[0] not in dict(facts.bearers):  # Lincoln, Cambridge, Mars
        return placed and facts.notable and (bool(facts.people) or facts.bearers[0][0] in facts.proper)
    if facts.notable and (placed or facts.proper or facts.prominence >= FAMOUS):
        return True
    # A lesser town may as well be a person or a firm: Ames test pilot.
    is_personal = bool(facts.sex) or facts.surname
    is_modifier = end == at + 1 and line.is_content(end)
    if not line.capital[at] or (line.is_acronym(at) and at > 0):
        return facts.notable and not (is_personal or is_modifier)
    if is_personal:
        return line.after_locative(at) and not line.capital[end] and line.words[end] != "'s"
    return placed or (facts.notable and not is_modifier) or end > at + 1


def _keeps_company(line: NameSentence, at: int) -> bool:
    """Whether a name is used as a person's is: Florence and Tom, Victoria swimming."""
    beside = (line.words[at - 1], line.words[at + 1])
    return (
        "with" in beside
        or line.facts[at + 1].inflected
        or ("and" in beside and not line.facts[at + 2].notable)
    )


def _is_initials(line: NameSentence, at: int) -> bool:
    """A country's, in capitals: UAE."""
    is_listed = line.bare[at] in line.lists.states  # those count only in an address
    return line.is_acronym(at) and not is_listed and line.known.is_division(line.facts[at].bearers[0][0])


def _outweighs_words(line: NameSentence, at: int, end: int, placed: bool) -> bool:
    """Turkey, Nice and Long Beach are also common words."""
    facts = line.phrase(at, end)
    if end > at + 1:
        if facts.proper and not facts.notable:
            return False  # White House
        is_known = facts.notable or (placed and line.after_place())
        return is_known and line.capital[end - 1] and (bool(facts.proper) or placed or line.telling(end - 1))
    is_country = (
        facts.prominence >= _STATE and line.known.is_division(facts.bearers[0][0]) and len(line.bare[at]) > 3
    )
    if line.telling(at):
        is_known = facts.notable or (facts.prominence >= NOTABLE and not facts.frequent)
        return not line.capital[end] and ((is_country and facts.notable) or (is_known and placed))
    if line.is_content(end) or not facts.notable:
        return False
    if line.capital[at] and at and placed and (is_country or not _is_frequent_noun(line, at)):
        return True
    is_rare = facts.prominence >= FAMOUS and not facts.frequent and len(line.bare[at]) > 3
    return line.after_locative(at) and (is_country or is_rare)


def _is_frequent_noun(line: NameSentence, at: int) -> bool:
    nouns = [entry for entry in line.lexicon.entries(line.words[at]) if entry.pos == "n"]
    return any(sense.count > 0 and not sense.proper for noun in nouns for sense in noun.senses)


def town(line: NameSentence, at: int) -> Found | None:
    """The words before a state or a county, as in Ojo Sarco, New Mexico, or those after a street."""
    end = at
    while (
        end - at <= _LONGEST_TOWN and line.may_be_part(end) and not (end > at and line.state_at(end, False))
    ):
        end += 1
    if not 0 < end - at <= _LONGEST_TOWN or line.words[at] in line.lists.titles or _is_defined(line, at, end):
        return None
    if line.is_acronym(at) and (at > 0 or len(line.bare[at]) <= 4):
        return None
    if _ends_address(line, at, end) or (container(line, end) and _opens_address(line, at, end)):
        return line.make(at, end, "place", ANYWHERE, named=range(at, end))
    return None


def _ends_address(line: NameSentence, at: int, end: int) -> bool:
    """Whether some unknown name stands by itself after a smaller place: Francis Street, Northbridge."""
    if not (line.after_place() and line.capital[at] and line.is_segment(at, end)):
        return False
    first, facts = line.facts[at], line.phrase(at, end)
    last = line.facts[end - 1]
    if facts.adjective or (end > at + 1 and (first.sex or (last.surname and last.only_name))):
        return False
    if facts.bearers:
        return not facts.frequent
    return first.only_name and len(facts.proper) == len(facts.people)


def _opens_address(line: NameSentence, at: int, end: int) -> bool:
    words = line.facts[at:end]
    if line.words[end] != "," and not all(word.only_name for word in words):
        return False
    if end == at + 1 and words[0].adjective and words[0].proper:
        return False  # Polish, US crews
    opens = at == 0 or line.after_locative(at) or line.after_place()
    if not opens and words[0].given and end > at + 1:
        return False
    if words[0].only_name or line.telling(at):
        return True
    inside_title = at > 0 and line.capital[at - 1] and line.is_word(at - 1)
    return not (inside_title or (line.case is LetterCase.UPPER and not opens) or _is_thing(line, at, end))


def _is_defined(line: NameSentence, at: int, end: int) -> bool:
    """Whether a definition makes the words the name of something other than a place."""
    facts = line.phrase(at, end)
    return any(concept.endswith("-0") and concept not in dict(facts.bearers) for concept in facts.proper)


def _is_thing(line: NameSentence, at: int, end: int) -> bool:
    """Whether capitalised words are a common noun, as a caption may open with."""
    phrase = " ".join(line.words[at:end])
    if line.known.of(phrase).proper:
        return False
    entry = next(iter(line.lexicon.entries(phrase)), None)
    return entry is not None and line.lexicon.category(entry.senses[0].concept) in _THINGS


def container(line: NameSentence, at: int) -> tuple[Concept, ...]:
    """What the state, region or country may be that an address gives after a place that ends here."""
    if line.words[at] != ",":
        return line.adjoining_state(at)
    at += 1
    if stated := line.state_at(at, True):
        if any(line.phrase(at, end).notable for end in _ends(line, at) if end > stated[0]):
            return ()  # Colorado Springs
        return stated[1] + _areas(line, line.phrase(at, stated[0]))
    for end in range(at + 1, at + _LONGEST_TOWN + 1):
        if not line.may_be_part(end - 1):
            break
        if line.words[end] in ("county", "parish") and (outer := container(line, end + 1)):
            return outer
    return _area_at(line, at)


def adjoins_container(line: NameSentence, place: Token, end: int) -> bool:
    """Whether a place is followed by its region with no comma: Tulsa OK, Stavanger Norway."""
    if line.adjoining_state(end):
        return True
    outers = _area_at(line, end)
    return any(line.known.may_lie_in(inner, outer) for outer in outers for inner, _ in place.senses)


def _area_at(line: NameSentence, at: int) -> tuple[Concept, ...]:
    """The regions and countries whose name starts here, and is no part of a longer one."""
    if not line.words[at] or not (line.capital[at] or line.case is LetterCase.LOWER):
        return ()
    for end in reversed(_ends(line, at)):
        facts = line.phrase(at, end)
        stands_apart = not line.capital[end] or line.facts[end].closed
        is_word = facts.common and facts.prominence < _STATE  # Portrait, Man
        if facts.notable and stands_apart and not is_word and (areas := _areas(line, facts)):
            return areas
    return ()


def _areas(line: NameSentence, facts: Facts) -> tuple[Concept, ...]:
    return tuple([place for place, _ in facts.bearers if line.known.is_area(place)])


def _alike(concepts: tuple[Concept, ...]) -> Senses:
    return tuple([(concept, 1 / len(concepts)) for concept in concepts])
