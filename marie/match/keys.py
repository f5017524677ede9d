"""Which words answer which?

A caption's word offers a set of keys and a query's word wants another; they match if the sets meet.
The index posts the same keys, so the coarse match can never lose what the fine match would accept.

    c:aircraft-1     a concept: the word's own, or one that follows from it
    c:@pets          a broad subject that the concept belongs to
    l:crane:animal   the word itself, as one of its homonyms: finer senses never part a word from itself
    m:turkey         a word inside a name or a multi-word entry
    t:pond           the last of those words
    n:turkey         a whole name
    v:40x80          the numbers of a value; a date also has its year
    is:event         a trait, for variables and for the guards of rules
"""

import re
from collections.abc import Iterator
from functools import cache, lru_cache

from marie.match.concept_graph import ConceptGraph, implied
from marie.match.path_rules import concept_rules, has_class
from marie.meaning import Concept, Kind, Node, Value
from marie.words.concept_names import part_of_speech
from marie.words.data import data_sections
from marie.words.lexicon import Entry, Lexicon
from marie.words.morphology import noun_bases
from marie.words.tables.memo import remembered

Keyset = frozenset[str]

_REMEMBERED = 1 << 15
_WARM = 100  # concepts
_EVERYDAY = 10  # uses in WordNet's counts; so common a word may be no derivative
_HOMONYMS = {"noun.animal": "animal", "noun.person": "person", "noun.plant": "plant", "noun.food": "plant"}
_PARTS_OF_SPEECH = {"n": "thing", "v": "verb", "a": "quality", "r": "quality"}
_KIND_TRAITS = {kind: frozenset([f"is:{kind.name.lower()}"]) for kind in Kind}
_NOUNS = (Kind.THING, Kind.NAME)
_UNKNOWN = frozenset(["is:unknown"])
_NAMED = frozenset(["is:named"])
YEAR = "v:year "
NOUN_HOMONYMS = ("thing", "animal", "person", "plant")


class Keys:
    """The keys of words and concepts under one lexicon, remembered."""

    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon = lexicon
        self.implied = remembered(self._implied, _REMEMBERED)
        self.equivalents = remembered(self._equivalents, _REMEMBERED)
        self.inner = remembered(self._inner, _REMEMBERED)
        self.homonym = remembered(self._homonym, _REMEMBERED)
        remember = lru_cache(maxsize=_REMEMBERED)  # for functions of several arguments
        self.offered = remember(self.offered_afresh)
        self.own = remember(self._own)
        self.action_words = remember(self._action_words)
        self._concepts_met = 0

    @property
    def is_cold(self) -> bool:
        """Whether so few words are remembered that a caption takes several times as long to read."""
        return self._concepts_met < _WARM

    def _implied(self, concept: Concept) -> Keyset:
        self._concepts_met += 1
        return implied(concept, self.lexicon)

    def _equivalents(self, concept: Concept) -> Keyset:
        """The concepts that a query's concept asks for."""
        reached = concept_rules().reach("wants", ConceptGraph(self.lexicon), concept)
        return frozenset(f"c:{each}" for each in reached)

    def offered_afresh(self, kind: Kind, word: str, concepts: tuple[Concept, ...]) -> Keyset:
        """All the keys of a caption's word."""
        own = self.own(kind, word, concepts)
        return own.union(*map(self.implied, concepts), *map(self._paraphrased, own & paraphrases().keys()))

    def traits(self, kind: Kind, word: str, concepts: tuple[str, ...], guessed: bool) -> Keyset:
        """A caption's word as rules see it: its keys, its kind, and whether it is a name."""
        offered = self.offered_afresh(kind, word, concepts) | _KIND_TRAITS[kind]
        is_name = (
            (kind in _NOUNS and not concepts)
            or "is:individual" in offered
            or not word.replace(" ", "").isalpha()
        )
        if is_name or guessed or " " in word:
            offered |= self.inner(word)
        if kind == Kind.THING and (guessed or not concepts):
            offered |= _UNKNOWN
        if kind == Kind.THING and is_name:
            offered |= {proper_key(word)}
        return offered | _NAMED if is_name else offered

    def _paraphrased(self, key: str) -> Keyset:
        """The keys of the words that a word can be found as, each also in its usual sense."""
        found: set[str] = set()
        for word, homonym in paraphrases()[key]:
            found.add(lemma_key(word, homonym))
            entries = (each for each in self.lexicon.entries(word) if each.lemma == word)
            for entry in (each for each in entries if _PARTS_OF_SPEECH[each.pos] == homonym):
                found |= self.implied(entry.usual.concept)
        return frozenset(found)

    def _own(self, kind: Kind, word: str, concepts: tuple[Concept, ...]) -> Keyset:
        """The keys of the word as it stands, with nothing inferred."""
        if kind == Kind.NAME or not concepts:
            return frozenset([name_key(word)])
        homonyms = {self.homonym(concept) for concept in concepts}
        keys = {f"c:{concept}" for concept in concepts} | {lemma_key(word, each) for each in homonyms}
        if kind == Kind.THING and " " in word and (head := self.head(word, concepts[0])):
            keys.add(lemma_key(head.lemma, self.homonym(concepts[0])))
        if kind == Kind.QUALITY:
            keys.update(lemma_key(verb.lemma, "verb") for verb in self.verbs_behind(word))
            if noun := self.noun_behind(word):
                keys.add(lemma_key(noun, "thing"))
        return frozenset(keys)

    def _inner(self, word: str) -> Keyset:
        """The keys of the words inside a multi-word entry or a name."""
        parts = word.replace("-", " ").split()
        return frozenset([*map(name_key, [word, *parts]), *map(tail_key, parts[-1:])])

    def _homonym(self, concept: Concept) -> str:
        """The broad class that tells a word's real homonyms apart: a crane is an animal or a thing."""
        pos = part_of_speech(concept)
        return _HOMONYMS.get(self.lexicon.category(concept), "thing") if pos == "n" else _PARTS_OF_SPEECH[pos]

    def head(self, phrase: str, concept: Concept) -> Entry | None:
        """The last word of a multi-word noun, in those of its senses that the whole is a kind of."""
        above = self.lexicon.ancestors(concept) - {concept}
        for entry in self.lexicon.entries(phrase.rpartition(" ")[2]):
            if senses := tuple(sense for sense in entry.senses if sense.concept in above):
                return Entry(entry.lemma, entry.pos, entry.tags, senses)
        return None

    def _action_words(self, word: str, pos: str) -> frozenset[str]:
        """The nouns for the act of a verb (inspect, inspection), or the verbs behind such a noun."""
        lexicon = self.lexicon
        entries = [entry for entry in lexicon.entries(word) if entry.pos == pos]
        concepts = [sense.concept for entry in entries for sense in entry.senses if sense.count]
        acts = (
            far
            for near in concepts
            for far in lexicon.derivations(near)
            if "noun.act" in (lexicon.category(near), lexicon.category(far))
            and {part_of_speech(near), part_of_speech(far)} == {"n", "v"}
        )
        words = {each for act in acts for each in lexicon.synonyms(act)}
        return frozenset(each for each in words if each[:2] == word[:2] and each != word)

    def noun_behind(self, adjective: str) -> str | None:
        """The noun that an adjective says something has: bearded, snowy, muddy, moss-covered."""
        first, _, participle = adjective.partition(" ")
        verbs = frozenset(lemma_key(verb.lemma, "verb") for verb in self.verbs_behind(participle))
        for noun in [first] if has_class("covering", verbs) else noun_bases(adjective):
            senses = [
                sense for entry in self.lexicon.entries(noun) if entry.pos == "n" for sense in entry.senses
            ]
            if any(sense.count and not sense.proper for sense in senses) and self._may_mean(adjective, noun):
                return noun
        return None

    def _may_mean(self, adjective: str, noun: str) -> bool:
        """Whether the lexicon bears out what the spelling suggests: nothing busy has a bus."""
        lexicon = self.lexicon
        entries = (entry for entry in lexicon.entries(adjective) if entry.pos == "a")
        senses = [sense.concept for entry in entries for sense in entry.senses]
        if not adjective.endswith("y") or lexicon.commonness(adjective) < _EVERYDAY:
            return True
        related = (far for each in senses for far in (*lexicon.derivations(each), *lexicon.pertainyms(each)))
        return any(noun in lexicon.synonyms(far) for far in related) or any(
            re.search(rf"\b{re.escape(noun)}(?:e?s)?\b", lexicon.gloss(each)) for each in senses
        )

    def verbs_behind(self, word: str) -> Iterator[Entry]:
        """The verbs that a word is a participle of."""
        for entry in self.lexicon.entries(word):
            if entry.pos == "v" and entry.lemma != word and not {"VBG", "VBN"}.isdisjoint(entry.tags):
                yield entry


