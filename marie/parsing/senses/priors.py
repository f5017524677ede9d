"""How probable is each sense of a word before its caption is read?

A log-linear model of the word (evidence.py) gives the shipped answer, which is worth one use.
The lexicon's statements and a library's counts are added to that, as further uses.
"""

import math
from operator import itemgetter
from typing import Final

from marie.meaning import Concept, Senses
from marie.parsing.senses.counts import SenseCounts
from marie.parsing.senses.evidence import is_added, is_initials
from marie.parsing.senses.literal_phrases import is_plain_wording
from marie.parsing.senses.word_table import Knowledge
from marie.words.lexicon import Entry, Lexicon, Sense

_KEPT: Final = 3  # per cent, from which a runner-up is kept
_MOST_KEPT: Final = 5
_POSSIBLE: Final = 0.01  # context can raise a sense from this share of the best one's prior
_MOST_POSSIBLE: Final = 8
_COUNTED: Final = 4.0  # how much more a library's use of a word tells than the shipped answer
_TILT: Final = 0.5  # the power to which a library's uses of related senses count
_BY_PROBABILITY: Final = itemgetter(1)

# How many uses a statement is worth to its first sense. Its second gets half as many, and so on.
_SHIPPED: Final = 0.3  # a shipped one, which keeps the labelled collections' habits from settling a word
_ALONE: Final = 3.0  # the same for a word that stands alone, as a keyword or a query may
_DEFINED: Final = 6.0  # a library's definition, which leaves the other senses to context
_PREFERRED: Final = 1000.0  # a library's `prefer` line, which drops them


class Prior:
    """The senses that a word may have, best first, with their probabilities and that of none."""

    def __init__(self, senses: list[Sense], probabilities: list[float], none: float, taught: bool) -> None:
        self.senses = tuple(senses)  # unlike lists, tuples of plain things cost the collector nothing
        self.concepts = tuple([sense.concept for sense in senses])
        self.probabilities = tuple(probabilities)
        self.none = none
        self.taught = taught  # a library has defined or counted the word
        self.kept = kept(self.concepts, probabilities)


class Priors:
    """The priors of one library's words."""

    def __init__(self, lexicon: Lexicon, counts: SenseCounts, knowledge: Knowledge) -> None:
        self._lexicon = lexicon
        self._counts = counts
        self._knowledge = knowledge

    def of(self, entry: Entry, alone: bool) -> Prior:
        """Mere initials have no senses, and nor has a phrase that is meant word by word."""
        lexicon = self._lexicon
        barred = [is_initials(entry, sense, lexicon) for sense in entry.senses]
        if all(barred) or is_plain_wording(entry, lexicon):
            return Prior([], [], 0.0, False)
        if len(entry.senses) == 1:
            return Prior(list(entry.senses), [1.0], 0.0, False)
        scores = self._knowledge.scores(entry)
        for number, is_barred in enumerate(barred):
            scores[number] += math.log(_POSSIBLE) * is_barred
        own = lexicon.glossary.stated(entry.lemma) if lexicon.definitions else []
        chosen = [sense for sense in entry.senses if sense.concept in own]
        stated = _updated(softmax(scores), _stated_uses(entry, chosen, alone))
        *probabilities, none = self._as_counted(entry, stated) if self._counts else stated
        ranked = sorted(zip(entry.senses, probabilities, strict=True), key=_BY_PROBABILITY, reverse=True)
        possible = [each for each in ranked[:_MOST_POSSIBLE] if each[1] >= _POSSIBLE * ranked[0][1]]
        taught = bool(chosen) or self._is_counted(entry)
        return Prior([sense for sense, _ in possible], [p for _, p in possible], none, taught)

    def _is_counted(self, entry: Entry) -> bool:
        return bool(self._counts) and any(self._counts.uses(entry.lemma, s.concept) for s in entry.senses)

    def _as_counted(self, entry: Entry, probabilities: list[float]) -> list[float]:
        """A library's uses of a word count in full, and its uses of related senses tilt the rest."""
        *tilted, none = probabilities
        for number, sense in enumerate(entry.senses):
            tilted[number] *= math.pow(min(self._counts.likelihood(entry.lemma, sense.concept), 1.0), _TILT)
        scale = (1 - none) / math.fsum(tilted)
        uses = [_COUNTED * self._counts.uses(entry.lemma, sense.concept) for sense in entry.senses]
        return _updated([*[p * scale for p in tilted], none], uses)


def softmax(scores: list[float]) -> list[float]:
    best, total = scores[0], 0.0
    for each in scores:
        best = each if each > best else best
    odds = [math.exp(each - best) for each in scores]
    for odd in odds:
        total += odd
    return [odd / total for odd in odds]


def kept(concepts: tuple[Concept, ...], probabilities: list[float]) -> Senses:
    """The best sense and its runners-up, in whole percents, so that machines agree on them."""
    percents = [int(probabilities[at] * 100 + 0.5) for at in range(len(concepts))]
    found: list[tuple[Concept, float]] = []
    while len(found) < min(_MOST_KEPT, len(concepts)):
        best = 0
        for at in range(1, len(concepts)):
            best = at if percents[at] > percents[best] else best
        if found and percents[best] < _KEPT:
            break
        found.append((concepts[best], max(percents[best], _KEPT) / 100))
        percents[best] = -1
    return tuple(found)


def _stated_uses(entry: Entry, chosen: list[Sense], alone: bool) -> list[float]:
    """What the statements about a word are worth to each sense: a library's, if they have `chosen` any."""
    worth = _DEFINED if all(map(is_added, chosen)) else _PREFERRED
    if not chosen:
        chosen = [s for s in entry.senses if s.preferred == 1 or (s.preferred and not is_added(s))]
        worth = _ALONE if alone else _SHIPPED
    return [worth / sense.preferred if sense in chosen else 0.0 for sense in entry.senses]


def _updated(probabilities: list[float], uses: list[float]) -> list[float]:
    """The probabilities of the senses and of none, taken as one use, after so many uses of each sense."""
    total = 1.0 + math.fsum(uses)
    return [(p + count) / total for p, count in zip(probabilities, [*uses, 0.0], strict=True)]
