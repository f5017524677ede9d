"""Places and other names that the lexicon knows, and towns known only by the state that follows them."""

from typing import Final

from marie.meaning import Concept, Senses
from marie.parsing.tokens.names.sentence import Found, LetterCase, NameSentence
from marie.words.word_lists import named_sense, word_list

_ANYWHERE: Final = ((named_sense("anywhere"), 1.0),)
_COUNTRIES: Final = word_list("country")
_LONGEST_TOWN: Final = 3
# A word of these classes before a state is a thing there, not a town: "Farmhouse, Nebraska".
_THINGS: Final = frozenset(
    f"noun.{each}" for each in ("act", "animal", "artifact", "event", "food", "group", "person", "plant")
)


def state(line: NameSentence, at: int) -> Found | None:
    """A state or its abbreviation, unless it is the town of the same name: New York, New York."""
    stated = line.state_at(at, line.after_place())
    if stated is None:
        return None
    end, concept = stated
    outer = container(line, end)
    if outer and _within(line, line.phrase(at, end).places, outer)[:1] not in ((), (concept,)):
        return None
    found = line.make(at, end, "place", ((concept, 1.0),))
    written, name = " ".join(line.bare[at:end]), concept.rpartition("-")[0].replace("_", " ")
    if not written.startswith(name):
        found.token.word, found.token.written = name, written.replace(" ", "")
    return found


def known_name(line: NameSentence, at: int) -> Found | None:
    """The longest name from here that the lexicon lists, other than a person's."""
    if not line.words[at]:
        return None
    for end in reversed([at + 1] + [end for end, _ in line.lexicon.phrases(line.words, at)]):
        facts = line.phrase(at, end)
        if not facts.proper or not all(line.words[at:end]):
            continue
        if outer := container(line, end):
            if inside := _within(line, facts.places, outer):
                return line.make(at, end, "place", _certain(inside[:1]))
            if facts.places and _is_town(line, facts.places[0]) and town(line, at):
                return None  # Paris, Texas
        if _reads_as_place(line, at, end):
            rivals = facts.places[: 2 if line.bare[at] in line.lists.states else 1]
            return line.make(at, end, "place", _certain(rivals))
        capitals = line.capital[at] and line.capital[end - 1]
        if end > at + 1 and capitals and facts.only_name and not (facts.people or facts.places):
            return line.make(at, end, "name", _certain(facts.proper[:2]))
    return None


def _reads_as_place(line: NameSentence, at: int, end: int) -> bool:
    facts = line.phrase(at, end)
    if not facts.places or _is_defined(line, at, end):
        return False  # the caption's subject tells Columbia the river from the spacecraft
    if facts.proper[0] in facts.people and not line.after_locative(at):
        return False  # Lincoln
    if end > at + 1:
        return line.capital[end - 1] or any(word.only_name for word in line.facts[at:end])
    if facts.only_name:
        is_own_name = len(line.bare[at]) > 3 and not facts.adjective
        return is_own_name and (facts.proper[0] in facts.places or line.after_locative(at))
    # Turkey and Buffalo are also common words.
    alone = not line.is_word(end) or line.facts[end].closed
    place = facts.places[0]
    is_country = place.startswith(line.words[at]) and not _COUNTRIES.isdisjoint(line.lexicon.ancestors(place))
    if line.telling(at):
        return not line.capital[end] and (is_country or line.after_locative(at))
    return alone and is_country and line.after_locative(at)


def town(line: NameSentence, at: int) -> Found | None:
    """The words before a state or a county: Ojo Sarco, New Mexico."""
    end = at
    while (
        end - at <= _LONGEST_TOWN and line.may_be_part(end) and not (end > at and line.state_at(end, False))
    ):
        end += 1
    if not 0 < end - at <= _LONGEST_TOWN or not container(line, end):
        return None
    words = line.facts[at:end]
    if line.is_acronym(at) or line.words[at] in line.lists.titles or _is_defined(line, at, end):
        return None
    if line.words[end] != "," and not all(word.only_name for word in words):
        return None
    opens = at == 0 or line.after_locative(at) or line.after_place()
    if not opens and line.bare[at] in line.lists.given and end > at + 1:
        return None
    if not (words[0].only_name or line.telling(at)):
        inside_title = at > 0 and line.capital[at - 1] and line.is_word(at - 1)
        if inside_title or (line.case is LetterCase.UPPER and not opens) or _is_thing(line, at, end):
            return None
    return line.make(at, end, "place", _ANYWHERE, named=range(at, end))


def _is_defined(line: NameSentence, at: int, end: int) -> bool:
    """Whether a definition makes the words the name of something other than a place."""
    facts = line.phrase(at, end)
    return any(concept.endswith("-0") and concept not in facts.places for concept in facts.proper)


def _is_thing(line: NameSentence, at: int, end: int) -> bool:
    """Whether capitalised words are a common noun, as a caption may open with."""
    phrase = " ".join(line.words[at:end])
    if line.known.of(phrase).proper:
        return False
    entry = next(iter(line.lexicon.entries(phrase)), None)
    return entry is not None and line.lexicon.category(entry.senses[0].concept) in _THINGS


def container(line: NameSentence, at: int) -> Concept | None:
    """The state or country that the rest of an address gives, after a place that ends here."""
    if line.words[at] != ",":
        return line.adjoining_state(at)
    at += 1
    if stated := line.state_at(at, True):
        return stated[1]
    for end in range(at + 1, at + _LONGEST_TOWN + 1):
        if not (line.may_be_part(end - 1) or line.facts[end - 1].places):
            break
        if line.words[end] in ("county", "parish"):
            return container(line, end + 1)
        for place in line.phrase(at, end).places[:1]:
            if not _COUNTRIES.isdisjoint(line.lexicon.ancestors(place)) and not line.capital[end]:
                return place
    return None


def _is_town(line: NameSentence, place: Concept) -> bool:
    return not line.lexicon.ancestors(place).isdisjoint(word_list("town"))


def _within(line: NameSentence, places: tuple[Concept, ...], outer: Concept) -> tuple[Concept, ...]:
    """The places that lie in another."""
    return tuple([place for place in places if _lies_in(line, place, outer, 3)])


def _lies_in(line: NameSentence, place: Concept, outer: Concept, depth: int) -> bool:
    wholes = line.lexicon.wholes(place)
    return outer in wholes or (depth > 0 and any(_lies_in(line, whole, outer, depth - 1) for whole in wholes))


def _certain(concepts: tuple[Concept, ...]) -> Senses:
    return tuple([(concept, 1 / len(concepts)) for concept in concepts])
