"""The loop that `marie` alone runs: a conversation on a terminal, and a query a line from a pipe."""

import sys

from marie.cli.common import (
    FAILED,
    counted,
    describe,
    input_lines,
    library_exists,
    library_place,
    report_bug,
    say,
    tell,
)
from marie.cli.repl.session import Session, no_library
from marie.errors import MarieError


def run() -> None:
    session = Session()
    if sys.stdin.isatty():
        _converse(session)
    else:
        _answer_lines(session)


def _converse(session: Session) -> None:
    from marie.cli.repl.prompt import line_reader

    read = line_reader(session)
    _greet(session)
    while not session.over:
        try:
            line = read()
        except EOFError:
            return
        except KeyboardInterrupt:
            continue
        try:
            _obey(session, line)
        except KeyboardInterrupt:
            tell("\nCancelled.")
        if line.strip().lower() in ("help", "?", "quit", "exit"):
            tell("That was a search. Commands start with a colon: :help, :quit.", fg="yellow")


def _greet(session: Session) -> None:
    if not library_exists():
        tell(no_library())
        return
    tell(f"MARIE: {counted(len(session.library), 'caption')} in {library_place()}", bold=True)
    tell("Describe a photo. :help lists the commands, and Ctrl-D leaves.", dim=True)


def _answer_lines(session: Session) -> None:
    """Each answer ends with an empty line, so that a program can ask and read in turn."""
    failed = False
    for line in input_lines():
        failed |= not _obey(session, line)
        if session.over:
            break
        say()
    if failed:
        sys.exit(FAILED)
    if not library_exists():
        tell(no_library())


def _obey(session: Session, line: str) -> bool:
    try:
        session.obey(line)
    except BrokenPipeError:
        raise
    except (MarieError, OSError) as error:
        tell(describe(error), fg="red")
    except Exception:
        report_bug()  # and keep the session
    else:
        return True
    return False
