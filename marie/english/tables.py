"""The tables of lexicon/english.txt, and the words that they give."""

import re
from functools import cache, lru_cache

from marie.meaning import Kind, Link, Node
from marie.words.concept_names import word_key
from marie.words.data import data_lines
from marie.words.lexicon import Lexicon

_DESIGNATION = re.compile(r"[a-z/]{1,4}-?\d\S*")


@cache
def table(name: str) -> dict[str, str]:
    rows: dict[str, str] = {}
    section = ""
    for _, line in data_lines("english.txt"):
        if line.startswith("["):
            section = line.strip("[]")
        elif section == name:
            key, _, value = line.partition(" = ")
            rows[key] = value
    return rows


def entry(name: str, link: Link, source: Node) -> str | None:
    """A link's line in a table: the one for its wording and kind of source, else a more general one."""
    keys = [f"{link.relation} {link.word}", link.relation]
    rows = [table(f"{name} of events"), table(name)] if source.kind == Kind.EVENT else [table(name)]
    return next((each[key] for each in rows for key in keys if key in each), None)


@lru_cache(maxsize=4096)
def inflect(lemma: str, form: str) -> str:
    """A lemma's "plural", "present participle" or "past participle"."""
    words = lemma.split(" ")
    head = 0 if form != "plural" else words.index("of", 1) - 1 if "of" in words[1:] else -1
    for pattern, replacement in table(form).items():
        if match := re.match(pattern, words[head]):
            words[head] = match.expand(replacement)
            break
    return " ".join(words)


def noun_or_verb(node: Node, passive: bool = False) -> str:
    """One node's word as a caption would have it: "geese", "sitting down"."""
    if node.value:
        return rewritten(node.value.text, "values")
    if node.kind == Kind.EVENT and not node.guessed:  # an unknown verb is kept as it was written
        return inflect(node.word, "past participle" if passive else "present participle")
    return inflect(node.word, "plural") if node.plural and node.kind == Kind.THING else node.word


def spelled(node: Node, lexicon: Lexicon, text: str) -> str:
    """As `noun_or_verb`, with the capitals that the lexicon gives the word or, if it lacks it, the text."""
    word = noun_or_verb(node)
    listed = lexicon.spellings(node.concept) if node.senses and not node.guessed else ()
    known = [each for each in listed if word_key(each) == word_key(node.word)]
    for spelling in known or [text[node.start : node.end]]:
        if plain_words(spelling) == plain_words(word) and not (spelling.islower() or node.value):
            return " ".join(spelling.split())
    if not node.value and _DESIGNATION.fullmatch(node.word):
        return word.replace(node.word, node.word.upper())
    return word.title() if node.kind == Kind.NAME else word


def plain_words(word: str) -> list[str]:
    """Without capitals, accents or punctuation."""
    return re.findall(r"\w+", word_key(word).replace(".", ""))


def rewritten(text: str, name: str = "rewrites") -> str:
    for pattern, replacement in table(name).items():
        text = re.sub(pattern, replacement, text)
    return text
