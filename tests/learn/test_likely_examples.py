"""What the model of the likely set is fitted on is what a search shows it."""

import numpy as np
import pytest

from marie.learn.likely.examples import examples
from marie.learn.likely.labels import Sample, Search
from marie.query.likely.arithmetic import LAYERS, log_odds
from marie.query.likely.model import FILE, shipped_model
from marie.words.data import data_path


def test_an_example_gets_the_probability_that_its_search_gives(library_of):
    library = library_of("A dinghy on the water", "Yachts racing off Fremantle", "A glass of water")
    search = Search("boats on the water", frozenset("01"), frozenset())
    [example] = examples(Sample("harbour", list(library), [search]), library.workspace)
    assert (example.ids[0], list(example.exact), list(example.right)) == ("0", [1, 0, 0], [1, 1, 0])

    model = shipped_model()
    with np.load(data_path(FILE)) as stored:
        fits = [{layer: stored[f"{name}/{layer}"] for layer in LAYERS} for name in model.fits]
    odds = model.slope * np.mean([log_odds(fit, example.features, np) for fit in fits], axis=0) + model.offset
    given = {hit.id: hit.probability for hit in library.search(search.query)}
    assert 1 / (1 + np.exp(-odds[:2])) == pytest.approx([given["0"], given["1"]], abs=1e-4)
