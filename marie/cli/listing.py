"""Results on a screen, with colour and thumbnails, or in a pipe, a line a hit."""

from __future__ import annotations

import io
import json
import os
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, TextIO

import click

from marie.cli.common import UNPRINTABLE, counted, plain, say, tell
from marie.display.records import wording

if TYPE_CHECKING:
    from marie.query.results import Hit, Reading, Results


def print_heading(results: Results) -> None:
    """Say how the query was read and how many captions match. A long count is estimated."""
    for note in results.notes:
        tell(note, fg="yellow")
    total, estimated = results.quick_total
    count = counted(total, "exact match", "exact matches") if total else "No exact match"
    count = f"About {total:,} exact matches" if estimated else count
    tell(f"{count} for: {results.read_as}" if results.read_as else count, bold=True)


def offer(reading: Reading, how: str) -> None:
    """Mention another reading of the query, and what to type for it."""
    count = ("about " if reading.estimated else "") + counted(reading.total, "match", "matches")
    tell(f"Or {count} for: {reading.label}  [{how}]", dim=True)


def print_hits(
    hits: Sequence[Hit],
    first: int = 1,
    *,
    explain: bool = False,
    pictures: bool = False,
    fit: bool = False,
    similar: bool = False,
) -> int:
    """Print hits numbered from `first`, and return how many: with `fit`, only a screenful.

    Hits that are `similar` to a record answer no query, so they are not marked as close.
    """
    if sys.stdout.isatty():
        from marie.cli.screen import draw_hits

        return draw_hits(hits, first, explain=explain, pictures=pictures, fit=fit, similar=similar)
    for hit in hits:
        click.echo("\t".join(map(plain, (hit.id, "exact" if hit.exact else "close", wording(hit.caption)))))
        for reason in [*hit.why, *hit.lacks] if explain else ():
            click.echo(f"\t\t{plain(reason)}")
    return len(hits)


def print_columns(rows: Sequence[tuple[str, str]]) -> None:
    """Print names and their values, aligned. On a terminal a long value wraps within its column."""
    if sys.stdout.isatty():
        from marie.cli.screen import draw_columns

        draw_columns(rows)
        return
    width = min(24, max((len(name) for name, _ in rows), default=0))
    for name, value in rows:
        say(f"{plain(name):<{width}}  {plain(value)}")


def print_json(record: object) -> None:
    """Print a line of JSON Lines. Whatever a terminal might obey is written as an escape."""
    line = json.dumps(record, ensure_ascii=False, default=str)
    print(UNPRINTABLE.sub(lambda code: f"\\u{ord(code[0]):04x}", line), file=utf8_output())


def print_path(path: str) -> None:
    """A program gets the name's own bytes, which need not be UTF-8; a terminal gets them made safe."""
    if sys.stdout.isatty() or "\n" in path:
        say(plain(path))
    else:
        click.echo(os.fsencode(path))


def utf8_output() -> TextIO:
    """Standard output as data formats need it, whatever the locale."""
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.encoding != "utf-8":
        sys.stdout.reconfigure(encoding="utf-8", errors="replace", newline="")
    return sys.stdout
