"""Tagged captions from captions with scene graphs, trees or marks.

A treebank of web text has few sentences like "a man rides" or "train tracks". A scene graph says
which words of its caption are things, actions and attributes, and that corrects a first tagging.
"""

from collections.abc import Iterator, Sequence

from marie.learn.parser.agreement import Annotation
from marie.parsing.chart.lattice import stand_ins
from marie.parsing.tagging.tagger import Tagger
from marie.parsing.tokens.sentences import clauses, sentences
from marie.words.lexicon import shipped

Tagged = tuple[Sequence[str], Sequence[str]]  # words and their tags

_OPEN = ("NN", "VB", "JJ")
_PARTICIPLES = ("VBG", "VBN")


def tagged_captions(text: str, triples: Sequence[Sequence[str]], tagger: Tagger) -> Iterator[Tagged]:
    """The caption, tagged as its graph implies; then, if it has one, its twin in the simple present."""
    words = text.lower().split()
    triples = [triple for triple in triples if len(triple) == 3]
    tags = [_mend(word, tag, triples) for word, tag in zip(words, tagger.tag(words), strict=True)]
    yield words, tags
    yield from _simple_present(words, tags, triples)


def tagged_clauses(annotation: Annotation, tagger: Tagger) -> Iterator[Tagged]:
    """An annotated text as the parser shows it to the tagger: a clause at a time, and with no final stop."""
    for clause in clauses(sentences(annotation.text, shipped())):
        words = stand_ins(clause.tokens)
        guesses = zip(clause.tokens, tagger.tag(words), strict=True)
        yield words, [guess if token.form else annotation.tag(token, guess) for token, guess in guesses]


def _mend(word: str, tag: str, triples: Sequence[Sequence[str]]) -> str:
    entries = shipped().entries(word)
    if not entries or not tag.startswith(_OPEN) or any(e.lemma in ("be", "have") for e in entries):
        return tag
    forms = {pos: [tag for e in entries if e.pos == pos for tag in e.tags] for pos in "nva"}
    lemmas = {word} | {entry.lemma for entry in entries}
    things = [name.split() for triple in triples for name in triple[:: 3 if triple[1] == "is" else 2]]
    actions = {relation.split()[0] for _, relation, _ in triples if relation}
    attributes = {each for _, relation, value in triples if relation == "is" for each in value.split()}
    if forms["n"] and any(name[-1:] == [word] for name in things):
        inflected = any(e.pos == "n" and e.lemma != word for e in entries)
        return tag if tag in forms["n"] else "NNS" if inflected else forms["n"][0]
    if forms["v"] and lemmas & actions:
        return "VBN" if "VBN" in forms["v"] and tag != "VB" else tag if tag in forms["v"] else forms["v"][-1]
    if word in attributes or any(word in name for name in things):
        if tag in _PARTICIPLES or tag in forms["a"] + forms["n"]:
            return tag
        return next(iter([t for t in forms["v"] if t in _PARTICIPLES] + forms["a"] + forms["n"]), tag)
    return tag


def _simple_present(words: list[str], tags: list[str], triples: Sequence[Sequence[str]]) -> Iterator[Tagged]:
    """From "a man (is) riding a horse", "a man rides a horse": graphs' captions seldom use that tense."""
    if "VBG" not in tags:
        return
    at = tags.index("VBG")
    start = at - 1 if at and words[at - 1] in ("is", "are") else at
    lemma = next((entry.lemma for entry in shipped().entries(words[at]) if entry.pos == "v"), "")
    subjects = {s for s, relation, o in triples if lemma in relation.split() or o == words[at]}
    number = next((tags[i] for i in range(start) if words[i] in subjects), "")
    if number not in ("NN", "NNS") or {"VBZ", "VBP"} & {*tags[:start], *tags[at:]}:
        return
    if number == "NNS" or "CC" in tags[:start]:
        verb, tag = lemma, "VBP"
    elif lemma.endswith(("s", "sh", "ch", "x", "o")):
        verb, tag = lemma + "es", "VBZ"
    else:
        verb, tag = (
            lemma[:-1] + "ies" if lemma[-1:] == "y" and lemma[-2] not in "aeou" else lemma + "s",
            "VBZ",
        )
    if lemma not in ("", "be", "have"):
        yield [*words[:start], verb, *words[at + 1 :]], [*tags[:start], tag, *tags[at + 1 :]]
