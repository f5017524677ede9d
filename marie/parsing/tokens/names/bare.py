"""Words that only their spelling and their neighbours show to be names."""

from typing import Final

from marie.parsing.tokens.names.sentence import Found, LetterCase, NameSentence
from marie.words.lexicon import Entry

_LIVING: Final = ("noun.animal", "noun.plant")
_MADE: Final = ("noun.artifact", "noun.group")
_SHORTEST_ACRONYM: Final = 3


def modifying_name(line: NameSentence, at: int) -> Found | None:
    """The owner or make of the noun that follows: Ames test pilot, a Caterpillar tractor."""
    word, text = line.words[at], line.tokens[at].text
    if len(word) < 3 or line.tokens[at].written:
        return None
    if not line.facts[at].only_name:
        is_name = line.telling(at) and _is_namesake(line, at)
    elif line.lexicon.entries(word.rpartition("-")[2]):
        is_name = False
    elif line.capital[at] and not text.isupper():
        is_name = _opens_noun_phrase(line, at + 1)
    else:
        # Without telling capitals, an -s is the sign: a noun that modifies another is no plural.
        is_name = len(word) > 3 and word[-1] == "s" and _opens_noun_phrase(line, at + 1)
        is_name = is_name and (text.isupper() or line.case is LetterCase.LOWER)
    return line.make(at, at + 1, "name") if is_name else None


def _opens_noun_phrase(line: NameSentence, at: int) -> bool:
    """Whether a noun stands here, perhaps after an adjective."""
    after_adjective = line.facts[at].adjective and not line.words[at].endswith(("ing", "ed"))
    return _as_noun(line, at) is not None or (after_adjective and _as_noun(line, at + 1) is not None)


def _is_namesake(line: NameSentence, at: int) -> bool:
    """Whether an animal or a plant lends its name to a person, or to something that people make."""
    if not is_living(line, at) or line.phrase(at, at + 2).common or line.phrase(at - 1, at + 1).common:
        return False
    if any(concept.endswith("-0") for concept in line.facts[at].proper):
        return False  # the lexicon knows the Cobra
    following = line.facts[at + 1]
    return is_made(line, at + 1) or (line.telling(at + 1) and following.only_name and following.surname)


def is_living(line: NameSentence, at: int) -> bool:
    """Whether the word is a common noun for an animal or a plant."""
    noun = None if line.facts[at].adjective else _as_noun(line, at)
    return noun is not None and line.lexicon.category(noun.usual.concept) in _LIVING


def is_made(line: NameSentence, at: int) -> bool:
    """Whether the word is a common noun for a thing or a body that people make."""
    noun = _as_noun(line, at)
    return noun is not None and line.lexicon.category(noun.usual.concept) in _MADE


def _as_noun(line: NameSentence, at: int) -> Entry | None:
    """The word as a common noun, unless it is far oftener a verb."""
    if not line.facts[at].common or line.facts[at].closed:
        return None
    entries = line.lexicon.entries(line.words[at])
    uses = {entry.pos: 1 + sum(sense.count for sense in entry.senses) for entry in entries}
    return entries[0] if "n" in uses and uses.get("v", 0) <= 2 * uses["n"] else None


def spelled_acronym(line: NameSentence, at: int) -> Found | None:
    """An acronym that is also a word, beside what it stands for: CAT (Clear Air Turbulence)."""
    word = line.words[at]
    if not (line.facts[at].common and len(word) >= _SHORTEST_ACRONYM and line.is_acronym(at)):
        return None
    if any(entry.usual.concept.endswith("-0") for entry in line.lexicon.entries(word)):
        return None  # a definition says what it is
    reach = 2 * len(word)
    if line.words[at + 1] == "(" and line.words[at + 2][:1] == word[0]:
        spelling = line.words[at + 2 : at + 2 + reach]
    elif at and line.words[at - 1] == "(" and line.words[at + 1] == ")":
        spelling = line.words[max(at - 1 - reach, 0) : at - 1]
    else:
        return None
    unspelled = word
    for part in " ".join(spelling).replace("-", " ").split():
        unspelled = unspelled.removeprefix(part[0])
    return None if unspelled else line.make(at, at + 1, "name")
