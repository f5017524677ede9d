"""How near is one word to another? By their vectors, and by what a photo of the one would also show.

Vectors cannot tell that a yacht means water while water means no yacht. lexicon/likely/suggestions.txt can,
and vectors carry it further: what suggests "sea" also suggests "ocean".
"""

from array import array
from collections.abc import Callable, Iterator
from functools import cache, cached_property, lru_cache, partial
from importlib import import_module
from itertools import accumulate, count
from types import ModuleType
from typing import TYPE_CHECKING

from msgspec import msgpack

from marie.english.tables import inflect, table
from marie.meaning import Concept, Meaning, Node
from marie.query.likely import kinship
from marie.words.concept_names import part_of_speech
from marie.words.lexicon import Lexicon
from marie.words.tables.prepared import prepared
from marie.words.vector_table import LONGEST_WORD, UNKNOWN, vector_table

if TYPE_CHECKING:
    from marie.query.likely import arithmetic as arithmetic
else:
    try:
        from marie.query.likely import _arithmetic as arithmetic
    except ImportError:
        from marie.query.likely import arithmetic

Buffer = bytes | memoryview
Vector = bytes  # of length 1, or all zeros

SUGGESTED = 0.8  # the cosine from which a thing suggested is the thing asked for

_MOST_SUGGESTED = 8  # of each strength, for one word
_INHERITED_FROM = 4  # ancestors, nearest first
_FURTHEST = 0.2  # the least affinity of a neighbour
_SOURCES = ("lexicon/likely", "lexicon/vectors", "marie/query/likely/compiler.py")
_HEADER = 1 << 13  # bytes


def mapped(name: str, make: Callable[[ModuleType], dict[str, bytes]]) -> dict[str, memoryview]:
    """The tables that `make` gets from compiler.py, which is imported only if they must be made."""

    def packed() -> bytes:
        tables = make(import_module("marie.query.likely.compiler"))
        padded = [each + bytes(-len(each) % 16) for each in tables.values()]
        starts = accumulate(map(len, padded), initial=_HEADER)
        places = msgpack.encode(
            {key: (at, len(tables[key])) for key, at in zip(tables, starts, strict=False)}
        )
        return (len(places).to_bytes(2, "little") + places).ljust(_HEADER) + b"".join(padded)

    content = memoryview(prepared(name, packed, *_SOURCES))
    places = msgpack.decode(content[2 : 2 + int.from_bytes(content[:2], "little")])
    return {key: content[at : at + size] for key, (at, size) in places.items()}


class Suggestions:
    """For each entry, two lists of targets: what its word nearly always suggests, and what it often does."""

    def __init__(self) -> None:
        self.tables = mapped("suggestions", lambda compiler: compiler.suggestion_tables(_MOST_SUGGESTED))
        self.entries = dict(zip(str(self.tables["listed"], "utf-8").split("\n"), count(1)))
        self._lists = self.tables["lists"].cast("I")
        self._size = 4 * vector_table().size
        marks = self.tables["landmarks"]
        self.landmarks = [marks[at : at + self._size] for at in range(0, len(marks), self._size)]

    def targets(self, entry: int, *, always: bool = False) -> list[memoryview]:
        """The vectors of all that an entry suggests, or only of what it nearly always does."""
        first, targets, size = 2 * _MOST_SUGGESTED * entry, self.tables["targets"], self._size
        listed = self._lists[first : first + (1 if always else 2) * _MOST_SUGGESTED]
        return [
            targets[size * each : size * (each + 1)]
            for each in (set(listed) if always else filter(None, listed))
        ]


@cache
def suggestions() -> Suggestions:
    return Suggestions()


