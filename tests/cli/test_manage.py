import json
import sqlite3
from contextlib import closing

import pytest

from marie import Caption
from marie.store.sqlite.folder import STORE

pytestmark = pytest.mark.each_store


def test_show(command):
    table = command("show air-01 pet-01").stdout
    assert "Evening departure" in table and "collection  Animals" in table
    record = json.loads(command("show pet-01 --meaning --format json").stdout)
    assert record["date"] == "2016-04-17" and "dog-1" in record["meaning"]


def test_show_keeps_a_field_that_has_the_name_of_a_part(command, library_of):
    library = library_of(Caption("7", "a dog", fields={"fields": "wheat", "text": "verso"}))
    assert {"wheat", "verso", "dog"} <= set(command("show 7", library).stdout.split())


def test_remove_takes_all_or_none(command, library_of):
    library = library_of("a dog", "a cat", "a hen")
    assert "'9'" in command("remove 0 9", library, code=2).stderr
    assert len(library) == 3
    assert "Removed 2 captions" in command("remove 0 2 0", library).stderr
    assert [caption.id for caption in library] == ["1"]


def test_stats_gives_the_share_of_fitted_captions(command):
    figures = json.loads(command("stats --format json").stdout)
    assert figures["captions"] == 300
    assert figures["fitted_share"] == round(figures["fitted"] / 300, 4)
    assert f"({figures['fitted_share']:.1%} of the captions)" in command("stats").stdout


def test_stats_of_an_empty_library(command, library):
    assert "0.0%" in command("stats", library).stdout


@pytest.mark.folder_only
def test_check_finds_what_reindex_mends(command, library_of):
    library = library_of("a dog", "a cat")
    assert "sound: 2 captions" in command("check", library).stdout
    with closing(sqlite3.connect(library.folder / STORE)) as store, store:
        store.execute("DELETE FROM postings")
    assert "reindex" in command("check", library, code=2).stdout
    assert "Reindexed 2 captions" in command("reindex", library).stderr
    command("check", library)
    command("search animal --mode exact", library)


@pytest.mark.folder_only
def test_a_damaged_store_is_reported_and_left_alone(command, tmp_path):
    (tmp_path / STORE).write_bytes(b"not a database" * 100)
    for line in "stats", "check", "search dog", "reindex", "show 1":
        assert "Traceback" not in command(line, tmp_path, code=2).stderr
    assert (tmp_path / STORE).read_bytes() == b"not a database" * 100
