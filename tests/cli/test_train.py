"""`marie train`, piped and in a real pseudo-terminal."""

import json
import os
import re
import sys
from pathlib import Path

import pexpect
import pytest

from marie import Caption
from marie.cli.review import PROMPT

CLI = str(Path(__file__).parents[2] / "cli.py")
ESCAPES = re.compile(r"\x1b\[[0-9;?]*[ -/]*[@-~]|\r")


@pytest.fixture
def cranes(library_of):
    return library_of("A tall crane", "An old crane", "A cat in a hat")


def sense(library, id):
    return next(node.concept for node in library.meaning(id).nodes if node.word == "crane")


def last_reading(result):
    return re.findall("Read as  (.*)", result.stdout)[-1]


class Terminal:
    def __init__(self, library, *arguments):
        environment = {
            name: value for name, value in os.environ.items() if not re.search("COLOR|COLUMNS", name)
        }
        self.process = pexpect.spawn(
            sys.executable,
            [CLI, "train", *arguments, "--library", str(library.folder)],
            env=environment | {"TERM": "xterm-256color", "PYTHONUTF8": "1"},
            dimensions=(24, 72),
            encoding="utf-8",
            timeout=120,
        )

    def until(self, text=PROMPT):
        self.process.expect_exact(text)
        return ESCAPES.sub("", self.process.before)

    def answer(self, line, until=PROMPT):
        self.process.sendline(line)
        return self.until(until)


def test_a_session_in_a_terminal(cranes):
    terminal = Terminal(cranes, "0", "2")
    screen = terminal.until()
    assert "Read as  tall crane" in screen
    assert max(map(len, screen.splitlines())) <= 72
    line = re.search(r"(\d+)[? ] crane +noun +lifts and moves heavy objects", screen)[1]
    assert "wading bird" in terminal.answer(line)
    assert "cat wearing hat" in terminal.answer("y")
    assert sense(cranes, "0") == "crane-5"  # stored at once, for other programs too
    assert "Accepted 1 reading." in terminal.answer("q", until=pexpect.EOF)
    terminal.process.close()
    assert (terminal.process.exitstatus, cranes.outdated) == (0, 0)


def test_a_doubtful_word_is_marked(command, library_of):
    shown = command("train", library_of("A helicopter over a glorpet"), input="q\n").stdout
    assert re.search(r"\d  helicopter", shown) and re.search(r"\d\? glorpet", shown)


def test_an_interrupt_loses_nothing(cranes):
    terminal = Terminal(cranes, "0", "1")
    terminal.until()
    terminal.answer("2")
    terminal.answer("y")
    terminal.process.sendintr()
    assert "Traceback" not in terminal.until(pexpect.EOF)
    terminal.process.close()
    assert (terminal.process.exitstatus, sense(cranes, "0"), sense(cranes, "1")) == (
        130,
        "crane-5",
        "crane-5",
    )


@pytest.mark.parametrize(
    ("answers", "expected"),
    [("3", "cat in hat"), ("r 3", "cat in hat"), ("R3", "cat in hat"), ("3\nb", "cat wearing hat")],
)
def test_ruling_out_a_link(command, cranes, answers, expected):
    assert last_reading(command("train 2", cranes, input=answers + "\n")) == expected


def test_ruling_out_any_link_between_two_words(command, cranes):
    shown = command("train 2", cranes, input="x 3\n").stdout.split("reading 2")[1]
    assert not re.search(r"\d  cat (in|is wearing) hat", shown)


def test_ruling_out_a_part_of_speech(command, library_of):
    first, second = command("train", library_of("Navy ships"), input="x 2\n").stdout.split("reading 2")
    assert re.search(r"ship +noun", first)
    assert re.search(r"ship +verb", second)


