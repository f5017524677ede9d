"""The likely set in the command and the prompt, and what scripts that know nothing of it still get."""

import csv
import io
import json

from marie import Caption


def columns(result):
    return [tuple(line.split("\t")[:2]) for line in result.stdout.splitlines() if line]


def marked(ids, band):
    return [(id, band) for id in ids]


def test_the_heading_gives_the_answer_and_a_pipe_keeps_its_two_marks(command, banded):
    query, exact, likely, close = banded
    result = command(f"search {query} --limit 10")
    assert result.stderr.startswith(f"{len(exact)} exact and {len(likely)} likely match")
    assert columns(result) == marked(exact, "exact") + marked(likely + close, "close")
    assert "Of the lines marked close, the first" in result.stderr


def test_the_likely_mode_lists_the_answer_alone(command, banded):
    query, exact, likely, _ = banded
    expected = marked(exact, "exact") + marked(likely, "likely")
    assert columns(command(f"search {query} --mode likely")) == expected
    assert columns(command("", input=f":likely {query}")) == expected
    assert command(f"search {query} --mode likely --explain").stdout.count("% likely\n") == len(likely)
    assert "No exact or likely match" in command("search accordion --mode likely --until 1700", code=1).stderr


def test_a_count_is_of_the_exact_matches_unless_the_mode_is_likely(command, banded):
    query, exact, likely, _ = banded
    assert int(command(f"search {query} --count").stdout) == len(exact)
    assert int(command(f"search {query} --count --mode likely").stdout) == len(exact + likely)
    assert int(command("", input=f":likely {query}\n:count").stdout.split()[-1]) == len(exact + likely)


def test_date_order_serves_the_likely_set(command, banded):
    query, exact, likely, _ = banded
    assert {id for id, _ in columns(command(f"search {query} --sort date"))} == {*exact, *likely}


def test_json_has_the_band_and_the_probability(command, banded):
    query, exact, likely, _ = banded
    hits = list(map(json.loads, command(f"search {query} --limit 10 --format json").stdout.splitlines()))
    assert [hit["id"] for hit in hits if hit["likely"]] == exact + likely
    assert all(0 <= hit["probability"] <= 1 for hit in hits)


def test_csv_columns_keep_their_names_and_places(command, library_of):
    library = library_of(Caption("1", "a dog", fields={"desk": "news", "likely": "maybe"}))
    header, row = csv.reader(io.StringIO(command("search dog --format csv", library).stdout))
    assert header[6:] == ["score", "exact", "desk", "likely", "hit.likely", "probability"]
    assert row[7:11] == ["true", "news", "maybe", "true"]


def test_like_can_still_be_cut_short(command):
    assert "Like pet-01" in command("", input=":exact dog chasing man\n:l 1").stderr


def test_the_first_reading_can_be_had_again(command):
    first, other, again = command("", input=":exact crane\n:reading 1\n:reading").stdout.strip().split("\n\n")
    assert first == again != other


def test_a_caption_is_listed_without_its_tags(command, library_of):
    text = "<p>A <b>mill</b> &amp; its wheel</p><p>At dawn</p>"
    library = library_of(text)
    assert command("search mill", library).stdout == "0\texact\tA mill & its wheel At dawn\n"
    assert json.loads(command("search mill --format json", library).stdout)["text"] == text
