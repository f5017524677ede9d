"""Brill's transformations, and an index that finds the next one to fire without trying each in turn.

    NN -> VB if tag[-1]=TO        change NN to VB where the word before is tagged TO

Each rule is one bit. A tag or a word, at each offset, has the mask of the rules that it does not
rule out; the rules that fire at a position are the AND of the masks around it, lowest bit first.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from marie.errors import MarieError

REACH = 2  # how many words to each side a rule can see
OFFSETS = range(-REACH, REACH + 1)
EDGE = "EDGE"  # the tag and the word beyond either end of a sentence

Features = Mapping[str, Collection[str]]  # what is true of a word: {"suffix": ("g", "ng", "ing"), ...}
Masks = tuple[int, ...]  # one for each offset

_RULE = re.compile(r"(\S+) -> (\S+) if((?: \w+\[(?:0|[-+][12])\]=\S+)+)")
_CONDITION = re.compile(r" (\w+)\[(.\d?)\]=(\S+)")


class Condition(NamedTuple):
    attribute: str
    offset: int
    value: str

    def __str__(self) -> str:
        return f"{self.attribute}[{self.offset:+}]={self.value}".replace("[+0]", "[0]", 1)


class Rule(NamedTuple):
    """Change the tag `old` to `new` where the conditions hold and the word can bear `new`."""

    old: str
    new: str
    conditions: tuple[Condition, ...]

    def __str__(self) -> str:
        return f"{self.old} -> {self.new} if {' '.join(map(str, self.conditions))}"

    @classmethod
    def parse(cls, line: str) -> "Rule":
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
    """An ordered list of rules, ready to apply."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self._new = [rule.new for rule in rules]
        # The masks of all offsets lie side by side in one integer until a word's are asked for.
        self._asking: dict[str, int] = defaultdict(int)
        self._wanting: dict[str, dict[str, int]] = defaultdict(lambda: defaultdict(int))
        for number, rule in enumerate(rules):
            for attribute, offset, value in rule.tests:
                bit = 1 << ((offset + REACH) * len(rules) + number)
                self._asking[attribute] |= bit
                self._wanting[attribute][value] |= bit
        self._tags: dict[str, Masks] = {}
        self._edge = self.masks({"word": (EDGE,)})

    def masks(self, features: Features) -> Masks:
        """The rules that a word with these features leaves open, at each offset."""
        return self._open(features, self._asking.keys() - {"tag"})

    def apply(self, words: Sequence[Masks], start: Sequence[str]) -> list[str]:
        """The tags after each rule in turn has changed all the positions where it fires."""
        tags = list(start)
        padded = [self._edge] * REACH + list(words) + [self._edge] * REACH
        windows = zip(padded, padded[1:], padded[2:], padded[3:], padded[4:], strict=False)
        by_words = [a[0] & b[1] & c[2] & d[3] & e[4] for a, b, c, d, e in windows]
        by_tag = [self._tag_masks(tag) for tag in (EDGE, EDGE, *tags, EDGE, EDGE)]

        def firing(at: int) -> int:
            a, b, c, d, e = by_tag[at : at + 5]
            return by_words[at] & c[2] & b[1] & d[3] & a[0] & e[4]

        agenda = {at: rules for at in range(len(tags)) if (rules := firing(at))}
        while agenda:
            pending = reduce(or_, agenda.values())
            first = pending & -pending
            changed = [at for at, rules in agenda.items() if rules & first]
            for at in changed:
                tags[at] = self._new[first.bit_length() - 1]
                by_tag[at + REACH] = self._tag_masks(tags[at])
            later = -(first << 1)
            for at in changed:
                for near in range(max(at - REACH, 0), min(at + REACH + 1, len(tags))):
                    if rules := firing(near) & later:
                        agenda[near] = rules
                    else:
                        agenda.pop(near, None)
        return tags

    def _tag_masks(self, tag: str) -> Masks:
        if tag not in self._tags:
            self._tags[tag] = self._open({"tag": (tag,)}, ("tag",))
        return self._tags[tag]

    def _open(self, features: Features, attributes: Collection[str]) -> Masks:
        closed = 0
        for attribute in attributes:
            wanting = self._wanting[attribute]
            unmet = self._asking[attribute]
            for value in features.get(attribute, ()):
                if value in wanting:
                    unmet ^= wanting[value]
            closed |= unmet
        size = len(self._new)
        return tuple(~closed >> (slot * size) & ((1 << size) - 1) for slot in range(len(OFFSETS)))
