import json

import pytest
from nltk import Tree

import marie
from marie.cli.commands.parse import VIEWS

TEXT = "The big dog ran from a man in a red hat"


@pytest.mark.parametrize(
    ("flag", "shown"),
    [
        ("", "a_kind_of(v1, dog-1)\n"),
        ("--tags", "dog/NN ran/VBD"),
        ("--fragments", "The big dog"),
        ("--chart", "hat-1"),
        ("--tree", "(noun/hat-1 hat)"),
        ("--phrases", "NP1 ran from NP2\nNP1  The big dog  [0:11]"),
        ("--simple-phrases", "NP1 ran from NP2 in NP3"),
        ("--triples", "(hat, is, red)"),
        ("--readings 2", "Reading 2"),
    ],
)
def test_views(command, flag, shown):
    assert shown in command(f"parse {TEXT if flag else 'a dog'} {flag}").stdout


def test_json_has_every_view_that_was_asked_for(command):
    record = json.loads(command(f"parse {TEXT} --format json --{' --'.join(VIEWS)}").stdout)
    assert all(record[view] for view in VIEWS)
    assert record["phrases"][0] == {"text": "The big dog", "start": 0, "end": 11}


def test_a_tree_is_drawn_where_it_fits_and_outlined_where_it_does_not(command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    *_, words, brackets = command(f"parse {TEXT} --tree").stdout.splitlines()
    assert words.split() == TEXT.split()
    assert [Tree.fromstring(brackets)] == marie.parse(TEXT).trees()
    monkeypatch.setenv("COLUMNS", "50")
    assert 'noun hat-1  "hat"' in command(f"parse {TEXT} --tree").stdout


def test_json_keeps_the_outline_and_adds_brackets(command):
    record = json.loads(command(f"parse {TEXT} --format json --tree").stdout)
    assert any(line.endswith('noun hat-1  "hat"') for line in record["tree"])
    assert Tree.fromstring(*record["brackets"]).leaves() == TEXT.split()


@pytest.mark.parametrize(
    "text", ["a fire engine (red) in New York", ") of the ( \\ :-)", "a pig near " * 150]
)
def test_brackets_read_back_whatever_the_words(command, text):
    record = json.loads(command(f"parse '{text}' --format json --tree").stdout)
    read = [Tree.fromstring(line).treepositions() for line in record["brackets"]]
    assert read and read == [tree.treepositions() for tree in marie.parse(text).trees()]


def test_lines_of_standard_input_need_no_library(command, tmp_path):
    result = command("parse - --format json", tmp_path / "none", input=b"\xef\xbb\xbfa dog\r\n\n\xff cat\n")
    assert [json.loads(line)["text"] for line in result.stdout.splitlines()] == ["a dog", "\ufffd cat"]
    assert not (tmp_path / "none").exists()


@pytest.mark.parametrize("text", ["", "...", "\x1b[2J dog"])
def test_any_text_can_be_shown_in_every_view(command, text):
    assert "\x1b" not in command(f"parse '{text}' --readings 2 --{' --'.join(VIEWS)}").output
