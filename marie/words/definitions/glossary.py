"""Definitions laid over a dictionary: the shipped ones over WordNet, and a library's over those.

A Glossary answers the same questions as WordNet. Its statements are filed by word when it is made,
and their senses are looked up only when asked for, so that thousands of them cost little at start-up.
"""

from collections.abc import Iterable, Sequence
from mmap import mmap
from typing import Final

from msgspec import msgpack

from marie.words.concept_names import BASE_NUMBERS, concept_name, part_of_speech, split_name, word_key
from marie.words.data import fold
from marie.words.definitions.statements import (
    INSTANCE_OF,
    KIND_OF,
    NOT_KIND_OF,
    PART_OF,
    PREFER,
    REWRITING,
    SAME_AS,
    Definition,
)
from marie.words.entries import Sense, SensesByPart
from marie.words.formats import designations
from marie.words.names.gazetteer import Gazetteer
from marie.words.wordnet.reader import WordNet

Relations = dict[str, list[str]]
Filing = dict[str, tuple[int, ...]]  # the numbers of the statements about each word or concept
_Changes = dict[str, tuple[Relations, Relations]]
_Saved = tuple[list[bytes], dict[str, int], Filing, Filing, Relations, _Changes, Relations]

# The statements that add to each relation, and whether they are read backwards.
_STATED_BY: Final = {
    "parents": ((KIND_OF, INSTANCE_OF), False),
    "children": ((KIND_OF, INSTANCE_OF), True),
    "classes": ((INSTANCE_OF,), False),
    "wholes": ((PART_OF,), False),
    "parts": ((PART_OF,), True),
}
_ADDED_NUMBERS: Final = frozenset(BASE_NUMBERS.values())
_LONGEST_PREFIX: Final = 3  # pioneer-1 is a sense, though Pioneer 1 is a craft
_MAX_ALIASES: Final = 8  # the longest chain of synonyms that is followed, so that a circle of them ends


