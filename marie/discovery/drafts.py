"""Turns what users write into exact statements: "kind of aircraft" becomes "kind of aircraft-1"."""

from collections.abc import Iterator, Sequence

from marie.parsing.senses.model import SenseModel
from marie.words.concept_names import concept_name, part_of_speech, split_name, word_key
from marie.words.definitions.statements import INSTANCE_OF, KIND_OF, PART_OF, REWRITING, SAME_AS, Definition
from marie.words.lexicon import Lexicon

_PHYSICAL = "physical_entity-1"
_PART = "component-3"


def likely_senses(word: str, lexicon: Lexicon, model: SenseModel) -> list[str]:
    """All the senses of a word in any inflection: nouns first, and then the likeliest first."""
    found: list[str] = []
    for entry in lexicon.entries(word):
        found += [concept for concept, _ in model.prior(entry)] + [sense.concept for sense in entry.senses]
    return list(dict.fromkeys(found))


class Drafts:
    """Some statements to be added to a lexicon. They may refer to each other, in any order."""

    def __init__(self, definitions: Sequence[Definition], lexicon: Lexicon) -> None:
        self._definitions = definitions
        self._lexicon = lexicon
        self._model = SenseModel(lexicon)
        self._defining = {
            word_key(word): definition
            for definition in reversed(definitions)
            if definition.relation in (KIND_OF, INSTANCE_OF, SAME_AS)
            and not lexicon.glossary.about_senses(definition)
            for word in definition.words
        }

    def exact(self) -> Iterator[Definition]:
        """The statements with a sense for each bare word. A word that has none is left for the checks."""
        for definition in self._definitions:
            if definition.relation in REWRITING:
                yield definition
                continue
            definition = definition._replace(targets=tuple(self._sense(name) for name in definition.targets))
            if definition.relation == PART_OF:
                yield from self._part(definition)
            elif self._lexicon.glossary.about_senses(definition):
                yield definition._replace(words=tuple(self._sense(name) for name in definition.words))
            else:
                yield definition

    def _sense(self, name: str) -> str:
        if self._is_sense(name):
            return name
        if word_key(name) in self._defining:
            return concept_name(name, self._pos(name))
        designation = concept_name(name, "n")
        senses = likely_senses(name, self._lexicon, self._model)
        return senses[0] if senses else designation if self._lexicon.glossary.resolve(designation) else name

    def _is_sense(self, name: str) -> bool:
        """Whether a name is meant as a sense, though perhaps of none that exists."""
        if self._lexicon.glossary.is_sense(name):
            return True
        is_word = word_key(name) in self._defining or self._lexicon.entries(name)
        is_designation = self._lexicon.glossary.resolve(concept_name(name, "n"))
        return split_name(name)[1] is not None and not (is_word or is_designation)

    def _pos(self, name: str) -> str:
        """The part of speech of a word that is being defined, which is that of its farthest parent."""
        seen = set()
        while (key := word_key(name)) in self._defining and key not in seen:
            seen.add(key)
            name = self._defining[key].targets[0]
        if self._is_sense(name):
            return part_of_speech(name)
        return next((entry.pos for entry in self._lexicon.entries(name)), "n")

    def _part(self, definition: Definition) -> Iterator[Definition]:
        """A word is a part in its likeliest physical sense. One that has none gains a sense."""
        parts = []
        for word in definition.words:
            if self._is_sense(word) or word_key(word) in self._defining:
                parts.append(self._sense(word))
                continue
            senses = likely_senses(word, self._lexicon, self._model) or [self._sense(word)]
            physical = [concept for concept in senses if self._lexicon.is_a(concept, _PHYSICAL)]
            if not physical:
                yield definition._replace(words=(word,), relation=KIND_OF, targets=(_PART,))
            parts.append(physical[0] if physical else concept_name(word, "n"))
        yield definition._replace(words=tuple(parts), gloss="")
