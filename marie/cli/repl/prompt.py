"""Reading a line from a person: editing, history and completion."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.output import create_output

from marie.cache import cache_folder
from marie.cli.common import plain
from marie.cli.repl.session import COMMANDS, Session
from marie.errors import MarieError


class WordCompleter(Completer):
    """Completes commands, their choices, and the words that the library's captions have."""

    def __init__(self, session: Session) -> None:
        self._session = session

    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterator[Completion]:
        line = document.text_before_cursor.lstrip()
        name, space, rest = line.removeprefix(":").partition(" ")
        if line.startswith(":") and not space:
            for command in COMMANDS.values():
                if command.name.startswith(name):
                    yield Completion(command.name, -len(name), display_meta=command.help)
        elif line.startswith(":") and name in COMMANDS and COMMANDS[name].choices:
            yield from _starting_with(rest, COMMANDS[name].choices)
        elif word := re.search(r"\w[\w-]*$", line):
            with suppress(MarieError):
                for known in self._session.library.workspace.words(word[0]):
                    yield Completion(plain(known), -len(word[0]))


def _starting_with(prefix: str, choices: Iterable[str]) -> Iterator[Completion]:
    return (Completion(choice, -len(prefix)) for choice in choices if choice.startswith(prefix))


def line_reader(session: Session) -> Callable[[], str]:
    """A function that prompts for the next line. The prompt shows the settings in force."""
    prompt: PromptSession[str] = PromptSession(
        history=_history(),
        completer=WordCompleter(session),
        complete_while_typing=False,
        reserve_space_for_menu=4,
        output=None if sys.stdout.isatty() else create_output(sys.stderr),
    )

    def read() -> str:
        settings = ", ".join(session.settings())
        return prompt.prompt(plain(f"marie ({settings})> " if settings else "marie> "))

    return read


def _history() -> History:
    path = cache_folder() / "history"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(mode=0o600)
    except OSError:
        return InMemoryHistory()
    return FileHistory(path)