class Glossary:
    """A dictionary with some definitions added."""

    def __init__(self, definitions: Iterable[Definition], below: "WordNet | Gazetteer | Glossary") -> None:
        self._below = below
        self._statements: list[Definition | bytes] = []  # a restored one is decoded when it is wanted
        self._rewritings: dict[str, int] = {}
        self._by_word: Filing = {}
        self._about_senses: list[Definition] = []
        self._synonyms: list[Definition] = []
        self._added: Filing = {}
        self._renamed: dict[str, str] = {}
        self._changed: _Changes = {}
        self._added_spellings: Relations | None = None
        for definition in definitions:
            self._file(definition)
        self._followers = _followers(self._by_word)
        # For the first word of each rewritten phrase, here or below, the most words that one has.
        self.longest_rewritten: dict[str, int] = {}
        if isinstance(below, Glossary):
            self.longest_rewritten.update(below.longest_rewritten)
        self._measure_rewritten()

    def saved(self) -> bytes:
        """All that the statements come to. It serves a glossary that lies over no other."""
        changes = {relation: self._changes(relation) for relation in _STATED_BY}
        filed = self._rewritings, self._by_word, self._added, self._followers
        return msgpack.encode(
            (
                [msgpack.encode(each) for each in self._statements],
                *filed,
                changes,
                self._synonyms_by_concept(),
            )
        )

    def restore(self, saved: bytes | mmap) -> None:
        state: _Saved = msgpack.decode(saved, type=_Saved)
        self._statements = list(state[0])
        self._rewritings, self._by_word, self._added, self._followers = state[1:5]
        self._changed, self._added_spellings = state[5:]
        self._measure_rewritten()

    def has(self, word: str) -> bool:
        """Whether the word is a lemma."""
        return bool(self.senses(word)) if word in self._by_word else self._below.has(word)

    def senses(self, word: str) -> SensesByPart:
        """The senses of a lemma by part of speech, with this glossary's preferred over those below."""
        found = self._below.senses(word)
        if word not in self._by_word:
            return found
        definitions = self._filed(self._by_word, word)
        if len(definitions) > 1:
            definitions = sorted(definitions, key=lambda definition: definition.relation != PREFER)
        chosen: Relations = {}
        for definition in definitions:
            for concept in self._meanings(definition):
                pos = part_of_speech(concept)
                senses = found.get(pos, ())
                if all(sense.concept != concept for sense in senses):
                    found[pos] = (*senses, Sense(concept, 0, 0, _is_capitalised(word, definition)))
                chosen.setdefault(pos, []).append(concept)
        for pos, concepts in chosen.items():
            found[pos] = _ranked(found[pos], concepts)
        return found

    def stated(self, word: str) -> list[str]:
        """The senses that this glossary's own statements give a lemma."""
        return [concept for each in self._filed(self._by_word, word) for concept in self._meanings(each)]

    def followers(self, opening: str) -> list[str]:
        """The words that continue the opening of a multi-word entry."""
        return self._below.followers(opening) + self._followers.get(opening, [])

    def rewriting(self, word: str) -> Definition | None:
        """The statement that expands or corrects a folded word. A word defined here hides those below."""
        if word in self._rewritings:
            return self._statement(self._rewritings[word])
        if isinstance(self._below, Glossary) and word.rstrip(".") not in self._by_word:
            return self._below.rewriting(word)
        return None

    def relinked(self) -> list[str]:
        """The concepts whose parents or wholes this glossary's own statements may decide."""
        return [*self._added, *[each for d in self._about_senses for each in self._resolved(d.words)]]

    def gloss(self, concept: str) -> str:
        """The concept's definition in English."""
        if concept not in self._added:
            return self._below.gloss(concept)
        return next((each.gloss for each in self._filed(self._added, concept) if each.gloss), "")

    def spellings(self, concept: str) -> tuple[str, ...]:
        """The concept's synonyms with their capitals and hyphens."""
        found = self._below.spellings(concept)
        stated = [word for each in self._filed(self._added, concept) for word in each.words]
        stated += self._synonyms_by_concept().get(concept, [])
        return tuple(dict.fromkeys([*found, *stated])) if stated else found

    def related(self, concept: str, relation: str) -> tuple[str, ...]:
        """The concept's parents, wholes, antonyms or the like."""
        found = self._below.related(concept, relation)
        if relation not in _STATED_BY:
            return found
        made, cut = self._changes(relation)
        if not (concept in made or concept in cut or concept in self._added):
            return found
        related = dict.fromkeys([*found, *self._defined(concept, relation), *made.get(concept, [])])
        return tuple([other for other in related if other not in cut.get(concept, [])])

    def resolve(self, name: str, aliases: int = _MAX_ALIASES) -> str | None:
        """The concept that a synonym's sense stands for; `word-0` is the sense that a definition added."""
        if name in self._renamed:
            return self._renamed[name]
        if name in self._added or self._is_added_below(name):
            return name
        word, number = split_name(name)
        if number in _ADDED_NUMBERS and aliases:
            for definition in self._filed(self._by_word, word_key(word)):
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
        return number in _ADDED_NUMBERS or self._below.resolve(name) is not None

    def about_senses(self, definition: Definition) -> bool:
        """Whether a statement's left side is senses."""
        if definition.relation in (KIND_OF, INSTANCE_OF):
            return self.is_sense(definition.words[0])
        return definition.relation in (PART_OF, NOT_KIND_OF)

    def _filed(self, filing: Filing, key: str) -> list[Definition]:
        return [self._statement(number) for number in filing.get(key, ())]

    def _statement(self, number: int) -> Definition:
        statement = self._statements[number]
        if isinstance(statement, bytes):
            statement = self._statements[number] = msgpack.decode(statement, type=Definition)
        return statement

    def _file(self, definition: Definition) -> None:
        number = len(self._statements)
        self._statements.append(definition)
        if definition.relation in REWRITING:
            for word in definition.words:
                self._rewritings[fold(word)] = number
        elif self.about_senses(definition):
            self._about_senses.append(definition)
        else:
            for word in definition.words:
                _add(self._by_word, word_key(word), number)
            if definition.relation == SAME_AS:
                self._synonyms.append(definition)
            elif definition.relation != PREFER:
                _add(self._added, self.new_concept(definition), number)

    def _measure_rewritten(self) -> None:
        longest = self.longest_rewritten
        for phrase in self._rewritings:
            if " " in phrase and len(words := phrase.split()) > 1:
                longest[words[0]] = max(len(words), longest.get(words[0], 0))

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

    def _resolved(self, names: Sequence[str], aliases: int = _MAX_ALIASES) -> list[str]:
        return [concept for name in names if (concept := self.resolve(name, aliases))]

    def _defined(self, concept: str, relation: str) -> list[str]:
        """Parents are wanted at every start, so a new concept's come straight from its own statements."""
        statements, backwards = _STATED_BY[relation]
        own = [] if backwards else self._filed(self._added, concept)
        return self._resolved([name for each in own if each.relation in statements for name in each.targets])

    def _changes(self, relation: str) -> tuple[Relations, Relations]:
        """The links of a relation that statements make, and those that they cut."""
        changes = self._changed.get(relation)
        if changes is None:
            statements, backwards = _STATED_BY[relation]
            cut = self._links((NOT_KIND_OF,), backwards) if INSTANCE_OF in statements else {}
            changes = self._changed[relation] = (self._links(statements, backwards), cut)
        return changes

    def _links(self, relations: tuple[str, ...], backwards: bool) -> Relations:
        statements = [(self._resolved(d.words), d) for d in self._about_senses if d.relation in relations]
        if backwards:
            added = [(concept, d) for concept in self._added for d in self._filed(self._added, concept)]
            statements += [([concept], d) for concept, d in added if d.relation in relations]
        links: Relations = {}
        for subjects, definition in statements:
            for target in self._resolved(definition.targets):
                for subject in subjects:
                    links.setdefault(target if backwards else subject, []).append(
                        subject if backwards else target
                    )
        return links

    def _synonyms_by_concept(self) -> Relations:
        if self._added_spellings is None:
            spellings: Relations = {}
            for definition in self._synonyms:
                for concept in self._resolved(definition.targets):
                    spellings.setdefault(concept, []).extend(definition.words)
            self._added_spellings = spellings
        return self._added_spellings


def _add(filing: Filing, key: str, number: int) -> None:
    filing[key] = (*filing.get(key, ()), number)


def _followers(phrases: Iterable[str]) -> Relations:
    followers: Relations = {}
    for phrase in phrases:
        while " " in phrase:
            phrase, _, last = phrase.rpartition(" ")
            followers.setdefault(phrase, []).append(last)
    return followers


def _is_capitalised(key: str, definition: Definition) -> bool:
    return any(word != word.lower() and word_key(word) == key for word in definition.words)


def _ranked(senses: tuple[Sense, ...], chosen: list[str]) -> tuple[Sense, ...]:
    """Rank the chosen senses first, and those that were preferred already after them."""
    earlier = sorted([(sense.preferred, sense.concept) for sense in senses if sense.preferred])
    ranks: dict[str, int] = {}
    for concept in chosen + [each for _, each in earlier]:
        ranks.setdefault(concept, len(ranks) + 1)
    return tuple(
        [
            Sense(sense.concept, sense.count, ranks[sense.concept], sense.proper)
            if sense.concept in ranks
            else sense
            for sense in senses
        ]
    )
