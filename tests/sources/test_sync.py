"""`marie index`, run again and again as files change."""

import gzip
import os
import shutil
from pathlib import Path

import pytest

from marie.sources.sync import job, photo_sync

pytestmark = pytest.mark.each_store


def texts(library):
    return sorted(caption.text for caption in library)


@pytest.fixture
def album(make, monkeypatch):
    monkeypatch.setattr(photo_sync, "SETTLING_NS", 0)
    Path("album/farm").mkdir(parents=True)
    for name, text in {"dog.jpg": "A dog", "farm/cow.JPG": "A cow", "blank.jpg": None}.items():
        Path("album", name).write_bytes(make.picture(xmp=make.xmp(text)))
    return Path("album")


def test_a_file_is_synced(run, library):
    Path("a.csv").write_text("id,caption\n1,A dog\n2,A cat\n3,A hen\n4,\n")
    assert "3 added, 0 changed, 0 unchanged, 1 without a caption." in run("index", "a.csv").stderr
    Path("a.csv").write_text("id,caption\n1,A dog\n2,A cow\n5,A pig\n")
    assert "1 added, 1 changed, 1 unchanged." in run("index", "a.csv", "--no-prune").stderr
    assert "0 added, 0 changed, 3 unchanged, 1 removed." in run("index", "./a.csv").stderr
    assert texts(library) == ["A cow", "A dog", "A pig"]
    assert [hit.id for hit in library.search("swine", "exact")] == ["5"]


@pytest.mark.parametrize(
    "content", ["", "id,caption\n", 'id,caption\n1,A dog\n2,"A c', "id,caption\n9,A pig\n", None]
)
def test_a_file_that_looks_like_an_accident_loses_nothing(run, library, monkeypatch, content):
    monkeypatch.setattr(job, "FEW", 1)
    Path("a.csv").write_text("id,caption\n1,A dog\n2,A cat\n")
    run("index", "a.csv")
    os.remove("a.csv") if content is None else Path("a.csv").write_text(content)
    assert "--prune" in run("index", "a.csv").stderr and "2" in library
    run("index", "a.csv", "--prune")
    assert "2" not in library


def test_rows_spared_once_stay_spared_when_the_file_has_grown(run, library, monkeypatch):
    monkeypatch.setattr(job, "FEW", 1)
    for ids in ("ab", "cdef", "cde"):
        Path("a.csv").write_text("id,caption\n" + "".join(f"{id},A dog\n" for id in ids))
        run("index", "a.csv")
    assert [caption.id for caption in library] == list("abcde")


def test_files_never_overwrite_each_other_unannounced(run, library):
    for name, text in {"a": "A dog", "b": "A cat", "c": "A hen"}.items():
        Path(f"{name}.csv").write_text(f"id,caption\n1,{text}\n")
    assert "a.csv also uses" in run("index", "a.csv", "b.csv").stderr
    assert "0 added, 0 changed, 1 unchanged." in run("index", "b.csv").stderr
    assert texts(library) == ["A cat", "A dog"]
    assert "in use by a.csv, and replaced" in run("index", "c.csv").stderr
    assert texts(library) == ["A cat", "A hen"]


def test_rows_without_ids_are_their_files_own_and_follow_it(run, library):
    Path("a.txt").write_text("A dog\nA cat\n")
    Path("b.txt").write_text("A dog\n")
    run("index", "a.txt")
    run("index", "b.txt")
    os.rename("a.txt", "c.txt")
    assert "0 added, 0 changed, 3 unchanged." in run("index", "b.txt", "c.txt").stderr
    assert texts(library) == ["A cat", "A dog", "A dog"]


def test_standard_input_only_adds(run, library):
    run("index", "-", input="A dog\nA cat\n")
    assert (
        "1 added, 0 changed, 1 unchanged." in run("index", "-", input=gzip.compress(b"A dog\nA hen")).stderr
    )
    run("index", "-", input='{"id": "1", "text": "A cow"}')
    assert "replaced" in run("index", "-", input="id;text\n1;A pig").stderr
    assert texts(library) == ["A cat", "A dog", "A hen", "A pig"]


def test_one_bad_file_does_not_stop_the_others(run, library):
    Path("a.txt").write_text("A dog")
    Path("b.csv").write_text("id,width\n1,2")
    told = run("index", "b.csv", "nothing.csv", "a.txt", code=2).stderr
    assert "b.csv: no column" in told and "nothing.csv: there is no such" in told
    assert texts(library) == ["A dog"]


@pytest.mark.folder_only
def test_mistakes_in_the_command(run, library, tmp_path):
    run("index", code=2)
    run("index", "nothing.csv", code=2, folder=tmp_path / "new")
    assert not (tmp_path / "new").exists()
    assert "not an encoding" in run("index", "-", "--encoding", "hex", code=2).stderr
    assert "library itself" in run("index", library.folder / "library.db", code=2).stderr
    assert "empty" in run("index", "--text", " ", code=2).stderr


