"""The `marie` command. A subcommand's module is imported only when it runs, which keeps start-up short."""

from __future__ import annotations

import atexit
import errno
import gc
import os
import sys
from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING, Any

import click

from marie import log
from marie.cli import common
from marie.cli.common import FAILED, describe, library_option, plain, report_bug, tell
from marie.errors import MarieError

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

# name: (module in commands/, summary). The module holds a click command of that name.
COMMANDS = {
    "index": ("index", "Add or update captions from files or folders of photos."),
    "search": ("search", "Find photos by what their captions mean."),
    "similar": ("search", "Find photos like a given one."),
    "serve": ("serve", "Search in a web browser, or over HTTP."),
    "parse": ("parse", "Show how a text is understood."),
    "lexicon": ("lexicon", "Look up words and teach new ones."),
    "train": ("train", "Review parses, so that MARIE learns your captions' style."),
    "show": ("manage", "Print records by id."),
    "remove": ("manage", "Remove records by id."),
    "export": ("export", "Write the library as JSON Lines or CSV."),
    "stats": ("manage", "Describe the library."),
    "check": ("manage", "Verify the library and its indexes."),
    "reindex": ("manage", "Rebuild all that is derived from the captions."),
    "completion": ("completion", "Print the script for shell completion."),
}

_BRIEF = ("search", "similar", "show", "parse")  # these leave no thread, worker or draft behind

INTERRUPTED = 130  # the shell's convention: 128 + SIGINT


class CommandError(click.ClickException):
    """An error to report without a traceback."""

    exit_code = FAILED


class LazyGroup(click.Group):
    """Finds its commands in COMMANDS, and turns their errors into messages and exit codes."""

    def main(self, *args: Any, **settings: Any) -> Any:
        """On Windows, click would take a query such as tram* for the files that it matches."""
        return super().main(*args, **{"windows_expand_args": False, **settings})

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if common.WINDOWS:  # whose shells leave the home folder to the program
            args = [os.path.expanduser(arg) if arg.startswith(("~/", "~\\")) else arg for arg in args]
        return super().parse_args(ctx, args)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(
            import_module(f"marie.cli.commands.{COMMANDS[cmd_name][0]}"), cmd_name
        )
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in COMMANDS and not args[0].startswith("-") and not ctx.resilient_parsing:
            ctx.fail(f"No such command {args[0]!r}. {_suggestion(args)}")
        return super().resolve_command(ctx, args)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, summary) for name, (_, summary) in COMMANDS.items()])

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list[CompletionItem]:
        from click.shell_completion import CompletionItem

        names = [CompletionItem(name, help=summary) for name, (_, summary) in COMMANDS.items()]
        flags = click.Command.shell_complete(self, ctx, incomplete)
        return [name for name in names if name.value.startswith(incomplete)] + flags

    def invoke(self, ctx: click.Context) -> Any:
        try:
            try:
                return super().invoke(ctx)
            finally:
                sys.stdout.flush()
        except (KeyboardInterrupt, click.Abort):
            click.echo("\nInterrupted.", err=True)
            ctx.exit(INTERRUPTED)
        except (MarieError, OSError) as error:
            if _is_closed_pipe(error):
                _discard_output()
                ctx.exit(0)
            raise CommandError(plain(describe(error), lines=True)) from error
        except (click.ClickException, click.exceptions.Exit):
            raise
        except Exception:
            report_bug()  # Python would exit with 1, which a script takes for "nothing found"
            ctx.exit(FAILED)


def _suggestion(args: list[str]) -> str:
    from difflib import get_close_matches
    from shlex import quote

    if args[0] == "help":
        return "Type: marie --help"
    if close := get_close_matches(args[0], COMMANDS, n=1, cutoff=0.7):
        return f"Did you mean {close[0]!r}?"
    return f"To search, type: marie search {plain(quote(' '.join(args)))}"


def _is_closed_pipe(error: Exception) -> bool:
    """Windows calls a write to one an invalid argument, and names no file."""
    invalid = isinstance(error, OSError) and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or (common.WINDOWS and invalid and not sys.stdout.isatty())


def _prepare_output() -> None:
    """Windows gives files and pipes an old code page, which lacks most letters."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            is_ansi = common.WINDOWS and not stream.isatty() and not os.environ.get("PYTHONIOENCODING")
            # A narrow encoding must not cost the user a result.
            stream.reconfigure(encoding="utf-8" if is_ansi else None, errors="replace")


def _discard_output() -> None:
    """The reader has gone, as `head` does: keep Python from complaining when it flushes at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@click.group(
    "marie",
    cls=LazyGroup,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@library_option
@click.version_option(package_name="marie", prog_name="marie")
@click.pass_context
def main(ctx: click.Context) -> None:
    """Find photos by what their captions mean.

    With no command, start the interactive prompt; with piped input, answer a query a line.
    """
    # Loading the lexicon makes many objects and no garbage. Looking for some would slow a short command.
    gc.set_threshold(2_000_000 if ctx.invoked_subcommand in _BRIEF else 100_000)
    atexit.register(gc.freeze)
    ctx.with_resource(log.listening(lambda text, is_warning: tell(text, fg="yellow" if is_warning else None)))
    _prepare_output()
    if ctx.invoked_subcommand is None:
        from marie.cli.repl import loop

        loop.run()


def run() -> None:
    """`main` as a process. Python would spend a tenth of a search's time in freeing its memory."""
    try:
        main()
    except SystemExit as end:
        if not (sys.argv[1:] and sys.argv[1] in _BRIEF) or not isinstance(end.code, int):
            raise
        with suppress(OSError):
            sys.stdout.flush()
            sys.stderr.flush()
        os._exit(end.code)
