import csv
import io
import json
import re

import pytest

from marie import Caption

pytestmark = pytest.mark.each_store

HOSTILE = "a dog \x1b]0;owned\x07 \x1b[2J \x9b31m [bold red]runs[/] :smile:\tand\r\nbarks \u202e"


def ids(result):
    return [line.split("\t")[0] for line in result.stdout.splitlines()]


def records(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def rows(result):
    return list(csv.DictReader(io.StringIO(result.stdout)))


def test_a_pipe_gets_a_line_a_hit_and_the_messages_go_elsewhere(command):
    result = command("search dog chasing man --limit 2")
    first, second = (line.split("\t") for line in result.stdout.splitlines())
    assert first == ["pet-01", "exact", "A dog chases a man across the park"]
    assert second[1] == "close"
    assert re.match("1 exact .*match.* for: dog chasing man", result.stderr)
    assert "--offset 2" in result.stderr


@pytest.mark.parametrize("format", ["table", "json", "paths"])
def test_finding_nothing_exits_with_1_and_says_why(command, format):
    result = command(f"search walrus --mode exact --format {format}", code=1)
    assert result.stdout == ""
    assert "walrus" in result.stderr


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("search", "Missing argument"),
        ("search dog --mode fuzzy", "'best', 'likely', 'exact'"),
        ("search dog --limit 0", "--limit"),
        ("search dog --since whenever", "whenever"),
        ("search dog --where colour", "FIELD=VALUE"),
        ("search 'dog AND (' --mode keyword", "Error"),
        ("search " + "dog " * 500, "too long"),
        ("similar nope", "nope"),
        ("serach dog", "Did you mean 'search'?"),
        ("red bus", "marie search 'red bus'"),
        ("help", "marie --help"),
    ],
)
def test_an_error_exits_with_2_and_names_the_cause(command, line, message):
    result = command(line, code=2)
    assert result.stdout == ""
    assert message in result.stderr and "Traceback" not in result.stderr


def test_a_bug_is_not_taken_for_finding_nothing(command, monkeypatch):
    monkeypatch.setattr("marie.Library.search", None)
    assert "fault in MARIE" in command("search dog", code=2).stderr


def test_a_search_makes_no_library(command, tmp_path):
    assert "marie index" in command("search dog", tmp_path / "none", code=2).stderr
    assert not (tmp_path / "none").exists()


def test_the_library_flag_outranks_the_environment_wherever_it_stands(command, library_of, monkeypatch):
    monkeypatch.setenv("MARIE_LIBRARY", str(library_of("a cat").folder))
    assert ids(command(f"search walrus --library {library_of('a walrus').folder}")) == ["0"]


def test_json_lines(command):
    (hit,) = records(command("search dog chasing man --mode exact --format json --explain"))
    assert (hit["id"], hit["exact"], hit["fields"]) == ("pet-01", True, {"collection": "Animals"})
    assert hit["image"].endswith("pet-01.webp") and hit["score"] >= 1 and hit["why"]
    assert [hit["text"][start:end] for start, end in hit["spans"]] == ["dog", "chases", "man"]


def test_paths_leaves_out_hits_with_no_picture(command, library_of):
    library = library_of(Caption("a", "a dog", image="/photos/a b.jpg"), "a dog")
    result = command("search dog --format paths", library)
    assert result.stdout == "/photos/a b.jpg\n"
    assert "1 hit with no picture" in result.stderr


def test_pages_add_up_to_all(command):
    everything = ids(command("search aircraft --mode exact --all"))
    pages = [
        ids(command(f"search aircraft --mode exact --offset {n}")) for n in range(0, len(everything), 20)
    ]
    assert len(pages) > 1 and [id for page in pages for id in page] == everything


def test_a_word_with_a_minus_is_an_exclusion_and_not_a_flag(command, library_of):
    library = library_of("a dog and a cat", "a dog and a horse")
    assert ids(command("search dog -cat --mode exact --sort -date", library)) == ["1"]
    assert ids(command("search -horse --mode exact", library)) == ["0"]


def test_filters_and_order(command):
    line = "search vehicle --mode exact --since 1940 --until 1949 --where collection=Archive --sort -date"
    hits = records(command(f"{line} --format json"))
    dates = [hit["date"] for hit in hits]
    assert len(dates) > 2 and dates == sorted(dates, reverse=True)
    assert {hit["fields"]["collection"] for hit in hits} == {"Archive"}
    assert all(date.startswith("194") for date in dates)


def test_a_kind_on_offer_narrows_to_its_count(command):
    kind = records(command("search aircraft --kinds --format json"))[0]
    assert f"--kind {kind['key']}" in command("search aircraft --kinds").stdout
    assert rows(command("search aircraft --kinds --format csv"))[0]["key"] == kind["key"]
    assert len(ids(command(f"search aircraft --kind '{kind['key']}' --mode likely --all"))) == kind["count"]


def test_another_reading_is_offered_with_its_flag(command):
    first = command("search crane --mode exact")
    flag = first.stderr[first.stderr.index("--reading") :].partition("]")[0]
    assert "pet-04" in set(ids(first)) ^ set(ids(command(f"search crane --mode exact {flag}")))


def test_similar(command):
    found = ids(command("similar pet-01 --limit 4"))
    assert len(found) == 4 and "pet-02" in found and "pet-01" not in found


@pytest.mark.parametrize(
    "line",
    ["search dog --explain", "search dog --format json", "search dog --format paths", "show 7 --meaning"],
)
def test_a_caption_cannot_command_the_terminal(command, library_of, line):
    library = library_of(
        Caption("7", HOSTILE, title=HOSTILE, image="a\x1b[2J\n.jpg", fields={HOSTILE: HOSTILE})
    )
    assert not set(command(line, library).output) & set("\x1b\x07\x9b\r\u202e")


def test_json_keeps_the_text_as_it_is(command, library_of):
    assert records(command("search dog --format json", library_of(HOSTILE)))[0]["text"] == HOSTILE


def test_csv_has_the_fields_and_no_formula(command, library_of):
    fields = {"score": "high", "=credit": "@SUM(A1)"}
    library = library_of(Caption("+1", '=dog("a, b")', title="-2+3", fields=fields))
    (row,) = rows(command("search dog --format csv", library))
    assert row["text"].endswith('=dog("a, b")') and row["fields.score"] == "high"
    assert not [cell for cell in [*row, *row.values()] if cell.startswith(tuple("=+-@"))]


def test_a_page_of_exact_matches_comes_before_its_count(command, library_of):
    library = library_of(*["a dog chasing a cat"] * 30)
    lines = command("search dog chasing cat --limit 2", library).output.splitlines()
    assert lines[2] == "30 exact matches (likely ones not counted) for: dog chasing cat"
    assert command("search dog chasing cat --all", library).output.startswith("30 exact matches for")


def test_a_long_count_is_estimated_and_can_be_had_in_full(command, library_of):
    library = library_of(*["a dog chasing a cat"] * 543, *["a cat chasing a dog"] * 400)
    assert (
        "About 5" in command("""search 'dog chasing cat -"cat dog"' --mode exact --limit 1""", library).stderr
    )
    assert command("search dog chasing cat --count", library).stdout == "543\n"
    assert command("search dog chasing cat --mode exact --all", library).stderr.startswith("543 exact")
    assert command("", library, input=":exact dog chasing cat\n:count").stdout.split()[-1] == "543"
    assert command("search walrus --count", library, code=1).stdout == "0\n"
