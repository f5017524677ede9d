"""A query made ready for soft unification: how every word of a caption bears on each word of its own."""

from enum import IntEnum, auto
from math import log1p

from marie.match.keys import Keys
from marie.match.pattern import Slot
from marie.match.subjects import suggested_by
from marie.meaning import Kind
from marie.query.likely import kinship
from marie.query.likely.cast import cast_of
from marie.query.likely.outline import Outline
from marie.query.likely.similarity import (
    Buffer,
    Embedding,
    arithmetic,
    direction,
    embeddings,
    gist,
    probe,
    suggestions,
)

_CLASSES = ("person", "animal", "artifact", "location", "object", "act", "event", "food", "plant", "group")


class Bond(IntEnum):
    """How a caption's word bears on the query's, the closest first."""

    SAME = auto()
    KIND = auto()  # it would answer in an exact match: a UH-60, for helicopter
    SPELT = auto()  # the same word in another sense or use
    ROOT = auto()  # skiing, for skier
    PART = auto()  # truck, for fire truck
    SUGGESTS = auto()  # yacht, for water
    BROADER = auto()  # child, for boy
    RIVAL = auto()  # cat, for dog; Iran, for Iraq; blue, for red
    NEAR = auto()  # only the vectors say so


class Sought:
    """A word of the query, with all that the lexicon and the vectors put near it."""

    def __init__(self, slot: Slot, embedding: Embedding, keys: Keys) -> None:
        node, lexicon = slot.node, keys.lexicon
        self.slot = slot
        self.node = node
        self.wants = slot.wants
        self.concept = node.concept
        self.lexicon = lexicon
        self.is_name = node.kind == Kind.NAME or node.guessed or lexicon.is_instance(node.concept)
        self.is_date = node.value is not None and node.value.type == "date"
        self.is_colour = kinship.is_colour(node.word)
        self.family = kinship.family(node.word, lexicon)
        self._initials = {word[:1] for word in self.family}
        self.parts = frozenset(node.word.split())
        self.rivals = kinship.rivals(node, lexicon)
        self.alike = kinship.alike(node.word)
        self.broader = kinship.broader(node.concept, lexicon)
        self.defining = kinship.defining(node.concept, lexicon)
        self.excludes_rivals = lexicon.is_instance(node.concept) or kinship.is_species(node, lexicon)
        subjects = [key.removeprefix("c:") for key in slot.wants if key.startswith("c:@")]
        self.hints = frozenset(
            [key for each in [node.word, *subjects] for key in suggested_by(each, lexicon)]
        )
        self.embedding = embedding
        self.probe = probe(embedding.own)
        self.suggested: list[Buffer] = list(suggestions().targets(embedding.entry, always=True))
        self.vectors: list[Buffer] = [embedding.own, embedding.setting]

    def is_among(self, words: frozenset[str]) -> bool:
        """Whether any word is a form of one of its family. Only those with a like initial are looked up."""
        for word in words:
            if word[0] in self._initials:
                lemmas = [entry.lemma for entry in self.lexicon.entries(word)]
                if word in self.family or not self.family.isdisjoint(lemmas):
                    return True
        return False


class Kinship:
    """What the lexicon says of one caption's word beside one of the query's."""

    def __init__(self, asked: Sought, other: Embedding) -> None:
        word, concept, lexicon = other.word, other.concept, asked.lexicon
        self.same = word == asked.node.word
        self.root = word in asked.family
        self.part = len(asked.parts.intersection(word.split())) / max(1, len(asked.parts))
        self.broader = concept in asked.broader
        self.alike = word in asked.alike
        # Different kinds, or instances, of nearly the same thing: a cat and a dog.
        self.sibling = not asked.broader.isdisjoint(other.broader) and not (
            lexicon.is_a(asked.concept, concept) or lexicon.is_a(concept, asked.concept)
        )
        self.opposite = word in asked.rivals
        self.features: list[float] = [
            *(self.same, self.root, self.part, self.broader, self.alike, self.sibling, self.opposite),
            asked.is_among(other.gloss_words),
            word in asked.defining,
        ]


