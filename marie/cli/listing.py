"""Results on a screen, with colour and thumbnails, or in a pipe, a line a hit."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, TextIO

import click

from marie.cli.common import UNPRINTABLE, counted, plain, say, tell
from marie.display.answer import Tally, band, chance, is_all_exact
from marie.display.excerpts import readable
from marie.display.records import wording

if TYPE_CHECKING:
    from marie.display.search import Search
    from marie.query.results import Hit, Reading, Results


@contextmanager
def headed(results: Results, search: Search, *, first: bool = False) -> Iterator[None]:
    """Say how many captions match and how the query was read.

    That comes before the hits if it is known already, and otherwise after them: they never wait for a count.
    """

    follows = is_all_exact(results) and not first

    def summarise() -> None:
        tally = Tally.of(results, search.mode, briefly=follows)
        tell(f"{tally} for: {results.read_as}" if results.read_as else str(tally), bold=True)

    for note in results.notes:
        tell(note, fg="yellow")
    if not follows:
        summarise()
    yield
    if follows:
        summarise()


def print_count(results: Results, search: Search) -> int:
    """Print the bare number, and return it. A person is also told what it is made of."""
    total = search.count(results)
    say(str(total))
    if sys.stderr.isatty() and (tally := Tally.of(results, search.mode)).likely:
        advice = "" if search.mode == "likely" else " Only the likely mode counts the likely ones."
        tell(f"{tally}.{advice}", dim=True)
    return total


def offer(reading: Reading, how: str) -> None:
    """Mention another reading of the query, and what to type for it."""
    count = ("about " if reading.estimated else "") + counted(reading.total, "match", "matches")
    tell(f"Or {count} for: {reading.label}  [{how}]", dim=True)


def print_hits(
    hits: Sequence[Hit],
    search: Search | None,
    first: int = 1,
    *,
    explain: bool = False,
    pictures: bool = False,
    fit: bool = False,
) -> int:
    """Print hits numbered from `first`, and return how many: with `fit`, only a screenful.

    Hits that are similar to a record answer no `search`, so they are in no band.
    """
    if sys.stdout.isatty():
        from marie.cli.screen import draw_hits

        return draw_hits(hits, search, first, explain=explain, pictures=pictures, fit=fit)
    # Scripts rely on the second column being "exact" or "close", unless they ask for the likely mode.
    inexact = "likely" if search and search.mode == "likely" else "close"
    for hit in hits:
        columns = hit.id, "exact" if hit.exact else inexact, readable(wording(hit.caption))
        click.echo("\t".join(map(plain, columns)))
        if explain:
            for reason in [*([chance(hit)] if band(hit) == "likely" else []), *hit.why, *hit.lacks]:
                click.echo(f"\t\t{plain(readable(reason))}")
    if inexact == "close" and (likely := sum(band(hit) == "likely" for hit in hits)):
        which = "is a likely match" if likely == 1 else f"{likely:,} are likely matches"
        tell(f"Of the lines marked close, the first {which}. The likely mode marks them so.", dim=True)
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
    import json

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
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace", newline="")
    return sys.stdout
