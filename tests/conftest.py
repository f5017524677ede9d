"""What all tests share: an environment of their own, and libraries to search."""

import json
from pathlib import Path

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
