"""Looking after a library: `show`, `remove`, `stats`, `check` and `reindex`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

from marie.cli.common import counted, library_option, open_library, progress, say, tell
from marie.cli.listing import print_columns, print_json
from marie.display.records import caption_record, details
from marie.errors import MarieError

if TYPE_CHECKING:
    from marie.caption import Caption
    from marie.library import Library

format_option = click.option(
    "--format",
    type=click.Choice(["table", "json"]),
    default="table",
    help="json is JSON Lines. [default: table]",
)


@click.command()
@click.argument("ids", metavar="ID...", nargs=-1, required=True)
@format_option
@click.option("--meaning", is_flag=True, help="Add the meaning list by which the record is found.")
@library_option
def show(ids: tuple[str, ...], format: str, meaning: bool) -> None:
    """Print records by id."""
    library = open_library()
    for number, caption in enumerate(records(library, ids)):
        extra = {"meaning": str(library.meaning(caption.id))} if meaning else {}
        if format == "json":
            print_json(caption_record(caption) | extra)
            continue
        if number:
            say()
        print_columns([*details(caption), *extra.items()])


@click.command()
@click.argument("ids", metavar="ID...", nargs=-1, required=True)
@library_option
def remove(ids: tuple[str, ...]) -> None:
    """Remove records by id. If any id is unknown, none is removed. No photo is touched."""
    remove_records(open_library(), ids)


def remove_records(library: Library, ids: Sequence[str]) -> None:
    tell(f"Removed {counted(library.remove(caption.id for caption in records(library, ids)), 'caption')}.")


def records(library: Library, ids: Sequence[str]) -> list[Caption]:
    """The records with these ids, all of which must exist."""
    found = {id: library.get(id) for id in ids}
    if unknown := [repr(id) for id, caption in found.items() if caption is None]:
        raise MarieError(f"No record has the id {' or '.join(unknown)}. A search shows each hit's id.")
    return [caption for caption in found.values() if caption]


@click.command()
@format_option
@library_option
def stats(format: str) -> None:
    """Describe the library: its size, how well its captions parse, and what it has been taught."""
    library = open_library()
    if format == "json":
        figures = library.stats()
        print_json(
            {"folder": str(library.folder), **figures, "fitted_share": round(_fitted_share(figures), 4)}
        )
    else:
        print_stats(library)


def print_stats(library: Library) -> None:
    figures = library.stats()
    rows = {name: f"{figure:,}" for name, figure in figures.items()}
    rows["fitted"] += f" ({_fitted_share(figures):.1%} of the captions)"
    rows["bytes"] = f"{figures['bytes'] / 1e6:,.1f} MB"
    names = {"bytes": "size on disk", "fitted": "fitted parses", "format": "library format"}
    named = [(names.get(name, name.replace("_", " ")), text) for name, text in rows.items()]
    print_columns([("address" if isinstance(library.folder, str) else "folder", str(library.folder)), *named])


def _fitted_share(figures: dict[str, int]) -> float:
    return figures["fitted"] / max(1, figures["captions"])


@click.command()
@library_option
def check() -> None:
    """Verify the store, the concept postings and the keyword index against each other."""
    library = open_library()
    faults = library.check()
    for fault in faults:
        say(fault)
    if faults:
        raise MarieError(f"Found {counted(len(faults), 'fault')} in {library.folder}.")
    say(f"The library is sound: {counted(len(library), 'caption')}.")


@click.command()
@click.option("--scheduler", metavar="ADDRESS", help="Parse on the Dask cluster at this address.")
@library_option
def reindex(scheduler: str | None) -> None:
    """Rebuild all that is derived. Captions, your words and accepted readings are kept."""
    library = open_library()
    with progress("Reindexing", len(library)) as report:
        library.reindex(report, scheduler=scheduler)
    tell(f"Reindexed {counted(len(library), 'caption')}.")
