"""Distilling the word vectors.

A word starts from what two teachers make of it and of its definition. Then the vectors are moved so that
their plain sums rank sentences as the sentence encoder does. A vector's length becomes the word's weight.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
import torch
from torch.nn import functional

from marie.learn.likely import corpus, teacher
from marie.words.lexicon import Lexicon, shipped
from marie.words.vector_table import LONGEST_WORD, UNKNOWN, VectorTable
from marie.words.vectors import Matrix, quantised, unit
from marie.words.written_words import written_words

_SIZE = 320
_DEFINITION, _TOKENS = 0.6, 0.85  # their shares of the start, beside 1 for the encoder's view of the word
_COMMON = 1e-3  # a word with this share of all uses starts at half weight (Arora et al., 2017)
_EPOCHS, _BATCH, _SHARPNESS = 3, 1_024, 12


def rebuild(data: Path, folder: Path) -> None:
    lexicon, encoder, sentences = shipped(), teacher.SentenceEncoder(), corpus.sentences(data)
    words = corpus.vocabulary(sentences, encoder.whole_words, lexicon)
    definitions = [_definition(word, lexicon) for word in words]
    defined = encoder.encode(definitions)
    start = _start(encoder.encode(words), defined, teacher.token_means(words))
    targets = np.vstack([encoder.encode(sentences), defined[::2]])
    keys = np.array([word.encode() for word in words], dtype=f"S{LONGEST_WORD}")
    bags = list(_bags([*sentences, *definitions[::2]], keys))
    uses = np.bincount(np.concatenate(bags[: len(sentences)]), minlength=len(words))
    weights = _COMMON / (_COMMON + uses / uses.sum())
    _write(keys, _distilled(start * weights[:, None].astype(np.float32), bags, targets), folder / "vectors")


def _definition(word: str, lexicon: Lexicon) -> str:
    uses = {
        entry.usual.concept: (1 + sum(sense.count for sense in entry.senses)) * (3 if entry.pos == "n" else 1)
        for entry in lexicon.entries(word)
    }
    gloss = lexicon.gloss(max(uses, key=uses.__getitem__, default="")).partition(";")[0]
    return f"{word}: {' '.join(gloss.split()[:12])}" if gloss else word


def _start(alone: Matrix, defined: Matrix, tokens: Matrix) -> Matrix:
    """The principal components of the teachers' vectors side by side."""
    joined = np.hstack([unit(_centred(alone) + _DEFINITION * _centred(defined)), _TOKENS * unit(tokens)])
    joined -= joined.mean(0)
    components = unit(joined @ np.linalg.eigh(joined.T @ joined)[1][:, -_SIZE:])
    lengths = np.linalg.norm(tokens, axis=1, keepdims=True)
    start: Matrix = components * np.sqrt(lengths / lengths.mean())
    return start


def _centred(matrix: Matrix) -> Matrix:
    return unit(matrix - matrix.mean(0))


def _bags(texts: Sequence[str], keys: np.typing.NDArray[np.bytes_]) -> Iterator[list[int]]:
    """The rows of each text's words and two-word entries."""
    table = VectorTable(keys.tobytes(), memoryview(bytes(len(keys))), memoryview(bytes(4 * len(keys))))
    openers = {key.decode().partition(" ")[0] for key in keys if b" " in key}
    for text in texts:
        words = [word.text for word in written_words(text)]
        words += [" ".join(pair) for pair in pairwise(words) if pair[0] in openers]
        yield [row for row in map(table.row, words) if row != UNKNOWN] or [table.row("the")]


def _distilled(start: Matrix, bags: list[list[int]], targets: Matrix) -> Matrix:
    """Within a batch, each sentence is to have the neighbours that the teacher gives it."""
    table = torch.nn.Parameter(torch.tensor(start))
    turn, taught = torch.nn.Parameter(torch.eye(_SIZE)), torch.tensor(_centred(targets))
    optimisers = torch.optim.SparseAdam([table], 2e-3), torch.optim.Adam([turn], 1e-3)
    chance = np.random.default_rng(0)
    for _ in range(_EPOCHS):
        for batch in np.array_split(chance.permutation(len(bags)), len(bags) // _BATCH):
            rows, places = torch.unique(
                torch.tensor([r for n in batch for r in bags[n]]), return_inverse=True
            )
            starts = torch.tensor(np.cumsum([0, *(len(bags[number]) for number in batch[:-1])]))
            used = functional.embedding(rows, table, sparse=True)
            ours = functional.normalize(functional.embedding_bag(places, used, starts, mode="sum") @ turn.T)
            theirs, not_itself = taught[batch], -9 * torch.eye(len(batch))
            wanted = (_SHARPNESS * (theirs @ theirs.T + not_itself)).softmax(1)
            torch.autograd.backward(
                functional.cross_entropy(_SHARPNESS * (ours @ ours.T + not_itself), wanted)
            )
            for optimiser in optimisers:
                optimiser.step()
                optimiser.zero_grad()
    distilled: Matrix = (table @ turn.T).detach().numpy()
    return distilled


def _write(keys: np.typing.NDArray[np.bytes_], matrix: Matrix, folder: Path) -> None:
    """A random rotation keeps every angle, and spreads the variance evenly for quantising."""
    rotation = np.linalg.qr(np.random.default_rng(0).normal(size=(_SIZE, _SIZE)))[0].astype(np.float32)
    lengths = np.linalg.norm(matrix, axis=1)
    folder.mkdir(exist_ok=True)
    np.save(folder / "words.npy", keys)
    np.save(folder / "codes.npy", quantised(matrix @ rotation))
    np.save(folder / "weights.npy", (lengths / np.median(lengths)).astype(np.float32))
