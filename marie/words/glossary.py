"""Definitions laid over a dictionary: the shipped ones over WordNet, and a library's over those.

A Glossary answers the same questions as WordNet. Its statements are filed by word when it is made,
and their senses are looked up only when asked for, so that thousands of them cost little at start-up.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

from marie.words import designations
from marie.words.data import fold
from marie.words.definitions import (
    INSTANCE_OF,
    KIND_OF,
    NOT_KIND_OF,
    PART_OF,
    PREFER,
    REWRITING,
    SAME_AS,
    Definition,
)
from marie.words.names import BASE_NUMBERS, concept_name, part_of_speech, split_name, word_key
from marie.words.wordnet import Sense, Synset, WordNet

Links = dict[str, list[str]]

# The statements that add to each relation, and whether they are read backwards.
_STATED_BY = {
    "parents": ((KIND_OF, INSTANCE_OF), False),
    "children": ((KIND_OF, INSTANCE_OF), True),
    "classes": ((INSTANCE_OF,), False),
    "wholes": ((PART_OF,), False),
    "parts": ((PART_OF,), True),
}
_LONGEST_PREFIX = 3  # pioneer-1 is a sense, though Pioneer 1 is a craft
_MAX_ALIASES = 8  # the longest chain of synonyms that is followed, so that a circle of them ends


class Glossary:
    """A dictionary with some definitions added."""

    def __init__(self, definitions: Iterable[Definition], below: "WordNet | Glossary") -> None:
        self._below = below
        self._rewritings: dict[str, Definition] = {}
        self._by_word: dict[str, list[Definition]] = defaultdict(list)
        self._about_senses: list[Definition] = []
        self._synonyms: list[Definition] = []
        self._added: dict[str, list[Definition]] = defaultdict(list)
        self._renamed: dict[str, str] = {}
        self._links: dict[tuple[tuple[str, ...], bool], Links] = {}
        for definition in definitions:
            self._file(definition)

    def senses(self, word: str) -> dict[str, list[Sense]]:
        """The senses of a lemma by part of speech, with this glossary's preferred over those below."""
        found = self._below.senses(word)
        definitions = self._by_word.get(word)
        if not definitions:
            return found
        chosen = []
        for definition in sorted(definitions, key=lambda definition: definition.relation != PREFER):
            proper = any(written != written.lower() for written in _written(definition, word))
            for concept in self._meanings(definition):
                senses = found.setdefault(part_of_speech(concept), [])
                if all(sense.concept != concept for sense in senses):
                    senses.append(Sense(concept, 0, 0, proper))
                chosen.append(concept)
        return {pos: _ranked(senses, chosen) for pos, senses in found.items()}

    def followers(self, opening: str) -> list[str]:
        """The words that continue the opening of a multi-word entry."""
        return self._below.followers(opening) + self._followers.get(opening, [])

    def rewriting(self, word: str) -> Definition | None:
        """The statement that expands or corrects a folded word. A word defined here hides those below."""
        if word in self._rewritings:
            return self._rewritings[word]
        if isinstance(self._below, Glossary) and word.rstrip(".") not in self._by_word:
            return self._below.rewriting(word)
        return None

    def synset(self, concept: str) -> Synset:
        """The concept's category and gloss."""
        definitions = self._added.get(concept)
        if not definitions:
            return self._below.synset(concept)
        return Synset(gloss=next((each.gloss for each in definitions if each.gloss), ""))

    def spellings(self, concept: str) -> tuple[str, ...]:
        """The concept's synonyms with their capitals and hyphens."""
        stated = [word for each in self._added.get(concept, ()) for word in each.words]
        stated += self._added_spellings.get(concept, ())
        return tuple(dict.fromkeys([*self._below.spellings(concept), *stated]))

    def related(self, concept: str, relation: str) -> tuple[str, ...]:
        """The concept's parents, wholes, antonyms or the like."""
        found = self._below.related(concept, relation)
        if relation not in _STATED_BY:
            return found
        statements, backwards = _STATED_BY[relation]
        stated = self._stated(concept, statements, backwards)
        cut = self._stated(concept, (NOT_KIND_OF,), backwards) if INSTANCE_OF in statements else []
        if not (stated or cut):
            return found
        return tuple(other for other in dict.fromkeys([*found, *stated]) if other not in cut)

    def resolve(self, name: str, aliases: int = _MAX_ALIASES) -> str | None:
        """The concept that a synonym's sense stands for; `word-0` is the sense that a definition added."""
        if name in self._renamed:
            return self._renamed[name]
        if name in self._added or self._is_added_below(name):
            return name
        word, number = split_name(name)
        if number in BASE_NUMBERS.values() and aliases:
            for definition in self._by_word.get(word_key(word), ()):
                if definition.relation != PREFER:
                    for concept in self._meanings(definition, aliases - 1):
                        if part_of_speech(concept) == part_of_speech(name):
                            return concept
        return self._below.resolve(name) or (name if number == 0 and designations.parents(name) else None)

    def is_sense(self, name: str) -> bool:
        """Whether a name is a sense, such as `boy-1` or `zoomer-0`. `f-4` and `Apollo-1` are words."""
        word, number = split_name(name)
        if number is None or word != word.lower():
            return False
        if number and len(word) <= _LONGEST_PREFIX and designations.parents(f"{name}-0"):
            return False
        return number in BASE_NUMBERS.values() or self._below.resolve(name) is not None

    def about_senses(self, definition: Definition) -> bool:
        """Whether a statement's left side is senses."""
        if definition.relation in (KIND_OF, INSTANCE_OF):
            return self.is_sense(definition.words[0])
        return definition.relation in (PART_OF, NOT_KIND_OF)

    def _file(self, definition: Definition) -> None:
        if definition.relation in REWRITING:
            for word in definition.words:
                self._rewritings[fold(word)] = definition
        elif self.about_senses(definition):
            self._about_senses.append(definition)
        else:
            for word in definition.words:
                self._by_word[word_key(word)].append(definition)
            if definition.relation == SAME_AS:
                self._synonyms.append(definition)
            elif definition.relation != PREFER:
                self._added[self.new_concept(definition)].append(definition)

    def new_concept(self, definition: Definition) -> str:
        """The name of the concept that a statement adds."""
        word, parent = definition.words[0], definition.targets[0]
        pos = part_of_speech(parent)
        name = concept_name(word, pos)
        if self._is_added_below(name):
            # A library's own Hornet is not the shipped one: it is named for its kind too.
            return self._renamed.setdefault(name, concept_name(f"{word} {split_name(parent)[0]}", pos))
        return name

    def _is_added_below(self, concept: str) -> bool:
        return isinstance(self._below, Glossary) and concept in self._below._added

    def _meanings(self, definition: Definition, aliases: int = _MAX_ALIASES) -> list[str]:
        """The concepts that a statement gives its words."""
        if definition.relation in (KIND_OF, INSTANCE_OF):
            return [self.new_concept(definition)]
        return self._resolved(definition.targets, aliases)

    def _resolved(self, names: Iterable[str], aliases: int = _MAX_ALIASES) -> list[str]:
        return [concept for name in names if (concept := self.resolve(name, aliases))]

    def _stated(self, concept: str, relations: tuple[str, ...], backwards: bool) -> list[str]:
        # Parents are wanted at every start, so a new concept's come straight from its own statements.
        key = (relations, backwards)
        if key not in self._links:
            links: Links = defaultdict(list)
            for subject, target in self._pairs(relations, with_added=backwards):
                links[target if backwards else subject].append(subject if backwards else target)
            self._links[key] = links
        stated = self._links[key].get(concept, [])
        if backwards or concept not in self._added:
            return stated
        own = [name for each in self._added[concept] if each.relation in relations for name in each.targets]
        return self._resolved(own) + stated

    def _pairs(self, relations: tuple[str, ...], with_added: bool) -> Iterator[tuple[str, str]]:
        statements = [(self._resolved(d.words), d) for d in self._about_senses if d.relation in relations]
        if with_added:
            statements += [([c], d) for c, own in self._added.items() for d in own if d.relation in relations]
        for subjects, definition in statements:
            for target in self._resolved(definition.targets):
                yield from ((subject, target) for subject in subjects)

    @cached_property
    def _followers(self) -> Links:
        followers: Links = defaultdict(list)
        for phrase in self._by_word:
            while " " in phrase:
                phrase, _, last = phrase.rpartition(" ")
                followers[phrase].append(last)
        return followers

    @cached_property
    def _added_spellings(self) -> Links:
        spellings: Links = defaultdict(list)
        for definition in self._synonyms:
            for concept in self._resolved(definition.targets):
                spellings[concept] += definition.words
        return spellings


def _written(definition: Definition, key: str) -> list[str]:
    return [word for word in definition.words if word_key(word) == key]


def _ranked(senses: list[Sense], chosen: list[str]) -> list[Sense]:
    """Rank the chosen senses first, and those that were preferred already after them."""
    present = {sense.concept for sense in senses}
    earlier = sorted((sense.preferred, sense.concept) for sense in senses if sense.preferred)
    order = dict.fromkeys([c for c in chosen if c in present] + [concept for _, concept in earlier])
    ranks = {concept: rank for rank, concept in enumerate(order, 1)}
    return [sense._replace(preferred=ranks.get(sense.concept, 0)) for sense in senses]
