"""WordNet's phrases that captions mean word by word: a white horse is a horse, and no wave."""

from collections import defaultdict
from functools import cache

from marie.words.data import data_lines
from marie.words.lexicon import Entry


def is_plain_wording(entry: Entry) -> bool:
    """Whether lexicon/plain-phrases.txt rules this phrase out, and no definition asks for it."""
    words = entry.lemma.split()
    if len(words) < 2 or any(sense.preferred for sense in entry.senses):
        return False
    plain = _patterns()[entry.pos]
    return not plain.isdisjoint((entry.lemma, f"{words[0]} *", f"* {words[-1]}", "*"))


@cache
def _patterns() -> dict[str, set[str]]:
    patterns = defaultdict(set)
    for _, line in data_lines("plain-phrases.txt"):
        pos, _, phrases = line.partition(":")
        patterns[pos].update(phrase.strip() for phrase in phrases.split(","))
    return patterns
