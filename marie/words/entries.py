"""What looking a word up gives."""

from msgspec import Struct


class Sense(Struct, frozen=True, gc=False):
    """One meaning of a lemma."""

    concept: str
    count: int  # how often WordNet's taggers met the lemma in this sense
    preferred: int  # 0, or its rank from 1 among the senses that definitions prefer
    proper: bool  # the lemma is capitalised in this sense


class Entry(Struct, frozen=True, gc=False, cache_hash=True):
    """One way to read a written word."""

    lemma: str  # "goose"; the parts of a multi-word or hyphenated lemma have spaces between them
    pos: str  # "n", "v", "a" or "r"
    tags: tuple[str, ...]  # the Penn tags that the form can bear
    senses: tuple[Sense, ...]  # in WordNet's order, then those that definitions add

    @property
    def usual(self) -> Sense:
        """The preferred sense, or else the first: a guess for rules that run before senses are weighed."""
        return next((sense for sense in self.senses if sense.preferred == 1), self.senses[0])


SensesByPart = dict[str, tuple[Sense, ...]]
