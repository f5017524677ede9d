"""What all tests share: an environment of their own, and libraries to search.

A test marked `each_store` runs on a folder and again on OpenSearch, if it gets its library from here.
`make test-opensearch` starts the cluster, and names it in MARIE_TEST_OPENSEARCH.
"""

import json
import os
import sqlite3
import subprocess
import sys
from contextlib import ExitStack, closing, contextmanager
from functools import cache
from http.client import HTTPConnection
from pathlib import Path
from secrets import token_hex
from textwrap import dedent

import pytest
from hypothesis import HealthCheck, settings

import marie
from marie.store.selecting.rows import EVERYTHING

SAMPLES = Path(__file__).parent.parent / "captions" / "captions.jsonl"
CLUSTER = os.environ.get("MARIE_TEST_OPENSEARCH", "").removeprefix("http://").rstrip("/")

settings.register_profile(
    "repeatable", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("repeatable")


def pytest_configure(config):
    config.addinivalue_line("markers", "each_store: runs on a folder, and on OpenSearch")
    config.addinivalue_line("markers", "folder_only: among tests of each store, one that concerns SQLite")
    config.addinivalue_line("markers", "opensearch: needs the cluster of `make test-opensearch`")


def pytest_generate_tests(metafunc):
    marked = metafunc.definition.get_closest_marker
    if "store_kind" in metafunc.fixturenames and not marked("folder_only"):
        cluster = pytest.param("cluster", marks=pytest.mark.opensearch)
        kinds = ["folder", cluster] if marked("each_store") else [cluster] if marked("opensearch") else []
        if kinds:
            metafunc.parametrize("store_kind", kinds, indirect=True)


def pytest_collection_modifyitems(config, items):
    """Without a cluster its tests are skipped, and one line says so for them all."""
    needy = [] if CLUSTER else [item for item in items if item.get_closest_marker("opensearch")]
    if needy:
        reason = f"{len(needy)} tests of OpenSearch were skipped: `make test-opensearch` runs them, with Java"
        needy[0].add_marker(pytest.mark.skip(reason=reason))
        config.hook.pytest_deselected(items=needy[1:])
        left_out = set(needy[1:])
        items[:] = [item for item in items if item not in left_out]


@pytest.fixture(scope="session", autouse=True)
def own_environment(tmp_path_factory):
    """Keep the tests, and the processes that they start, away from the user's library and cache."""
    home = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MARIE_LIBRARY", str(home / "library"))
        patch.setenv("MARIE_CACHE", str(home / "cache"))
        patch.setenv("MARIE_WORKERS", "1")
        for name in "MARIE_KEEP_MEANINGS", *(n for n in os.environ if n.startswith("MARIE_OPENSEARCH_")):
            patch.delenv(name, raising=False)
        yield


@pytest.fixture(scope="session")
def store_kind(request):
    return getattr(request, "param", "folder")


@pytest.fixture(scope="session")
def engine():
    """Asks the cluster directly, behind MARIE's back."""

    def request(method, path, body=None):
        with closing(HTTPConnection(CLUSTER, timeout=60)) as connection:
            connection.request(method, path, body and json.dumps(body), {"Content-Type": "application/json"})
            return json.load(connection.getresponse())

    return request


@pytest.fixture(scope="session")
def new_library(tmp_path_factory, own_environment, engine):
    """A context in which there is an empty library of a kind."""

    @contextmanager
    def make(kind, folder=None):
        name = f"test-{token_hex(6)}"
        address = f"opensearch+http://{CLUSTER}/{name}?shards=2&replicas=0"
        place = address if kind == "cluster" else folder or tmp_path_factory.mktemp("library")
        try:
            with marie.Library(place) as made:
                yield made
        finally:
            if kind == "cluster":
                engine("DELETE", f"/{name}.marie,{name}.state.marie?ignore_unavailable")

    return make


@pytest.fixture
def library(new_library, store_kind, tmp_path):
    """An empty library."""
    with new_library(store_kind, tmp_path / "library") as library:
        yield library


@pytest.fixture
def library_of(new_library, store_kind):
    """Makes a library of Captions or of texts; a text's id is its place, from "0"."""

    def make(*captions):
        library = made.enter_context(new_library(store_kind))
        report = library.add(
            marie.Caption(str(place), caption) if isinstance(caption, str) else caption
            for place, caption in enumerate(captions)
        )
        assert not report.refused
        return library

    with ExitStack() as made:
        yield make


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
def sample_in(new_library, sample_captions):
    """Gives the library of the sample captions that is of a kind. All tests share it: only read it."""

    @cache
    def make(kind):
        library = made.enter_context(new_library(kind))
        assert not library.add(sample_captions).refused
        return library

    with ExitStack() as made:
        yield make


@pytest.fixture(scope="session")
def sample_library(sample_in, store_kind):
    return sample_in(store_kind)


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
        rows = list(snapshot.in_order(EVERYTHING))
        ids = {row: record.id for row, record in zip(rows, snapshot.records(rows), strict=True)}
        if isinstance(library.folder, Path):
            postings = {term: {ids[row] for row in snapshot.postings(term)} for term in snapshot.terms("")}
        else:  # the engine lists only some terms, but they follow from the meanings if it is sound
            postings = library.check()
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
