"""Labelled uses of words: those of real captions, and the captions that were written to show a sense."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from marie.learn.data import texts_by_id
from marie.meaning import Concept
from marie.parsing.chart.lattice import content_words
from marie.parsing.parser import Parser
from marie.words.data import data_lines, significant_lines
from marie.words.lexicon import Entry

SAMPLES_FILE = "samples/senses.txt"


class Label(NamedTuple):
    """The senses that are right for one word of a caption. There may be none."""

    start: int
    lemma: str
    pos: str
    right: tuple[Concept, ...]


class Labelled(NamedTuple):
    """A caption, and the collection that it is from."""

    source: str
    text: str
    labels: list[Label]


class Use(NamedTuple):
    """A labelled word among the content words of its caption, as the sense model is given them."""

    caption: Labelled
    entries: list[Entry]
    at: int
    capitalised: bool
    right: tuple[Concept, ...]

    @property
    def entry(self) -> Entry:
        return self.entries[self.at]


def labelled_captions(file: Path, data: Path) -> Iterator[Labelled]:
    """The captions under `data` that a file of captions/labels/ points into."""
    labels: dict[str, dict[str, list[Label]]] = defaultdict(lambda: defaultdict(list))
    source = ""
    for _, line in significant_lines(file.read_text(encoding="utf-8")):
        if line[0] == "[":
            source = line[1:-1]
        else:
            caption, start, lemma, pos, right = line.split("\t")
            labels[source][caption].append(Label(int(start), lemma, pos, tuple(right.strip("-").split())))
    for source, captions in labels.items():
        texts = texts_by_id(data / source)
        yield from (Labelled(source, texts[caption], each) for caption, each in captions.items())


def uses(caption: Labelled, parser: Parser) -> Iterator[Use]:
    """The labelled words that are read as they were labelled, and have senses to choose among."""
    content = content_words([at for _, found in parser.prepare(caption.text) for at in found], parser.chooser)
    entries = [entry for _, entry in content]
    labels = {label[:3]: label.right for label in caption.labels}
    for at, (place, entry) in enumerate(content):
        right = labels.get((place.token.start, entry.lemma, entry.pos))
        if right is not None and len(entry.senses) > 1:
            yield Use(caption, entries, at, place.token.text[:1].isupper(), right)


def illustrations(parser: Parser) -> Iterator[tuple[str, Concept, list[str]]]:
    """The lemma and sense of each written caption, with its content words."""
    for _, line in data_lines(SAMPLES_FILE):
        lemma, name, texts = re.split(r" = |: ", line, maxsplit=2)
        for text in texts.split(" | "):
            places = [at for _, found in parser.prepare(text) for at in found]
            words = [entry.lemma for _, entry in content_words(places, parser.chooser)]
            yield lemma, parser.lexicon.concept(name), words
