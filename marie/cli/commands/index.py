"""`marie index`: add or update captions from files and folders of photos."""

from __future__ import annotations

import gc
import os
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from functools import partial
from itertools import count
from typing import TYPE_CHECKING, Any, TypeVar

import click

from marie.cli.common import (
    expanded,
    library_exists,
    library_option,
    library_place,
    open_library,
    progress,
    say,
    tell,
)
from marie.cli.listing import print_columns, print_path
from marie.display.records import details
from marie.errors import MarieError

if TYPE_CHECKING:
    from marie.caption import Caption
    from marie.sources.common.options import Options
    from marie.sources.common.report import Report

Callback = TypeVar("Callback", bound=Callable[..., Any])

_ROLES = ("caption", "id", "title", "keywords", "date", "image")
_SELDOM = 50_000  # new objects between garbage collections: a window is many objects and no garbage
_SKIPS_SHOWN = 50
_RECORDS_SHOWN = 3  # of each of the first sources, in a dry run
_SOURCES_SHOWN = 5


def _column_options(command: Callback) -> Callback:
    for role in reversed(_ROLES):
        help = f"The {role} column, by name or number; '' for none."
        command = click.option(f"--{role}", f"--{role}-column", role, metavar="COLUMN", help=help)(command)
    return command


def _encoding(_: click.Context, __: click.Parameter, name: str | None) -> str | None:
    try:
        if name is not None:
            b"    ".decode(name, "replace")
    except (LookupError, ValueError) as error:
        raise click.BadParameter(f"{name!r} is not an encoding. Try cp1252, mac_roman or utf-16.") from error
    return name


def _delimiter(_: click.Context, __: click.Parameter, text: str | None) -> str | None:
    text = "\t" if text in ("tab", "\\t") else text
    if text is not None and (len(text) != 1 or text in '"\r\n'):
        raise click.BadParameter("Give one character other than a quotation mark, or the word tab.")
    return text


@click.command()
@click.argument("paths", metavar="PATH...", nargs=-1, type=click.Path(allow_dash=True, readable=False))
@click.option("--text", "texts", metavar="CAPTION", multiple=True, help="Add this caption; --id names it.")
@_column_options
@click.option("--id-prefix", metavar="TEXT", help="Put this before the id of every row.")
@click.option("--images", metavar="DIR|URL", help="Where the paths in the image column start.")
@click.option("--encoding", metavar="NAME", callback=_encoding, help="The encoding of text files.")
@click.option(
    "--iptc-encoding",
    metavar="NAME",
    callback=_encoding,
    help="The encoding of IPTC and EXIF text that is not UTF-8. [default: cp1252]",
)
@click.option("--delimiter", metavar="CHAR", callback=_delimiter, help="What separates the cells of a row.")
@click.option(
    "--header-row", metavar="N", type=click.IntRange(0), help="The row of column names; 0 for none."
)
@click.option("--sheet", metavar="NAME", help="Read only this sheet of a workbook.")
@click.option("--table", metavar="NAME", help="The table of a database, or the list or element of records.")
@click.option("--query", metavar="SQL", help="Read the rows that this query of a database gives.")
@click.option("--date-order", type=click.Choice(["dmy", "mdy"]), help="How to read 03/04/1950.")
@click.option(
    "--prune/--no-prune",
    default=None,
    help="Always, or never, remove captions whose rows or photos have gone. "
    "[default: unless it looks like an accident]",
)
@click.option("--forget-flags", is_flag=True, help="Drop the flags that are remembered from earlier syncs.")
@click.option("--dry-run", is_flag=True, help="Show the mapping and the first records, and change nothing.")
@click.option("--list-uncaptioned", is_flag=True, help="Print the photos and rows that have no caption.")
@click.option(
    "--verbose", "-v", is_flag=True, help=f"Name all that is skipped, not the first {_SKIPS_SHOWN}."
)
@click.option("--scheduler", metavar="ADDRESS", help="Parse on the Dask cluster at this address.")
@library_option
def index(
    paths: tuple[str, ...],
    texts: tuple[str, ...],
    dry_run: bool,
    list_uncaptioned: bool,
    verbose: bool,
    scheduler: str | None,
    **settings: Any,
) -> None:
    """Add or update captions from files or folders of photos.

    A PATH is a table (CSV, xlsx, xls, ods, Parquet, SQLite), JSON, XML or plain text, gzipped or not; a
    photo; a folder or zip of these; or - for standard input. Index it again to pick up edits, renames and
    deletions. Its flags are remembered.
    """
    from marie.sources.common.options import Options

    columns = {role: name for role in _ROLES if (name := settings.pop(role)) is not None}
    if bool(paths) == bool(texts):
        raise click.UsageError("Give either files or folders (- for standard input), or --text CAPTION.")
    if texts:
        _add_typed(texts, columns, dry_run)
        return
    paths = tuple(expanded(paths))
    if not any(path == "-" or os.path.exists(path) for path in paths) and not library_exists():
        raise MarieError(f"{paths[0]}: there is no such file or folder.")
    report = _report(list_uncaptioned, verbose)
    refuse_library_files(paths)
    if dry_run:
        _rehearse(paths, Options(columns, **settings), report)
    else:
        _sync(paths, Options(columns, **settings), report, scheduler)
    if report.uncaptioned and not list_uncaptioned:
        tell("To see those without a caption, add --list-uncaptioned.", dim=True)
    if report.failed:
        click.get_current_context().exit(2)


