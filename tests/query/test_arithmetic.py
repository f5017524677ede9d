"""The kernel of the likely set against its twin in numpy."""

from array import array

import pytest

from marie.query.likely import arithmetic as plain
from marie.query.likely.model import Model, shipped_model
from marie.query.likely.similarity import suggestions
from marie.words.vector_table import vector_table

kernel = pytest.importorskip("marie.query.likely._arithmetic")

CODES, SIZE = vector_table().codes, vector_table().size
WORDS = [plain.decoded(CODES, vector_table().row(word), SIZE) for word in ("boat", "water", "tractor")]


def same(one, other):
    return list(array("f", one)) == pytest.approx(list(array("f", other)), abs=1e-5)


def test_vectors():
    assert same(kernel.decoded(CODES, vector_table().row("boat"), SIZE), WORDS[0])
    assert same(kernel.dots(WORDS[0], WORDS), plain.dots(WORDS[0], WORDS))
    for vectors, weights in (WORDS, [0.5, 2.0, 0.0]), ([], []):
        (one, length), (other, plain_length) = (
            each.summed(vectors, weights, SIZE) for each in (kernel, plain)
        )
        assert same(one, other) and length == pytest.approx(plain_length)


def test_suggestions_and_neighbours():
    tables = suggestions().tables
    asked = WORDS[1], tables["targets"], tables["lists"], tables["uses"], 8, 0.8
    (suggested, breadth), (plain_suggested, plain_breadth) = (
        kernel.suggesting(*asked),
        plain.suggesting(*asked),
    )
    assert same(suggested, plain_suggested) and breadth == plain_breadth > 0
    asked = WORDS[1], CODES, tables["scales"], tables["entries"], suggested, 0.4
    one, other = ({row: -near for near, row in each.neighbours(*asked)} for each in (kernel, plain))
    assert all(one.get(row, 0.4) == pytest.approx(other.get(row, 0.4), abs=1e-3) for row in one | other)
    assert vector_table().row("sea") in one


@pytest.mark.parametrize("query", ["boats", "a man or two dogs on a red bench"])
def test_the_model(sample_library, monkeypatch, query):
    shown, judge = [], Model.probabilities
    monkeypatch.setattr(Model, "probabilities", lambda *given: shown.append(given[1]) or judge(*given))
    assert sample_library.search(query, limit=100) and shown
    fits = list(shipped_model().fits.values())
    assert kernel.mean_odds(fits, shown[0]) == pytest.approx(plain.mean_odds(fits, shown[0]), abs=1e-3)


def test_arrays_of_the_wrong_size_are_refused():
    with pytest.raises(ValueError, match="do not agree"):
        kernel.dots(WORDS[0], [b"short"])
    with pytest.raises(ValueError, match="do not agree"):
        kernel.decoded(CODES, len(CODES), SIZE)
