"""Error-driven learning (Park 2.3.1): take the rule that mends most tags, apply it, and repeat.

The text is indexed by condition, so the positions where a rule fires are an intersection of bitmaps.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product

from pyroaring import BitMap

from marie.parsing.tagging.brill import EDGE, OFFSETS, REACH, Condition, Transformation
from marie.parsing.tagging.tagger import TaggerEntry

Template = tuple[tuple[str, int], ...]  # the attribute and offset of each condition
_BEYOND = TaggerEntry(EDGE, {"word": (EDGE,)})


def templates(text: str) -> list[Template]:
    """Templates from their short form, "tag-1 word+0, tag+1"."""
    return [tuple((slot[:-2], int(slot[-2:])) for slot in each.split()) for each in text.split(",")]


class Learner:
    """Tagged text, with the tags that the rules so far give it."""

    def __init__(self, sentences: Iterable[tuple[Sequence[TaggerEntry], Sequence[str]]]) -> None:
        self._words = [_BEYOND] * REACH
        self._truth = [EDGE] * REACH
        for words, tags in sentences:
            self._words += [*words, *[_BEYOND] * REACH]
            self._truth += [*tags, *[EDGE] * REACH]
        self._tags = [word.tag for word in self._words]
        self._true: dict[str, BitMap] = defaultdict(BitMap)
        self._having: dict[tuple[str, str], BitMap] = defaultdict(BitMap)
        self._shifted: dict[Condition, BitMap] = {}
        for at, word in enumerate(self._words):
            self._true[self._truth[at]].add(at)
            self._having["tag", word.tag].add(at)
            for attribute, values in word.features.items():
                for value in values:
                    self._having[attribute, value].add(at)

    def learn(self, forms: Sequence[Template], least_gain: int) -> list[Transformation]:
        """Rules of these forms, in order, while one mends `least_gain` more tags than it spoils."""
        rules: list[Transformation] = []
        # Proposing is the slow step, so it is done once for each band of gains.
        for bar in (least_gain * 27, least_gain * 9, least_gain * 3, least_gain, least_gain):
            queue = [(-mended, len(rule.conditions), rule) for rule, mended in self._proposals(forms, bar)]
            heapq.heapify(queue)
            while queue:
                _, size, rule = heapq.heappop(queue)
                gain = self._gain(rule)
                if gain < bar:
                    continue
                if queue and gain < -queue[0][0]:
                    heapq.heappush(queue, (-gain, size, rule))
                else:
                    self.apply(rule)
                    rules.append(rule)
        return rules

    def apply(self, rule: Transformation) -> None:
        changed = self._firing(rule)
        for at in changed:
            self._tags[at] = rule.new
        self._having["tag", rule.old] -= changed
        self._having["tag", rule.new] |= changed
        for tag, offset in product((rule.old, rule.new), OFFSETS):
            self._shifted.pop(Condition("tag", offset, tag), None)

    def _proposals(self, forms: Sequence[Template], least: int) -> Iterator[tuple[Transformation, int]]:
        """Each rule that would mend at least so many tags, with their number."""
        errors = defaultdict(list)
        for at, (tag, true) in enumerate(zip(self._tags, self._truth, strict=True)):
            if tag != true and true in self._words[at].features["may"]:
                errors[tag, true].append(at)
        for (old, new), positions in errors.items():
            if len(positions) < least:
                continue
            columns = {slot: self._column(*slot, positions) for slot in set().union(*forms)}
            for form in forms:
                rows = zip(*(columns[slot] for slot in form), strict=True)
                for values, mended in Counter(v for row in rows for v in product(*row)).items():
                    if mended >= least:
                        tests = (Condition(*slot, value) for slot, value in zip(form, values, strict=True))
                        yield Transformation(old, new, tuple(tests)), mended

    def _column(self, attribute: str, offset: int, positions: Iterable[int]) -> list[Iterable[str]]:
        if attribute == "tag":
            return [(self._tags[at + offset],) for at in positions]
        return [self._words[at + offset].features.get(attribute, ()) for at in positions]

    def _gain(self, rule: Transformation) -> int:
        firing = self._firing(rule)
        mended = firing.intersection_cardinality(self._true[rule.new])
        return mended - firing.intersection_cardinality(self._true[rule.old])

    def _firing(self, rule: Transformation) -> BitMap:
        return BitMap.intersection(*sorted(map(self._meeting, rule.tests), key=len))

    def _meeting(self, condition: Condition) -> BitMap:
        if condition not in self._shifted:
            attribute, offset, value = condition
            self._shifted[condition] = self._having[attribute, value].shift(-offset)
        return self._shifted[condition]
