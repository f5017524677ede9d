"""Rebuild everything in lexicon/ that is learned: `python -m marie.learn DATA [PART...]`."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path

import click

from marie.errors import MarieError
from marie.learn import pictured, queries
from marie.learn.data import records
from marie.learn.parser import bootstrap, silver, tables
from marie.learn.parser.agreement import Annotation, annotations, examples, training_queries
from marie.learn.parser.conventions import count_conventions
from marie.learn.senses import fitting
from marie.learn.tagging import tagger
from marie.parsing.parser import Parser
from marie.parsing.statistics.shipped import shipped_model
from marie.parsing.tagging.tagger import shipped_tagger
from marie.words.data import data_path

_NEEDED = ["train/treebank.jsonl.gz", "train/graphs.jsonl.gz", *silver.COLLECTIONS]


def _annotated(data: Path) -> list[Annotation]:
    return [*annotations(data), *silver.silver_trees(data, shipped_tagger()), *training_queries()]


def _weights(data: Path, folder: Path) -> None:
    tables.write(bootstrap.refit(_annotated(data), examples(), shipped_model()), folder / "counts")


def _parser(data: Path, folder: Path) -> None:
    captions = bootstrap.raw_captions(data)
    annotated = _annotated(data)
    model = bootstrap.learn(annotated, examples(), captions, lambda line: click.echo(line, err=True))
    tables.write(model, folder / "counts")


def _conventions(data: Path, folder: Path) -> None:
    table = count_conventions(records(data / "train/graphs.jsonl.gz"), Parser())
    tables.write_table(
        folder / "counts/conventions.tsv", "A sort of fact, then each form with its count.", table
    )


def _with_torch(module: str) -> Callable[[Path, Path], None]:
    def rebuild(data: Path, folder: Path) -> None:
        try:
            part = import_module(f"marie.learn.likely.{module}")
        except ModuleNotFoundError as error:
            raise click.ClickException(f"This part needs {error.name}: pip install '.[learn]'") from error
        part.rebuild(data, folder)

    return rebuild


# In order: each part learns from what the ones before it wrote, and reads those files only once it starts.
_PARTS: dict[str, Callable[[Path, Path], None]] = {
    "vectors": _with_torch("vectors"),
    "tagger": tagger.rebuild,
    "senses": fitting.rebuild,
    "parser": _parser,
    "weights": _weights,
    "conventions": _conventions,
    "queries": queries.rebuild,
    "pictured": pictured.rebuild,
    "likely": _with_torch("training"),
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
        if name in parts or not (parts or name == "weights"):  # `parser` fits them from nothing
            click.echo(f"Learning: {name}", err=True)
            try:
                rebuild(data, data_path(""))
            except MarieError as error:
                raise click.ClickException(str(error)) from error


if __name__ == "__main__":
    main()
