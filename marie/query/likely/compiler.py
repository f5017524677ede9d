"""Works lexicon/likely/ into the tables that a search maps into memory (similarity.py)."""

from collections.abc import Sequence

import numpy as np

from marie.query.likely.arithmetic import LAYERS, Matrix
from marie.words.data import data_lines, data_path
from marie.words.vector_table import vector_table
from marie.words.vectors import levels, unit, vectors

_ROWS_AT_ONCE = 4096


def suggestion_tables(width: int) -> dict[str, bytes]:
    """Entry 0 is that of a word which is not listed, and target 0 fills out a list shorter than `width`."""
    listed = dict(line.split(": ", 1) for _, line in data_lines("likely/suggestions.txt"))
    entries = {word: number for number, word in enumerate(sorted(listed), 1)}
    targets = {"": 0}
    lists = [[0] * width] * 2
    for word in entries:
        for part in listed[word].partition("|")[::2]:
            numbers = [targets.setdefault(target, len(targets)) for target in part.strip().split(", ")]
            lists.append((numbers + [0] * width)[:width])
    table = vector_table()
    codes = np.frombuffer(table.codes, np.uint8).reshape(-1, table.size // 2)
    parts = np.array_split(codes, len(codes) // _ROWS_AT_ONCE + 1)
    landmarks = [vectors().mean(line.split()) for _, line in data_lines("likely/landmarks.txt")]
    return {
        "listed": "\n".join(entries).encode(),
        "lists": np.array(lists, np.uint32).tobytes(),
        "targets": _directions(list(targets)).tobytes(),
        "uses": np.bincount(np.ravel(lists)).astype(np.float32).tobytes(),
        "landmarks": np.array(landmarks, np.float32).tobytes(),
        # For each row of the word vectors:
        "entries": np.array([entries.get(word, 0) for word in table.spellings()], np.uint32).tobytes(),
        "scales": np.concatenate([1 / np.linalg.norm(levels(part), axis=1) for part in parts]).tobytes(),
    }


def model_tables(file: str) -> dict[str, bytes]:
    """Each fit's layers in order, as "FIT/OUTPUTS/LAYER", and the model's three numbers."""
    with np.load(data_path(file)) as stored:
        fits = dict.fromkeys(key.partition("/")[0] for key in stored.files if "/" in key)
        layers = {(fit, layer): stored[f"{fit}/{layer}"] for fit in fits for layer in LAYERS}
        numbers = np.array([stored[name] for name in ("cutoff", "slope", "offset")], np.float64)
    tables = {f"{fit}/{each.shape[1]}/{layer}": each for (fit, layer), each in layers.items()}
    return {"numbers": numbers.tobytes()} | {
        k: each.astype(np.float32).tobytes() for k, each in tables.items()
    }


def _directions(words: Sequence[str]) -> Matrix:
    """A multi-word entry's vector adds to those of its parts."""
    known = vectors()
    pieces = [[word, *word.split()] if " " in word else [word] for word in words]
    rows = np.array([known.row(piece) for each in pieces for piece in each], dtype=np.intp)
    starts = np.cumsum([0, *map(len, pieces)])[:-1]
    return unit(np.add.reduceat(known.at(rows) * known.weights[rows, None], starts))
