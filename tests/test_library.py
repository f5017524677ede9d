"""Adding, replacing, removing and reading back."""

import datetime
import os
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from marie import Added, Caption, Library, MarieError, limits
from marie.index import indexer, intake
from marie.store.selecting.rows import bearing
from marie.store.sqlite import store
from marie.store.sqlite.inverted import segments

pytestmark = pytest.mark.each_store


def test_captions_come_back_as_given_after_reopening(library):
    caption = Caption(
        "007", "Café 'on'; DROP TABLE--\0x", "T", ("a", "b"), "c. 1930", "/p.jpg", {"n": [1, None]}
    )
    assert library.add([caption]) == Added(added=1)
    library.close()
    with Library(library.folder, create=False) as again:
        assert (list(again), again.get("007"), again.get("7")) == ([caption], caption, None)
        assert "007" in again


def test_a_known_id_is_replaced_and_keeps_its_place(pets, found):
    report = pets.add([Caption("dog", "A goat on a roof"), pets.get("cat"), Caption("hen", "A hen")])
    assert report == Added(added=1, changed=1, unchanged=1)
    assert [caption.id for caption in pets] == ["dog", "cat", "horse", "hen"]
    assert (found(pets, "goat"), found(pets, "sofa")) == ({"dog"}, set())


def test_remove_counts_what_was_there(pets, found):
    assert pets.remove(["dog", "dog", "yak"]) == 1
    assert pets.remove("cat") == 1
    assert (len(pets), found(pets, "animal"), pets.workspace.words("so"), pets.meaning("dog")) == (
        1,
        {"horse"},
        [],
        None,
    )


def test_a_library_can_be_changed_while_it_is_iterated(pets):
    assert pets.add(Caption(caption.id, caption.text.upper()) for caption in pets).changed == 3
    assert pets.remove(caption.id for caption in pets) == 3


def test_values_are_taken_as_a_user_would_mean_them(library):
    day = datetime.date(1943, 7, 1)
    library.add([Caption(7, "a dog", keywords="pet", date=day, image=Path("a.jpg"), fields={1: day})])
    assert library.get(7) == Caption("7", "a dog", None, ("pet",), "1943-07-01", "a.jpg", {"1": "1943-07-01"})


def test_a_file_name_that_is_not_unicode_is_kept_exactly(library):
    name = os.fsdecode(b"caf\xe9.jpg")
    caption = Caption(name, "half a pair \ud83d", image=name, fields={"huge": 10**30, "nan": float("nan")})
    assert library.add([caption, caption]) == Added(added=1, unchanged=1)
    assert (library.get(name).image, library.get(name).text) == (name, "half a pair \ufffd")


def nested(depth):
    return {"a": nested(depth - 1)} if depth else {}


@pytest.mark.parametrize(
    ("caption", "why"),
    [
        (Caption("", "a dog"), "id is empty"),
        (Caption("x" * (limits.ID_CHARACTERS + 1), "a dog"), "its id has"),
        (Caption("x", "dog " * limits.CAPTION_CHARACTERS), "the limit is 50,000"),
        (Caption("x", keywords=["dog"] * limits.CAPTION_CHARACTERS), "the limit is 50,000"),
        (Caption("x", fields={"a": "b" * limits.FIELDS_CHARACTERS}), "the limit is 1,000,000"),
        (Caption("x", fields=nested(limits.FIELDS_NESTING + 1)), "nested"),
        (Caption("x", b"a dog"), "text must be text"),
        (Caption("x", fields=[1]), "must be a mapping"),
    ],
)
def test_a_bad_caption_alone_is_refused(library, caption, why):
    report = library.add([Caption("before", "a cat"), caption, Caption("after", "a hen")])
    assert (report.added, len(report.refused), len(library)) == (2, 1, 2)
    assert why in report.refused[0][1]


def test_what_was_read_before_the_input_failed_is_kept(library):
    def captions():
        yield Caption("1", "a dog")
        raise OSError("the share went away")

    with pytest.raises(OSError, match="went away"):
        library.add(captions())
    with pytest.raises(MarieError, match="Caption objects, not str"):
        library.add([Caption("2", "a cat"), "a hen"])
    assert len(library) == 2


