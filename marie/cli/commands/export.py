"""`marie export`: write the library's captions as JSON Lines, CSV or an SQLite database."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING

import click

from marie.cli.commands.index import refuse_library_files
from marie.cli.common import counted, library_option, open_for_search, open_library, progress, say, tell
from marie.cli.listing import print_json, utf8_output
from marie.display.records import caption_record
from marie.errors import MarieError

if TYPE_CHECKING:
    from marie.caption import Caption

_FORMATS = {".csv": "csv", ".db": "sqlite", ".sqlite": "sqlite", ".sqlite3": "sqlite"}


@click.command()
@click.option(
    "--format",
    type=click.Choice(["json", "jsonl", "csv", "sqlite"]),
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
    """Write the library as JSON Lines or CSV, which `marie index` reads back to the same captions.

    With --format sqlite, write a database of the captions, their concepts and their triples.
    """
    if output is None or output == Path("-"):
        if format == "sqlite":
            raise MarieError("A database cannot go to standard output. Name a file with --output.")
        _write(open_library(), format == "csv")
        return
    refuse_library_files([output])
    format = format or _FORMATS.get(Path(output.name.lower().removesuffix(".gz")).suffix)
    count = _export_database(output) if format == "sqlite" else _export_text(output, format == "csv")
    tell(f"Exported {counted(count, 'caption')} to {output}.")


def _export_text(output: Path, as_csv: bool) -> int:
    import gzip

    library = open_library()
    opener = gzip.open if output.suffix.lower() == ".gz" else open
    with (
        _replacing(output) as draft,
        opener(draft, "wt", encoding="utf-8", errors="replace", newline="") as file,
        redirect_stdout(file),
    ):
        if as_csv:
            file.write("\ufeff")  # or Excel would not take it for UTF-8
        _write(library, as_csv)
    return len(library)


def _export_database(output: Path) -> int:
    from marie.display.sqlite_export import write_sqlite

    if output.suffix.lower() == ".gz" or _is_special(output):
        raise MarieError(
            f"A database must be a plain file, which {output} is not. Try a name like photos.db."
        )
    if any(os.path.exists(f"{output.resolve()}-{log}") for log in ("wal", "journal")):
        # SQLite would replay the old database's log into the new one.
        raise MarieError(
            f"{output} is open in another program, or was left so. Close it, or give another name."
        )
    library = open_for_search()
    with _replacing(output) as draft, progress("Exporting", len(library)) as report:
        write_sqlite(library.workspace, draft, report)
    return len(library)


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


def _is_special(path: Path) -> bool:
    return path.exists() and not path.is_file()


@contextmanager
def _replacing(path: Path) -> Iterator[Path]:
    """Where to write a file that takes the place of an earlier export only once it is whole."""
    if not path.parent.is_dir():
        raise MarieError(f"There is no folder {path.parent}. Make it, or give another name.")
    if _is_special(path):
        yield path
        return
    target = path.resolve()
    draft = target.with_name(f".{target.name}.{os.getpid()}")
    draft.unlink(missing_ok=True)  # a killed export may have had this process's number
    try:
        yield draft
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
