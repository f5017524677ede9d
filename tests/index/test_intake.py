"""The next window is read while the one before it is still being parsed."""

import pytest

from marie import Caption
from marie.index import indexer, intake
from marie.store.sourced import Sourced
from marie.vocabulary import Vocabulary
from marie.words.definitions.statements import parse_definition

pytestmark = pytest.mark.each_store


@pytest.fixture(autouse=True)
def small_windows(monkeypatch):
    monkeypatch.setattr(intake, "WINDOW_CAPTIONS", 4)
    monkeypatch.setattr(indexer, "BATCH_WORK", 100)


@pytest.fixture
def studied(monkeypatch):
    """The size of each window."""
    sizes, study = [], Vocabulary.study
    monkeypatch.setattr(Vocabulary, "study", lambda self, some: sizes.append(len(some)) or study(self, some))
    return sizes


def test_windows_grow_only_for_input_that_is_at_hand(library, many, studied):
    library.add(many(50))
    library.add(Caption(caption.id, "A hen") for caption in many(10))
    assert studied == [4, 20, 20, 6, 4, 4, 2]


def test_what_a_later_window_teaches_reaches_the_captions_before_it(library, many):
    taught = Caption("later", "A Zonal Orbit Probe (ZOP) on a truck")
    library.add([Caption("early", "A ZOP in a hangar"), *many(5), taught])
    assert ("space_probe-1" in str(library.meaning("early")), library.check()) == (True, [])


def test_what_the_input_teaches_reaches_the_captions_under_way(library, many, found):
    def captions():
        yield from (Caption("early", "A zorbler"), *many(3))
        assert len(library) == 0
        Vocabulary(library.workspace).define([parse_definition("zorbler: kind of heron-2")])

    library.add(captions())
    assert (found(library, "heron"), library.outdated) == ({"early"}, 0)


def test_an_id_that_comes_again_is_compared_with_what_is_under_way(library, many):
    report = library.add([*many(4), many(1)[0], Caption("1", "A hen")])
    assert (report.added, report.changed, report.unchanged, library.get("1").text) == (4, 1, 1, "A hen")


def test_a_mark_is_not_left_on_another_record(library):
    library.add([Sourced("1", "A dog", source="a.csv", mark=7), Caption("1", "A cat")])
    assert library.workspace.store.origin("1") == ("a.csv", "", None)


def test_input_that_fails_loses_nothing_that_it_gave(library, many):
    def captions():
        yield from many(6)
        raise OSError("unplugged")

    with pytest.raises(OSError, match="unplugged"):
        library.add(captions())
    assert list(library) == many(6)
