"""`marie train`: teach a library how to read its captions."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

import click

from marie.cli.common import (
    counted,
    library_option,
    open_for_search,
    open_library,
    plain,
    progress,
    tell,
)
from marie.errors import MarieError

if TYPE_CHECKING:
    from marie.caption import Caption
    from marie.library import Library
    from marie.training import Trainer

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.command()
@library_option
@click.argument("ids", metavar="[ID]...", nargs=-1)
@click.option("--word", metavar="WORD", default="", help="Review only the captions that have this word.")
@click.option("--list", "listing", is_flag=True, help="List the accepted readings.")
@click.option("--undo", is_flag=True, help="Withdraw the latest accepted reading, or those of the IDs.")
@click.option(
    "--export", type=click.File("wb"), metavar="FILE", help="Write the accepted readings as JSON Lines."
)
@click.option("--import", "import_", type=_FILE, help="Accept the readings in an exported file.")
@click.option("--auto", is_flag=True, help="Adapt the counts to the library's captions, without asking.")
@click.option("--tagger", type=_FILE, help="Retrain the tagger on lines such as: pod/NN on/IN f-4/NNP")
@click.option("--forget", type=click.Choice(["auto", "tagger"]), help="Drop what --auto or --tagger taught.")
def train(
    ids: tuple[str, ...],
    word: str,
    listing: bool,
    undo: bool,
    export: BinaryIO | None,
    import_: Path | None,
    auto: bool,
    tagger: Path | None,
    forget: str | None,
) -> None:
    """Review parses, so that MARIE learns your captions' style.

    The captions that MARIE is least sure of come first, unless you name some by ID. Accept a reading, ask
    for the next, or rule out what is wrong with it. What you accept is kept, and carries to other captions.
    """
    from marie.training import Trainer

    jobs = [word, listing, undo, export, import_, auto, tagger, forget]
    if sum(map(bool, jobs)) + bool(ids and not undo) > 1:
        raise click.UsageError("Give one option at a time. Of the options, only --undo takes IDs.")
    library = open_library(create=bool(import_ or tagger))
    trainer = Trainer(library.workspace)
    if listing:
        return _list(library)
    if export:
        return _export(library, export)
    if undo:
        withdrawn = trainer.undo([caption.text for caption in _named(library, ids)])
        for reading in withdrawn:
            tell(f"Withdrew the reading of: {plain(reading.text)}")
    elif import_:
        _import(trainer, import_)
    elif auto:
        _adapt(library, trainer)
    elif tagger:
        _retrain(trainer, tagger)
    elif forget:
        (trainer.forget_adapting if forget == "auto" else trainer.forget_tagger)()
        tell(f"Dropped what --{forget} taught.")
    else:
        _review(ids, word)
    _catch_up(library)


def _review(ids: Sequence[str], word: str) -> None:
    from marie.cli.review import Dialogue
    from marie.training import Trainer

    library = open_for_search()
    _require_captions(library)
    with library.workspace.writing():  # a read-only library must say so before the user has done any work
        trainer = Trainer(library.workspace)
    Dialogue(trainer).run(_named(library, ids) if ids else trainer.waiting(word))


def _list(library: Library) -> None:
    from marie.english.generator import english

    readings, snapshot, lexicon = (
        library.workspace.lessons.accepted(),
        library.workspace.snapshot(),
        library.workspace.parser.lexicon,
    )
    for text, meaning, _ in readings:
        first = snapshot.spread(library.workspace.store.rows_with_text(text), 1)
        ids = [caption.id for caption in snapshot.captions(first)]
        click.echo("\t".join(map(plain, [*(ids or ["-"]), text, english(meaning, lexicon, text)])))
    tell(f"{counted(len(readings), 'accepted reading')}.")


def _export(library: Library, file: BinaryIO) -> None:
    from marie.learn.dialect.lesson_files import exported

    readings, lexicon = library.workspace.lessons.accepted(), library.workspace.parser.lexicon
    file.write(b"".join(exported(reading, lexicon) for reading in readings))
    tell(f"Exported {counted(len(readings), 'reading')}.")


def _import(trainer: Trainer, file: Path) -> None:
    from marie.discovery.vocabulary_files import read_text
    from marie.learn.dialect.lesson_files import read_accepted

    readings = list(read_accepted(read_text(file), str(file)))
    trainer.restore(readings)
    tell(f"Accepted {counted(len(readings), 'reading')}.")


def _adapt(library: Library, trainer: Trainer) -> None:
    from marie.training import SAMPLE

    _require_captions(library)
    with progress("Counting", min(len(library), SAMPLE)) as report:
        read = trainer.adapt(report)
    tell(f"Adapted the counts to {counted(read, 'caption')}.")


def _retrain(trainer: Trainer, file: Path) -> None:
    from marie.discovery.vocabulary_files import read_text
    from marie.learn.tagging.tagger import read_tagged

    words, before, after = trainer.train_tagger(read_tagged(read_text(file), str(file)))
    tell(f"Of these {counted(words, 'word')} the tagger got {before:.1%} right, and now gets {after:.1%}.")


def _catch_up(library: Library) -> None:
    if outdated := library.outdated:
        with progress("Parsing", outdated) as report:
            library.refresh(report)
        tell(f"Parsed {counted(outdated - library.outdated, 'caption')} again.")


def _named(library: Library, ids: Sequence[str]) -> list[Caption]:
    captions = []
    for id in dict.fromkeys(ids):
        if (caption := library.get(id)) is None:
            raise MarieError(f"No caption has the id {id!r}. To review a word's captions, use --word.")
        captions.append(caption)
    return captions


def _require_captions(library: Library) -> None:
    if not len(library):
        raise MarieError("The library has no captions to learn from. Add some with `marie index`.")
