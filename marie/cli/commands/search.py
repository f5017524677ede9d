"""`marie search` and `marie similar`."""

from __future__ import annotations

import re
import shlex
import sys
from collections.abc import Callable
from contextlib import nullcontext, suppress
from typing import TYPE_CHECKING, Any

import click

from marie.cli.common import counted, library_option, open_for_search, open_library, tell
from marie.cli.listing import (
    headed,
    offer,
    print_columns,
    print_count,
    print_hits,
    print_json,
    print_path,
    utf8_output,
)
from marie.display.records import hit_record, kind_records, write_csv, write_hits_csv
from marie.display.search import MODES, SORTS, Search, conditions
from marie.errors import MarieError

if TYPE_CHECKING:
    from marie.query.results import Results

NOTHING_FOUND = 1


class QueryCommand(click.Command):
    """Takes `-cat` as a word of the query, where click would see the options -c, -a and -t."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        options = [param for param in self.params if isinstance(param, click.Option)]
        take_values = {name for option in options if not option.is_flag for name in option.opts}
        shielded = [
            f" {arg}" if re.match(r"-[^-]", arg) and arg != "-h" and before not in take_values else arg
            for before, arg in zip(["", *args], args, strict=False)
        ]
        return super().parse_args(ctx, shielded)


def _output_options(command: Callable[..., None]) -> Callable[..., None]:
    options = (
        click.option(
            "--limit", metavar="N", type=click.IntRange(min=1), default=20, help="Show N hits. [default: 20]"
        ),
        click.option("--all", "everything", is_flag=True, help="Show every hit."),
        click.option(
            "--format",
            type=click.Choice(["table", "json", "csv", "paths"]),
            default="table",
            help="json is JSON Lines; paths prints each hit's picture. [default: table]",
        ),
        click.option("--explain", is_flag=True, help="Say which words answered which."),
        click.option("--pictures", is_flag=True, help="Draw thumbnails, in a terminal with colour."),
        library_option,
    )
    for option in reversed(options):
        command = option(command)
    return command


def _known_words(ctx: click.Context, _: click.Parameter, start: str) -> list[str]:
    """For Tab in the shell."""
    with ctx, suppress(MarieError, OSError):
        return open_library().workspace.words(start) if start else []
    return []


@click.command(cls=QueryCommand)
@click.argument("words", metavar="QUERY", nargs=-1, required=True, shell_complete=_known_words)
@click.option(
    "--mode",
    type=click.Choice(list(MODES)),
    default="best",
    help=". ".join(f"{mode}: {meaning}" for mode, meaning in MODES.items()) + ". [default: best]",
)
@click.option("--sort", type=click.Choice(list(SORTS)), default="relevance", help="-date is newest first.")
@click.option("--since", metavar="DATE", help="Keep photos from this date on: 1943, 1943-07-04, 1940s.")
@click.option("--until", metavar="DATE", help="Keep photos up to and including this date.")
@click.option(
    "--where", metavar="FIELD=VALUE", multiple=True, help="Keep records with this value. Repeatable."
)
@click.option("--reading", metavar="KEY", help="Use another reading of the query, as offered below the hits.")
@click.option("--kinds", is_flag=True, help="Count the kinds among the matches instead of listing them.")
@click.option("--kind", metavar="KEY", help="Keep one of the kinds that --kinds lists.")
@click.option(
    "--count",
    is_flag=True,
    help="Print only the number of exact matches, or of all in the likely mode.",
)
@click.option("--offset", metavar="N", type=click.IntRange(min=0), default=0, help="Skip the first N hits.")
@_output_options
def search(
    words: tuple[str, ...],
    where: tuple[str, ...],
    kinds: bool,
    count: bool,
    offset: int,
    limit: int,
    everything: bool,
    format: str,
    explain: bool,
    pictures: bool,
    **choices: Any,
) -> None:
    """Find photos by what their captions mean.

    \b
      marie search "aircraft on runway"
      marie search "boats on the water" --mode likely --sort date
      marie search dog chasing man --mode exact --explain
      marie search "boat -sailboat" --since 1940 --format paths
    """
    asked = Search(" ".join(word.strip() for word in words), where=conditions(where), **choices)
    if count:
        total = print_count(asked.run(open_for_search(), 0), asked)
        sys.exit(0 if total else NOTHING_FOUND)
    results = asked.run(open_for_search(), None if everything else limit, offset)
    is_headed = format == "table" or not results
    for note in () if is_headed else results.notes:
        tell(note)
    with headed(results, asked, first=kinds) if is_headed else nullcontext():
        if kinds:
            _print_kinds(results, format)
        else:
            _print_results(results, asked, format, explain, pictures, first=offset + 1)
    if format == "table":
        _print_hints(results, None if kinds else offset + len(results))
    sys.exit(0 if results else NOTHING_FOUND)


@click.command()
@click.argument("id")
@_output_options
def similar(id: str, limit: int, everything: bool, format: str, explain: bool, pictures: bool) -> None:
    """Find the photos whose captions are closest in meaning to that of the record ID."""
    results = open_for_search().similar(id, None if everything else limit)
    if not results:
        tell("No other caption is like it.")
    _print_results(results, None, format, explain, pictures)
    sys.exit(0 if results else NOTHING_FOUND)


def _print_results(
    results: Results, asked: Search | None, format: str, explain: bool, pictures: bool, first: int = 1
) -> None:
    if format == "table":
        print_hits(results, asked, first, explain=explain, pictures=pictures)
    elif format == "json":
        for hit in results:
            print_json(hit_record(hit, explain))
    elif format == "csv":
        write_hits_csv(results, utf8_output(), explain)
    else:
        for hit in results:
            if hit.image:
                print_path(hit.image)
        if missing := sum(not hit.image for hit in results):
            tell(f"Left out {counted(missing, 'hit')} with no picture.")


def _print_kinds(results: Results, format: str) -> None:
    kinds = results.kinds()
    if format == "json":
        for kind in kind_records(results):
            print_json(kind)
    elif format == "csv":
        write_csv(["label", "key", "count"], kind_records(results), utf8_output())
    elif kinds:
        print_columns([(label, f"{count:>7,}  --kind {shlex.quote(key)}") for label, key, count in kinds])
    else:
        tell("There are no narrower kinds among the matches.")


def _print_hints(results: Results, next_offset: int | None) -> None:
    for reading in results.quick_readings:
        offer(reading, f"--reading {shlex.quote(reading.key)}")
    if results.more and next_offset:
        tell(f"There are more: --offset {next_offset}, or --all.", dim=True)
