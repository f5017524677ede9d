"""One library among threads and processes, and without the right to write."""

import os
import shutil
import signal
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import marie
from marie import Caption, Library, MarieError
from marie.parsing.parser import Parser
from marie.store.sqlite import folder
from marie.store.sqlite.database import Database

HOLDING = """
    import sys
    import marie

    with marie.Library(sys.argv[1]) as library, library.workspace.store.change() as change:
        change.remove(["dog"])
        print("holding", flush=True)
        sys.stdin.readline()
"""


def test_while_another_process_writes(pets, python, found, monkeypatch, caplog):
    writer = python(HOLDING, pets.folder)
    assert writer.stdout.readline() == "holding\n"
    assert found(pets, "dog") == {"dog"}
    with monkeypatch.context() as patch, pytest.raises(MarieError, match="Another program is writing"):
        patch.setattr(folder, "PATIENCE", 0.1)
        patch.setattr(folder, "_SILENCE", 0)
        pets.remove(["cat"])
    assert "Waiting for another program" in caplog.text
    with ThreadPoolExecutor() as threads:
        waiting = threads.submit(pets.remove, ["cat"])
        writer.communicate("\n")
        assert waiting.result() == 1
    assert found(pets, "animal") == {"horse"}


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_ends_the_wait_for_a_writer(pets, python):
    script = """
        import signal, sys
        import marie

        signal.signal(signal.SIGINT, signal.default_int_handler)
        marie.Library(sys.argv[1]).remove(["cat"])
    """
    with pets.workspace.writing():
        waiting = python(script, pets.folder)
        assert "Waiting for another program" in waiting.stderr.readline()
        waiting.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in waiting.communicate(timeout=20)[1]
    assert "cat" in pets


def test_the_lock_nests_and_is_held_until_the_outermost_ends(tmp_path):
    lock, rival = folder.WriterLock(tmp_path), folder.WriterLock(tmp_path)
    with lock.held():
        with lock.held(wait=False):
            pass
        with pytest.raises(folder.Busy), rival.held(wait=False):
            pass
    with rival.held(wait=False), pytest.raises(folder.Busy), lock.held(wait=False):
        pass


def test_a_lock_that_cannot_be_made_is_explained(tmp_path):
    (tmp_path / folder.LOCK).mkdir()
    with pytest.raises(MarieError, match="Cannot lock"), folder.WriterLock(tmp_path).held():
        pass


def test_searches_see_whole_captions_during_writes(library):
    def version(animal):
        return [Caption(str(n), f"a {animal} on a roof", title=animal) for n in range(5)]

    def write():
        with Library(library.folder) as other:
            for animal in ["cat", "dog"] * 10:
                other.add(version(animal))

    def search():
        while True:
            dogs, animals = library.search("dog", "exact", 1), library.search("animal on roof", "exact")
            assert dogs.total in (0, 5)
            assert all(hit.text == "a dog on a roof" and hit.caption.title == "dog" for hit in dogs)
            assert sorted(hit.id for hit in animals) == list("01234")
            if writing.done():
                return

    library.add(version("dog"))
    with ThreadPoolExecutor() as threads:
        writing = threads.submit(write)
        for job in [writing, threads.submit(search), threads.submit(search)]:
            job.result()


def test_threads_that_share_a_parser_get_what_one_would(sample_captions):
    texts = [caption.text for caption in sample_captions[::8]]
    shared, interval = Parser(), sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as threads:
            together = list(threads.map(lambda text: shared.parse(text).meaning, texts))
    finally:
        sys.setswitchinterval(interval)
    assert together == [marie.parse(text).meaning for text in texts]


def test_writers_that_make_one_library_at_once_take_turns(tmp_path):
    def add(id):
        with Library(tmp_path / "new") as library:
            library.add([Caption(id, "a dog")])

    with ThreadPoolExecutor(6) as threads:
        list(threads.map(add, "abcdef"))
    with Library(tmp_path / "new") as library:
        assert (len(library), library.check()) == (6, [])


READER = """
    import os, sys
    import marie

    with marie.Library(sys.argv[2]) as own:  # load all that is needed while the installation can be read
        own.search("dog").total, own.search("dog", "keyword").total, own.add([marie.Caption("pup", "A dog")])
    if os.geteuid() == 0:
        os.setuid(65534)  # permissions do not bind root
    library = marie.Library(sys.argv[1])
    for query in sys.stdin:
        exact, by_word = ([hit.id for hit in library.search(query, mode)] for mode in ("exact", "keyword"))
        print(exact if exact == by_word else "the modes differ", flush=True)
    try:
        library.remove(["dog"])
    except marie.MarieError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX permissions")
def test_a_read_only_library_is_searched_as_its_owner_leaves_it(pets, python, tamper):
    def ask(query):
        print(query, file=reader.stdin, flush=True)
        return reader.stdout.readline().strip() or reader.stderr.read()

    def permit(folder_mode, file_mode):
        shared.chmod(folder_mode)
        for file in shared.iterdir():
            file.chmod(file_mode)

    pets.close()
    with tempfile.TemporaryDirectory() as name:  # pytest's folders are closed to other users
        shared = Path(shutil.copytree(pets.folder, name, dirs_exist_ok=True))
        tamper(shared, "UPDATE state SET stamp = 'an older release'")
        permit(0o555, 0o444)
        reader = python(READER, shared, pets.folder)
        assert ask("dog") == "['dog']"
        assert sorted(os.listdir(shared)) == ["library.db", "writer.lock"]
        permit(0o755, 0o644)
        with Library(shared) as owner:
            owner.add([Caption("goat", "A goat")])
            assert ask("goat") == "['goat']"
            owner.remove(["dog"])
        assert ask("dog") == "[]"
        assert "read-only" in reader.communicate()[0]


def test_a_reader_without_locks_notices_a_writer(pets):
    pets.close()
    reader = Database(pets.folder, create=False)
    reader.release()
    reader.writable = False
    with pytest.raises(MarieError, match="changed while it was being read"), reader.reading():
        os.utime(reader.path, (0, 0))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_child_keeps_what_it_adds_after_its_parent_has_closed(pets, python):
    script = """
        import os, sys
        import marie

        library = marie.Library(sys.argv[1])
        len(library)
        (child_waits, parent_says), (parent_waits, child_says) = os.pipe(), os.pipe()
        if os.fork() == 0:
            library.remove(["dog"])
            os.write(child_says, b".")
            os.read(child_waits, 1)
            library.remove(["cat"])
            os._exit(0)
        os.read(parent_waits, 1)
        library.close()
        os.write(parent_says, b".")
        os.wait()
    """
    pets.close()
    assert python(script, pets.folder).communicate(timeout=50) == ("", "")
    with Library(pets.folder) as library:
        assert [caption.id for caption in library] == ["horse"]
