"""Measure again, and write the results into the tables of docs/figures.md.

    python benchmarks/figures.py DATA=FOLDER WORK=FOLDER SPACY=PYTHON ... [--only REGEX]

The page says what to run. Each `sh` block holds commands that begin with `python benchmarks/`, and the tables
after it, up to the next block or chapter, are printed by them. A table on the page is replaced by the
printed one that has its heading. Each NAME=VALUE stands for that word in the commands.
"""

import argparse
import re
import shlex
import subprocess
import sys
from collections.abc import Callable, Mapping
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs" / "figures.md"
BLOCK = re.compile(r"^(?=```sh\npython benchmarks/(?!figures))", re.MULTILINE)
TABLE = re.compile(r"^(\|.*\|)\n(?:\|.*\|\n)+", re.MULTILINE)


def commands_of(section: str) -> list[str]:
    return section.split("```")[1].splitlines()[1:]


def run(command: str, names: Mapping[str, str]) -> str:
    words = [
        re.sub(r"^[A-Z_]{3,}\b", lambda name: value_of(name[0], names), word) for word in shlex.split(command)
    ]
    print(shlex.join(words), file=sys.stderr, flush=True)
    done = subprocess.run([sys.executable, *words[1:]], cwd=ROOT, stdout=subprocess.PIPE, text=True)
    print(done.stdout, flush=True)
    if done.returncode:
        raise SystemExit("That failed, so its tables are as they were.")
    return done.stdout


def value_of(name: str, names: Mapping[str, str]) -> str:
    if name not in names:
        raise SystemExit(f"The command needs {name}=..., which the top of {PAGE.name} explains.")
    return names[name]


def refreshed(section: str, output: Callable[[str], str]) -> str:
    """A block of commands and what follows it, with the tables that they print now."""
    printed = list(TABLE.finditer("\n".join(map(output, commands_of(section)))))

    def replacement(old: re.Match[str]) -> str:
        for new in printed:
            if new[1] == old[1]:
                printed.remove(new)
                return new[0]
        raise SystemExit(f"No command printed a table with this heading:\n{old[1]}")

    return TABLE.sub(replacement, section)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME=VALUE")
    parser.add_argument("--only", default="", metavar="REGEX", help="run only the blocks with such a command")
    options = parser.parse_args()
    names = dict(each.partition("=")[::2] for each in options.names)
    for number in range(1, len(BLOCK.split(PAGE.read_text(encoding="utf-8")))):
        section = BLOCK.split(PAGE.read_text(encoding="utf-8"))[number]
        if any(re.search(options.only, command) for command in commands_of(section)):
            measured = section.partition("\n## ")[0]
            new = refreshed(measured, lambda command: run(command, names))
            PAGE.write_text(PAGE.read_text(encoding="utf-8").replace(measured, new), encoding="utf-8")


if __name__ == "__main__":
    main()