def test_choosing_among_a_words_senses(command, cranes):
    menu = command("train 0", cranes, input="c 2\n").stdout
    number = re.search(r"(\d+)  noun .*constellation", menu)[1]
    command("train 0", cranes, input=f"c 2\n{number}\nyes\n")
    assert "constellation" in cranes.workspace.parser.lexicon.gloss(sense(cranes, "0"))


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ("", "rule out line 3"),
        ("what?!", "rule out line 3"),
        ("y 1", "rule out line 3"),
        ("r 1", "rule out line 3"),
        ("99", "There is no line 99."),
        ("0", "There is no line 0."),
        ("b", "This is the first reading."),
        ("u", "Nothing has been accepted yet."),
        ("c 2\nnone", "No sense was chosen."),
    ],
)
def test_a_wrong_answer_is_explained_and_changes_nothing(command, cranes, answer, message):
    assert message in command("train 0", cranes, input=answer + "\n").stderr
    assert cranes.workspace.lessons.accepted() == []


def test_an_unknown_word_points_to_the_lexicon(command, library_of):
    result = command("train", library_of("a zorbler"), input="1\n")
    assert "unknown; a guess" in result.stdout
    assert "marie lexicon define" in result.stderr


def test_undo_returns_to_the_caption_and_then_goes_on(command, cranes):
    shown = command("train 0 2", cranes, input="y\nu\ns\ny\n").stdout
    assert re.findall("Caption  (.*)", shown) == ["A tall crane", "A cat in a hat"] * 2
    assert [reading.text for reading in cranes.workspace.lessons.accepted()] == ["A cat in a hat"]


def test_list_export_undo_and_import(command, cranes, tmp_path):
    file = tmp_path / "readings.jsonl"
    assert "Parsed 2 captions again" in command("train --word crane", cranes, input="2\ny\nq\n").stderr
    id, text, english = command("train --list", cranes).stdout.strip().split("\t")
    command(f"train --export '{file}'", cranes)
    line = json.loads(file.read_text(encoding="utf-8"))
    assert (line["text"], line["english"]) == (text, english)
    assert any("crane-5" in predicate for predicate in line["predicates"])
    assert text in command(f"train --undo {id}", cranes).stderr
    assert sense(cranes, id) == "crane-4"
    command(f"train --import '{file}'", cranes)
    assert sense(cranes, id) == "crane-5"


def test_auto_and_tagger_and_forgetting_them(command, cranes, tmp_path):
    file = tmp_path / "tagged.txt"
    file.write_text("glorped/NN pod/NN\r\n" * 3, encoding="utf-16")
    assert "Adapted the counts to 3 captions" in command("train --auto", cranes).stderr
    assert "now gets 100.0%" in command(f"train --tagger '{file}'", cranes).stderr
    assert cranes.workspace.lessons.dialect().counts and cranes.workspace.lessons.dialect().tagger
    command("train --forget auto", cranes)
    command("train --forget tagger", cranes)
    assert not (
        cranes.workspace.lessons.dialect().counts
        or cranes.workspace.lessons.dialect().tagger
        or cranes.outdated
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("train 99", "No caption has the id '99'"),
        ("train --undo", "none to undo"),
        ("train --undo 0", "No reading of 'A tall crane' was accepted"),
        ("train --auto --undo", "one option at a time"),
        ("train --auto 0", "only --undo takes IDs"),
        (f"train --tagger '{CLI}'", "is not a word with a Penn Treebank tag"),
        (f"train --import '{CLI}'", "line 1: this is not an accepted reading"),
    ],
)
def test_errors_name_their_cause(command, cranes, line, message):
    assert message in command(line, cranes, code=2).stderr


def test_an_empty_library_says_how_to_fill_it(command, library):
    assert "marie index" in command("train", library, code=2).stderr


def test_a_caption_cannot_drive_the_terminal(command, library_of):
    library = library_of(Caption("\x1b[2J[red]", "A [bold]crane\x1b]0;title\x07 {at} dawn"))
    shown = command("train", library, input="y\n").output + command("train --list", library).output
    assert "\x1b" not in shown
    assert "[bold]crane" in shown
