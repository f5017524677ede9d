"""`marie index`: add or update captions."""

import csv
import gzip
import json
from collections.abc import Iterator
from pathlib import Path

import click

from marie.caption import Caption
from marie.cli.common import library_option, open_library, progress, tell


def _captions(path: Path) -> Iterator[Caption]:
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8-sig", newline="") as lines:
        rows = csv.DictReader(lines) if ".csv" in path.suffixes else map(json.loads, filter(str.strip, lines))
        for number, row in enumerate(rows, 1):
            id, text = row.pop("id", f"{path.name}:{number}"), row.pop("text", "") or row.pop("caption", "")
            title, keywords, date = row.pop("title", None), row.pop("keywords", ()), row.pop("date", None)
            image = row.pop("image", None)
            yield Caption(id, text, title, keywords, date, image and str(path.absolute().parent / image), row)


@click.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--scheduler", metavar="ADDRESS", help="Parse on the Dask cluster at this address.")
@library_option
def index(paths: tuple[Path, ...], scheduler: str | None) -> None:
    """Add or update captions from files."""
    library = open_library(create=True)
    for path in paths:
        with progress(f"Indexing {path.name}") as report:
            done = library.add(_captions(path), progress=report, scheduler=scheduler)
        tell(f"{path}: {done.added:,} added, {done.changed:,} changed, {done.unchanged:,} unchanged.")
