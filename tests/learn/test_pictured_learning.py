"""The labels, examples and fitting behind lexicon/pictured/weights.tsv."""

import math

import pytest

from marie.errors import MarieError
from marie.learn import pictured
from marie.learn.pictured import Example, Labelled
from marie.parsing.parser import shipped_parser
from marie.parsing.pictured.model import STOCK


def test_the_fit_is_calibrated():
    examples = [Example("", f"a{n}", "", ["bias", "past"], n < 20) for n in range(100)]
    examples += [Example("", f"b{n}", "", ["bias"], n < 90) for n in range(100)]
    weights = pictured.fit(examples, penalty=0.01)
    assert 1 / (1 + math.exp(-weights["bias"])) == pytest.approx(0.9, abs=0.01)
    assert 1 / (1 + math.exp(-weights["bias"] - weights["past"])) == pytest.approx(0.2, abs=0.01)


def test_a_feature_of_one_caption_gets_no_weight():
    examples = [Example("", "one", "", ["bias", "rare"], False)] * 9 + [
        Example("", "two", "", ["bias"], False)
    ]
    assert pictured.fit(examples, penalty=1).keys() == {"bias"}


def test_spans_label_the_nodes_within_them():
    text = "A dog on a porch. The dog bit a postman in a van."
    back_story, van = (text.index("The"), len(text)), (text.index("van"), len(text))
    examples = pictured.phrase_examples(
        [Labelled("", text, [back_story], [van], [back_story])], shipped_parser()
    )
    labels = [(each.word, each.pictured, STOCK in each.features) for each in examples]
    assert labels == [
        ("dog", True, False),
        ("porch", True, False),
        ("bite", False, True),
        ("postman", False, True),
    ]


def test_braces_become_spans():
    caption = next(each for each in pictured.written() if each.text.startswith("Corner shop"))
    assert [caption.text[start:end] for start, end in caption.mentioned] == ["a bank"]


def test_a_missing_collection_is_named(tmp_path):
    with pytest.raises(MarieError, match=r"nasa\.jsonl\.gz is missing"):
        next(pictured.labelled(tmp_path))
