"""One event in other words, derived from WordNet's derivations and glosses.

    cyclist  --derivation--  to bicycle  --derivation--  a bicycle
    "a person who rides a bicycle"   "ride a bicycle"

So cyclists are people bicycling, and those are people who ride bicycles.
"""

import re
from collections.abc import Iterator

from marie.match.path_rules import has_class
from marie.meaning import Concept
from marie.words.concept_names import part_of_speech
from marie.words.lexicon import Entry, Lexicon, per_lexicon
from marie.words.morphology import forms, share_root

_DOER_ENDINGS = ("er", "or", "ist", "ant", "ian")
_GLOSS_OPENING = 4  # words within which a doer's gloss has its verb: "a person who rides"
_DEFINITION = r"(?:someone|an? \w+|one) who (\w+) (?:an? |the )?(\w+(?: \w+)?)(?: \(.*\))?"


@per_lexicon
def doers(verb: Concept, lexicon: Lexicon) -> dict[Concept, tuple[str, ...]]:
    """The people who are named for doing this, each with the words that name them so."""
    roots = lexicon.synonyms(verb)
    # MARIE's own words have no derivations, so they are found by their spelling.
    spelled = [f"{root.removesuffix('e').replace(' ', '_')}er-0" for root in roots]
    found = {}
    for person in (*lexicon.derivations(verb), *filter(lexicon.glossary.resolve, spelled)):
        if _is("person", person := lexicon.concept(person), lexicon):
            words = (word for word in lexicon.synonyms(person) if word.endswith(_DOER_ENDINGS))
            if named := tuple(word for word in words if any(share_root(word, root) for root in roots)):
                found[person] = named
    return found


def is_trade(person: Concept, lexicon: Lexicon) -> bool:
    """Whether the name holds at rest too: a teacher at lunch is a teacher, and is not teaching."""
    return _is("trade", person, lexicon)


def deeds(word: str, person: Concept, lexicon: Lexicon) -> Iterator[tuple[str, Concept]]:
    """The verbs, with their senses, that a person is named for."""
    by_spelling = (
        sense.concept
        for root in (word[:-2], word[:-1])
        for entry in lexicon.entries(root)
        for sense in entry.senses
    )
    for verb in dict.fromkeys([*lexicon.derivations(person), *by_spelling]):
        if part_of_speech(verb) == "v" and person in doers(verb, lexicon):
            roots = lexicon.synonyms(verb)
            yield from [(root, verb) for root in roots if share_root(word, root)][:1]


def defining_deed(person: Concept, lexicon: Lexicon) -> tuple[Entry, Entry] | None:
    """The verb and object of a gloss that has no more: a pianist is "a person who plays the piano"."""
    words = re.fullmatch(_DEFINITION, lexicon.gloss(person))
    verbs = [entry for entry in lexicon.entries(words[1]) if entry.pos == "v"] if words else []
    nouns = [entry for entry in lexicon.entries(words[2]) if entry.pos == "n"] if words else []
    return (verbs[0], nouns[0]) if verbs and nouns else None


def means(verb: Concept, lexicon: Lexicon) -> Iterator[tuple[str, Concept]]:
    """The things that a verb is named for and that one rides: a bicycle, a kayak, skis."""
    for thing in lexicon.derivations(verb):
        word = lexicon.synonyms(thing)[0]
        if word == lexicon.synonyms(verb)[0] and _is("ridden", thing, lexicon):
            yield word, thing


def in_one_word(verb: str, thing: Concept, lexicon: Lexicon) -> Iterator[Concept]:
    """The verbs named for a thing that are defined as doing this to it: to ride a bicycle is to bicycle."""
    for named in lexicon.derivations(thing):
        if part_of_speech(named) == "v":
            words = lexicon.gloss(named).split()[:1]
            for person in doers(named, lexicon):
                words += lexicon.gloss(person).split()[1:_GLOSS_OPENING]
            if any(verb == word or verb in (form.lemma for form in forms(word)) for word in words):
                yield named


def doers_of(verb: Concept, thing: str, lexicon: Lexicon) -> Iterator[Concept]:
    """The people who are named for doing it to a thing: tennis players play tennis."""
    for words in doers(verb, lexicon).values():
        for entry in (entry for word in words for entry in lexicon.entries(f"{thing} {word}")):
            if _is("person", person := entry.usual.concept, lexicon) and not is_trade(person, lexicon):
                yield person


def _is(name: str, concept: Concept, lexicon: Lexicon) -> bool:
    return has_class(name, frozenset(f"c:{kind}" for kind in lexicon.ancestors(concept)))
