"""format-2/ is a library as the second release wrote it. Never remake it: every release must open it."""

import shutil
from pathlib import Path

import pytest

from marie import Caption, Library


@pytest.fixture
def second(tmp_path):
    with Library(shutil.copytree(Path(__file__).with_name("format-2"), tmp_path / "old")) as library:
        yield library


def test_what_it_was_given_is_kept(second):
    words = "A quindle is moored at a stone quay", "Low tide", ("harbour",)
    fields = {"county": "Cornwall", "box": 12, "notes": ["naïve", None]}
    assert list(second) == [
        Caption("quay", *words, "1962-05-09", "/archive/quay.jpg", fields),
        Caption("bass", "A large bass"),
        Caption("kite", "A boy flies a green kite"),
    ]
    store = second.workspace.store
    assert list(store.ids_from("/archive/harbours.csv")) == ["quay"]
    assert store.remembered() == {"/archive/harbours.csv": {"": {"caption": "front"}}}
    assert second.workspace.lessons.dialect().counts == [("senses", "bass\tbass-8", 1.0)]


def test_it_is_found_by_what_it_was_taught_after_an_upgrade_and_a_change(second, found):
    second.add([Caption("new", "Two quindles")])
    assert [found(second, query) for query in ("boat", "trout", "girl", "goat")] == [
        {"quay", "new"},
        {"bass"},
        set(),
        set(),
    ]
    assert (second.outdated, second.check()) == (0, [])
