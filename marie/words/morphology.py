"""From an inflected word to the lemmas it may be a form of.

The method is that of WordNet's morphy, irregular forms first and then suffixes, but a suffix is
removed only where English spelling would have added it: "planes" is no form of "plan".
The rougher guesses from a word's ending, which consult no dictionary, are here too.
"""

import re
from functools import cache, lru_cache
from typing import Final

from marie.words.data import data_lines
from marie.words.patterns import lazily
from marie.words.wordnet.reader import wordnet

Tags = tuple[str, ...]


class Form:
    """A lemma that a word would be a form of, should that lemma exist."""

    def __init__(self, lemma: str, pos: str, tags: Tags) -> None:
        self.lemma = lemma
        self.pos = pos
        self.tags = tags


_PAST: Final[Tags] = ("VBD", "VBN")
_ANY: Final = lazily("")
_TAKES_S: Final = lazily(r"(?:..[^sxz]|^.[^aeiousxz])$")
_TAKES_ES: Final = lazily(r".(?:[sxzo]|[cs]h)$")
_AFTER_CONSONANT: Final = lazily(r"[^aeiou]y$")
# One short syllable doubles its last letter, so "stared" is no form of "star".
_UNDOUBLED: Final = lazily(r"^(?![^aeiou]*[aeiou][^aeiouwxy]$).+[^e]$|[eoy]e$|^be$")
_DOUBLED: Final = lazily(r"[aeiou]([bdgklmnprtvz])\1(?=(?:ed|ing)$)")
_STEM_ENDINGS: Final = ("ing", "ed", "es", "s", "e")

# A suffix, the lemma's ending that it replaces, what that lemma must look like, and the form's tags.
_S_FORMS: Final = (("s", "", _TAKES_S), ("es", "", _TAKES_ES), ("ies", "y", _AFTER_CONSONANT))
_SUFFIXES: Final[dict[str, list[tuple[str, str, re.Pattern[str], Tags]]]] = {
    "n": [(*rule, ("NNS",)) for rule in (*_S_FORMS, ("men", "man", _ANY))],
    "v": [
        *((*rule, ("VBZ",)) for rule in _S_FORMS),
        ("ed", "e", _ANY, _PAST),
        ("ed", "", _UNDOUBLED, _PAST),
        ("ied", "y", _AFTER_CONSONANT, _PAST),
        ("ing", "e", lazily(".[^e]e$"), ("VBG",)),
        ("ing", "", _UNDOUBLED, ("VBG",)),
    ],
    "a": [
        (change + suffix, ending, shape, (tag,))
        for suffix, tag in (("er", "JJR"), ("est", "JJS"))
        for change, ending, shape in (("", "e", _ANY), ("", "", _UNDOUBLED), ("i", "y", _AFTER_CONSONANT))
    ],
    "r": [("er", "", _UNDOUBLED, ("RBR",)), ("est", "", _UNDOUBLED, ("RBS",))],
}
_BY_LAST_LETTER: Final = {
    letter: [(pos, rule) for pos, rules in _SUFFIXES.items() for rule in rules if rule[0][-1] == letter]
    for letter in {each[0][-1] for listed in _SUFFIXES.values() for each in listed}
}


def forms(key: str) -> list[Form]:
    """The lemmas, other than itself, that a word or phrase may be an inflection of."""
    found = _irregular(key) + _phrase_forms(key) if " " in key else list(_word_forms(key))
    return [form for form in found if form.lemma != key]


def regular_plural(noun: str) -> str:
    """The noun with -s, -es or -ies, as its spelling asks."""
    if _AFTER_CONSONANT.search(noun):
        return noun[:-1] + "ies"
    return noun + ("es" if noun.endswith(("s", "x", "z", "ch", "sh")) else "s")


def looks_plural(word: str) -> bool:
    """Whether a noun that the lexicon lacks is a plural, to judge by its ending."""
    return len(word) > 3 and word.endswith("s") and not word.endswith(("ss", "us", "is"))


def without_s(word: str) -> str:
    """The singular of a word that the lexicon lacks."""
    return word.removesuffix("s") if len(word) > 2 else word


def with_s(word: str) -> str:
    """The word as it was written before `without_s`."""
    return word + "s"


