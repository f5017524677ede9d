"""Turns a controlled vocabulary into definitions, so that a search for a term finds its narrower ones.

A term takes a sense that the lexicon has, where one fits its broader terms; else it gets a new concept.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter

from marie.discovery.drafts import likely_senses
from marie.errors import MarieError
from marie.parsing.senses.model import SenseModel
from marie.words.concept_names import concept_name, part_of_speech, split_name, word_key
from marie.words.definitions.statements import INSTANCE_OF, KIND_OF, PART_OF, PREFER, SAME_AS, Definition
from marie.words.lexicon import Lexicon

_ANYTHING = "entity-1"
_PHYSICAL = "physical_entity-1"
_PLACE = "location-1"
_PERSON = "person-1"
_QUALIFIER = re.compile(r"\([^()]*\)")
_HEADING_WORD = re.compile(r"(?<!\S)[A-Z][a-z]+(?!\S)")
_RESERVED = re.compile(r"[\s,:|#]+")


@dataclass
class Term:
    """An entry of a controlled vocabulary."""

    labels: list[str]  # the preferred one first
    broader: list[str] = field(default_factory=list)  # the keys of other terms
    gloss: str = ""
    line: int = 0


def definitions_of(terms: Mapping[str, Term], lexicon: Lexicon, source: str) -> list[Definition]:
    """The statements that add what the terms say and the lexicon lacks."""
    graph = {key: [above for above in term.broader if above in terms] for key, term in terms.items()}
    try:
        order = list(TopologicalSorter(graph).static_order())
    except CycleError as error:
        circle = " > ".join(terms[key].labels[0] for key in error.args[1])
        raise MarieError(f"{source}: a term is broader than itself: {circle}") from None
    mapper, concepts = _Mapper(lexicon), dict[str, str]()
    definitions = []
    for key in order:
        term = terms[key]
        if words := list(dict.fromkeys(filter(None, map(mapper.word, term.labels)))):
            parents = [concepts[above] for above in graph[key] if above in concepts]
            concepts[key], found = mapper.place(words, parents, " ".join(_RESERVED.split(term.gloss[:300])))
            definitions += [each._replace(source=source, line=term.line) for each in found]
    return definitions


class _Mapper:
    """Places terms one at a time, the broader first, and remembers what it has added."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._model = SenseModel(lexicon)
        self._parents: dict[str, list[str]] = {}
        self._models: dict[str, str] = {}  # for each new concept, the known one that it is most like
        self._places: set[str] = set()

    def word(self, label: str) -> str:
        """A label as it would stand in a caption: "Cranes (birds)" is "Crane", "Doe, Jane" is "Jane Doe"."""
        parts = (_QUALIFIER.sub("", label).strip() or label).split(", ")
        label = " ".join(_RESERVED.split(" ".join(reversed(parts) if len(parts) == 2 else parts))).strip()
        front, space, last = label.rpartition(" ")
        noun = next((entry for entry in self._lexicon.entries(last) if entry.pos == "n"), None)
        is_plural = noun and last.isalpha() and noun.lemma != word_key(last)
        if noun and is_plural and not all(sense.proper for sense in noun.senses):
            label = front + space + (noun.lemma.capitalize() if last.istitle() else noun.lemma)
        word, number = split_name(label)
        if number is not None and word == word.lower():
            label = f"{word} {number}"  # or it would be read as a sense
        return label if any(map(str.isalnum, label)) else ""

    def place(self, words: list[str], parents: list[str], gloss: str) -> tuple[str, list[Definition]]:
        """The concept of a term, and the statements that make it so."""
        concept = self._known_sense(words, parents)
        if concept is None:
            return self._add(words, parents, gloss.strip())
        found = list(self._link(concept, parents))
        for word in words:
            if word_key(word) not in self._lexicon.synonyms(concept):
                found.append(Definition((_common(word),), SAME_AS, (concept,)))
            elif self._nouns(word)[:1] != [concept]:
                found.append(Definition((_common(word),), PREFER, (concept,)))
        return concept, found

    def _nouns(self, word: str) -> list[str]:
        senses = likely_senses(word, self._lexicon, self._model)
        return [
            each for each in senses if part_of_speech(each) == "n" and self._lexicon.glossary.is_sense(each)
        ]

    def _known_sense(self, words: list[str], parents: list[str]) -> str | None:
        senses = [c for c in self._nouns(words[0]) if not any(c in self._above(each) for each in parents)]
        if not senses and self._lexicon.glossary.resolve(designation := concept_name(words[0], "n")):
            senses = [] if designation in parents else [designation]
        if not parents:
            return next(iter(senses), None)
        models = [self._models.get(parent, parent) for parent in parents]
        # A heading such as "Aviation" or "Favourites" tells nothing of what sort of thing is under it.
        sorts = {self._lexicon.category(each) for each in models if self._lexicon.is_a(each, _PHYSICAL)}
        within = [c for c in senses if any(self._is_within(c, each) for each in models if each != _ANYTHING)]
        alike = [c for c in senses if not sorts or self._lexicon.category(c) in sorts]
        return next(iter(within + alike), None)

    def _add(self, words: list[str], parents: list[str], gloss: str) -> tuple[str, list[Definition]]:
        concept = concept_name(_common(words[0]), "n")
        while concept in self._models or self._lexicon.glossary.resolve(concept):
            # The word has a new sense already, so this one is named for its broader term too.
            above = split_name(parents[0])[0].replace("_", " ") if parents else "term"
            words = [f"{words[0]} {above}", *words]
            concept = concept_name(_common(words[0]), "n")
        head = self._known_sense(words[0].split()[-1:], parents) if " " in words[0] else None
        if any(map(self._is_place, parents)):
            relation, kind = INSTANCE_OF, head or _PLACE
            self._places.add(concept)
        elif not head and " " in words[0] and words[0].istitle() and any(map(self._is_people, parents)):
            relation, kind = INSTANCE_OF, _PERSON
        else:
            words = [*map(_common, words)]
            if not self._lexicon.entries(words[0].split()[-1]) and re.search("[^isu]s$", words[0]):
                words.append(words[0][:-1])  # vocabularies name things in the plural
            relation, kind = KIND_OF, head or next(iter(parents), _ANYTHING)
        self._parents[concept] = [kind]
        self._models[concept] = self._models.get(kind, kind)
        return concept, [Definition(tuple(words), relation, (kind,), gloss), *self._link(concept, parents)]

    def _link(self, concept: str, parents: list[str]) -> Iterator[Definition]:
        for parent in parents:
            if not self._is_within(concept, parent):
                yield Definition((concept,), PART_OF if self._is_place(parent) else KIND_OF, (parent,))
                if not self._is_place(parent):
                    self._parents.setdefault(concept, []).append(parent)

    def _above(self, concept: str) -> set[str]:
        """The concept's ancestors, by the lexicon and by the terms placed so far."""
        found, waiting = set[str](), [concept]
        while waiting:
            fresh = self._lexicon.ancestors(waiting.pop()) - found
            found |= fresh
            waiting += [parent for each in fresh for parent in self._parents.get(each, ())]
        return found

    def _is_within(self, concept: str, parent: str) -> bool:
        wholes = [concept]
        for part in wholes if self._is_place(parent) else ():
            wholes += [whole for whole in self._lexicon.wholes(part) if whole not in wholes]
        return parent in wholes or parent in self._above(concept)

    def _is_place(self, concept: str) -> bool:
        lexicon = self._lexicon
        return concept in self._places or (lexicon.is_instance(concept) and lexicon.is_a(concept, _PLACE))

    def _is_people(self, concept: str) -> bool:
        return not self._above(concept).isdisjoint((_PERSON, "people-1", "social_group-1"))


def _common(label: str) -> str:
    """A label without the capitals of a heading. Acronyms and codes keep theirs."""
    return _HEADING_WORD.sub(lambda word: word[0].lower(), label)
