"""What every command needs: the library, safe printing and progress."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import click

if TYPE_CHECKING:
    from rich.console import Console

    from marie.library import Library

WINDOWS = os.name == "nt"
FAILED = 2  # 1 is for a search that finds nothing
_PLACE = "marie.library"  # its key in click's `meta`, which a command shares with its groups

# Control codes, which a terminal would obey; overrides of the writing direction; lone surrogates.
UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def _remember_place(ctx: click.Context, _: click.Parameter, place: str | None) -> None:
    if place is not None:
        ctx.meta[_PLACE] = place or os.curdir


library_option = click.option(
    "--library",
    metavar="DIR|URL",
    type=click.Path(file_okay=False),
    expose_value=False,
    callback=_remember_place,
    help="The library's folder, or opensearch+https://HOST:PORT/NAME. "
    "[default: $MARIE_LIBRARY, else your data folder]",
)


def library_place() -> Path | str:
    """The folder or address that `--library` names, else MARIE_LIBRARY, else the user's data folder."""
    if place := click.get_current_context().meta.get(_PLACE) or os.environ.get("MARIE_LIBRARY"):
        from marie.store import locate

        return locate(place)
    from platformdirs import user_data_path

    return user_data_path("marie", appauthor=False)


def expanded(paths: Iterable[str]) -> Iterator[str]:
    """Paths as a shell would pass them. Those of Windows leave ~ and wildcards to the program."""
    from glob import glob

    for path in paths:
        if WINDOWS and not os.path.lexists(path):
            path = os.path.expandvars(os.path.expanduser(path))
            yield from sorted(glob(path.replace("[", "[[]"), recursive=True)) or [path]
        else:
            yield path


def library_exists() -> bool:
    from marie.store import has_library

    return has_library(library_place())


def open_library(*, create: bool = False) -> Library:
    """The command's library, which is closed when the command ends."""
    from marie.library import Library

    library = Library(library_place(), create=create)
    click.get_current_context().call_on_close(lambda: library.workspace.close(keep_results=False))
    return library


def open_for_search(*, create: bool = False) -> Library:
    """As `open_library`, with progress shown if an upgrade means that captions must be parsed again."""
    library = open_library(create=create)
    if outdated := library.outdated:
        with progress("Updating for this release", outdated) as report:
            library.workspace.keep_up(report)
    return library


def plain(text: str, *, lines: bool = False) -> str:
    """Text that a terminal will show and not obey."""
    if lines:
        return "\n".join(map(plain, text.split("\n")))
    return UNPRINTABLE.sub(lambda code: " " if code[0].isspace() else "\ufffd", text)


def say(text: str = "") -> None:
    """Print a result on standard output."""
    click.echo(plain(text, lines=True))


def tell(message: str, **style: Any) -> None:
    """Print a message on standard error. A terminal gets it in the style, given as for `click.style`."""
    message = plain(message, lines=True)
    if style and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb":
        message = click.style(message, **style)
    click.echo(message, err=True)


def input_lines() -> Iterator[str]:
    """The lines of standard input that are not blank, each as soon as it arrives."""
    lines = (line.decode("utf-8-sig", "replace").strip() for line in sys.stdin.buffer)
    return filter(None, lines)


def counted(number: int, noun: str, plural: str = "") -> str:
    """A number with its noun: "1 caption", "1,204 captions"."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def console(*, stderr: bool = False) -> Console:
    """A rich console that takes strings as they are. Pass users' text through `plain` first."""
    from rich.console import Console

    colours: Literal["auto"] | None = None if os.environ.get("NO_COLOR") else "auto"  # None: no bold either
    return Console(stderr=stderr, color_system=colours, markup=False, emoji=False, highlight=False)


@contextmanager
def progress(label: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
    """Yield a function to call with the number done so far.

    A terminal gets a bar that vanishes at the end; a log gets a line every ten seconds.
    """
    if not sys.stderr.isatty():
        yield _progress_lines(label, total)
        return
    from rich import progress as bars

    count = "{task.completed:,.0f}" + (f" of {total:,}" if total else "")
    clock = bars.TimeRemainingColumn() if total else bars.TimeElapsedColumn()
    columns = bars.TextColumn(plain(label), markup=False), bars.BarColumn(), bars.TextColumn(count), clock
    with bars.Progress(*columns, console=console(stderr=True), transient=True, refresh_per_second=4) as bar:
        task = bar.add_task(label, total=total)
        yield lambda done: bar.update(task, completed=done)


def _progress_lines(label: str, total: int | None, seconds: float = 10) -> Callable[[int], None]:
    from time import monotonic

    due = monotonic() + seconds

    def report(done: int) -> None:
        nonlocal due
        if monotonic() >= due:
            due = monotonic() + seconds
            tell(f"{label}: {done:,}" + (f" of {total:,}" if total else ""))

    return report


def report_bug() -> None:
    from traceback import format_exc

    tell(f"{format_exc()}\nThis is a fault in MARIE. Please report it with the lines above.")


def describe(error: Exception) -> str:
    """An error's message, without the errno that Python puts before an operating system's."""
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return str(error)
