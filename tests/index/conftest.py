import sqlite3
import subprocess
import sys
from contextlib import closing
from textwrap import dedent

import pytest

from marie import Caption


@pytest.fixture
def pets(library):
    """A library of three captions."""
    library.add(
        [
            Caption("dog", "A dog sleeps on a sofa"),
            Caption("cat", "A cat sits on a fence", title="Morning", keywords=("garden",)),
            Caption("horse", "A horse in a field", fields={"box": 7}),
        ]
    )
    return library


@pytest.fixture
def many():
    """Makes a number of distinct captions."""

    def make(count):
        animals, places = ("dog", "cat", "horse", "goat", "hen"), ("barn", "field", "truck", "yard")
        return [Caption(str(n), f"{n + 2} {animals[n % 5]}s in a {places[n % 4]}") for n in range(count)]

    return make


@pytest.fixture
def found():
    """The ids that match a query exactly."""
    return lambda library, query: {hit.id for hit in library.search(query, "exact", None)}


@pytest.fixture
def contents():
    """All that a library holds, in a form that can be compared."""

    def read(library):
        snapshot = library.snapshot()
        ids = {row: snapshot.records([row])[0].id for row in snapshot.everything()}
        postings = {term: {ids[row] for row in snapshot.postings(term)} for term in snapshot.terms("")}
        meanings = dict(zip(ids.values(), snapshot.meanings(ids), strict=True))
        return list(library), library.lessons.statements(), meanings, postings

    return read


@pytest.fixture
def tamper():
    """Runs SQL on a library's file behind its back."""

    def run(folder, script):
        with closing(sqlite3.connect(folder / "library.db")) as connection:
            connection.executescript(f"{script}; UPDATE state SET version = version + 1")

    return run


@pytest.fixture
def python(tmp_path):
    """Starts a script in a process of its own, which is killed if it outlives the test."""
    started = []

    def start(source, *arguments, **options):
        script = tmp_path / f"script{len(started)}.py"
        script.write_text(dedent(source))
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        started.append(subprocess.Popen([sys.executable, script, *arguments], text=True, **pipes, **options))
        return started[-1]

    yield start
    for process in started:
        with process:
            process.kill()
