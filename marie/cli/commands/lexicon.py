"""`marie lexicon`: look words up, and teach a library new ones."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from marie.cli.common import (
    counted,
    library_exists,
    library_option,
    library_place,
    open_library,
    plain,
    progress,
    say,
    tell,
)
from marie.cli.listing import utf8_output
from marie.errors import MarieError
from marie.vocabulary import Vocabulary
from marie.words.definitions.statements import RELATIONS, REWRITING, Definition, parse_definition

if TYPE_CHECKING:
    from marie.vocabulary import Changed
    from marie.words.lexicon import Entry, Lexicon

_PARTS_OF_SPEECH = {"n": "noun", "v": "verb", "a": "adjective", "r": "adverb"}
_RELATION_HELP = {
    "kind of": "The word names a kind of this.",
    "instance of": "The word is the name of one of these.",
    "not kind of": "Cut the link from a sense to this parent.",
    "same as": "The word is a synonym of this.",
    "part of": "The word names a part of this.",
    "short for": "The word is an abbreviation or acronym of these words.",
    "misspelling of": "The word is a misspelling of these words.",
    "prefer": "Read the word in this sense first. Repeat it for the runners-up.",
}
_STATEMENTS_SHOWN = 20
_RELATIVES_SHOWN = 8

_format_option = click.option(
    "--format", "form", type=click.Choice(["table", "json"]), default="table", help="json is JSON Lines."
)


def _relation_options(command: Callable[..., None]) -> Callable[..., None]:
    for relation in reversed(RELATIONS):
        metavar = "WORDS" if relation in REWRITING else "SENSE"
        flag = "--" + relation.replace(" ", "-")
        command = click.option(flag, metavar=metavar, multiple=True, help=_RELATION_HELP[relation])(command)
    return command


@click.group()
@library_option
def lexicon() -> None:
    """Look up words and teach new ones. Definitions live in the library."""


@lexicon.command()
@library_option
@click.argument("words", metavar="WORD", nargs=-1, required=True)
def show(words: tuple[str, ...]) -> None:
    """Look up a word, a phrase, or a sense such as pod-4."""
    from marie.words.data import fold
    from marie.words.lexicon import shipped

    place = library_place()
    has_library = library_exists() if isinstance(place, str) else any(place.glob("*"))
    known = open_library().workspace.parser.lexicon if has_library else shipped()
    word = fold(" ".join(words))
    if not (lines := list(_describe_word(word, known))):
        hint = f" Did you mean {correction!r}?" if (correction := known.correct(word)) else ""
        tell(f"{word!r} is not in the lexicon.{hint} `marie lexicon define` adds a word.")
        sys.exit(1)
    say("\n".join(lines))


@lexicon.command()
@library_option
@click.option("--limit", type=click.IntRange(1), default=30, show_default=True, help="How many to list.")
@click.option("--all", "everything", is_flag=True, help="List them all.")
@_format_option
def unknown(limit: int, everything: bool, form: str) -> None:
    """List the captions' unknown words, commonest first, each with a guess."""
    found = list(Vocabulary(open_library().workspace).unknown(None if everything else limit))
    if form == "json":
        _say_json(each._asdict() for each in found)
    elif found:
        rows = [(word, f"{count:,}", guess, _excerpt(text, word)) for word, count, guess, text in found]
        _say_table([("WORD", "CAPTIONS", "GUESS", "EXAMPLE"), *rows])
    else:
        tell("The library has no unknown words.")


@lexicon.command()
@library_option
@click.argument("words", metavar="WORD...", nargs=-1, required=True)
@_relation_options
@click.option("--gloss", metavar="TEXT", default="", help="Say what the word means.")
def define(words: tuple[str, ...], gloss: str, **relations: tuple[str, ...]) -> None:
    """Define a word or "a phrase"; more than one are its spellings. A SENSE is pod-4, or a plain word.

    \b
    marie lexicon define parafoil "para foil" --kind-of parachute
    marie lexicon define "pod: prefer pod-4"
    """
    words = tuple(word.strip() for word in words)
    definitions = [
        Definition(words, relation, tuple(target.strip() for target in targets), gloss.strip())
        for relation in RELATIONS
        if (targets := relations[relation.replace(" ", "_")])
    ]
    if not definitions and not all(":" in word for word in words):
        raise MarieError("Say what the word is, with an option such as --kind-of, --same-as or --short-for.")
    _define(definitions or [parse_definition(word) for word in words])


