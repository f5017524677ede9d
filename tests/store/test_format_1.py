"""format-1/ is a library as the first release wrote it. Never remake it: every release must open it."""

import shutil
from pathlib import Path

import pytest

from marie import Caption, Library

DEPOT = "Two men and a mtr in a 40 ft shed, 1951"


@pytest.fixture
def old(tmp_path):
    with Library(
        shutil.copytree(Path(__file__).with_name("format-1"), tmp_path / "old"), create=False
    ) as library:
        yield library


def test_its_captions_are_as_they_were_given(old):
    fields = {"state": "Ohio", "box": 7, "notes": ["café", None]}
    words = "A zorbler wades in a marsh", "Dawn patrol", ("wetland", "reeds")
    assert list(old) == [
        Caption("marsh", *words, "1943-07-04", "/archive/marsh.jpg", fields),
        Caption("crane", "A tall crane"),
        Caption("truck", "A red truck on a bridge"),
        Caption("depot", DEPOT),
    ]
    assert list(old.workspace.store.ids_from("/archive/photos.csv")) == ["marsh"]
    assert old.check() == []


def test_its_words_still_hold(old, found):
    assert (found(old, "heron in ohio"), found(old, "motor")) == ({"marsh"}, {"depot"})
    assert old.parse("a mtr").meaning.nodes[0].concept == "motor-1"


def test_its_accepted_readings_outlast_an_upgrade_and_a_reindex(old, found):
    for step in old.refresh, old.reindex:
        step()
        assert str(old.meaning("crane")) == "a_kind_of(v1, crane-5), property(v1, v2), a_kind_of(v2, tall-51)"
        values = [node.value.text for node in old.meaning("depot").nodes if node.value]
        assert (values, old.meaning("depot").nodes[0].count) == (["40 foot", "1951"], 2)
        assert found(old, "bird") == {"marsh", "crane"}
        assert (old.outdated, old.check()) == (0, [])


def test_what_it_has_learned_is_still_in_force(old):
    assert ("senses", "crane\tcrane-5", 1.0) in old.workspace.lessons.dialect().counts
    assert old.workspace.lessons.adapted_counts()
    assert old.workspace.parser.tagger.tag(["sled", "fires", "at", "track"]) == ["NN", "NNS", "IN", "NN"]


def test_it_can_be_changed_and_taught(old, found):
    old.add([Caption("twin", "A tall crane")])
    old.remove(["truck"])
    with old.workspace.teach() as lesson:
        lesson.define("quindle: kind of truck-1")
        assert lesson.undo(DEPOT)
    old.add([Caption("new", "A quindle")])
    assert (found(old, "tall bird"), found(old, "truck"), old.check()) == ({"crane", "twin"}, {"new"}, [])
