"""A transformation-based part-of-speech tagger (Brill's, as Park describes it in 2.2).

Each word starts with its commonest tag in the word list, or else in WordNet. Lexical rules then
mend the guesses for unlisted words, and contextual rules the rest. lexicon/tagger/ holds all three.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Final, NamedTuple

from marie.errors import MarieError
from marie.parsing.tagging.brill import Masks, Transformation, WordFeatures
from marie.words.data import data_lines, data_path, fold
from marie.words.lexicon import Entry, shipped
from marie.words.tables.mapped import MappedTable, packed
from marie.words.tables.memo import remembered
from marie.words.tables.prepared import prepared

try:
    from marie.parsing.tagging._brill import RuleIndex
except ImportError:  # there was no compiler
    from marie.parsing.tagging.brill import RuleIndex

# What a word found in neither the word list nor WordNet may be.
OPEN_TAGS: Final = frozenset("NN NNS NNP NNPS JJ RB VB VBD VBG VBN VBP VBZ CD UH FW ADD NFP SYM , .".split())  # noqa: SIM905
RULE_FILES: Final = ("tagger/lexical-rules.txt", "tagger/contextual-rules.txt")
WORD_FILE: Final = "tagger/words.txt"
_RARE: Final = 0.1  # a tag with less than this share of a word's uses is not one that it `often` has


class TaggerEntry(NamedTuple):
    """A word's tag in the start state, and what rules can ask about it."""

    tag: str
    features: WordFeatures


class Tagger:
    """Penn Treebank tags for one sentence at a time, in any letter case."""

    def __init__(
        self,
        words: Mapping[str, str],
        rules: Sequence[Transformation | str],
        listed: MappedTable | None = None,
    ) -> None:
        """`words` are like "ride" -> "NN 12 VB 7", and hide those of `listed`."""
        self._words = words
        self._listed = listed
        self._rules = [str(rule) for rule in rules]
        self._index: RuleIndex | None = None  # made at first use: a search uses only the tagger of queries
        self._start = remembered(self._look_up)

    @property
    def rules(self) -> list[Transformation]:
        return [Transformation.parse(line) for line in self._rules]

    def tag(self, words: Sequence[str]) -> list[str]:
        """One tag for each word."""
        start: list[tuple[str, Masks]] = [self._start(word) for word in telling_case(words)]
        tags = [tag for tag, _ in start]
        self._indexed().apply([masks for _, masks in start], tags)
        return tags

    def options(self, word: str) -> dict[str, float]:
        """P(tag | word) by the word list; empty for a word that is not in it."""
        counts = self.counts(word)
        total = sum(counts.values())
        return {tag: count / total for tag, count in counts.items()}

    def counts(self, word: str) -> dict[str, int]:
        """How often the word was seen with each tag."""
        key = fold(word)
        fields = (self._words.get(key) or (self._listed.get(key) if self._listed else "")).split()
        return {fields[at]: int(fields[at + 1]) for at in range(0, len(fields), 2)}

    def extended(self, dialect: str) -> "Tagger":
        """This tagger with the words and rules of a dialect, as `retrain` writes it."""
        lines = [line for line in dialect.split("\n") if line and not line.startswith("# ")]
        words = _word_list(line for line in lines if "\t" in line)
        for word, counts in words.items():
            fields = counts.split()
            if len(fields) % 2 or not all(count.isdecimal() and int(count) for count in fields[1::2]):
                raise MarieError(f"The tagger's counts for {word!r} are damaged. Train the tagger again.")
        rules = [Transformation.parse(line) for line in lines if "\t" not in line]
        return Tagger({**self._words, **words}, [*self._rules, *rules], self._listed)

    def with_rules(self, rules: Sequence[Transformation | str]) -> "Tagger":
        """This tagger with rules that run after its own."""
        return Tagger(self._words, [*self._rules, *rules], self._listed)

    def _indexed(self) -> RuleIndex:
        if self._index is None:
            self._index = RuleIndex(self._rules)
        return self._index

    def _look_up(self, written: str) -> tuple[str, Masks]:
        word = describe(written, self.counts(written))
        return word.tag, self._indexed().masks(word.features)


@cache
def shipped_tagger() -> Tagger:
    """The tagger of lexicon/tagger/, loaded once."""
    rules = [line for name in RULE_FILES for _, line in data_lines(name)]
    return Tagger(
        {}, rules, MappedTable(prepared("tags", lambda: packed(shipped_words()), f"lexicon/{WORD_FILE}"))
    )


def shipped_words() -> dict[str, str]:
    rows = data_path(WORD_FILE).read_text(encoding="utf-8").split("\n")
    return _word_list(row for row in rows if "\t" in row)  # only comments lack a tab; "#" is a word


def telling_case(words: Sequence[str]) -> Sequence[str]:
    """The words, in lower case if capitals tell nothing, as in a heading or a telegram."""
    if len(words) < 4 or any(len(word) > 3 and word.islower() for word in words):
        return words
    return [word.lower() for word in words] if sum(word[:1].isupper() for word in words) > 3 else words


def describe(written: str, seen: Mapping[str, int], *, in_wordnet: bool = True) -> TaggerEntry:
    """The start state of a word that the word list has `seen` with these tags."""
    word = fold(written)
    entries = shipped().entries(word) if in_wordnet else ()
    weights = _dictionary_tags(entries)
    for tag, count in seen.items():
        weights[tag] = weights.get(tag, 0) + count
    tag = max(weights, key=weights.__getitem__, default="NN")
    floor = _RARE * sum(weights.values())
    may = set(weights) if seen else {*weights, *OPEN_TAGS}
    if entries or written[:1].isupper():
        may |= {"NNP", "NNPS"}
    features: WordFeatures = {
        "word": (word,),
        "may": may,
        "can": tuple(weights),
        "often": [tag for tag, weight in weights.items() if weight >= floor],
        "usually": (tag,),
        "kind": [shipped().category(e.senses[0].concept) for e in entries if e.pos == "n" and e.senses][:1],
        "case": ("upper",) if written[:1].isupper() else (),
    }
    if not seen:
        features.update(_spelling(word), unlisted=("wordnet" if entries else "unknown",))
    return TaggerEntry(tag, features)


def _dictionary_tags(entries: tuple[Entry, ...]) -> dict[str, float]:
    """WordNet's view of a word's tags, worth about one sighting in all."""
    weights: dict[str, float] = {}
    for entry in entries:
        tags = entry.tags
        for sense in entry.senses:
            proper, share = sense.proper and entry.pos == "n", (sense.count + 1) / len(tags)
            for tag in tags:
                name = tag.replace("NN", "NNP") if proper else tag
                weights[name] = weights.get(name, 0.0) + share
    total = sum(weights.values())
    return {tag: weight / total for tag, weight in weights.items()}


def _spelling(word: str) -> dict[str, list[str]]:
    marks = {"digit" if c.isdigit() else "letter" if c.isalpha() else c for c in word if not c.isspace()}
    return {
        "suffix": [word[-size:] for size in range(1, min(5, len(word)))],
        "prefix": [word[:size] for size in range(1, min(4, len(word)))],
        "has": sorted(marks) + ([] if "letter" in marks else ["no-letter"]),
    }


def _word_list(lines: Iterable[str]) -> dict[str, str]:
    return dict(line.split("\t", 1) for line in lines)