@lexicon.command()
@library_option
@click.argument("words", metavar="WORD...", nargs=-1, required=True)
def remove(words: tuple[str, ...]) -> None:
    """Remove all statements about a word, or one whole statement. It will not be discovered again."""
    vocabulary = Vocabulary(open_library().workspace)
    with progress("Parsing") as report:
        changed = vocabulary.remove(words, report)
    _report("Removed", changed)


@lexicon.command("list")
@library_option
@click.option(
    "--status",
    type=click.Choice(["user", "discovered", "doubtful", "rejected"]),
    multiple=True,
    help="List only the statements with this status.",
)
@_format_option
def list_(status: tuple[str, ...], form: str) -> None:
    """List the library's statements, with their status and evidence."""
    found = [
        each
        for each in Vocabulary(open_library().workspace).statements()
        if not status or each.status in status
    ]
    if form == "json":
        _say_json({"statement": line, "status": standing, "evidence": note} for line, standing, note in found)
    elif found:
        _say_table([("STATUS", "STATEMENT", "EVIDENCE"), *((s, line, note) for line, s, note in found)])
    else:
        tell("There are no such statements.")


@lexicon.command()
@library_option
def review() -> None:
    """Accept or reject the doubtful abbreviations and misspellings, one at a time."""
    vocabulary = Vocabulary(open_library().workspace)
    doubtful = [statement for statement in vocabulary.statements() if statement.status == "doubtful"]
    for number, (line, _, evidence) in enumerate(doubtful, 1):
        say(f"\n{number} of {len(doubtful)}  {line}\n    {evidence}")
        choices = click.Choice(["y", "n", "s", "q"], case_sensitive=False)
        answer = click.prompt("Accept? (y)es, (n)o, (s)kip, (q)uit", "s", type=choices, show_choices=False)
        if answer == "q":
            break
        if answer != "s":
            (vocabulary.accept if answer == "y" else vocabulary.remove)([line])
    left = sum(statement.status == "doubtful" for statement in vocabulary.statements())
    tell(f"{counted(left, 'doubtful statement')} left to review.")


@lexicon.command()
@library_option
@click.argument("words", metavar="WORD...", nargs=-1, required=True)
def accept(words: tuple[str, ...]) -> None:
    """Put into force what was found about a word but is doubtful or rejected."""
    vocabulary = Vocabulary(open_library().workspace)
    with progress("Parsing") as report:
        changed = vocabulary.accept(words, report)
    _report("Accepted", changed)


@lexicon.command()
@library_option
def discover() -> None:
    """Look through all the captions at once for abbreviations, acronyms and misspellings."""
    library = open_library()
    with progress("Parsing") as report:
        changed = Vocabulary(library.workspace).learn(library, report)
    _report("Found", changed)


@lexicon.command("import")
@library_option
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option(
    "--format",
    "form",
    type=click.Choice(["marie", "rdf-xml", "turtle", "lightroom"]),
    help="What the file is, if that cannot be told from it.",
)
@click.option("--dry-run", is_flag=True, help="Print the statements, to edit and import later.")
def import_(file: Path, form: str | None, dry_run: bool) -> None:
    """Add a file of definitions, a SKOS vocabulary, or a Lightroom keyword list."""
    from marie.discovery.vocabulary_files import read_vocabulary
    from marie.words.lexicon import shipped

    definitions = read_vocabulary(file, shipped(), form)
    if dry_run:
        _say_statements("\n".join(map(str, definitions)))
    else:
        _define(definitions)


