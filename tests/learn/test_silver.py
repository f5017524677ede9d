"""spaCy's trees are turned into those that the grammar builds. No test here needs spaCy."""

import pytest

from marie import MarieError
from marie.learn.parser import silver
from marie.parsing.tagging.tagger import shipped_tagger


def converted(tree):
    """From "word/label/head ...", each word's new head."""
    words, labels, heads = zip(*(item.split("/") for item in tree.split()), strict=True)
    tags = ["BE" if word == "is" else "" for word in words]
    found = silver.content_heads(tags, [words.index(head) if head else -1 for head in heads], labels)
    return {word: words[head] if head >= 0 else "" for word, head in zip(words, found, strict=True)}


def test_a_noun_is_raised_over_its_preposition():
    heads = converted("hens/nsubj/roost roost/ROOT/ from/prep/roost under/prep/from eaves/pobj/under")
    assert (heads["under"], heads["hens"]) == ("eaves", "roost")


def test_a_predicate_is_raised_over_the_copula():
    heads = converted("hen/nsubj/is is/ROOT/ on/prep/is perch/pobj/on")
    assert heads == {"hen": "perch", "is": "perch", "on": "perch", "perch": ""}


def test_conjuncts_depend_on_the_first():
    heads = converted("hens/ROOT/ ducks/conj/hens and/cc/ducks geese/conj/ducks")
    assert heads == {"hens": "", "ducks": "hens", "and": "geese", "geese": "hens"}


def test_a_doubtful_verb_in_a_short_sentence_is_not_trusted():
    words = ["the", "old", "boats"]
    assert silver.is_trusted({"words": words, "tags": ["DT", "JJ", "NNS"]}, shipped_tagger())
    assert not silver.is_trusted({"words": words, "tags": ["DT", "NN", "VBZ"]}, shipped_tagger())


def test_only_prose_is_sampled():
    caption = "Hens Roosting Under Wide Eaves. A fox waits below the coop. Night."
    assert list(silver.prose(caption)) == ["A fox waits below the coop."]


def test_a_missing_model_is_reported_with_its_remedy(monkeypatch):
    monkeypatch.setattr(silver, "MODEL", "no_such_model")
    with pytest.raises(MarieError, match="pip install"):
        silver.load_spacy([])
