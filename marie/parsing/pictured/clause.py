"""A clause as a row of words, each with its class of cue and, if it is a finite verb, its tense."""

from functools import cache
from typing import Final

from marie.parsing.semantics.assemble import Parse
from marie.parsing.semantics.builder import MeaningBuilder
from marie.words.data import data_lines

_FINITE: Final = {"VBZ": "present", "VBP": "present", "VBD": "past"}
_FORMS: Final = "forms of "
AUXILIARIES: Final = frozenset(["be", "have"])


class Term:
    """A word of a clause, with the nodes that it gave."""

    def __init__(self, word: str, lemma: str, tag: str, start: int, nodes: list[int]) -> None:
        self.word = word
        self.lemma = lemma
        self.tag = tag
        self.start = start
        self.nodes = nodes
        self.cue = ""
        self.tense = ""  # of the finite verb group that it opens


def read_terms(parse: Parse, at: dict[int, list[int]], builder: MeaningBuilder) -> list[Term]:
    """A word that gave a node is taken as the parser read it, and any other as the tagger did."""
    terms, auxiliaries, classes = [], _auxiliaries(), cues()
    for senses in parse.chart.words:
        word = senses[0]
        token, tag = word.token, word.before.right
        numbers = at.pop(token.start, [])
        if numbers:
            word = builder.words[numbers[0]]
            tag = word.choice.tag
        if token.form:
            terms.append(Term(f"<{token.form}>", token.head or f"<{token.form}>", tag, token.start, numbers))
        else:
            lemma = auxiliaries.get(token.word, word.choice.lemma)
            terms.append(Term(token.word, lemma, tag, token.start, numbers))
    for term in terms:
        term.cue = classes.get(term.word) or classes.get(term.lemma, "")
    return terms


def mark_tenses(terms: list[Term]) -> None:
    """Give each finite verb its tense, aspect and voice, such as "past be VBN"."""
    for index, term in enumerate(terms):
        if term.tag == "MD":
            term.tense = f"modal {term.word}"
        elif term.tag in _FINITE:
            term.tense = _FINITE[term.tag]
        elif term.tag == "VB" and not index:
            term.tense = "imperative"
        if term.tense and term.lemma in AUXILIARIES:
            rest = [each.tag for each in terms[index + 1 : index + 4] if each.tag != "RB"]
            term.tense += f" {term.lemma}"
            if rest and rest[0] in ("VBN", "VBG", "TO"):
                term.tense += f" {rest[0]}"


def main_verb(terms: list[Term]) -> int:
    """Where the main clause's finite verb is, or -1. It follows any relative clause of the subject."""
    main, inside, interrupted = -1, False, False
    for index, term in enumerate(terms):
        if term.cue == "relative" and term.tag != "DT":
            inside, interrupted = True, interrupted or main < 0
        elif interrupted and term.tag.startswith(("VB", "MD")) and terms[index - 1].word == ",":
            if term.tense or term.tag == "VBN":
                term.tense = term.tense or "past"
                return index
        elif term.tense:
            main, inside = index if main < 0 and not inside else main, False
    return main


@cache
def cues() -> dict[str, str]:
    """The class of each word of lexicon/pictured/cues.txt."""
    return {word: name for word, name in _listed("cues").items() if not name.startswith(_FORMS)}


@cache
def frames() -> dict[str, str]:
    """The class of each construction of lexicon/pictured/frames.txt."""
    return _listed("frames")


@cache
def _auxiliaries() -> dict[str, str]:
    return {word: name[len(_FORMS) :] for word, name in _listed("cues").items() if name.startswith(_FORMS)}


def _listed(file: str) -> dict[str, str]:
    lines = [line.partition(": ") for _, line in data_lines(f"pictured/{file}.txt")]
    return {word: name for name, _, words in lines for word in words.split(", ")}
