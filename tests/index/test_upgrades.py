"""What the user taught outlives every change of parser, lexicon and release."""

import shutil

import pytest

from marie import Caption, Library, MarieError
from marie.index import indexer, stamp
from marie.store.selecting.rows import bearing
from marie.store.sourced import Sourced
from marie.words import data

pytestmark = pytest.mark.each_store

OLDER = (
    "UPDATE state SET stamp = 'an older release'; UPDATE meanings SET meaning = x'90'; DELETE FROM postings"
)


@pytest.mark.folder_only
def test_a_new_release_parses_again_before_it_searches(pets, tamper, found):
    with pets.workspace.teach() as lesson:
        lesson.accept("A dog sleeps on a sofa", pets.parse("A wolf sleeps on a sofa").meaning)
    tamper(pets.folder, OLDER)
    assert (pets.outdated, len(list(pets)), pets.check()) == (3, 3, [])
    assert (found(pets, "animal"), found(pets, "wolf")) == ({"dog", "cat", "horse"}, {"dog"})
    assert (pets.outdated, pets.check()) == (0, [])


@pytest.mark.folder_only
def test_an_interrupted_upgrade_goes_on_where_it_stopped(pets, tamper, contents, monkeypatch):
    def interrupt(done):
        if done == 2:
            raise KeyboardInterrupt

    monkeypatch.setattr(indexer, "BATCH_WORK", 1)
    before, done = contents(pets), []
    tamper(pets.folder, OLDER)
    with pytest.raises(KeyboardInterrupt):
        pets.refresh(interrupt)
    pets.refresh(done.append)
    assert (done, contents(pets)) == ([1, 2], before)


@pytest.mark.folder_only
def test_meanings_can_be_kept_while_the_parser_is_worked_on(pets, tamper, monkeypatch):
    tamper(pets.folder, OLDER)
    monkeypatch.setenv("MARIE_KEEP_MEANINGS", "1")
    assert pets.meaning("dog").nodes == []


@pytest.mark.parametrize(
    ("file", "line", "changed"),
    [
        ("lexicon/words/everyday.txt", "zorbler: kind of bird-1", [True, False]),
        ("marie/parsing/parser.py", "MORE = '# no comment'", [True, False]),
        ("lexicon/inference/links.txt", "near", [False, True]),
        ("marie/match/keys.py", "MORE = 1", [False, True]),
        ("lexicon/words/everyday.txt", "# a comment", [False, False]),
        ("marie/parsing/parser.py", '# a comment\n"""And a docstring."""', [False, False]),
        ("lexicon/examples/reports.txt", "a dog", [False, False]),
        ("marie/index/cluster.py", "MORE = 1", [False, False]),
    ],
)
def test_an_edit_changes_only_the_stamp_that_it_bears_on(tmp_path, monkeypatch, file, line, changed):
    sources = shutil.ignore_patterns("*.db", "*.so", "__pycache__", "lexicon")
    monkeypatch.setattr(
        stamp, "_PACKAGE", shutil.copytree(stamp._PACKAGE, tmp_path / "marie", ignore=sources)
    )
    monkeypatch.setattr(data, "_FOLDER", shutil.copytree(data.data_path(""), tmp_path / "lexicon"))
    before = stamp._worked_out()
    assert before == stamp.stamp()
    with (tmp_path / file).open("a", encoding="utf-8") as edited:
        print(f"\n{line}", file=edited)
    assert list(map(str.__ne__, before.split("-"), stamp._worked_out().split("-"))) == changed


@pytest.mark.folder_only
def test_new_terms_are_posted_from_the_stored_meanings(pets, tamper, found, monkeypatch):
    def interrupt(done):
        if done == 2:
            raise KeyboardInterrupt

    swap = "UPDATE meanings SET meaning = (SELECT meaning FROM meanings WHERE row = 0)"
    older = stamp.stamp().partition("-")[0] + "-older"
    tamper(pets.folder, f"{swap}; UPDATE state SET stamp = '{older}'; DELETE FROM postings")
    monkeypatch.setattr(indexer, "BATCH_WORK", 1)
    with pytest.raises(KeyboardInterrupt):
        pets.refresh(interrupt)
    assert (found(pets, "dog"), pets.outdated) == ({"dog", "cat", "horse"}, 0)  # nothing was parsed
    pets.reindex()
    assert found(pets, "dog") == {"dog"}


def test_an_accepted_reading_holds_for_later_captions_until_undone(pets, found):
    with pets.workspace.teach() as lesson:
        lesson.accept("a bass", pets.parse("a trout").meaning, [("rules", "a rule", 1.0)])
    pets.add([Caption("1", "a bass")])
    pets.reindex()
    assert (found(pets, "trout"), pets.workspace.lessons.dialect().counts) == (
        {"1"},
        [("rules", "a rule", 1.0)],
    )
    with pets.workspace.teach() as lesson:
        assert lesson.undo("a bass")
    assert (found(pets, "trout"), pets.workspace.lessons.dialect().counts) == (set(), [])


def test_a_definition_parses_only_what_it_touches_and_reaches_other_processes(pets, found):
    pets.add([Caption("z", "a zorbler")])
    done = []
    with Library(pets.folder) as other:
        assert found(other, "bird") == set()
        with pets.workspace.teach(done.append) as lesson:
            lesson.define("zorbler: kind of bird-1")
            lesson.touch(bearing("w:zorbler"))
        assert (done, found(other, "bird")) == ([1], {"z"})
        assert other.parse("zorblers").meaning.nodes[0].concept == "zorbler-0"


def test_a_lesson_that_would_break_the_parser_is_rolled_back(pets, found):
    with pytest.raises(MarieError), pets.workspace.teach() as lesson:
        lesson.define("no statement at all")
    assert (pets.workspace.lessons.statements(), found(pets, "dog")) == ([], {"dog"})


def test_origins_follow_their_captions(library):
    library.add([Sourced("1", "a dog", source="a.csv", fingerprint="x")])
    assert library.add([Sourced("1", "a dog", source="b.csv", fingerprint="y")]).unchanged == 1
    library.reindex()
    assert (library.workspace.store.sources(), library.workspace.store.fingerprints("b.csv")) == (
        ["b.csv"],
        {"1": "y"},
    )
    assert [list(library.workspace.store.ids_from(name)) for name in ("a.csv", "b.csv")] == [[], ["1"]]
    library.remove(["1"])
    assert (library.workspace.store.sources(), library.workspace.store.origin("1")) == ([], None)
