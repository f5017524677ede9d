"""The prompt's commands, fed from a pipe, and `marie` as one process among others."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from marie import Caption

pytestmark = pytest.mark.each_store

MARIE = [sys.executable, str(Path(__file__).parents[2] / "cli.py")]


@pytest.fixture
def ask(command):
    """The answer to each line, as the ids that it lists."""

    def ask(*lines, **options):
        answers = [[]]
        for line in command("", input="\n".join(lines), **options).stdout.splitlines():
            answers[-1].append(line.split("\t")[0]) if line else answers.append([])
        return answers[:-1]

    return ask


def test_a_query_a_line(ask):
    assert ask(":exact", "dog chasing man", "", "walrus", "man chasing dog") == [
        [],
        ["pet-01"],
        [],
        ["pet-02"],
    ]


def test_a_mode_with_a_query_is_for_that_query_alone(ask):
    once, after = ask(":np big dog", "big dog")
    assert once == ["pet-19"] and len(after) > 1


def test_more_goes_through_all_the_hits(ask, sample_library):
    expected = [hit.id for hit in sample_library.search("aircraft", "exact", 40)]
    first, second = ask(":exact aircraft", ":more")
    assert first + second == expected


def test_filters_hold_until_they_are_lifted(ask, library_of):
    library = library_of(
        Caption("a", "a dog", date="1950", fields={"desk": "news"}),
        Caption("b", "a dog", date="1940", fields={"desk": "sport"}),
        Caption("c", "a dog", date="1930", fields={"desk": "news"}),
    )
    lines = ":sort date", ":since 1935", "dog", ":where desk=news", ":since", ":until 1940", ":clear"
    *narrowed, cleared = ask(*lines, library=library)
    assert narrowed == [[], [], ["b", "a"], ["a"], ["c", "a"], ["c"]]
    assert sorted(cleared) == ["a", "b", "c"]


def test_commands_that_take_a_number(command, ask):
    output = command("", input=":exact dog chasing man\n:why 1\n:show 1\n:like 1").stdout
    assert "chases" in output.split("\n\n")[1].partition("\n")[2]
    assert "2016-04-17" in output and "pet-02" in output
    first, other = ask(":exact crane", ":reading 1")
    assert other and not set(first) & set(other)
    everything, _, kind = ask(":exact animal on furniture", ":kind", ":kind 1")
    assert set(kind) < set(everything)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (":frob", ":help lists them"),
        (":s", "Did you mean :show or"),
        (":why", "Type :why N"),
        (":why 1", "no hit to choose"),
        (":exact dog chasing man\n:why 2", "from 1 to 1"),
        (":sort size", "relevance|date|-date"),
        (":since whenever", "whenever"),
        (":more", "no more hits"),
        (":kind", "Search for something first"),
        (":exact pizza\n:open 1", "has no picture"),
    ],
)
def test_a_bad_line_is_reported_and_the_next_is_answered(command, line, message):
    result = command("", input=f"{line}\nman chasing dog", code=2)
    assert message in result.stderr and "pet-02" in result.stdout


def test_open_hands_over_nothing_but_pictures(command, library_of, tmp_path, sample_captions, monkeypatch):
    opened = []
    monkeypatch.setattr("click.launch", opened.append)
    (tmp_path / "dog.jpg").write_text("#!/bin/sh")
    library = library_of(Caption("1", "a dog", image=str(tmp_path / "dog.jpg")), sample_captions[0])
    assert "not a picture" in command("", library, input="dog\n:open 1\nrunway\n:open 1", code=2).stderr
    assert opened == [sample_captions[0].image]


def test_add_starts_a_library(command, tmp_path):
    assert "marie index" in command("", tmp_path / "new", input="").stderr
    assert "marie index" in command("", tmp_path / "new", input="dog", code=2).stderr
    result = command(
        "", tmp_path / "new", input=":add A beagle asleep\n:add A beagle asleep\ndog\n:quit\ndog"
    )
    assert "Already there" in result.stderr and result.stdout.count("A beagle asleep") == 1
    id = result.stdout.split()[0]
    assert "beagle" not in command("", tmp_path / "new", input=f":remove {id}\ndog").stdout


def test_a_reader_that_leaves_early_is_no_error(sample_library):
    reader, writer = os.pipe()
    os.close(reader)
    arguments = ["search", "dog", "--format", "json", "--library", sample_library.folder]
    done = subprocess.run([*MARIE, *arguments], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


def test_json_is_utf8_in_any_locale(sample_library):
    arguments = ["show", "day-71", "--format", "json", "--library", sample_library.folder]
    done = subprocess.run(
        [*MARIE, *arguments], capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert "Montréal".encode() in done.stdout


def test_completion_in_bash(sample_library):
    script = """
        eval "$(marie completion bash)"
        for line in "se" "search --mo" "search --mode ex" "search --library $1 helic"; do
            COMP_WORDS=(marie $line) COMPREPLY=()
            COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
            _marie_completion marie
            echo "${COMPREPLY[@]}"
        done
    """
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    arguments = ["bash", "-c", script, "bash", sample_library.folder]
    done = subprocess.run(arguments, capture_output=True, text=True, env=os.environ | path)
    assert done.stdout.splitlines() == ["search serve", "--mode", "exact", "helicopter"]