def test_progress_counts_every_caption(pets, many):
    done = []
    pets.add([*pets, *many(5)], progress=done.append)
    assert done == sorted(done)
    assert done[-1] == 8


def test_a_closed_library_says_so(pets):
    pets.close()
    for use in (len, list, lambda closed: closed.search("dog"), lambda closed: closed.add([])):
        with pytest.raises(MarieError, match="has been closed"):
            use(pets)
    assert isinstance(pets.folder, str) or (os.listdir(pets.folder) and not list(pets.folder.glob("*-wal")))


def test_results_stay_as_they_were_after_writes_and_after_closing(library, many):
    library.add(many(40))
    results = library.search("animal in barn", limit=1)
    library.remove(["0", "4"])
    library.add([Caption("8", "a boat"), Caption("new", "a cow in a barn")])
    library.close()
    assert results.total == 10
    assert results[0].why
    assert isinstance(library.folder, str) or not list(library.folder.glob("*-wal"))


@pytest.mark.folder_only
def test_results_that_can_no_longer_be_completed_say_so(library, many, monkeypatch):
    monkeypatch.setattr(store, "RETIRED_KEPT", 3)
    library.add(many(10))
    snapshot = library.workspace.snapshot()
    for id in "012345":
        library.remove([id])
    with pytest.raises(MarieError, match="Search again"):
        snapshot.meanings(snapshot.everything())
    assert library.check() == []


def test_recent_frequencies_leave_out_the_oldest_rows(library, many, monkeypatch):
    for module in "sqlite", "opensearch.reading":
        monkeypatch.setattr(f"marie.store.{module}.snapshot.RECENT_ROWS", 15)
    library.add(many(25))
    snapshot = library.workspace.snapshot()
    assert (snapshot.frequencies("w:dogs")["w:dogs"], snapshot.recent_frequencies("w:dogs")["w:dogs"]) == (
        5,
        3,
    )


def test_sample_and_words(library, many):
    assert library.workspace.sample(3) == []
    library.add(many(9))
    assert [caption.id for caption in library.workspace.sample(3)] == ["0", "3", "6"]
    assert library.workspace.words("HO") == ["horse", "horses"]


TEXTS = ("a dog", "a cat", "a dog and a cat")
IDS = st.sampled_from("abcde")


@settings(max_examples=20)
@given(st.lists(st.lists(st.tuples(IDS, st.sampled_from(TEXTS)), max_size=6) | IDS, max_size=8))
def test_any_history_of_changes_gives_what_a_dictionary_would(new_library, store_kind, steps):
    expected = {}
    with pytest.MonkeyPatch.context() as patch, new_library(store_kind) as library:
        patch.setattr(segments, "SEALED_BYTES", 5000)
        patch.setattr(store, "RETIRED_KEPT", 2)
        patch.setattr(intake, "WINDOW_CAPTIONS", 2)
        patch.setattr(indexer, "BATCH_WORK", 80)
        for step in steps:
            if isinstance(step, str):
                assert library.remove([step]) == bool(expected.pop(step, None))
            else:
                report = library.add(Caption(id, text) for id, text in step)
                assert report.added == len({id for id, _ in step} - expected.keys())
                assert report.added + report.changed + report.unchanged == len(step)
                expected.update(step)
        assert [(caption.id, caption.text) for caption in library] == list(expected.items())
        snapshot = library.workspace.snapshot()
        dogs = {caption.id for caption in snapshot.captions(snapshot.in_order(bearing("w:dog")))}
        assert dogs == {id for id, text in expected.items() if "dog" in text}
        assert library.check() == []


@pytest.mark.folder_only
def test_the_last_row_number_is_a_limit_that_is_explained(pets, tamper):
    tamper(pets.folder, f"UPDATE state SET next_row = {2**32}")
    with pytest.raises(MarieError, match="row numbers"):
        pets.add([Caption("hen", "A hen")])
    assert len(pets) == 3
