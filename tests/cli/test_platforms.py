"""What Windows and macOS do differently, acted out here."""

import errno
import io
import os
import subprocess
import sys
from pathlib import Path, PureWindowsPath

import click
import pytest
from click.testing import CliRunner
from PIL import Image

from marie import MarieError
from marie.cli import common, main
from marie.index import workers
from marie.store.sqlite.connections import file_uri
from marie.store.sqlite.folder import prepare


@pytest.fixture
def windows(monkeypatch, tmp_path):
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setattr(common, "WINDOWS", True)
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)


def status(library, *arguments):
    with pytest.raises(SystemExit) as end:
        main(["--library", str(library.folder), *arguments])
    return end.value.code


def test_wildcards_are_expanded_in_paths_and_nowhere_else(windows, library, monkeypatch):
    for name in ("a[1].csv", "b.csv"):
        Path(name).write_text(f"id~caption\n{name}~A barge\n")
    assert status(library, "index", "a[1]*", "?.csv", "--delimiter", "~") == 0 and len(library) == 2
    monkeypatch.setattr(click.Command, "main", lambda self, **settings: settings)
    assert main() == {"windows_expand_args": False}


def test_a_path_may_start_at_home(windows, pets, monkeypatch):
    monkeypatch.setenv("HOME", os.getcwd())
    assert status(pets, "export", "--output", "~/all.csv") == 0 and Path("all.csv").exists()


def test_redirected_output_is_utf8(windows, library_of, monkeypatch):
    library = library_of("A street in Łódź")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(file := io.BytesIO(), "cp1252"))
    assert status(library, "show", "0") == 0 and "Łódź" in file.getvalue().decode()


def test_a_closed_pipe_ends_in_silence(windows, pets, monkeypatch, capsys):
    class Closed(io.FileIO):
        def write(self, data):
            if data and not os.path.samestat(os.fstat(self.fileno()), os.stat(os.devnull)):
                raise OSError(errno.EINVAL, "Invalid argument")
            return len(data)

    with io.TextIOWrapper(Closed("pipe", "w")) as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        assert status(pets, "export") == 0
    assert "Error" not in capsys.readouterr().err


def test_a_rename_that_only_changes_case_doubles_nothing(windows, library, monkeypatch):
    def blind(call):
        def find(path, *arguments, **settings):
            if isinstance(path, str) and "work" in path:
                known = {str(each).lower(): str(each) for each in files}
                path = known.get(path.lower().rstrip("/"), path)
            return call(path, *arguments, **settings)

        return find

    def index(folder):
        return CliRunner().invoke(main, ["--library", str(library.folder), "index", folder]).stderr

    Path("Trip").mkdir()
    Image.new("RGB", (8, 8)).save("Trip/PIER.JPG", comment="A pier")
    Path("Trip/LIST.csv").write_text("caption\nA barge\n")
    index("Trip")
    for old, new in [
        ("Trip/PIER.JPG", "Trip/pier.jpg"),
        ("Trip/LIST.csv", "Trip/list.csv"),
        ("Trip", "trip"),
    ]:
        os.rename(old, new)
        files = list(Path.cwd().rglob("*"))
        with monkeypatch.context() as patch:
            for name in ("stat", "lstat", "listdir"):
                patch.setattr(os, name, blind(getattr(os, name)))
            assert index("TRIP").splitlines()[-1].startswith("0 added")
        assert sorted(caption.text for caption in library) == ["A barge", "A pier"]
    assert str(Path("trip/pier.jpg").absolute()) in library


@pytest.mark.parametrize("path", [r"C:\my photos\library.db", r"\\?\C:\my photos\library.db"])
def test_sqlite_is_given_no_host(path):
    assert file_uri(PureWindowsPath(path)) == "file:///C:/my%20photos/library.db"


def test_a_commit_reaches_the_platter_on_macos(library):
    with library.workspace.store.database.reading() as connection:
        assert connection.execute("PRAGMA fullfsync").fetchone() == (1,)


def test_workers_do_not_hear_ctrl_c_on_windows(monkeypatch):
    def start(self, command, **settings):
        raise OSError(0, f"flags {settings['creationflags']}")

    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 512, raising=False)
    monkeypatch.setattr(subprocess.Popen, "__init__", start)
    with pytest.raises(MarieError, match="flags 512"):
        workers._Process()


def test_a_library_on_a_share_is_refused_before_anything_is_made():
    with pytest.raises(MarieError, match="Keep the library on a local disk"):
        prepare(PureWindowsPath(r"\\host\photos\library"), create=True)


def test_rows_end_in_one_line_break_where_python_would_add_a_return(pets, monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(file := io.BytesIO(), "utf-8", newline="\r\n"))
    assert status(pets, "export", "--format", "csv") == 0
    assert file.getvalue().count(b"\r") == file.getvalue().count(b"\n") == 4


def test_statements_are_written_in_utf8_whatever_the_code_page(library, tmp_path, monkeypatch):
    (words := tmp_path / "keywords.txt").write_text("Boats\n\tŁódka\n", encoding="utf-8")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(file := io.BytesIO(), "cp1252"))
    assert status(library, "lexicon", "import", "--dry-run", str(words)) == 0
    assert "Łódka" in file.getvalue().decode()
