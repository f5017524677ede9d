"""The lexicon: WordNet, the shipped definitions and a library's own, behind one set of questions.

Every method takes any string, and gives an empty answer for a word or concept that it does not know.
"""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, Final, TypeVar

from marie.errors import MarieError
from marie.words.concept_names import word_key
from marie.words.data import fold
from marie.words.definitions.glossary import Glossary
from marie.words.definitions.statements import MISSPELLING_OF, Definition, shipped_definitions
from marie.words.entries import Entry, Sense
from marie.words.formats import designations
from marie.words.morphology import base_tags, forms
from marie.words.names.gazetteer import gazetteer
from marie.words.tables.memo import remembered
from marie.words.tables.prepared import prepared
from marie.words.typos import likeliest
from marie.words.wordnet.reader import Synset, wordnet

__all__ = ["Definition", "Entry", "Lexicon", "Sense", "per_lexicon", "shipped"]

Concepts = tuple[str, ...]
Key = TypeVar("Key")
T = TypeVar("T")

_LONGEST_PART: Final = 12
_SHORTEST_DIVIDED: Final = 5
_THINGS: Final = ("noun.artifact", "noun.food", "noun.location", "noun.object")
_CORRECTED_LENGTHS: Final = range(4, 25)


class _Joints:
    """How a word, or the opening of a phrase, can join its neighbours in one entry."""

    def __init__(self, stems: tuple[str, ...], followers: dict[str, None]) -> None:
        self.stems = stems  # of its first word
        self.followers = followers  # what can come next; unlike a set, this costs the collector nothing
        self.opens_solid = False  # it can be the "side" of "side walk"
        self.closes_solid = False

    def leads_to(self, following: "_Joints") -> bool:
        return any(stem in self.followers for stem in following.stems)