def keys_of(lexicon: Lexicon) -> Keys:
    """The shared keys of a lexicon."""
    return lexicon.own(Keys)


def concepts_of(node: Node) -> tuple[Concept, ...]:
    """A node's plausible senses, best first."""
    return tuple([concept for concept, _ in node.plausible])


def lemma_key(word: str, homonym: str) -> str:
    """The key of a word as one of its homonyms."""
    return f"l:{_solid(word)}:{homonym}"


def name_key(word: str) -> str:
    """The key of a word inside a name."""
    return f"m:{_solid(word)}"


def tail_key(word: str) -> str:
    """The key of the last word of a name or entry, which the head of a query's compound may be."""
    return f"t:{_solid(word)}"


def proper_key(word: str) -> str:
    """The key of a whole name."""
    return f"n:{_solid(word)}"


def _solid(word: str) -> str:
    """One spelling for "surf board", "surf-board" and "surfboard", and for O'Neill and ONeill."""
    return word.replace(" ", "").replace("-", "").replace("'", "")


def value_keys(value: Value) -> Keyset:
    """What a caption's value offers."""
    if value.type == "date" and value.numbers:
        return frozenset(["is:date", year_key(int(value.numbers[0]) // 10000)])
    keys = {number_key(value), name_key(value.text.lower())}
    if value.type == "code":  # "pad 39a" is also found as "39a"
        keys.add(name_key(value.text.lower().rpartition(" ")[2]))
    return frozenset(keys)


def year_key(year: int) -> str:
    """The key of the dates that start in a year."""
    return f"{YEAR}{year}"


def number_key(value: Value) -> str:
    """The key of a measure, code or number, whatever its unit."""
    return "v:" + ("x".join(f"{number:.12g}" for number in dimensions(value)) or value.text.lower())


def dimensions(value: Value) -> tuple[float, ...]:
    """A value's numbers. A square has one size: a 6 by 6 foot shed is a 6 foot one."""
    return value.numbers[:1] if value.type == "measure" and len(set(value.numbers)) == 1 else value.numbers


@cache
def paraphrases() -> dict[str, list[tuple[str, str]]]:
    """From a word's key to the words of paraphrases.txt that it can be found as, with their homonyms."""
    found: dict[str, list[tuple[str, str]]] = {}
    for homonym, lines in data_sections("inference/paraphrases.txt").items():
        for line in lines:
            premises, _, conclusions = line.partition(" -> ")
            for premise in premises.split(", "):
                others = [word for word in (conclusions or premises).split(", ") if word != premise]
                found.setdefault(lemma_key(premise, homonym), []).extend((word, homonym) for word in others)
    return found
