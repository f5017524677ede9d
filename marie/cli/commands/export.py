"""`marie export`: write the library's captions in a form that `marie index` reads back."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

import click

from marie.cli.commands.index import refuse_library_files
from marie.cli.common import counted, library_option, open_library, say, tell
from marie.cli.listing import print_json, utf8_output
from marie.display.records import caption_record
from marie.errors import MarieError

if TYPE_CHECKING:
    from marie.caption import Caption


@click.command()
@click.option(
    "--format",
    type=click.Choice(["json", "jsonl", "csv"]),
    help="json and jsonl are both JSON Lines. [default: by the file's name, else json]",
)
@click.option(
    "--output",
    "-o",
    metavar="FILE",
    type=click.Path(dir_okay=False, allow_dash=True, path_type=Path),
    help="Write to this file, gzipped if it ends in .gz. [default: standard output]",
)
@library_option
def export(format: str | None, output: Path | None) -> None:
    """Write the library as JSON Lines or CSV, which `marie index` reads back to the same captions."""
    library = open_library()
    if output is None or output == Path("-"):
        _write(library, format == "csv")
        return
    refuse_library_files([output])
    as_csv = format == "csv" if format else output.name.lower().removesuffix(".gz").endswith(".csv")
    with _replacing(output) as file, redirect_stdout(file):
        if as_csv:
            file.write("\ufeff")  # or Excel would not take it for UTF-8
        _write(library, as_csv)
    tell(f"Exported {counted(len(library), 'caption')} to {output}.")


def _write(captions: Iterable[Caption], as_csv: bool) -> None:
    from marie.sources.tables.export import write_csv

    if not as_csv:
        for caption in captions:
            print_json(caption_record(caption))
    elif sys.stdout.isatty():  # CSV has no escapes for what a terminal would obey
        write_csv(captions, _Terminal())
    else:
        write_csv(captions, utf8_output())


class _Terminal(io.StringIO):
    def write(self, row: str) -> int:
        say(row.removesuffix("\r\n"))
        return len(row)


@contextmanager
def _replacing(path: Path) -> Iterator[TextIO]:
    """A file that takes the place of an earlier export only once it is whole."""
    import gzip

    if not path.parent.is_dir():
        raise MarieError(f"There is no folder {path.parent}. Make it, or give another name.")
    special = path.exists() and not path.is_file()
    target = path if special else path.resolve()
    draft = target if special else target.with_name(f".{target.name}.{os.getpid()}")
    opener = gzip.open if path.suffix.lower() == ".gz" else open
    try:
        with opener(draft, "wt", encoding="utf-8", errors="replace", newline="") as file:
            yield file
        if not special:
            draft.replace(target)
    finally:
        if not special:
            draft.unlink(missing_ok=True)