def test_a_caption_can_be_typed(run, library):
    id = run("index", "--text", "A dog").stdout.strip()
    assert run("index", "--text", "A dog").stdout.strip() == id
    run("index", "--text", "A cat", "--id", "007", "--keywords", "pet, tabby")
    assert (len(library), library.get(id).text, library.get("007").keywords) == (2, "A dog", ("pet", "tabby"))


def test_a_folder_is_reported_on_and_left_as_it_was(run, library, album):
    (album / "broken.jpg").write_bytes(b"\xff\xd8\xff")
    (album / "._dog.jpg").write_bytes(b"a resource fork")
    (album / "notes.txt").write_text("Sort these out")
    (album / "metadata.json").write_text('{"title": "Farm", "description": "A trip", "access": "protected"}')
    (album / "loop").symlink_to(album.absolute())
    before = (album / "dog.jpg").stat().st_ctime_ns
    result = run("index", album, "--list-uncaptioned")
    assert "2 added, 0 changed, 0 unchanged, 1 without a caption, 1 skipped." in result.stderr
    assert "broken.jpg: it is damaged" in result.stderr
    assert result.stdout == f"{album.resolve() / 'blank.jpg'}\n"
    assert texts(library) == ["A cow", "A dog"] and (album / "dog.jpg").stat().st_ctime_ns == before


def test_a_table_in_a_folder_captions_its_photos(run, library, album):
    (album / "list.csv").write_text("file,caption\nblank.jpg,A fog\n")
    assert "3 added, 0 changed, 0 unchanged." in run("index", album).stderr
    assert library.get("blank.jpg").image == str(album.resolve() / "blank.jpg")
    (album / "list.csv").unlink()
    assert "1 removed" in run("index", album).stderr


def test_untouched_photos_are_not_opened_again(run, album, monkeypatch):
    run("index", album)
    monkeypatch.delattr(photo_sync, "read_photo")
    assert "0 added, 0 changed, 2 unchanged, 1 without a caption." in run("index", album).stderr
    assert "0 added, 0 changed, 1 unchanged." in run("index", album / "farm").stderr
    assert "0 added, 0 changed, 1 unchanged." in run("index", album / "dog.jpg").stderr


def test_edits_are_noticed_even_with_size_and_date_kept(run, library, album):
    run("index", album)
    photo, before = album / "dog.jpg", (album / "dog.jpg").stat()
    photo.write_bytes(photo.read_bytes().replace(b"A dog", b"A hog"))
    os.utime(photo, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert "1 changed" in run("index", album).stderr and texts(library) == ["A cow", "A hog"]


def test_sidecars_come_break_and_go(run, library, album, make):
    run("index", album)
    (album / "dog.xmp").write_bytes(make.xmp("A pup"))
    (album / "blank.txt").write_text("A fog")
    run("index", album)
    (album / "dog.xmp").write_text("<half")  # an editor is in the middle of saving it
    (album / "farm/cow.xmp").write_text("<a><b>")
    run("index", album)
    assert texts(library) == ["A cow", "A fog", "A pup"]
    (album / "dog.xmp").unlink()
    (album / "blank.txt").unlink()
    run("index", album)
    assert texts(library) == ["A cow", "A dog"]


def test_renames_moves_and_deletions(run, library, album):
    run("index", album)
    (album / "dog.jpg").rename(album / "farm/rex.jpg")
    (album / "farm/cow.JPG").unlink()
    assert "0 added, 0 changed, 0 unchanged, 1 renamed, 1 removed" in run("index", album).stderr
    album.rename("moved")
    assert "1 renamed" in run("index", "moved").stderr
    assert [caption.image for caption in library] == [os.path.realpath("moved/farm/rex.jpg")]


def test_a_photo_that_becomes_damaged_keeps_its_caption(run, library, album):
    run("index", album)
    (album / "dog.jpg").write_bytes(b"")
    assert "1 skipped" in run("index", album).stderr and len(library) == 2


def test_a_missing_or_emptied_folder_loses_nothing(run, library, album, monkeypatch):
    run("index", album)
    monkeypatch.setattr(job, "FEW", 0)
    (album / "farm/cow.JPG").unlink()
    assert "Warning: album/farm" in run("index", album).stderr
    shutil.rmtree(album)
    assert "Warning: album: it is missing" in run("index", album).stderr
    album.mkdir()
    (album / "dog.txt").write_text("An orphan")
    assert "Warning: album: it is empty" in run("index", album).stderr
    assert texts(library) == ["A cow", "A dog"]
    assert "2 removed" in run("index", album, "--prune").stderr


def test_names_that_are_not_unicode_stay_apart(run, library, make):
    try:
        for name in (b"\xe9.jpg", b"\xe8.jpg"):
            Path(os.fsdecode(name)).write_bytes(make.picture(xmp=make.xmp("A dog")))
    except OSError:
        pytest.skip("this file system takes only Unicode")
    run("index", ".")
    assert "0 added, 0 changed, 2 unchanged." in run("index", ".").stderr
    assert all(os.path.exists(caption.image) for caption in library)
