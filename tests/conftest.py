"""What all tests share: an environment of their own, and libraries to search."""

import json
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from textwrap import dedent

import pytest
from hypothesis import HealthCheck, settings

import marie

SAMPLES = Path(__file__).parent.parent / "captions" / "captions.jsonl"

settings.register_profile(
    "repeatable", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("repeatable")


@pytest.fixture(scope="session", autouse=True)
def own_environment(tmp_path_factory):
    """Keep the tests, and the processes that they start, away from the user's library and cache."""
    home = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MARIE_LIBRARY", str(home / "library"))
        patch.setenv("MARIE_CACHE", str(home / "cache"))
        patch.setenv("MARIE_WORKERS", "1")
        patch.delenv("MARIE_KEEP_MEANINGS", raising=False)
        yield


@pytest.fixture
def library(tmp_path):
    """An empty library."""
    with marie.Library(tmp_path / "library") as library:
        yield library


@pytest.fixture
def library_of(tmp_path_factory):
    """Makes a library of Captions or of texts; a text's id is its place, from "0"."""
    made = []

    def make(*captions):
        made.append(marie.Library(tmp_path_factory.mktemp("library")))
        report = made[-1].add(
            marie.Caption(str(place), caption) if isinstance(caption, str) else caption
            for place, caption in enumerate(captions)
        )
        assert not report.refused
        return made[-1]

    yield make
    for library in made:
        library.close()


@pytest.fixture(scope="session")
def sample_captions():
    """The captions of captions/."""
    captions = []
    for line in SAMPLES.read_text(encoding="utf-8").splitlines():
        row = json.loads(line)
        known = {name: row.pop(name) for name in ("id", "text", "title", "date") if name in row}
        image = str(SAMPLES.parent / row.pop("image")) if "image" in row else None
        captions.append(
            marie.Caption(**known, keywords=tuple(row.pop("keywords", ())), image=image, fields=row)
        )
    return captions


@pytest.fixture(scope="session")
def sample_library(tmp_path_factory, sample_captions, own_environment):
    """A library of the sample captions, shared by all tests: only read it."""
    with marie.Library(tmp_path_factory.mktemp("samples")) as library:
        assert not library.add(sample_captions).refused
        yield library


@pytest.fixture
def pets(library):
    """A library of three captions."""
    library.add(
        [
            marie.Caption("dog", "A dog sleeps on a sofa"),
            marie.Caption("cat", "A cat sits on a fence", title="Morning", keywords=("garden",)),
            marie.Caption("horse", "A horse in a field", fields={"box": 7}),
        ]
    )
    return library


@pytest.fixture
def many():
    """Makes a number of distinct captions."""

    def make(count):
        animals, places = ("dog", "cat", "horse", "goat", "hen"), ("barn", "field", "truck", "yard")
        return [
            marie.Caption(str(n), f"{n + 2} {animals[n % 5]}s in a {places[n % 4]}") for n in range(count)
        ]

    return make


@pytest.fixture
def found():
    """The ids that match a query exactly."""
    return lambda library, query: {hit.id for hit in library.search(query, "exact", None)}


@pytest.fixture
def contents():
    """All that a library holds, in a form that can be compared."""

    def read(library):
        snapshot = library.workspace.snapshot()
        ids = {row: snapshot.records([row])[0].id for row in snapshot.everything()}
        postings = {term: {ids[row] for row in snapshot.postings(term)} for term in snapshot.terms("")}
        meanings = dict(zip(ids.values(), snapshot.meanings(ids), strict=True))
        return list(library), library.workspace.lessons.statements(), meanings, postings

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


@pytest.fixture(scope="session")
def banded(sample_library):
    """A query whose first ten hits in the sample are of all three bands, and the ids in each band.

    Which captions are likely changes whenever the model is fitted, so the query is looked for.
    """
    for query in "boats on the water", "pets on furniture", "people at the beach", "aircraft wing":
        bands = {"exact": [], "likely": [], "close": []}
        for hit in sample_library.search(query, limit=10):
            bands["exact" if hit.exact else "likely" if hit.likely else "close"].append(hit.id)
        if all(bands.values()):
            return query, *bands.values()
    pytest.fail("No query has exact, likely and close matches.")
