"""Which known word does an unknown one stand for, going by its spelling and its neighbours?

    cut short        aerodyn. for aerodynamic
    vowels dropped   nzzl for nozzle
    words run on     windtunnel for wind tunnel
    slips            aircarft for aircraft

Each rule proposes known words and gives each a few points. The best witness for a proposal is a neighbour
that both words have, as in "ground evvect" and "ground effect", and that adds more.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from rapidfuzz.distance import OSA
from rapidfuzz.process import extract

from marie.discovery.acronyms import is_subsequence
from marie.discovery.survey import Contexts, Survey, Usage
from marie.parsing.tagging.tagger import shipped_tagger
from marie.words.data import data_lines
from marie.words.definitions.statements import MISSPELLING_OF, SHORT_FOR, Definition
from marie.words.lexicon import Lexicon
from marie.words.typos import VOWELS, telling_slips
from marie.words.word_classes import word_classes

# The points that a proposal needs.
_DOUBTFUL = 2
_SURE = 3
_DOUBTFUL_IF_CAPITALISED = 5  # it may well be a name, and so is never sure

_LENGTHS = range(3, 25)
_LONGEST_ABBREVIATION = 8
_VOWELS_AND_DOUBLES = re.compile(rf"(?<=.)[{VOWELS}]|(.)(?=\1)")
_WEAK_VOWEL = re.compile(r"[aeio](?=(?:r|nt|nce|ble)s?$)")


class Finding(NamedTuple):
    """A statement that the collection suggests."""

    definition: Definition
    sure: bool
    evidence: str


class _Proposal(NamedTuple):
    target: str
    relation: str
    rule: str
    points: int
    arguable: bool = False  # the unknown word may be meant, whatever its neighbours say


class Speller:
    """The rules, applied to one survey."""

    def __init__(self, survey: Survey, lexicon: Lexicon) -> None:
        self._survey = survey
        self._lexicon = lexicon
        self._small = small = word_classes().closed
        self._is_ordinary = cache(lambda word: word in small or lexicon.commonness(word) > 0)

    def findings(self) -> dict[str, Finding]:
        """What the survey's unknown words stand for."""
        suspects = {
            word: usage for word, usage in self._survey.usages.items() if self._is_suspect(word, usage)
        }
        judged = {
            word: self._judge(word, suspects[word], contexts)
            for word, contexts in self._survey.contexts(suspects).items()
        }
        return {word: finding for word, finding in judged.items() if finding}

    def _is_suspect(self, word: str, usage: Usage) -> bool:
        # A word that is capitalised time after time, and not cut short by a stop, is a name or a code.
        if len(word) not in _LENGTHS or not (usage.lower or usage.total in (1, usage.dotted)):
            return False
        if word in self._small or sum(shipped_tagger().counts(word).values()) > 1:
            return False
        return not (self._lexicon.entries(word) or self._lexicon.expansion(f"{word}."))

    def _judge(self, word: str, usage: Usage, contexts: Contexts) -> Finding | None:
        counts = self._survey.kindred(word)
        lower = usage.lower + contexts.opens_captions * (len(word) > 6) > usage.total / 2
        proposals = [
            *self._abbreviations(word, usage, contexts),
            *(self._run_on(word, usage) if lower else ()),
            *(self._misspellings(word, usage, lower) if len(word) > 3 else ()),
        ]
        ranked = sorted(
            (each._replace(points=each.points + self._witness(each.target, contexts)) for each in proposals),
            key=lambda each: (-each.points, -counts[each.target], each.target),
        )
        if not ranked:
            return None
        best = ranked[0]
        may_be_name = not lower and not (best.relation == SHORT_FOR and contexts.cut_short)
        if best.points < (_DOUBTFUL_IF_CAPITALISED if may_be_name else _DOUBTFUL):
            return None
        # A rival one point behind still counts, unless it is far rarer.
        rivalled = any(
            each.points + (10 * counts[each.target] > counts[best.target]) >= best.points
            and not self._same_word(each.target, best.target)
            for each in ranked[1:]
        )
        sure = best.points >= _SURE and not (rivalled or best.arguable or may_be_name)
        written = word.capitalize() if may_be_name else word
        spellings = (written, f"{written}.") if best.relation == SHORT_FOR and usage.dotted else (written,)
        definition = Definition(spellings, best.relation, (best.target,))
        return Finding(definition, sure, f'{best.rule}: "{contexts.excerpt}"')

    def _abbreviations(self, word: str, usage: Usage, contexts: Contexts) -> Iterator[_Proposal]:
        dotted = usage.dotted == usage.total
        if len(word) > _LONGEST_ABBREVIATION or not (usage.lower or (dotted and usage.capitalised)):
            return
        stop = 3 if contexts.cut_short else 0 if dotted else -1
        consonants = not any(letter in VOWELS for letter in word[1:])
        for target in self._survey.kindred(word):
            if target.startswith(word):
                if len(target) > len(word) + 1 and word[-1] not in VOWELS and self._is_ordinary(target):
                    yield _Proposal(target, SHORT_FOR, "cut short", stop - (len(word) < 4))
            elif consonants and is_subsequence(word, target) and self._is_ordinary(target):
                skeletons = {_VOWELS_AND_DOUBLES.sub("", each) for each in (word, target)}
                points = min(len(word) - 1, 3) if len(skeletons) == 1 else (word[-1] == target[-1]) - 1
                yield _Proposal(target, SHORT_FOR, "vowels dropped", points + contexts.cut_short)

    def _run_on(self, word: str, usage: Usage) -> Iterator[_Proposal]:
        for pair in ((word[:at], word[at:]) for at in range(2, len(word) - 1)):
            if not self._survey.adjoin(*pair) or not all(map(self._is_ordinary, pair)):
                continue
            first, second = pair
            if first in affixes("prefix") or second in affixes("suffix"):
                continue
            if first not in self._small and second not in self._small:
                yield _Proposal(" ".join(pair), MISSPELLING_OF, "words run on", min(*map(len, pair), _SURE))
            elif usage.total == 1:  # more often, and it is a word such as "rollout"
                yield _Proposal(" ".join(pair), MISSPELLING_OF, "words run on", _SURE, arguable=True)

    def _misspellings(self, word: str, usage: Usage, lower: bool) -> Iterator[_Proposal]:
        counts = self._survey.kindred(word)
        telling = set(telling_slips(word))
        near = _within(1, word, counts)
        if lower and len(word) > 4:
            near |= telling  # these need not be in the collection
        targets = [target for target in near if target != word and self._is_ordinary(target)]
        if not targets and lower and len(word) > 7:
            targets = [
                target for target in _within(2, word, counts) if target != word and self._is_ordinary(target)
            ]
        coined = bool(targets) and self._is_coined(word)
        for target in targets:
            misheard = counts[target] > usage.total and _is_ending_misheard(word, target)
            arguable = coined and target not in telling and not misheard
            points = (len(word) > 4) + (len(word) > 6) + (counts[target] > 0) + (target in telling)
            points -= 2 * arguable + 2 * (target not in near) + (usage.total > max(counts[target], 2))
            rule = "one slip" if target in near else "two slips"
            yield _Proposal(target, MISSPELLING_OF, rule, points, arguable)

    def _is_coined(self, word: str) -> bool:
        """Whether the word is a known one with an affix, or is made of two known ones."""

        def is_root(part: str) -> bool:
            return len(part) > 2 and self._is_ordinary(part)

        return any(
            (back in affixes("suffix") and (is_root(front) or is_root(f"{front}e")))
            or ((front in affixes("prefix") or is_root(front)) and is_root(back))
            for front, back in ((word[:at], word[at:]) for at in range(2, len(word)))
        )

    def _witness(self, target: str, contexts: Contexts) -> int:
        """The points for the best context that the target shares. A small word alone earns none."""

        def points(before: str, after: str) -> int:
            left, right = self._survey.adjoin(before, target), self._survey.adjoin(target, after)
            telling = (left and before not in self._small) + (right and after not in self._small)
            return 2 * telling + (left and right)

        return max(points(*neighbours) for neighbours in contexts.neighbours)

    def _same_word(self, one: str, other: str) -> bool:
        lemmas = [{word, *(entry.lemma for entry in self._lexicon.entries(word))} for word in (one, other)]
        return not lemmas[0].isdisjoint(lemmas[1])


@cache
def affixes(kind: str) -> frozenset[str]:
    """The prefixes or the suffixes of lexicon/affixes.txt."""
    lines = (line.partition(":") for _, line in data_lines("affixes.txt"))
    return frozenset(affix for name, _, affixes in lines if name == kind for affix in affixes.split())


def _within(slips: int, word: str, others: Iterable[str]) -> set[str]:
    """The words of letters alone that are at most so many slips away."""
    found = extract(word, list(others), scorer=OSA.distance, score_cutoff=slips, limit=None)
    return {other for other, _, _ in found if other.isalpha()}


def _is_ending_misheard(word: str, target: str) -> bool:
    """Whether two words differ only in the unstressed vowel of an ending: tracter, dependant."""
    return _WEAK_VOWEL.sub("", word) == _WEAK_VOWEL.sub("", target)
