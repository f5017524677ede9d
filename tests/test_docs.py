"""The manual's examples run, its links lead somewhere, and it names every command, flag and route.

Each page gets a folder that holds captions/, and its own copy of the sample library. Its blocks run in order:

    ```pycon      a doctest
    ```console    commands after `$ `, each followed by what a terminal of 100 columns shows

`...` stands for any text, and spacing does not count. A command shown with no output need only succeed.
`$ cat NAME` writes the text that follows if there is no such file yet. `marie> ` lines are typed in.
`$ curl ADDRESS` is answered by the application itself.
"""

import doctest
import io
import os
import re
import shlex
import shutil
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import click
import pexpect
import pytest

from marie import Library
from marie.cli import main
from marie.cli.repl import session
from marie.web.app import create_app

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(pycon|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)
PROMPT = r"marie(?: \([^)\n]*\))?> "
LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def read(page):
    return page.read_text(encoding="utf-8")


def each_page(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pytest.fixture
def workplace(tmp_path, monkeypatch, sample_library):
    shutil.copytree(sample_library.folder, tmp_path / "sample-library")
    shutil.copytree(ROOT / "captions", tmp_path / "captions")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setenv("MARIE_LIBRARY", str(tmp_path / "sample-library"))
    for name, value in {"COLUMNS": "100", "LINES": "60", "NO_COLOR": "1", "TERM": "dumb"}.items():
        monkeypatch.setenv(name, value)


class Screen(io.StringIO):
    encoding = "utf-8"

    def isatty(self):
        return True


def run_here(arguments):
    """Most examples are one plain command, which need not pay for a process."""
    with redirect_stdout(Screen()) as screen, redirect_stderr(screen), pytest.raises(SystemExit) as end:
        main(arguments, prog_name="marie")
    return end.value.code, screen.getvalue()


def run_in_terminal(command, typed):
    shell = pexpect.spawn("bash", ["-c", command], dimensions=(60, 100), encoding="utf-8", timeout=60)
    shell.logfile_read = screen = io.StringIO()
    for line in typed:
        shell.expect(PROMPT)
        shell.sendline(line)
        shell.expect("\n")
    if typed:
        shell.expect(PROMPT)
    shown = screen.getvalue().removesuffix(shell.after) if typed else None
    shell.sendline(":quit") if typed else shell.sendeof()
    shell.expect(pexpect.EOF)
    return shell.wait(), re.sub(r"\x1b\[[0-9;?]*[a-zA-Z]|\r", "", shown or screen.getvalue())


def run(command, expected):
    words = shlex.split(command, comments=True)
    if words[0] == "cat" and len(words) == 2 and not os.path.exists(words[1]):
        Path(words[1]).parent.mkdir(parents=True, exist_ok=True)
        Path(words[1]).write_text(expected, encoding="utf-8")
        return 0, expected
    if words[0] == "curl":
        with Library(os.environ["MARIE_LIBRARY"]) as library:
            return 0, create_app(library).test_client().get(words[-1]).text
    typed = re.findall(f"^{PROMPT}(.*)", expected, re.MULTILINE)
    needs_shell = re.search(r"[|<>&;$*~]", re.sub(r"'[^']*'|\"[^\"$]*\"", "", command))
    if words[0] == "marie" and words[1:] and not (typed or needs_shell):
        return run_here(words[1:])
    return run_in_terminal(command, typed)


def console_faults(block):
    _, *examples = re.split(r"^\$ ((?:.*\\\n)*.*)\n", block, flags=re.MULTILINE)
    if not examples:
        yield f"A console block with no command:\n{block}"
    for command, expected in zip(examples[::2], examples[1::2], strict=True):
        status, shown = run(command.replace("\\\n", ""), expected)
        if not (doctest.OutputChecker().check_output(expected, shown, LOOSELY) if expected else status == 0):
            yield f"$ {command}\n--- the page has:\n{expected}--- it exits with {status} and shows:\n{shown}"


def faults_of(text):
    faults, names = [], {}
    for language, block in BLOCK.findall(text):
        if language == "console":
            faults.extend(console_faults(block))
        else:
            test = doctest.DocTestParser().get_doctest(block, names, "the block", None, 0)
            runner = doctest.DocTestRunner(verbose=False, optionflags=LOOSELY)
            runner.run(test, out=faults.append, clear_globs=False)
            names = test.globs
    return faults


@each_page([page for page in PAGES if BLOCK.search(read(page))])
def test_examples_show_what_happens(page, workplace):
    if faults := faults_of(read(page)):
        pytest.fail("\n".join(faults), pytrace=False)


@pytest.mark.parametrize(
    "block",
    ["pycon\n>>> 1 + 1\n3", "console\n$ marie show no-such-id", "console\n$ echo yes | cat\nno"],
)
def test_a_wrong_example_is_noticed(block, workplace):
    assert len(faults_of(f"```{block}\n```\n")) == 1


def anchors(page):
    headings = re.findall(r"^#+ (.*)", read(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@each_page(PAGES)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", read(page), flags=re.DOTALL)
    broken = []
    for name, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{name}#{anchor}".rstrip("#"))
    assert broken == []


def commands(command=main, path="marie"):
    yield path, command
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from commands(command.get_command(context, name), f"{path} {name}")


def mentions(text, name):
    return re.search(rf"(?<![\w-]){re.escape(name)}(?![\w-])", text)


def test_every_command_and_flag_is_documented():
    """A flag must stand on a page that names its command."""
    missing = []
    for path, command in commands():
        pages = "".join(text for text in map(read, PAGES) if mentions(text, path))
        flags = [flag for param in command.params for flag in param.opts if flag.startswith("--")]
        flags = [flag for flag in flags if flag != "--library" or command is main]  # all commands take it
        missing += [f"{path} {flag}" for flag in flags if not mentions(pages, flag)] if pages else [path]
    assert missing == []


def test_every_command_of_the_prompt_is_documented():
    page = read(ROOT / "docs" / "searching.md")
    assert [name for name in session.COMMANDS if not mentions(page, f":{name}")] == []


def test_every_route_is_documented(library):
    routes = [rule.rule for rule in create_app(library).url_map.iter_rules() if rule.endpoint != "static"]
    page = read(ROOT / "docs" / "web.md")
    assert [route for route in routes if not re.search(f"`(GET )?{re.escape(route)}[`?]", page)] == []


def test_the_sample_shows_what_its_page_claims(sample_library):
    claims = re.findall(
        r"^\| `(.*)` \| (.*) \| (.*) \|$", read(ROOT / "captions" / "README.md"), re.MULTILINE
    )
    texts = {caption.text for caption in sample_library}
    assert claims
    for query, wanted, unwanted in claims:
        found = {hit.text for hit in sample_library.search(query, "exact", limit=None)}
        assert wanted in found and unwanted in texts - found, query
