"""Brill's transformations, and an index that finds the next one to fire without trying each in turn.

    NN -> VB if tag[-1]=TO        change NN to VB where the word before is tagged TO

Each rule is one bit. A tag or a word, at each offset, has the mask of the rules that it does not
rule out; the rules that fire at a position are the AND of the masks around it, lowest bit first.
"""

from collections.abc import Collection, Sequence
from typing import Any, Final, NamedTuple

from marie.errors import MarieError
from marie.words.patterns import lazily

REACH: Final = 2  # how many words to each side a rule can see
OFFSETS: Final = range(-REACH, REACH + 1)
_NEAREST_FIRST: Final = [REACH + offset for offset in sorted(OFFSETS, key=abs) if offset]
EDGE: Final = "EDGE"  # the tag and the word beyond either end of a sentence

WordFeatures = dict[str, Collection[str]]  # what is true of a word: {"suffix": ("g", "ng", "ing"), ...}
Masks = Any  # what an index makes of a word: here, one integer for each offset

_RULE: Final = lazily(r"(\S+) -> (\S+) if((?: \w+\[(?:0|[-+][12])\]=\S+)+)")
_CONDITION: Final = lazily(r" (\w+)\[(.\d?)\]=(\S+)")


class Condition(NamedTuple):
    attribute: str
    offset: int
    value: str

    def __str__(self) -> str:
        return f"{self.attribute}[{self.offset:+}]={self.value}".replace("[+0]", "[0]", 1)


class Transformation(NamedTuple):
    """Change the tag `old` to `new` where the conditions hold and the word can bear `new`."""

    old: str
    new: str
    conditions: tuple[Condition, ...]

    def __str__(self) -> str:
        return f"{self.old} -> {self.new} if {' '.join(map(str, self.conditions))}"

    @classmethod
    def parse(cls, line: str) -> "Transformation":
        match = _RULE.fullmatch(line)
        if not match:
            raise MarieError(f"{line!r} is not a tagger rule. Write it like 'NN -> VB if tag[-1]=TO'.")
        found = _CONDITION.findall(match[3])
        return cls(match[1], match[2], tuple(Condition(name, int(at), value) for name, at, value in found))

    @property
    def tests(self) -> tuple[Condition, ...]:
        """All that must hold for the rule to fire."""
        return (Condition("tag", 0, self.old), Condition("may", 0, self.new), *self.conditions)


class RuleIndex:
    """An ordered list of rules, ready to apply. `_brill.pyx` does the same, where it was compiled."""

    def __init__(self, lines: Sequence[str]) -> None:
        rules = [Transformation.parse(line) for line in lines]
        self._new = [rule.new for rule in rules]
        self._all = (1 << len(rules)) - 1
        # The masks of all offsets lie side by side in one integer until a word's are asked for.
        self._asking: dict[str, int] = {}
        self._wanting: dict[str, dict[str, int]] = {}
        for number, rule in enumerate(rules):
            for attribute, offset, value in rule.tests:
                bit = 1 << ((offset + REACH) * len(rules) + number)
                self._asking[attribute] = self._asking.get(attribute, 0) | bit
                wanting = self._wanting.setdefault(attribute, {})
                wanting[value] = wanting.get(value, 0) | bit
        self._of_words = [attribute for attribute in self._asking if attribute != "tag"]
        self._tags: dict[str, Masks] = {}
        self._edge = self.masks({"word": (EDGE,)})

    def masks(self, features: WordFeatures) -> Masks:
        """The rules that a word with these features leaves open, at each offset."""
        return self._open(features, self._of_words)

    def apply(self, words: list[Masks], tags: list[str]) -> None:
        """Let each rule in turn change the tags at all the positions where it fires."""
        by_word = [self._edge] * REACH + words + [self._edge] * REACH
        by_tag = [self._tag_masks(tag) for tag in [EDGE] * REACH + tags + [EDGE] * REACH]
        agenda: dict[int, int] = {}
        for at in range(len(tags)):
            if rules := _firing(by_word, by_tag, at):
                agenda[at] = rules
        while agenda:
            pending = 0
            for rules in agenda.values():
                pending |= rules
            first = pending & -pending
            changed = [at for at, rules in agenda.items() if rules & first]
            for at in changed:
                tags[at] = self._new[first.bit_length() - 1]
                by_tag[at + REACH] = self._tag_masks(tags[at])
            later = -(first << 1)
            for at in changed:
                for near in range(max(at - REACH, 0), min(at + REACH + 1, len(tags))):
                    if rules := _firing(by_word, by_tag, near) & later:
                        agenda[near] = rules
                    else:
                        agenda.pop(near, None)

    def _tag_masks(self, tag: str) -> Masks:
        masks = self._tags.get(tag)
        if masks is None:
            masks = self._tags[tag] = self._open({"tag": (tag,)}, ["tag"] if self._new else [])
        return masks

    def _open(self, features: WordFeatures, attributes: list[str]) -> Masks:
        closed = 0
        for attribute in attributes:
            wanting = self._wanting[attribute]
            unmet = self._asking[attribute]
            for value in features.get(attribute, ()):
                if value in wanting:
                    unmet ^= wanting[value]
            closed |= unmet
        size = len(self._new)
        return tuple([(closed >> (slot * size) & self._all) ^ self._all for slot in range(len(OFFSETS))])


def _firing(by_word: list[Masks], by_tag: list[Masks], at: int) -> int:
    """The rules that fire at a position. The word itself rules out most of them, and often all."""
    rules: int = by_word[at + REACH][REACH] & by_tag[at + REACH][REACH]
    for slot in _NEAREST_FIRST:
        if not rules:
            break
        rules &= by_word[at + slot][slot] & by_tag[at + slot][slot]
    return rules
