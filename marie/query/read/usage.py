"""How a library uses the words of a query: as which part of speech, and whether in a name."""

import math
import re
from itertools import islice, pairwise

from marie.index.terms import WORD
from marie.match.keys import NOUN_HOMONYMS, lemma_key, name_key
from marie.meaning import Kind
from marie.parsing.chart.edges import Choice
from marie.store.selecting.rows import bearing, bearing_all
from marie.store.selecting.view import View
from marie.words.data import fold

_HOMONYMS = {Kind.THING: NOUN_HOMONYMS, Kind.EVENT: ("verb",), Kind.QUALITY: ("quality",)}
_SMOOTHING = 2  # uses that every part of speech is granted
_WEIGHT = 0.4
_MOST_DOUBT = 1.0  # so that no library turns "dove" into a verb by having no birds
_SAMPLE = 8  # captions that are read to see how a name is written
_WORD = re.compile(r"[^\W\d_]+")


def part_of_speech_scores(word: str, choices: list[Choice], view: View) -> dict[Kind, float]:
    """A log weight for each kind of node that the word could be: 0 for the library's usual one."""
    keys: dict[Kind, list[str]] = {}
    for choice in choices:
        if choice.entry is not None:
            kind = choice.category.kind
            keys.setdefault(kind, []).extend(lemma_key(choice.lemma, each) for each in _HOMONYMS[kind])
    if len(keys) < 2:
        return {}
    written = bearing(WORD + word)
    counts = view.counts(written & bearing(*each) for each in keys.values())
    uses = {kind: count + _SMOOTHING for kind, count in zip(keys, counts, strict=True)}
    return {kind: max(_WEIGHT * math.log(n / max(uses.values())), -_MOST_DOUBT) for kind, n in uses.items()}


def truecased(text: str, view: View) -> str:
    """The text with capitals on neighbouring words that are a name in the library: "bull run"."""
    letters = list(text)
    words = list(_WORD.finditer(text))
    for one, other in pairwise(words):
        pair = text[one.start() : other.end()]
        if pair == f"{one[0]} {other[0]}" and not pair.istitle() and _is_name(one[0], other[0], view):
            for start in (one.start(), other.start()):
                letters[start] = text[start].upper()[0]
    return "".join(letters)


def _is_name(one: str, other: str, view: View) -> bool:
    """Whether most captions that have the two words side by side give both a capital, in a name."""
    first, second = fold(one), fold(other)
    rows = bearing_all([WORD + first, WORD + second])
    if not view.count(bearing(name_key(first)) & rows):
        return False
    pair = re.compile(rf"\b({re.escape(one)}) ({re.escape(other)})\b", re.IGNORECASE)
    captions = view.captions(islice(view.in_order(rows), _SAMPLE))
    found = [each for caption in captions for each in pair.findall(caption.text)]
    return 2 * sum(all(word.istitle() for word in each) for each in found) > len(found)
