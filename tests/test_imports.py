"""Imports point one way, and the quick commands load nothing heavy."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import marie

PACKAGE = Path(marie.__file__).parent
BESIDE_LIBRARY = "*"  # any top-level module that is not named here

# A module may import from its own layer and from those below it.
LAYERS = [
    {"cli", "__main__"},
    {"web"},
    {"display"},
    {"__init__", "library", BESIDE_LIBRARY},
    {"learn", "sources"},
    {"query"},
    {"index"},
    {"parse"},
    {"words"},
    {"meaning", "caption", "errors", "limits", "cache"},
]


def depth(part):
    if not (PACKAGE / part).is_dir() and not any(part in layer for layer in LAYERS):
        part = BESIDE_LIBRARY
    layers = [number for number, layer in enumerate(LAYERS) if part in layer]
    assert layers, f"give marie.{part} a place in LAYERS"
    return layers[0]


def imported(source):
    """The parts of the package that the source imports, also inside functions and for type checking."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        for package, part, *_ in (f"{name}.__init__".split(".") for name in names):
            if package == "marie":
                yield part


def test_imports_point_one_way():
    upward = [
        f"{path.relative_to(PACKAGE)} imports marie.{part}"
        for path in PACKAGE.rglob("*.py")
        for part in imported(path.read_text(encoding="utf-8"))
        if depth(part) < depth(path.relative_to(PACKAGE).parts[0].removesuffix(".py"))
    ]
    assert upward == []


def test_nothing_stored_is_unpickled_or_evaluated():
    names = {
        getattr(node, "id", None) or getattr(node, "module", None) or getattr(node, "name", None)
        for path in PACKAGE.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
    }
    assert "sqlite3" in names
    assert not names & {"pickle", "marshal", "shelve", "eval", "exec"}


HEAVY = {"nltk", "whoosh", "PIL", "flask", "distributed", "rich", "prompt_toolkit"}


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
