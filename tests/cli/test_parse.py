import json

import pytest

from marie.cli.commands.parse import VIEWS

TEXT = "The big dog ran from a man in a red hat"


@pytest.mark.parametrize(
    ("flag", "shown"),
    [
        ("", "a_kind_of(v1, dog-1)\n"),
        ("--tags", "dog/NN ran/VBD"),
        ("--fragments", "The big dog"),
        ("--chart", "hat-1"),
        ("--tree", 'hat-1  "hat"'),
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


def test_lines_of_standard_input_need_no_library(command, tmp_path):
    result = command("parse - --format json", tmp_path / "none", input=b"\xef\xbb\xbfa dog\r\n\n\xff cat\n")
    assert [json.loads(line)["text"] for line in result.stdout.splitlines()] == ["a dog", "\ufffd cat"]
    assert not (tmp_path / "none").exists()


@pytest.mark.parametrize("text", ["", "...", "\x1b[2J dog"])
def test_any_text_can_be_shown_in_every_view(command, text):
    assert "\x1b" not in command(f"parse '{text}' --readings 2 --{' --'.join(VIEWS)}").output