class Closeness:
    """What the vectors say of the same two words. Each is a cosine."""

    def __init__(self, asked: Sought, other: Embedding, whole_query: float) -> None:
        self._asked, self._other = asked, other
        self._kinship: Kinship | None = None
        self.words: float = arithmetic.dots(other.own, asked.vectors)[0]
        # To the nearest thing that the caption's word nearly always suggests, and that it often does.
        self.always_suggested: float = asked.probe.suggested[2 * other.entry]
        self.often_suggested: float = asked.probe.suggested[2 * other.entry + 1]
        # From the nearest thing that the query's word suggests.
        self.suggesting: float = max(arithmetic.dots(other.own, asked.suggested))
        self.whole_query = whole_query
        self.features = [self.words, self.always_suggested, self.often_suggested, self.suggesting]
        # From the mean of all that the caption's word suggests: to the query's word, and to its like mean.
        self.features += [*arithmetic.dots(other.setting, asked.vectors), whole_query]
        self.affinity = rough_affinity(self.words, self.always_suggested, self.often_suggested)
        self.shares_part = not asked.parts.isdisjoint(other.word.split())

    def kinship(self) -> Kinship:
        if self._kinship is None:
            self._kinship = Kinship(self._asked, self._other)
        return self._kinship


def rough_affinity(words: float, always: float, often: float) -> float:
    """A rough closeness from 0 to 1. It only picks what the model is shown."""
    return max(max(0.9 * words, 0.8 * always * always), 0.6 * often * often)


class Inquiry:
    """The words of a query, with their vectors."""

    def __init__(self, outline: Outline, keys: Keys) -> None:
        self.outline = outline
        self.keys = keys
        self.ties = outline.ties + outline.shortcuts
        embedded = embeddings([slot.node for slot in outline.slots], keys.lexicon)
        self.words = [Sought(slot, embedded[number], keys) for number, slot in enumerate(outline.slots)]
        self.cast = cast_of(outline.meaning, keys.lexicon)
        self.weights = [each.weight for each in embedded]
        self.mean = gist(outline.meaning, embedded, self.weights)
        self.setting = direction([each.setting for each in embedded], self.weights)
        self.features = [self._features(slot) for slot in range(len(self.words))]
        self._known: dict[Embedding, list[Closeness]] = {}

    def closeness(self, other: Embedding) -> list[Closeness]:
        """That of a caption's word to each slot."""
        found = self._known.get(other)
        if found is None:
            whole_query = arithmetic.dots(other.own, [self.mean])[0]
            found = self._known[other] = [Closeness(word, other, whole_query) for word in self.words]
        return found

    def forget(self) -> None:
        """Free what `closeness` remembers, which a page of results would otherwise keep."""
        self._known = {}

    def _features(self, slot: int) -> list[float]:
        """A word of the query by itself, and beside the others: "water" adds little to "boat"."""
        word, lexicon = self.words[slot], self.keys.lexicon
        node, own, suggested = word.node, word.embedding.own, word.probe.suggested
        others = [each.embedding for each in self.words if each is not word]
        return [
            self.weights[slot],
            self.weights[slot] / sum(self.weights),
            *arithmetic.dots(own, [self.mean]),
            max([0.0, *arithmetic.dots(own, [each.own for each in others])]),
            max([0.0, *arithmetic.dots(own, [each.setting for each in others])]),
            max([0.0, *[suggested[2 * each.entry] for each in others]]),
            max([0.0, *[suggested[2 * each.entry + 1] for each in others]]),
            any(own),
            *arithmetic.dots(own, suggestions().landmarks),
            log1p(word.probe.breadth) / 3,
            *[node.kind == kind for kind in Kind],
            *[lexicon.category(node.concept) == f"noun.{name}" for name in _CLASSES],
            word.is_name,
            word.is_date,
            word.is_colour,
            slot in self.outline.spare,
            word.slot.distinct,
            node.plural,
            node.count is not None,
            len(word.parts) > 1,
            bool(word.hints),
            log1p(node.depth),
            log1p(len(lexicon.children(node.concept))) / 3,
            log1p(len(lexicon.lineage(node.concept))) / 2,
            1 / len(self.words),
        ]
