"""What speaks for each sense of a word before its caption is read."""

import math
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Final

from marie.meaning import Concept
from marie.parsing.senses.examples import Examples
from marie.words.concept_names import word_key
from marie.words.data import data_lines
from marie.words.lexicon import Entry, Lexicon, Sense

Features = dict[str, float]
Weights = Mapping[str, float]

WEIGHTS_FILE: Final = "counts/sense-weights.tsv"
_ADDED: Final = ("-0", "-50", "-100", "-150")
_LONGEST_ACRONYM: Final = 5


def word_scores(entry: Entry, lexicon: Lexicon, examples: Examples, weights: Weights) -> list[float]:
    return [score(features, weights) for features in word_features(entry, lexicon, examples)]


def score(features: Features, weights: Weights) -> float:
    total = 0.0
    for name, value in features.items():
        total += weights.get(name, 0.0) * value
    return total


@cache
def shipped_weights() -> dict[str, float]:
    rows = (line.split("\t") for _, line in data_lines(WEIGHTS_FILE))
    return {name: float(weight) for name, weight in rows}


def word_features(entry: Entry, lexicon: Lexicon, examples: Examples) -> list[Features]:
    """The features of each sense of a word in lower case, and last those of its having none of them."""
    preferred = [sense for sense in entry.senses if sense.preferred]
    state = "unvetted" if not preferred else "added to" if all(map(is_added, preferred)) else "vetted"
    found = []
    for rank, sense in enumerate(entry.senses, 1):
        concept = sense.concept
        spellings, seen = lexicon.spellings(concept), examples.seen(entry.lemma, concept)
        found.append(
            {
                f"{'vetted' if preferred else 'unvetted'}: {lexicon.category(concept)}": 1.0,
                f"{state}: {'added, ' * is_added(sense)}preference {min(sense.preferred, 3)}": 1.0,
                f"{state}: WordNet's count": math.log(1 + sense.count),
                f"{state}: WordNet's order": math.log(rank),
                "added name" if is_added(sense) else "name": float(sense.proper),
                "standard name": float(bool(spellings) and word_key(spellings[0]) == entry.lemma),
                "kinds": math.log(1 + len(lexicon.children(concept))),
                "labelled uses": _damped(seen.uses),
                "illustrated": float(seen.illustrated),
            }
        )
    uses = sum([sense.count for sense in entry.senses])
    others = [each for each in lexicon.entries(entry.lemma) if each.pos != entry.pos]
    none = {
        f"none: {entry.pos}": 1.0,
        f"none: {state}": 1.0,
        "none: senses": math.log(len(entry.senses)),
        "none: WordNet's count": math.log(1 + uses),
        "none: other parts of speech": math.log(
            1 + sum([s.count for e in others for s in e.senses]) / (1 + uses)
        ),
        # A word of several parts of speech may just have been tagged wrongly.
        f"none: labelled uses{', of several parts' * bool(others)}": _damped(
            examples.seen(entry.lemma, none_of(entry.pos)).uses
        ),
    }
    return [*found, none]


def capital_features(senses: Sequence[Sense]) -> list[Features]:
    """What a capital letter adds to the features of each sense, and of none."""
    found: list[Features] = [
        {"capital: added name" if is_added(sense) else "capital: name": 1.0} if sense.proper else {}
        for sense in senses
    ]
    return [*found, {"capital: none": 1.0}]


def none_of(pos: str) -> Concept:
    """What stands in the examples for a use of a word in none of its senses."""
    return f"none.{pos}"


def is_added(sense: Sense) -> bool:
    """Whether a definition made the concept."""
    return sense.concept.endswith(_ADDED)


def is_initials(entry: Entry, sense: Sense, lexicon: Lexicon) -> bool:
    """Whether WordNet has the word as a symbol or acronym. A collection's own nearly always differ."""
    if sense.preferred or len(entry.lemma) > (_LONGEST_ACRONYM if entry.pos == "n" else 1):
        return False
    return len(entry.lemma) <= 2 or (sense.proper and entry.lemma.upper() in lexicon.spellings(sense.concept))


def _damped(uses: float) -> float:
    return math.log(1 + 3 * uses)
