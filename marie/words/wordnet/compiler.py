"""Compiles WordNet's database files into the table that `reader.py` reads. The build runs this.

    python -m marie.words.wordnet.compiler FOLDER_OF_WORDNET

The files' format is described in WordNet's manual pages wndb(5) and senseidx(5).
"""

import gc
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from marie.words.concept_names import concept_name, word_key
from marie.words.data import WORDNET_FILE
from marie.words.tables.mapped import write_table

_FILES = {"n": "noun", "v": "verb", "a": "adj", "r": "adv"}
_SENSE_KEY_TYPES = {"1": "n", "2": "v", "3": "a", "4": "r", "5": "a"}
_POINTERS = {
    "@": "parents",
    "@i": "parents",
    "~": "children",
    "~i": "children",
    "#p": "wholes",
    "%p": "parts",
    "#m": "groups",
    "%m": "members",
    "+": "derivations",
    "<": "derivations",
    "&": "similar",
    "$": "similar",
    "!": "antonyms",
    "*": "entailments",
    "\\": "pertainyms",
    "=": "attributes",
    ";c": "topics",
}

Address = tuple[str, str]  # a part of speech and an offset in its data file
Records = dict[str, list[str]]


class _Synset(NamedTuple):
    category: int
    spellings: list[str]
    pointers: list[tuple[str, Address]]
    gloss: str


class _Sense(NamedTuple):
    lemma: str
    number: int
    address: Address
    uses: int


def compile_wordnet(source: Path, target: Path = WORDNET_FILE) -> None:
    """Compile the WordNet in the folder `source`."""
    synsets = dict(_read_synsets(source))
    senses = sorted(_read_senses(source))
    names = {
        sense.address: concept_name(sense.lemma, sense.address[0], sense.number)
        for sense in senses
        if sense.lemma == synsets[sense.address].spellings[0].lower()
    }
    categories = [fields[1] for fields in _rows(source / "lexnames")]
    records: Records = defaultdict(list)
    _add_words(records, senses, synsets, names)
    _add_irregular_forms(records, source)
    for address, synset in synsets.items():
        records[f"={names[address]}"] = _synset_fields(synset, categories[synset.category], names)
    write_table(target, {key: "\t".join(fields) for key, fields in records.items()})


def _rows(path: Path) -> Iterator[list[str]]:
    with path.open(encoding="utf-8") as file:
        yield from (line.split() for line in file if line.strip() and not line.startswith(" "))


def _read_synsets(source: Path) -> Iterator[tuple[Address, _Synset]]:
    for pos, name in _FILES.items():
        for row in _rows(source / f"data.{name}"):
            yield (pos, row[0]), _synset(row)


def _synset(row: list[str]) -> _Synset:
    words_end = 4 + 2 * int(row[3], 16)
    pointers_end = words_end + 1 + 4 * int(row[words_end])
    bar = row.index("|")
    return _Synset(
        category=int(row[1]),
        spellings=[word.partition("(")[0] for word in row[4:words_end:2]],
        pointers=[
            (row[at], (row[at + 2].replace("s", "a"), row[at + 1]))
            for at in range(words_end + 1, pointers_end, 4)
        ],
        gloss=" ".join(row[bar + 1 :]).partition('; "')[0].rstrip(";"),
    )


def _read_senses(source: Path) -> Iterator[_Sense]:
    for key, offset, number, uses in _rows(source / "index.sense"):
        lemma, _, kind = key.partition("%")
        yield _Sense(lemma, int(number), (_SENSE_KEY_TYPES[kind[0]], offset), int(uses))


def _add_words(
    records: Records, senses: list[_Sense], synsets: dict[Address, _Synset], names: dict[Address, str]
) -> None:
    followers: dict[str, set[str]] = defaultdict(set)
    for lemma, number, address, uses in senses:
        key = word_key(lemma)
        proper = lemma not in synsets[address].spellings
        records[key].append(f"{address[0]} {names[address]} {number} {uses} {proper:d}")
        parts = key.split()
        for length in range(1, len(parts)):
            followers[" ".join(parts[:length])].add(parts[length])
    records.update((f">{opening}", sorted(words)) for opening, words in followers.items())


def _add_irregular_forms(records: Records, source: Path) -> None:
    for pos, name in _FILES.items():
        for form, *bases in _rows(source / f"{name}.exc"):
            records[f"<{word_key(form)}"] += [pos + word_key(base) for base in bases]


def _synset_fields(synset: _Synset, category: str, names: dict[Address, str]) -> list[str]:
    related: dict[str, dict[str, None]] = defaultdict(dict)
    for symbol, address in synset.pointers:
        if symbol in _POINTERS:
            related[_POINTERS[symbol]][names[address]] = None
        if symbol == "@i":
            related["classes"][names[address]] = None
    lists = [" ".join([relation, *items]) for relation, items in related.items() if items]
    return [category, synset.gloss, " ".join(synset.spellings), *lists]


if __name__ == "__main__":
    gc.disable()  # it would take as long as the work, and find nothing
    compile_wordnet(Path(sys.argv[1]))