class Lexicon:
    """What words can mean, and how concepts are related. It never changes, so threads can share it."""

    def __init__(self, definitions: Iterable[Definition] = (), core: "Lexicon | None" = None) -> None:
        """A `core` has the same definitions but for rewritings. These alter no entry and no concept, so
        the two lexicons share all that they remember."""
        self.definitions = tuple(definitions)
        below = _shipped_glossary()
        self.glossary = Glossary(self.definitions, below) if self.definitions else below
        self._wordnet = wordnet()
        self._owned: dict[object, Any] = {}
        self._core: Lexicon = self if core is None else core
        core = self._core
        self.entries = core._remembered(core._entries)
        self.parents = core._remembered(core._parents)
        self.lineage = core._remembered(core._lineage)
        self.ancestors = core._remembered(core._ancestors)
        self.category = core._remembered(core._category)
        self.synonyms = core._remembered(core._synonyms)
        self.correct = core._remembered(core._correct)
        self.wholes = core._remembered(core._wholes)
        self.senses = core._remembered(core.glossary.senses)
        self._related = core._remembered(core._find_related)
        self._listed = core._remembered(core._find_listed)
        self._joints = core._remembered(core._find_joints)
        self.expansion = remembered(self._expansion)

    def own(self, make: "Callable[[Lexicon], T]") -> T:
        """The one object that `make` builds from this lexicon's core. It and its caches end with that."""
        owned: T | None = self._core._owned.get(make)
        if owned is None:
            owned = self._core._owned[make] = make(self._core)
        return owned

    def _remembered(self, function: Callable[[Key], T]) -> Callable[[Key], T]:
        memory: Callable[[Key], T] = self._owned.setdefault(function, remembered(function))
        return memory

    # Words

    def _entries(self, word: str) -> tuple[Entry, ...]:
        """The ways to read a word or phrase in any inflection. A hyphen counts as a space."""
        key = word_key(word)
        if listed := self._listed(key):
            return listed
        if " " not in key:
            return self._spaced(key)
        return self._unhyphenated(key) if "-" in word and " " not in word else self._solid(key)

    def _unhyphenated(self, key: str) -> tuple[Entry, ...]:
        """The common word that a hyphen divides: re-entry, pre-school."""
        if key.startswith("re ") and not key.startswith("re e"):
            return ()  # this hyphen is there to keep re-cover from recover
        word = key.replace(" ", "")
        entries = self._listed(word) if len(word) >= _SHORTEST_DIVIDED and word.isalpha() else ()
        return tuple([entry for entry in entries if not all(sense.proper for sense in entry.senses)])

    def _find_listed(self, key: str) -> tuple[Entry, ...]:
        own = self.senses(key)
        found = {(key, pos): Entry(key, pos, base_tags(key, pos), senses) for pos, senses in own.items()}
        for form in forms(key):
            lemma, pos = form.lemma, form.pos
            if pos == "v" and "v" in own and key.endswith(("eed", "ing")):
                continue  # "seed" is no form of "see"
            if (lemma, pos) not in found and (senses := self.senses(lemma).get(pos, ())):
                found[lemma, pos] = Entry(lemma, pos, form.tags, senses)
                if pos == "n" and "n" in own and found[key, pos].tags == ("NN",):
                    found[key, pos] = Entry(key, pos, ("NNS", "NN"), own[pos])  # glasses, pants
        entries = list(found.values())
        return tuple(entries if len(entries) < 2 else sorted(entries, key=_part_order))

    def _solid(self, phrase: str) -> tuple[Entry, ...]:
        """The thing that two nouns spell apart: side walk."""
        first, _, second = phrase.partition(" ")
        if not self._is_solid(first, second):
            return ()
        nouns = [entry for entry in self._listed(first + second) if entry.pos == "n"]
        return tuple([noun for noun in nouns if any(self._is_thing(sense) for sense in noun.senses)])

    def _is_solid(self, first: str, second: str) -> bool:
        opening: _Joints = self._joints(first)
        following: _Joints = self._joints(second)
        if not (opening.opens_solid and following.closes_solid):
            return False
        word = first + second
        return self.glossary.has(word) or self.glossary.has(word[:-1])

    def _is_thing(self, sense: Sense) -> bool:
        return not sense.proper and self.category(sense.concept) in _THINGS

    def _spaced(self, word: str) -> tuple[Entry, ...]:
        """The common entries that an unknown word spells solid: firetruck."""
        if not word.isalpha():
            return ()
        for cut in range(3, min(len(word) - 2, _LONGEST_PART)):
            first, second = word[:cut], word[cut:]
            if self.glossary.followers(first):
                entries = self._listed(f"{first} {second}")
                if common := [entry for entry in entries if not all(sense.proper for sense in entry.senses)]:
                    return tuple(common)
        return ()

    def phrases(self, words: list[str], start: int) -> list[tuple[int, tuple[Entry, ...]]]:
        """The multi-word entries `words[start:end]`, shortest first, as (end, entries)."""
        found = []
        text = words[start]
        for end in range(start + 1, len(words)):
            word = words[end]
            opening: _Joints = self._joints(text)
            if not (opening.followers or opening.opens_solid):
                break
            may_be_solid = opening.opens_solid and end == start + 1
            if not (opening.leads_to(self._joints(word)) or (may_be_solid and self._is_solid(text, word))):
                break
            text = f"{text} {word}"
            if entries := self.entries(text):
                found.append((end + 1, entries))
        return found

    def _find_joints(self, text: str) -> _Joints:
        key = word_key(text)
        first, space, rest = key.partition(" ")
        stems = [first]
        for form in forms(first):
            if form.pos in "nv" and form.lemma not in stems:
                stems.append(form.lemma)
        followers: list[str] = []
        for stem in stems:
            followers += self.glossary.followers(stem + space + rest)
        joints = _Joints(tuple(stems), dict.fromkeys(followers))
        uses = {entry.pos: sum(sense.count for sense in entry.senses) for entry in self._listed(key)}
        if len(text) > 2 and "n" in uses:
            joints.closes_solid = True
            # A green house is no greenhouse, so the first word must seldom be an adjective.
            joints.opens_solid = 4 * (uses.get("a", 0) + uses.get("r", 0)) <= uses["n"]
        return joints

    def _expansion(self, word: str) -> str | None:
        """The folded words that an abbreviation, acronym or sure misspelling stands for."""
        definition = self.glossary.rewriting(word)
        return fold(definition.targets[0]) if definition else None

    def is_misspelling(self, word: str) -> bool:
        """Whether the word's expansion corrects a lower-case word, so that a name is to be spared it."""
        definition = self.glossary.rewriting(word)
        return definition is not None and definition.relation == MISSPELLING_OF and word in definition.words

    def _correct(self, word: str) -> str | None:
        """The likeliest known word that is one slip away from an unknown one. It is never a name."""
        if len(word) not in _CORRECTED_LENGTHS or not word.isalpha() or self.entries(word):
            return None
        return likeliest(word, self.commonness)

    def commonness(self, word: str) -> int:
        """0 unless the folded word is an ordinary one; else more the oftener WordNet's taggers met it."""
        if not (self.glossary.has(word) or any(self.glossary.has(form.lemma) for form in forms(word))):
            return 0  # most slips end here, and stay out of the memory of entries
        senses = [sense for entry in self.entries(word) for sense in entry.senses if not sense.proper]
        return sum(sense.count + 3 * bool(sense.preferred) for sense in senses) + bool(senses)

    # Concepts

    def concept(self, name: str) -> str:
        """The concept that any synonym's sense stands for: `chopper-3` is `helicopter-1`."""
        if concept := self.glossary.resolve(name):
            return concept
        raise MarieError(f"There is no sense {name}. `marie lexicon show WORD` lists the senses of a word.")

    def _parents(self, concept: str) -> Concepts:
        """What the concept is directly a kind or an instance of."""
        stated = self.glossary.related(concept, "parents")
        if concept.endswith("-0"):
            return tuple(dict.fromkeys(stated + designations.parents(concept)))
        return stated

    def _find_related(self, asked: tuple[str, str]) -> Concepts:
        return self.glossary.related(*asked)

    def _ancestors(self, concept: str) -> frozenset[str]:
        """The concept and all that it is a kind or an instance of."""
        return frozenset(self.lineage(concept))

    def _lineage(self, concept: str) -> Concepts:
        """The concept and its ancestors, nearest first."""
        found, seen = [concept], {concept}
        for each in found:
            parents: Concepts = self.parents(each)
            for parent in parents:
                if parent not in seen:
                    seen.add(parent)
                    found.append(parent)
        return tuple(found)

    def is_a(self, concept: str, kind: str) -> bool:
        """Whether the concept is `kind`, or a kind or an instance of it."""
        return kind in self.ancestors(concept)

    def is_instance(self, concept: str) -> bool:
        """Whether the concept is an individual, such as Chicago."""
        return bool(self._related((concept, "classes")))

    def children(self, concept: str) -> Concepts:
        """The concept's direct kinds and instances."""
        return self._related((concept, "children"))

    def _wholes(self, concept: str) -> Concepts:
        """What the concept is directly a part of."""
        return self.glossary.related(concept, "wholes")

    def parts(self, concept: str) -> Concepts:
        """The concept's direct parts."""
        return self._related((concept, "parts"))

    def groups(self, concept: str) -> Concepts:
        """What the concept is a member of: a tree, of a forest."""
        return self._related((concept, "groups"))

    def members(self, concept: str) -> Concepts:
        """What a group is made up of."""
        return self._related((concept, "members"))

    def derivations(self, concept: str) -> Concepts:
        """Concepts whose words share a root with this one's: to launch, a launching, a launcher."""
        return self._related((concept, "derivations"))

    def similar(self, concept: str) -> Concepts:
        """An adjective's cluster (crimson and red), or a verb's group of close senses."""
        return self._related((concept, "similar"))

    def antonyms(self, concept: str) -> Concepts:
        """The concept's opposites."""
        return self._related((concept, "antonyms"))

    def entailments(self, concept: str) -> Concepts:
        """What else is done by whoever does this: to snore is also to sleep."""
        return self._related((concept, "entailments"))

    def pertainyms(self, concept: str) -> Concepts:
        """The noun behind an adjective (lunar, moon), or the adjective behind an adverb."""
        return self._related((concept, "pertainyms"))

    def attributes(self, concept: str) -> Concepts:
        """The scale that an adjective lies on (big, size), or the adjectives of a scale."""
        return self._related((concept, "attributes"))

    def topics(self, concept: str) -> Concepts:
        """The fields in which the concept is used, such as baseball."""
        return self._related((concept, "topics"))

    def _synonyms(self, concept: str) -> tuple[str, ...]:
        """The concept's lemmas, spelled as in an Entry."""
        return tuple(dict.fromkeys([word_key(word) for word in self.spellings(concept)]))

    def spellings(self, concept: str) -> tuple[str, ...]:
        """The concept's lemmas with their capitals and hyphens, the standard one first."""
        return self.glossary.spellings(concept)

    def gloss(self, concept: str) -> str:
        """The concept's definition in English."""
        return self.glossary.gloss(concept)

    def _category(self, concept: str) -> str:
        """WordNet's broad class, such as "noun.artifact". An added concept has its parent's."""
        return self._nearest_synset(concept).category

    def _nearest_synset(self, concept: str) -> Synset:
        synset = self._wordnet.synset(concept)
        if not synset.category:
            for kind in self.lineage(concept):
                if (inherited := self._wordnet.synset(kind)).category:
                    return inherited
        return synset


def per_lexicon(function: Callable[[str, Lexicon], T]) -> Callable[[str, Lexicon], T]:
    """Remember a function's answers for each word, in a cache that the lexicon owns."""

    def memory(lexicon: Lexicon) -> Callable[[str], T]:
        return remembered(lambda word: function(word, lexicon))

    return lambda word, lexicon: lexicon.own(memory)(word)


def _part_order(entry: Entry) -> int:
    return "nvar".find(entry.pos)


@cache
def _shipped_glossary() -> Glossary:
    glossary = Glossary((), gazetteer())
    glossary.restore(prepared("glossary", _filed_afresh, "lexicon/words", "lexicon/formats", "marie/words"))
    return glossary


def _filed_afresh() -> bytes:
    return Glossary(shipped_definitions(), gazetteer()).saved()


@cache
def shipped() -> Lexicon:
    """The lexicon without any library's words."""
    return Lexicon()
