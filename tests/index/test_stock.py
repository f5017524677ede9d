"""A sentence that a collection repeats counts for less, however the captions arrive."""

import random

import pytest

import marie
from marie.index import pipeline
from marie.parsing.pictured.stock import Tally

pytestmark = pytest.mark.each_store

STOCK = "Rangers patrol the long shore with boats and with horses."
OPENINGS = [
    "A heron stands in the shallow water of a creek.",
    "Two children build a sandcastle near the old pier.",
    "An angler casts a line from the end of a jetty.",
    "A family eats lunch at a table under the pines.",
]
CAPTIONS = [marie.Caption(str(place), f"{opening} {STOCK}") for place, opening in enumerate(OPENINGS)]


def chance(library, id="0"):
    return next(node.pictured for node in library.meaning(id).nodes if node.word == "horse")


def meanings(library):
    return [library.meaning(caption.id) for caption in CAPTIONS]


def test_a_sentence_becomes_stock_with_its_third_opening(library):
    library.add(CAPTIONS[:2])
    alone = chance(library)
    assert {hit.id for hit in library.search("horse", "exact")} == {"0", "1"}
    library.add(CAPTIONS[2:3])
    assert chance(library) < alone
    assert not library.search("horse", "exact").total
    assert library.search("horses", "keyword").total == 3
    assert library.search("heron", "exact").total == 1
    assert not library.check()


@pytest.mark.parametrize("seed", range(3))
def test_the_order_and_batches_do_not_matter(library_of, library, seed):
    generator = random.Random(seed)
    remaining = generator.sample(CAPTIONS, len(CAPTIONS))
    while remaining:
        size = generator.randint(1, 2)
        library.add(remaining[:size])
        del remaining[:size]
    assert meanings(library) == meanings(library_of(*CAPTIONS))
    assert not library.check()


def test_workers_and_reindexing_do_not_matter(library_of, monkeypatch):
    library = library_of(*CAPTIONS)
    before = meanings(library)
    monkeypatch.setenv("MARIE_WORKERS", "2")
    monkeypatch.setattr(pipeline, "POOL_WORK", 0)
    library.reindex()
    assert meanings(library) == before


def test_an_edited_caption_does_not_repeat_itself(library):
    library.add(CAPTIONS[:2])
    alone = chance(library)
    library.add([marie.Caption("1", CAPTIONS[2].text)])
    assert chance(library) == alone


@pytest.mark.parametrize(
    "texts",
    [
        [f"{OPENINGS[0]} {STOCK} Frame {number}." for number in range(4)],
        [f"{STOCK} {opening}" for opening in OPENINGS],
        [f"{opening} Several boats and horses can be seen in the background." for opening in OPENINGS],
    ],
    ids=["a series", "a shared heading", "words that point at the picture"],
)
def test_what_is_not_stock(texts):
    tally = Tally()
    for text in texts:
        tally.add(text)
    assert not tally.stock()
