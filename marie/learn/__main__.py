"""Rebuild everything in lexicon/ that is learned: `python -m marie.learn DATA [PART...]`."""

from collections.abc import Callable
from pathlib import Path

import click

from marie.learn import pictured
from marie.learn.parser import bootstrap, queries, tables
from marie.learn.parser.agreement import annotations, examples, records
from marie.learn.parser.conventions import count_conventions
from marie.learn.senses import fitting
from marie.learn.tagging import tagger
from marie.parsing.parser import Parser
from marie.words.data import data_path

_NEEDED = ["train/treebank.jsonl.gz", "train/graphs.jsonl.gz", "bulk/nasa.jsonl.gz", "bulk/wartime.jsonl.gz"]


def _parser(data: Path, folder: Path) -> None:
    captions = bootstrap.raw_captions(data)
    model = bootstrap.learn(annotations(data), examples(), captions, lambda line: click.echo(line, err=True))
    tables.write(model, folder / "counts")


def _conventions(data: Path, folder: Path) -> None:
    table = count_conventions(records(data / "train/graphs.jsonl.gz"), Parser())
    tables.write_table(
        folder / "counts/conventions.tsv", "A sort of fact, then each form with its count.", table
    )


# In order: each part learns from what the ones before it wrote, and reads those files only once it starts.
_PARTS: dict[str, Callable[[Path, Path], None]] = {
    "tagger": tagger.rebuild,
    "senses": fitting.rebuild,
    "parser": _parser,
    "conventions": _conventions,
    "queries": queries.rebuild,
    "pictured": pictured.rebuild,
}


@click.command()
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("parts", nargs=-1, type=click.Choice(list(_PARTS)))
def main(data: Path, parts: tuple[str, ...]) -> None:
    """Learn the shipped tagger rules, counts and weights from DATA: all parts, or those named."""
    if missing := [name for name in _NEEDED if not (data / name).is_file()]:
        raise click.UsageError(
            f"{data} lacks {', '.join(missing)}. docs/parser.md says what each file holds."
        )
    for name, rebuild in _PARTS.items():
        if name in parts or not parts:
            click.echo(f"Learning: {name}", err=True)
            rebuild(data, data_path(""))


if __name__ == "__main__":
    main()
