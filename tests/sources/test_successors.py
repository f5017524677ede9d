"""A sync after a file's ids have changed, as they do when a release reads it better."""

import json
from pathlib import Path

import pytest

from marie.sources.sync import job
from marie.store.sourced import Sourced

pytestmark = pytest.mark.each_store


@pytest.fixture
def earlier(library, monkeypatch):
    """Saves a file, and stores what an earlier reader made of it."""
    monkeypatch.setattr(job, "FEW", 1)

    def store(name, content, *captions):
        Path(name).write_text(content, encoding="utf-8")
        source = str(Path(name).resolve())
        library.add(Sourced(**{"id": f"{at:012x}"} | each, source=source) for at, each in enumerate(captions))

    return store


def test_lines_of_markup_give_way_to_their_records(earlier, run, library):
    lines = [
        "<a>",
        "<b",
        'id="1">',
        "<caption>A tug",
        "</caption>",
        "</b>",
        '<b id="2" caption="A hen"/>',
        "</a>",
    ]
    earlier("a.xml", "\n".join(lines), *({"text": line} for line in lines))
    run("index", "a.xml")
    assert {caption.id: caption.text for caption in library} == {"1": "A tug", "2": "A hen"}


def test_pieces_of_a_record_give_way_to_it(earlier, run, library):
    values = ["Ask first", "One print", "A gift"]
    metadata = [{"label": f"Note {at}", "value": value} for at, value in enumerate(values)]
    manifest = {"id": "m", "type": "Manifest", "label": "A tug", "metadata": metadata}
    earlier("a.json", json.dumps(manifest), *({"text": value} for value in values))
    assert "Warning" not in run("index", "a.json").stderr
    assert [caption.id for caption in library] == ["m"]


def test_captions_follow_their_rows_even_in_a_damaged_file_and_no_other_goes(earlier, run, library):
    rows = "id,caption\n1,A café\n2,A hen\n3,A hen\n4,A tug,in,fog\n"
    earlier("a.csv", rows, *({"text": text} for text in ["A cafÃ©", "A hen", "A hen", "A tug"]))
    assert "0 added, 0 changed, 0 unchanged, 3 renamed" in run("index", "a.csv").stderr
    assert sorted(caption.text for caption in library) == ["A café", "A hen", "A hen", "A tug"]


def test_another_id_column_doubles_nothing(earlier, run, library):
    earlier("a.csv", "id,shelf,caption\n1,x1,A hen\n2,x2,A hen\n3,x3,A hen\n")
    run("index", "a.csv")
    run("index", "a.csv", "--id", "shelf")
    assert [caption.id for caption in library] == ["x1", "x2", "x3"]


def test_an_album_that_was_taken_for_a_photo_goes(earlier, run, library):
    earlier("metadata.json", '{"title": "By the sea"}', {"text": "By the sea"})
    run("index", ".")
    assert len(library) == 0