class Embedding:
    """A word of a caption or of a query, in its likeliest sense.

    A verb goes by its participle, which tells firing from a fire. A word that is not listed goes by its
    nearest kind: a vireo suggests what a songbird does, and an F-18 has a fighter's vector.
    """

    def __init__(self, lexicon: Lexicon, word: str, concept: Concept) -> None:
        self.word = word
        self.concept = concept
        self._lexicon = lexicon
        spelling, entry = "", 0
        for each in _spellings(word, concept, lexicon) if concept else ():
            if not spelling and (vector_table().row(each) != UNKNOWN or (each == word and " " in word)):
                spelling = each
            entry = entry or suggestions().entries.get(each, 0)
            if spelling and entry:
                break
        self.entry = entry
        self.own, length = _embedded(spelling or word)
        self.weight = length or 1.0  # an unknown word is rare
        suggested: list[Buffer] = [self.own, *suggestions().targets(entry)]
        self.setting = direction(suggested, [1.0] * len(suggested))  # the mean of all that it suggests

    @cached_property
    def broader(self) -> frozenset[Concept]:
        return kinship.broader(self.concept, self._lexicon)

    @cached_property
    def gloss_words(self) -> frozenset[str]:
        return kinship.gloss_words(self.concept, self._lexicon)


class Probe:
    """How near every other word comes to one of a query's."""

    def __init__(self, vector: Vector) -> None:
        self._vector = vector
        tables = suggestions().tables
        self._suggested, breadth = arithmetic.suggesting(
            vector, tables["targets"], tables["lists"], tables["uses"], _MOST_SUGGESTED, SUGGESTED
        )
        self.breadth = breadth  # about how many words suggest it: many for "animal", and few for "otter"
        # For each entry, the cosine of the nearest thing that it nearly always suggests, and then often.
        self.suggested = memoryview(self._suggested).cast("f")

    def neighbours(self) -> Iterator[tuple[str, float]]:
        """The words that come near it, with their affinities, nearest first."""
        words = vector_table().words
        for affinity, row in zip(*self._nearest, strict=True):
            yield words[LONGEST_WORD * row : LONGEST_WORD * (row + 1)].rstrip(b"\0").decode(), -affinity

    @cached_property
    def _nearest(self) -> tuple["array[float]", "array[int]"]:
        tables, codes = suggestions().tables, vector_table().codes
        near = arithmetic.neighbours(
            self._vector, codes, tables["scales"], tables["entries"], self._suggested, _FURTHEST
        )
        near.sort()
        return array("f", [each for each, _ in near]), array("I", [row for _, row in near])


probe = lru_cache(maxsize=64)(Probe)


def embeddings(nodes: list[Node], lexicon: Lexicon) -> list[Embedding]:
    embed = lexicon.own(_memory)
    return [embed(node.word, node.senses[0][0] if node.senses and not node.guessed else "") for node in nodes]


def direction(vectors: list[Buffer], weights: list[float]) -> Vector:
    """That of a weighted sum."""
    return arithmetic.summed(vectors, weights, vector_table().size)[0]


def gist(meaning: Meaning, words: list[Embedding], weights: list[float]) -> Vector:
    """The direction of some words, with what a meaning says between its nodes: counts and prepositions."""
    between = [table("numbers").get(str(node.count), "") for node in meaning.nodes if node.count]
    between += [link.word for link in meaning.links if link.weight == 1 and link.word.isalpha()]
    found = list(map(_function_word, between))
    vectors: list[Buffer] = [word.own for word in words]
    return direction(vectors + [vector for vector, _ in found], weights + [length for _, length in found])


def _embedded(word: str) -> tuple[Vector, float]:
    """A word's vector and its weight. A multi-word entry's adds to those of its parts."""
    known = vector_table()
    rows = [row for row in map(known.row, [word, *word.split()] if " " in word else [word]) if row != UNKNOWN]
    vectors = [arithmetic.decoded(known.codes, row, known.size) for row in rows]
    return arithmetic.summed(vectors, [known.weights[row] for row in rows], known.size)


_function_word = lru_cache(maxsize=1 << 10)(_embedded)


def _memory(lexicon: Lexicon) -> Callable[[str, Concept], Embedding]:
    return lru_cache(maxsize=1 << 13)(partial(Embedding, lexicon))


def _spellings(word: str, concept: Concept, lexicon: Lexicon) -> Iterator[str]:
    if part_of_speech(concept) == "v":
        yield inflect(word, "present participle")
    yield word
    for kind in lexicon.lineage(concept)[:_INHERITED_FROM]:
        yield from lexicon.synonyms(kind)
