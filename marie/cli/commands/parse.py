"""`marie parse`: the ways to look at one text."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING

import click

from marie.cli.commands.manage import format_option
from marie.cli.common import input_lines, library_exists, library_option, open_library, plain, say, tell
from marie.cli.listing import print_json

if TYPE_CHECKING:
    from marie.parsing.analysis import Analysis
    from marie.parsing.parser import Parser


def _tree_lines(analysis: Analysis) -> Iterator[str]:
    from shutil import get_terminal_size

    from marie.parsing.trees import bracketed, drawn

    for tree in analysis.trees():
        yield from drawn(tree, get_terminal_size((100, 24)).columns)
        yield bracketed(tree)


def _phrase_lines(analysis: Analysis, simple: bool) -> Iterator[str]:
    yield analysis.skeleton(simple)
    for number, phrase in enumerate(analysis.noun_phrases(simple), 1):
        yield f"NP{number}  {phrase.text}  [{phrase.start}:{phrase.end}]"


# Each view is a flag: its help, and its lines.
VIEWS: dict[str, tuple[str, Callable[[Analysis], Iterable[str]]]] = {
    "meaning": ("The meaning list, a predicate a line. [default]", lambda a: a.meaning),
    "tags": ("Each word's Penn Treebank tag.", lambda a: [" ".join(f"{word}/{tag}" for word, tag in a.tags)]),
    "fragments": ("The stretches that were parsed alone.", lambda a: a.fragments()),
    "chart": ("Every phrase that the parser found.", lambda a: a.chart()),
    "tree": ("The parse tree, drawn and in bracket notation.", _tree_lines),
    "phrases": ("The skeleton and the full noun phrases.", lambda a: _phrase_lines(a, simple=False)),
    "simple-phrases": ("The same, for simple noun phrases.", lambda a: _phrase_lines(a, simple=True)),
    "triples": ("The scene graph.", lambda a: (f"({', '.join(triple)})" for triple in a.triples())),
}


def _view_options(command: Callable[..., None]) -> Callable[..., None]:
    for name, (help, _) in reversed(VIEWS.items()):
        command = click.option(f"--{name}", is_flag=True, help=help)(command)
    return command


@click.command()
@click.argument("words", metavar="TEXT", nargs=-1, required=True)
@_view_options
@click.option(
    "--readings", metavar="N", type=click.IntRange(1, 100), default=1, help="Show the N best readings."
)
@format_option
@library_option
def parse(words: tuple[str, ...], readings: int, format: str, **flags: bool) -> None:
    """Show how TEXT is understood, with the library's own words if there is a library.

    With - for TEXT, each line of standard input is parsed.
    """
    views = [name for name in VIEWS if flags[name.replace("-", "_")]] or ["meaning"]
    parser = _parser()
    texts = input_lines() if words == ("-",) else [" ".join(words)]
    for number, text in enumerate(texts):
        analyses = [parser.parse(text)] if readings == 1 else islice(parser.readings(text), readings)
        for rank, analysis in enumerate(analyses, 1):
            if format == "json":
                print_json(_record(analysis, views))
                continue
            if number or rank > 1:
                say()
            print_analysis(analysis, parser, views, rank if readings > 1 else None)


def _parser() -> Parser:
    from marie.parsing.parser import shipped_parser

    return open_library().workspace.parser if library_exists() else shipped_parser()


def print_analysis(analysis: Analysis, parser: Parser, views: Sequence[str], rank: int | None = None) -> None:
    from marie.english.generator import english

    paraphrase = english(analysis.meaning, parser.lexicon, analysis.text)
    if rank:
        say(f"Reading {rank} (score {analysis.score:.2f}): {paraphrase}")
    else:
        tell(f"Read as: {paraphrase}", bold=True)
    if analysis.fitted:
        tell("No parse spans the whole, so its pieces were fitted together.", fg="yellow")
    for view in views:
        if len(views) > 1:
            say(f"\n# {view}")
        for line in VIEWS[view][1](analysis):
            say(plain(line))


def _record(analysis: Analysis, views: Sequence[str]) -> dict[str, object]:
    record: dict[str, object] = {
        "text": analysis.text,
        "score": round(analysis.score, 4),
        "fitted": analysis.fitted,
    }
    for view in views:
        if view == "tags":
            record[view] = analysis.tags
        elif view == "triples":
            record[view] = analysis.triples()
        elif view == "tree":
            from marie.parsing.trees import bracketed, outline

            trees = analysis.trees()
            record[view] = [line for tree in trees for line in outline(tree)]
            record["brackets"] = [bracketed(tree) for tree in trees]
        elif view.endswith("phrases"):
            phrases = analysis.noun_phrases(simple=view != "phrases")
            record[view] = [{"text": p.text, "start": p.start, "end": p.end} for p in phrases]
        else:
            record[view] = list(VIEWS[view][1](analysis))
    return record