@lexicon.command()
@library_option
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path), required=False)
def export(file: Path | None) -> None:
    """Write the library's statements as a commented text file, or to standard output."""
    from marie.discovery.vocabulary_files import exported

    text = "\n".join(map(plain, exported(Vocabulary(open_library().workspace).statements())))
    if file is None or str(file) == "-":
        _say_statements(text)
    else:
        file.write_text(text + "\n", encoding="utf-8")


def _say_statements(text: str) -> None:
    """In the UTF-8 that `import` reads, unless they are for a terminal."""
    if not sys.stdout.isatty():
        utf8_output()
    say(text)


def _define(definitions: list[Definition]) -> None:
    library = open_library(create=True)
    with progress("Parsing") as report:
        changed = Vocabulary(library.workspace).define(definitions, report)
    _report("Defined", changed, library.workspace.parser.lexicon)


def _report(verb: str, changed: Changed, known: Lexicon | None = None) -> None:
    """List the statements. With a lexicon, each shows which sense its target is."""
    for definition in changed.definitions[:_STATEMENTS_SHOWN]:
        concept = known and definition.relation not in REWRITING and known.concept(definition.targets[0])
        gloss = known.gloss(concept) if known and concept else ""
        say(f"{definition}  # {definition.targets[0]}: {gloss}" if gloss else str(definition))
    if (more := len(changed.definitions) - _STATEMENTS_SHOWN) > 0:
        say(f"# and {more:,} more")
    statements, captions = (
        counted(len(changed.definitions), "statement"),
        counted(changed.reparsed, "caption"),
    )
    tell(f"{verb} {statements}, and parsed {captions} again.")


def _describe_word(word: str, known: Lexicon) -> Iterator[str]:
    if rewriting := known.glossary.rewriting(word) or known.glossary.rewriting(f"{word}."):
        yield str(rewriting)
    for entry in known.entries(word):
        yield f"{entry.lemma} ({_PARTS_OF_SPEECH[entry.pos]})"
        yield from _describe_entry(entry, known)
    if not known.entries(word) and (
        concept := known.glossary.resolve(word) or known.glossary.resolve(f"{word}-0")
    ):
        yield from _describe_concept(concept, known)


def _describe_entry(entry: Entry, known: Lexicon) -> Iterator[str]:
    from marie.parsing.senses.model import SenseModel

    likely = dict(SenseModel(known).prior(entry))
    for sense in entry.senses:
        marks = [f"preferred {sense.preferred}"] if sense.preferred else []
        marks += [f"{likely[sense.concept]:.0%} likely"] if sense.concept in likely else []
        marks += [f"kind of {', '.join(parents)}"] if (parents := known.parents(sense.concept)) else []
        yield f"  {sense.concept}  {known.gloss(sense.concept)}".rstrip() + "".join(f"  [{m}]" for m in marks)


def _describe_concept(concept: str, known: Lexicon) -> Iterator[str]:
    yield f"{concept}  {known.gloss(concept)}".rstrip()
    relatives = {
        "synonyms": known.spellings(concept),
        "instance of" if known.is_instance(concept) else "kind of": known.parents(concept),
        "kinds": known.children(concept),
        "part of": known.wholes(concept),
        "parts": known.parts(concept),
        "derivations": known.derivations(concept),
        "opposites": known.antonyms(concept),
    }
    for label, names in relatives.items():
        if names:
            more = len(names) - _RELATIVES_SHOWN
            yield f"  {label}: {', '.join(names[:_RELATIVES_SHOWN])}" + f" and {more:,} more" * (more > 0)


def _excerpt(text: str, word: str, reach: int = 24) -> str:
    at = max(text.lower().find(word), 0)
    start, end = max(at - reach, 0), at + len(word) + reach
    return "..." * (start > 0) + text[start:end] + "..." * (end < len(text))


def _say_table(rows: list[tuple[str, ...]], widest: int = 60) -> None:
    widths = [min(max(map(len, column)), widest) for column in zip(*rows, strict=True)]
    for row in rows:
        say("  ".join(plain(cell).ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def _say_json(records: Iterable[dict[str, Any]]) -> None:
    for record in records:
        click.echo(json.dumps(record))
