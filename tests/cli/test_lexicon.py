import json
import shlex

import pytest
from click.testing import CliRunner

from marie.cli import main

pytestmark = pytest.mark.each_store


@pytest.fixture
def run(library_of):
    library = library_of(
        "a zoomer on a road", "The Crew Altitude Trainer (CAT)", "The Blue Onion Xylophone (BOX)"
    )

    def invoke(line, code=0, folder=library.folder, keys=None):
        result = CliRunner().invoke(
            main, ["lexicon", *shlex.split(line), "--library", str(folder)], input=keys
        )
        assert result.exit_code == code, result.output
        return result.output

    return invoke


def listed(run, **options):
    rows = map(json.loads, run("list --format json", **options).splitlines())
    return {row["statement"]: row["status"] for row in rows}


def test_show_needs_no_library(run, tmp_path):
    assert "goose (noun)\n  goose-1  web-footed" in run("show geese", folder=tmp_path / "none")
    assert not (tmp_path / "none").exists()


def test_show_describes_senses_and_abbreviations_and_suggests(run):
    assert "synonyms: helicopter, chopper" in run("show chopper-3")
    assert "short for building" in run("show Bldg")
    assert "Did you mean 'rocket'?" in run("show rockte", code=1)


def test_define_and_remove(run):
    assert "zoomer" in run("unknown")
    output = run("define zoomer 'zoom car' --kind-of truck --gloss 'a fast truck'")
    assert "zoomer, zoom car: kind of truck-1" in output and "parsed 1 caption again" in output
    assert "a fast truck" in run("show zoom cars")
    assert "zoomer" not in run("unknown")
    run("remove zoomer")
    assert json.loads(run("unknown --format json").splitlines()[0])["word"] == "zoomer"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("define zoomer", "--kind-of"),
        ("define zoomer --kind-of truk", "is it 'truck'"),
        ("define 'a | b' --kind-of truck", "cannot hold"),
        ("remove zoomer", "no such statement"),
    ],
)
def test_mistakes(run, line, message):
    assert message in run(line, code=2)


def test_review(run):
    assert "0 doubtful statements left" in run("review", keys="n\ny\n")
    assert listed(run) == {
        "BOX: short for Blue Onion Xylophone": "rejected",
        "CAT: short for Crew Altitude Trainer": "user",
    }


def test_an_export_reads_back(run, tmp_path):
    run("define 'zoomer: kind of truck-1 | a fast truck' 'zm.: short for zoomer'")
    run(f"export {tmp_path / 'words.txt'}")
    assert "# CAT: short for" in (tmp_path / "words.txt").read_text()
    run(f"import {tmp_path / 'words.txt'}", folder=tmp_path / "other")
    own = {line: status for line, status in listed(run).items() if status == "user"}
    assert len(own) == 2 and listed(run, folder=tmp_path / "other") == own


def test_a_dry_run_changes_nothing(run, tmp_path):
    (tmp_path / "keywords.txt").write_text("Trucks\n\tZoomers\n")
    before = listed(run)
    assert "zoomer: kind of truck-1" in run(f"import --dry-run {tmp_path / 'keywords.txt'}")
    assert listed(run) == before