def stem(word: str) -> str:
    """Enough of a word for "wading" in a gloss to meet "wade" in a caption."""
    if len(word) > 3:
        for ending in _STEM_ENDINGS:
            if word.endswith(ending):
                return word[: -len(ending)]
    return word


def share_root(word: str, other: str) -> bool:
    """Whether two words differ only in their endings: ski, skier."""
    root = word[: max(3, min(len(word), len(other)) - 2)]
    return len(root) > 2 and other.startswith(root)


def noun_bases(adjective: str) -> list[str]:
    """The spellings of the noun that an adjective in -ed or -y may be made from: striped, snowy, muddy."""
    base = adjective.removesuffix("ed" if adjective.endswith("ed") else "y")
    if base == adjective or len(base) < 3:
        return []
    undoubled = [base[:-1]] if base[-1] == base[-2] and len(base) > 3 else []
    return [base + "e", base, *undoubled]


def base_tags(lemma: str, pos: str) -> Tags:
    """The tags that a lemma can bear as it stands."""
    classes = _classes()
    if pos == "n":
        head = lemma.rpartition(" ")[2]
        return (
            ("NNS",)
            if head in classes["plural"]
            else ("NN", "NNS")
            if head in classes["same-plural"]
            else ("NN",)
        )
    if pos == "v":
        head = lemma.partition(" ")[0]
        past = (
            _PAST if head in classes["same-past"] else ("VBN",) if head in classes["same-participle"] else ()
        )
        return ("VB", "VBP", *past)
    return ("JJ",) if pos == "a" else ("RB",)


@lru_cache(maxsize=1 << 15)
def _word_forms(word: str) -> tuple[Form, ...]:
    found = _irregular(word)
    # WordNet lists a word as its own base where a suffix would mislead, as in "forest".
    listed = [form.pos for form in found]
    return tuple(found + [form for form in _regular(word) if form.pos not in listed])


def _regular(word: str) -> list[Form]:
    found = []
    for pos, (suffix, ending, shape, tags) in _BY_LAST_LETTER.get(word[-1:], []):
        if word.endswith(suffix) and shape.search(lemma := word[: -len(suffix)] + ending):
            found.append(Form(lemma, pos, tags))
    if word.endswith(("ed", "ing")) and (doubled := _DOUBLED.search(word)):
        found.append(Form(word[: doubled.end() - 1], "v", ("VBG",) if word.endswith("ing") else _PAST))
    return found


def _irregular(word: str) -> list[Form]:
    bases = wordnet().irregular(word)
    if singular := _plurals().get(word):
        bases.append(("n", singular))
    return [Form(base, pos, _irregular_tags(word, pos)) for pos, base in bases]


def _irregular_tags(word: str, pos: str) -> Tags:
    if pos == "n":
        return ("NNS",)
    if pos != "v":
        return (("JJ" if pos == "a" else "RB") + ("S" if word.endswith("st") else "R"),)
    verb = word.partition(" ")[0]
    for name, tag in (("past", "VBD"), ("participle", "VBN"), ("present", "VBP")):
        if verb in _classes()[name]:
            return (tag,)
    return ("VBG",) if verb.endswith("ing") else ("VBZ",) if verb.endswith("s") else _PAST


def _phrase_forms(phrase: str) -> list[Form]:
    """A phrase inflects at its head: "fire engines", "taking off", "chiefs of staff", "spot welded"."""
    front, _, last = phrase.rpartition(" ")
    found = [
        Form(f"{front} {form.lemma}", form.pos, form.tags) for form in _word_forms(last) if form.pos in "nv"
    ]
    first, _, rest = phrase.partition(" ")
    head_first = rest.partition(" ")[0] in _classes()["after-head"]
    for form in _word_forms(first):
        if form.pos == "v" or (form.pos == "n" and head_first):
            found.append(Form(f"{form.lemma} {rest}", form.pos, form.tags))
    return found


@cache
def _classes() -> dict[str, set[str]]:
    classes: dict[str, set[str]] = {}
    for _, line in data_lines("inflections.txt"):
        name, _, words = line.partition(":")
        classes.setdefault(name, set()).update(words.split())
    for name in ("same-past", "same-participle", "past", "participle"):
        classes[name] |= {prefix + verb for prefix in classes["prefix"] for verb in classes[name]}
    return classes


@cache
def _plurals() -> dict[str, str]:
    return {form: base for form, _, base in (pair.partition("/") for pair in _classes()["plural-of"])}
