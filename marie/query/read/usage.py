"""How a library uses the words of a query: as which part of speech, and whether in a name."""

import math
import re
from itertools import islice, pairwise

from marie.index.terms import WORD
from marie.match.keys import NOUN_HOMONYMS, lemma_key, name_key
from marie.meaning import Kind
from marie.parsing.chart.edges import Choice
from marie.store.snapshot import Snapshot
from marie.words.data import fold

_HOMONYMS = {Kind.THING: NOUN_HOMONYMS, Kind.EVENT: ("verb",), Kind.QUALITY: ("quality",)}
_SMOOTHING = 2  # uses that every part of speech is granted
_WEIGHT = 0.4
_MOST_DOUBT = 1.0  # so that no library turns "dove" into a verb by having no birds
_SAMPLE = 8  # captions that are read to see how a name is written
_WORD = re.compile(r"[^\W\d_]+")


def part_of_speech_scores(word: str, choices: list[Choice], snapshot: Snapshot) -> dict[Kind, float]:
    """A log weight for each kind of node that the word could be: 0 for the library's usual one."""
    keys: dict[Kind, list[str]] = {}
    for choice in choices:
        if choice.entry is not None:
            kind = choice.category.kind
            keys.setdefault(kind, []).extend(lemma_key(choice.lemma, each) for each in _HOMONYMS[kind])
    if len(keys) < 2 or not (written := snapshot.postings(WORD + word)):
        return {}
    uses = {kind: len(snapshot.any_of(each) & written) + _SMOOTHING for kind, each in keys.items()}
    return {kind: max(_WEIGHT * math.log(n / max(uses.values())), -_MOST_DOUBT) for kind, n in uses.items()}


def truecased(text: str, snapshot: Snapshot) -> str:
    """The text with capitals on neighbouring words that are a name in the library: "bull run"."""
    letters = list(text)
    words = list(_WORD.finditer(text))
    for one, other in pairwise(words):
        pair = text[one.start() : other.end()]
        if pair == f"{one[0]} {other[0]}" and not pair.istitle() and _is_name(one[0], other[0], snapshot):
            for start in (one.start(), other.start()):
                letters[start] = text[start].upper()[0]
    return "".join(letters)


def _is_name(one: str, other: str, snapshot: Snapshot) -> bool:
    """Whether most captions that have the two words side by side give both a capital, in a name."""
    first, second = fold(one), fold(other)
    rows = snapshot.postings(WORD + first) & snapshot.postings(WORD + second)
    if not rows.intersect(snapshot.postings(name_key(first))):
        return False
    pair = re.compile(rf"\b({re.escape(one)}) ({re.escape(other)})\b", re.IGNORECASE)
    found = [
        each for caption in snapshot.captions(islice(rows, _SAMPLE)) for each in pair.findall(caption.text)
    ]
    return 2 * sum(all(word.istitle() for word in each) for each in found) > len(found)
