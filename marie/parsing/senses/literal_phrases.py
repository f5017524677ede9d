"""WordNet's phrases that captions mean word by word: a white horse is a horse, and no wave."""

from collections import defaultdict
from functools import cache

from marie.words.data import data_lines
from marie.words.lexicon import Entry, Lexicon
from marie.words.word_lists import spelled_out


def is_plain_wording(entry: Entry, lexicon: Lexicon) -> bool:
    """Whether lexicon/plain-phrases.txt rules this phrase out, and no definition asks for it."""
    if " " not in entry.lemma or any(sense.preferred for sense in entry.senses):
        return False
    words = entry.lemma.split()
    plain = _patterns()[entry.pos]
    if entry.lemma in plain or f"* {words[-1]}" in plain:
        return True
    # "X-ray" and "two-seater" are single words, however they begin.
    hyphenated = entry.pos != "a" and "-".join(words) in map(
        str.lower, lexicon.spellings(entry.senses[0].concept)
    )
    return not hyphenated and ("*" in plain or f"{words[0]} *" in plain)


@cache
def _patterns() -> dict[str, set[str]]:
    patterns: dict[str, set[str]] = defaultdict(set)
    for _, line in data_lines("plain-phrases.txt"):
        pos, _, phrases = line.partition(":")
        patterns[pos].update(each for phrase in phrases.split(",") for each in spelled_out(phrase.strip()))
    return patterns
