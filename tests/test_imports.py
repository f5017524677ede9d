"""Folders stay small, and the quick commands load nothing heavy."""

import ast
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

import marie

PACKAGE = Path(marie.__file__).parent


def test_no_folder_has_more_than_sixteen_modules():
    sizes = Counter(path.parent.relative_to(PACKAGE) for path in PACKAGE.rglob("*.py"))
    assert [folder for folder, size in sizes.items() if size > 16] == []


def test_nothing_stored_is_unpickled_or_evaluated():
    names = {
        getattr(node, "id", None) or getattr(node, "module", None) or getattr(node, "name", None)
        for path in PACKAGE.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
    }
    assert "sqlite3" in names
    assert not names & {"pickle", "marshal", "shelve", "eval", "exec"}


HEAVY = {
    "filelock",
    "logging",
    "opensearchpy",
    "nltk",
    "sqlite_utils",
    "whoosh",
    "PIL",
    "flask",
    "distributed",
    "rich",
    "prompt_toolkit",
}


@pytest.mark.parametrize(
    ("code", "unwanted"),
    [
        ("import marie.cli", HEAVY | {"msgspec", "sqlite3"}),
        ("import marie, sys; marie.Library(sys.argv[1]).search('dog on grass').total", HEAVY),
    ],
)
def test_heavy_modules_stay_off_the_quick_paths(library_of, code, unwanted):
    command = [sys.executable, "-c", f"{code}; import sys; print(*sys.modules)", library_of("a dog").folder]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert unwanted & set(loaded) == set()
