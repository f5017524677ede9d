"""Folders that are no library, damaged libraries, `check` and `reindex`."""

import random
import sqlite3
from contextlib import closing

import pytest

from marie import Caption, Library, MarieError


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def assert_refused_untouched(folder, message, use=lambda library: library.search("dog")):
    before = files(folder)
    with pytest.raises(MarieError, match=message), Library(folder) as library:
        use(library)
    assert files(folder) == before


def test_a_missing_library_is_made_only_on_request(tmp_path):
    with pytest.raises(MarieError, match="marie index"):
        Library(tmp_path / "none", create=False)
    assert not (tmp_path / "none").exists()


def test_any_folder_name_will_do(tmp_path):
    with Library(tmp_path / "a b?c#d%20é" / "deeper") as library:
        assert library.add([Caption("1", "a dog")]).added == 1


def test_a_folder_of_other_things_is_left_alone(tmp_path):
    (tmp_path / "holiday.jpg").write_bytes(b"picture")
    assert_refused_untouched(tmp_path, "not a MARIE library")
    with pytest.raises(MarieError, match="Not a directory"):
        Library(tmp_path / "holiday.jpg")


def test_another_programs_database_is_left_alone(tmp_path):
    with closing(sqlite3.connect(tmp_path / "library.db")) as connection:
        connection.execute("CREATE TABLE songs (title)")
    assert_refused_untouched(tmp_path, "another program")


def test_a_newer_format_is_left_alone(pets, tamper):
    pets.close()
    tamper(pets.folder, "PRAGMA user_version = 99")
    assert_refused_untouched(pets.folder, "newer release")


@pytest.mark.parametrize(
    "spoil",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: b"\xff" * 100 + data[100:],
        lambda data: data[:8192] + bytes(len(data) - 8192),
    ],
    ids=["emptied", "truncated", "header", "pages"],
)
def test_a_damaged_store_is_left_alone(pets, spoil):
    pets.close()
    store = pets.folder / "library.db"
    store.write_bytes(spoil(store.read_bytes()))
    assert_refused_untouched(pets.folder, "damaged.*backup")


def respelled(term, other):
    return f"UPDATE postings SET entries = CAST(replace(entries, '{term}', '{other}') AS BLOB)"


@pytest.mark.parametrize(
    ("script", "fault"),
    [
        (respelled("w:sofa", "w:sofb"), "postings do not match their meaning: 1, such as 'dog'"),
        (respelled("w:sofa", "a:sofa"), "out of order"),
        ("DELETE FROM postings", "do not match their meaning: 3"),
        ("UPDATE postings SET entries = x'0102'", "index is damaged"),
        ("UPDATE postings SET entries = 7", "index is damaged"),
        ("UPDATE postings SET last = x'00'", "out of order"),
        ("DELETE FROM segments", "do not match their meaning: 3"),
        ("UPDATE segments SET stop = 'x'", "wrongly described"),
        ("DELETE FROM meanings WHERE row = 1", "missing or unreadable: 1, such as 'cat'"),
        ("UPDATE meanings SET meaning = x'c1'", "missing or unreadable: 3"),
        ("INSERT INTO meanings VALUES (99, x'90')", "belong to no caption"),
        ("UPDATE state SET live = x'3a30000000000000'", "searchable rows"),
        ("UPDATE state SET live = x'ff'", "index is damaged"),
        ("UPDATE state SET next_row = 0", "searchable rows"),
        ("UPDATE captions SET digest = 0 WHERE id = 'dog'", "text has changed"),
    ],
)
def test_check_finds_and_reindex_mends(pets, tamper, contents, script, fault):
    sound = contents(pets)
    assert pets.check() == []
    tamper(pets.folder, script)
    faults = " ".join(pets.check())
    assert fault in faults
    assert "marie reindex" in faults
    pets.reindex()
    assert (pets.check(), contents(pets)) == ([], sound)


@pytest.mark.parametrize(
    "script",
    [
        "UPDATE captions SET row = 'x' WHERE id = 'dog'",
        "INSERT INTO accepted (text, meaning, counts) VALUES ('a dog', x'c1', x'90')",
        "INSERT INTO learned VALUES ('counts', x'c1')",
    ],
)
def test_reindex_leaves_alone_what_it_cannot_mend(pets, tamper, script):
    tamper(pets.folder, script)
    assert "backup" in pets.check()[0]
    pets.close()
    assert_refused_untouched(pets.folder, "damaged.*backup", Library.reindex)


def test_a_damaged_index_gives_its_remedy_to_searches_and_merges(pets, tamper, many):
    tamper(pets.folder, "UPDATE postings SET entries = x'0102'")
    for use in (lambda: pets.search("dog"), lambda: pets.add(many(30))):
        with pytest.raises(MarieError, match="marie reindex"):
            use()
    assert [caption.id for caption in pets][:3] == ["dog", "cat", "horse"]


def test_reindex_erases_what_was_removed(pets):
    pets.remove(["dog"])
    pets.reindex()
    assert not any(b"sofa" in data for data in files(pets.folder).values())


def test_a_store_with_random_damage_gives_answers_or_clear_errors(pets, tmp_path):
    pets.close()
    sound, chance, refusals = (pets.folder / "library.db").read_bytes(), random.Random(1), 0
    used = [place for place, byte in enumerate(sound) if byte]
    uses = (
        list,
        Library.stats,
        Library.check,
        lambda library: [hit.why for hit in library.search("animal on furniture")],
        lambda library: library.add([Caption("dog", "A cat sits on a fence")]),
    )
    for trial in range(300):
        spoiled = bytearray(sound)
        for place in chance.sample(used, 4):
            spoiled[place] = chance.randrange(256)
        (folder := tmp_path / str(trial)).mkdir()
        (folder / "library.db").write_bytes(spoiled)
        for use in uses:
            try:
                with Library(folder) as library:
                    use(library)
            except MarieError:
                refusals += 1
    assert refusals
