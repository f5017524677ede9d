"""Silver data: spaCy's tags and trees for the sentences of raw captions.

spaCy is a tool of learning alone (`pip install 'marie[learn]'`), and its parses are kept in the cache folder.
Its trees hang a noun from its preposition and a predicate from "be". MARIE's grammar does the reverse, as
Universal Dependencies does, so they are turned round.
"""

import gzip
import json
import random
from collections.abc import Iterable, Iterator, Sequence
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from typing import Any

from marie.cache import cache_folder
from marie.errors import MarieError
from marie.learn.data import records
from marie.learn.parser.agreement import LONGEST_SENTENCE, DependencyTree
from marie.parsing.tagging.tagger import Tagger
from marie.parsing.tokens.sentences import sentences
from marie.words.lexicon import shipped

# The sentences to take from each collection.
COLLECTIONS = {
    "wild/generated/rest.jsonl.gz": 3500,
    "bulk/nasa.jsonl.gz": 4000,
    "bulk/wartime.jsonl.gz": 2000,
    "wild/nature/rest.jsonl.gz": 2500,
    "wild/museum/rest.jsonl.gz": 1000,
    "wild/stock/rest.jsonl.gz": 3000,
}
MODEL = "en_core_web_sm"  # a repackaged copy has a suffix
SHORTEST = 4
SURE_LENGTH = 10  # in a shorter sentence spaCy is apt to make a verb of a noun

_FINITE = frozenset(["VBZ", "VBP", "VBD", "MD"])
_GOVERNED = ("pobj", "pcomp")
_PREDICATES = ("attr", "acomp", "prep")  # in order of preference

Record = dict[str, Any]


def silver_trees(data: Path, tagger: Tagger) -> list[DependencyTree]:
    """A sample of each collection's sentences, without those in which spaCy may have mistaken the verb."""
    texts = [text for name, size in COLLECTIONS.items() for text in sample(data / name, size)]
    return [DependencyTree(record) for record in parsed(texts) if is_trusted(record, tagger)]


def sample(collection: Path, size: int) -> list[str]:
    """Distinct sentences of prose: no credit lines, and no headings in capitals."""
    captions = sorted({record.get("caption") or record.get("text", "") for record in records(collection)})
    random.Random(0).shuffle(captions)
    found: dict[str, None] = {}
    for caption in captions:
        found.update(dict.fromkeys(prose(caption)))
        if len(found) >= size:
            break
    return list(found)


def is_trusted(record: Record, tagger: Tagger) -> bool:
    has_verb = not _FINITE.isdisjoint(record["tags"])
    if has_verb and len(record["words"]) >= SURE_LENGTH:
        return True
    return has_verb != _FINITE.isdisjoint(tagger.tag(record["words"]))


def parsed(texts: Sequence[str]) -> list[Record]:
    """Each sentence as a record like the treebank's."""
    file = cache_folder() / "silver.jsonl.gz"
    known = {record["text"]: record for record in records(file)} if file.exists() else {}
    if new := [text for text in dict.fromkeys(texts) if text not in known]:
        known.update(zip(new, map(_record, load_spacy(["ner", "lemmatizer"]).pipe(new)), strict=True))
        file.parent.mkdir(parents=True, exist_ok=True)
        lines = "".join(f"{json.dumps(record)}\n" for record in known.values())
        file.with_suffix(".new").write_bytes(gzip.compress(lines.encode(), compresslevel=1))
        file.with_suffix(".new").replace(file)
    return [known[text] for text in texts]


def load_spacy(exclude: Iterable[str]) -> Any:
    package = next((each.name for each in iter_modules() if each.name.startswith(MODEL)), None)
    if package is None:
        raise MarieError("Learning needs spaCy's small English model. Run: pip install 'marie[learn]'")
    return import_module(package).load(exclude=list(exclude))


def content_heads(tags: Sequence[str], heads: Sequence[int], labels: Sequence[str]) -> list[int]:
    """spaCy's heads, with content words raised over function words. A root's head is -1.

    A tag of "BE" marks the copula.
    """
    found = list(heads)
    for word, label in enumerate(labels):
        if label == "conj" and labels[heads[word]] == "conj":  # all conjuncts depend on the first
            found[word] = found[heads[word]]
    for word, label in enumerate(labels):
        if label == "cc":
            later = range(word + 1, len(heads))
            found[word] = next((n for n in later if labels[n] == "conj" and heads[n] == heads[word]), -1)
    raised = {heads[word]: word for word, label in enumerate(labels) if label in _GOVERNED}
    for label in _PREDICATES:
        for word in range(len(heads)):
            if labels[word] == label and word > heads[word] and tags[heads[word]] == "BE":
                raised.setdefault(heads[word], word)

    def content(word: int) -> int:
        return content(raised[word]) if word in raised else word

    def head(word: int) -> int:
        above = found[word]
        return head(above) if raised.get(above) == word else content(above)

    return [content(word) if word in raised else head(word) for word in range(len(heads))]


def _record(sentence: Any) -> Record:
    tags = [token.tag_ for token in sentence]
    marked = ["BE" if token.pos_ == "AUX" else token.tag_ for token in sentence]
    heads = [-1 if token.head == token else token.head.i for token in sentence]
    return {
        "text": sentence.text,
        "words": [token.text for token in sentence],
        "spaces": [token.whitespace_ for token in sentence],
        "tags": tags,
        "heads": [head + 1 for head in content_heads(marked, heads, [token.dep_ for token in sentence])],
    }


def prose(caption: str) -> Iterator[str]:
    for sentence in sentences(caption, shipped()):
        tokens = sentence.tokens
        plain = [token.text for token in tokens[1:] if not token.form]
        is_heading = 4 * sum(word[:1].isupper() for word in plain) > len(plain)
        if SHORTEST <= len(tokens) <= LONGEST_SENTENCE and not (sentence.aside or is_heading):
            yield " ".join(caption[tokens[0].start : tokens[-1].end].split()) + "."