def _sync(paths: Sequence[str], options: Options, report: Report, scheduler: str | None) -> None:
    from marie.sources.sync.sync import sync

    click.get_current_context().call_on_close(partial(gc.set_threshold, *gc.get_threshold()))
    gc.set_threshold(_SELDOM)
    library = open_library(create=True)
    if outdated := library.outdated:
        with progress("Updating for this release", outdated) as advance:
            library.refresh(advance, scheduler=scheduler)
    with progress("Indexing") as advance:
        sync(library, paths, options, report, advance, scheduler)
    tell(report.summary())


def _rehearse(paths: Sequence[str], options: Options, report: Report) -> None:
    """All the input is read, for its warnings. An empty library stands in for a missing one."""
    from tempfile import TemporaryDirectory

    from marie.library import Library
    from marie.sources.sync.sync import rehearse

    with ExitStack() as stack:
        if library_exists():
            library = open_library()
        else:
            library = stack.enter_context(Library(stack.enter_context(TemporaryDirectory())))
        shown: Counter[str] = Counter()
        for caption in rehearse(library.workspace.store, paths, options, report):
            if shown[caption.source] < _RECORDS_SHOWN and len({*shown, caption.source}) <= _SOURCES_SHOWN:
                shown[caption.source] += 1
                _show(caption)
    tell(f"A dry run, which changed nothing. It would give: {report.summary()}")


def _show(caption: Caption) -> None:
    print_columns(details(caption))
    say()


def refuse_library_files(paths: Iterable[str | os.PathLike[str]]) -> None:
    """Merely to open and close one of these would release SQLite's locks."""
    from marie.store import LOCK, STORE

    place = library_place()
    own = () if isinstance(place, str) else tuple(os.path.realpath(place / name) for name in (STORE, LOCK))
    for path in paths:
        if os.path.realpath(path).startswith(own):
            raise MarieError(f"{path} is part of the library itself. Name another file.")


def _report(list_uncaptioned: bool, verbose: bool) -> Report:
    from marie.sources.common.report import Report

    skips = count(1)

    def on_skip(message: str) -> None:
        if (number := next(skips)) <= _SKIPS_SHOWN or verbose:
            _interject(message, fg="yellow")
        elif number == _SKIPS_SHOWN + 1:
            _interject("More was skipped. To see it all, add --verbose.", fg="yellow")

    def on_uncaptioned(path: str) -> None:
        if list_uncaptioned:
            _erase_bar()
            print_path(path)

    return Report(
        on_note=_interject,
        on_warning=lambda message: _interject(f"Warning: {message}", fg="yellow"),
        on_skip=on_skip,
        on_error=lambda message: _interject(f"Error: {message}", fg="red"),
        on_uncaptioned=on_uncaptioned,
    )


def _interject(message: str, **style: Any) -> None:
    _erase_bar()
    tell(message, **style)


def _erase_bar() -> None:
    """Clear its line for a message. It draws itself again below."""
    if sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
        click.echo("\r\x1b[2K", nl=False, err=True)


def _add_typed(texts: tuple[str, ...], parts: dict[str, str], dry_run: bool) -> None:
    """With --text there are no columns, so --id, --title and the rest give the values themselves."""
    from marie.sources.sync.identity import typed_caption

    if "caption" in parts:
        raise click.UsageError("--caption names a file's column, and does not go with --text.")
    if "id" in parts and len(texts) > 1:
        raise click.UsageError("--id can name only one --text.")
    captions = [typed_caption(text, **parts) for text in texts]
    if dry_run:
        for caption in captions:
            _show(caption)
        return
    added = open_library(create=True).add(captions)
    for _, why in added.refused:
        raise MarieError(f"The caption was not added: {why}.")
    for caption in captions:
        say(caption.id)
    tell(f"{added.added} added, {added.changed} changed, {added.unchanged} unchanged.")
