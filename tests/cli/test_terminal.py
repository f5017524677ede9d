"""The prompt in a real pseudo-terminal."""

import os
import re
import sys
from pathlib import Path

import pexpect
import pytest
from rich.cells import cell_len

from marie import Caption

CLI = str(Path(__file__).parents[2] / "cli.py")
ESCAPES = re.compile(r"\x1b\[[0-9;?]*[ -/]*[@-~]|\x1b\].*?\x1b\\|\r")
STYLES = re.compile(r"\x1b\[(?!0?m)[0-9;]*m")
READY, BUSY = "\x1b[?2004h", "\x1b[?2004l"  # the line editor turns bracketed paste on and off
UP, LEFT, CTRL_C, CTRL_D = "\x1b[A", "\x1b[D", "\x03", "\x04"


class Terminal:
    def __init__(self, arguments, environment):
        self.process = pexpect.spawn(
            sys.executable, arguments, env=environment, dimensions=(24, 80), encoding="utf-8", timeout=120
        )
        self.process.delaybeforesend = None
        self.greeting = self.wait()

    def wait(self):
        """All that is written before the next prompt."""
        self.process.expect_exact(READY)
        return self.process.before

    def type(self, keys):
        self.process.send(keys + "\r")
        self.process.expect_exact(BUSY)
        return self.wait()


def seen(output):
    return ESCAPES.sub("", output)


@pytest.fixture
def terminal(sample_library, tmp_path):
    opened = []

    def start(folder=sample_library.folder, program=(CLI,), **settings):
        ours = {
            name: value for name, value in os.environ.items() if not re.search("COLOR|COLUMNS|LINES", name)
        }
        ours |= {"TERM": "xterm-256color", "PROMPT_TOOLKIT_NO_CPR": "1", "PYTHONUTF8": "1"}
        ours |= {"MARIE_CACHE": str(tmp_path / "cache"), **settings}
        opened.append(Terminal([*program, "--library", str(folder)], ours))
        return opened[-1]

    yield start
    for each in opened:
        each.process.close(force=True)


def test_a_conversation(terminal, banded):
    prompt = terminal()
    assert "300 captions" in seen(prompt.greeting)

    answer = prompt.type("dog chasing man")
    assert re.search("1 exact .*for: dog chasing man\n ?1 .*A dog chases a man", seen(answer))
    assert re.search(r"\x1b\[1;\d+mchases", answer), "matched words stand out"
    assert "▀" in answer and re.search(r"\x1b\]8;[^;]*;file://\S*pet-01.webp", answer)
    assert max(map(cell_len, seen(answer).splitlines())) <= 80

    assert len(seen(answer).splitlines()) <= 24 and "Enter for more" in answer
    numbers = re.findall(r"^ ?(\d+)\W", seen(answer + prompt.type("")).partition("\n")[2], re.MULTILINE)
    assert numbers[:5] == ["1", "2", "3", "4", "5"]

    prompt.type(":pictures off")
    assert "▀" not in prompt.type("dog chasing man")
    similar = seen(prompt.type(":like 1") + prompt.type(":why 1"))
    assert "pet-02" in similar and "Close matches" not in similar

    query, exact, likely, _ = banded
    bands = seen(prompt.type(query) + prompt.type(""))
    assert f"{len(exact)} exact and {len(likely)} likely match" in bands
    assert re.search(rf"Likely matches\n ?{len(exact) + 1}\? (.*\n)+? +\d\d% likely  \S", bands)
    assert re.search(rf"Close matches\n ?{len(exact + likely) + 1}~ ", bands)
    assert max(map(cell_len, seen(prompt.type(":help")).splitlines())) <= 80

    prompt.process.send(CTRL_D)
    prompt.process.expect(pexpect.EOF)
    assert prompt.process.wait() == 0


def test_editing_completion_and_history(terminal):
    prompt = terminal()
    assert "for: red car" in seen(prompt.type(f"car{LEFT * 3}red "))
    for start, rest in (":sta", "ts"), ("lighth", "ouse"):
        prompt.process.send(f"{start}\t")
        prompt.process.expect_exact(rest)
        assert re.search("captions +300|for: lighthouse", seen(prompt.type("")))
    later = terminal()
    later.process.expect_exact("marie>")
    later.process.send(UP)
    later.process.expect_exact("lighthouse")


def test_ctrl_c_cancels_the_line_or_the_query_and_not_the_session(terminal):
    stalling = """if True:
        import time, marie.cli, marie.query.search
        search = marie.query.search.Searcher.search
        def slow(self, snapshot, query, *more, **options):
            if query == "slow":
                print("searching", flush=True)
                while True:
                    time.sleep(0.05)
            return search(self, snapshot, query, *more, **options)
        marie.query.search.Searcher.search = slow
        marie.cli.main()
    """
    prompt = terminal(program=("-c", stalling))
    prompt.process.send(f"half a li{CTRL_C}")
    prompt.wait()
    prompt.process.send("slow\r")
    prompt.process.expect_exact("searching")
    prompt.process.send(CTRL_C)
    assert "Cancelled" in prompt.wait()
    assert "for: lighthouse" in seen(prompt.type("lighthouse"))


def test_no_color(terminal):
    prompt = terminal(NO_COLOR="1")
    answer = prompt.greeting + prompt.type("dog chasing man") + prompt.type(":frob")
    assert "A dog chases a man" in answer
    assert not STYLES.search(answer) and "▀" not in answer and "\x1b]8" not in answer


def test_captions_stay_text_and_within_the_window(terminal, library_of):
    text = "[bold red]A dog[/] :smile: \x1b]0;owned\x07\x1b[2J " + "犬" * 60 + " " + "x" * 100
    library = library_of(Caption("\x1b[2J" + "i" * 100, text, image="https://example.org/\x1b\\\x1b[2J.jpg"))
    prompt = terminal(library.folder)
    answer = prompt.type("dog") + prompt.type(":why 1") + prompt.type(":show 1")
    assert "[bold red]A dog[/] :smile:" in seen(answer)
    assert "\x1b[2J" not in answer and "\x07" not in answer
    assert max(map(cell_len, seen(answer).splitlines())) <= 80


def test_with_no_library_it_says_how_to_make_one(terminal, tmp_path):
    prompt = terminal(tmp_path / "none")
    assert "marie index PATH" in seen(prompt.greeting)
    assert "Added" in prompt.type(":add A beagle asleep")
    assert "A beagle asleep" in seen(prompt.type("dog"))
