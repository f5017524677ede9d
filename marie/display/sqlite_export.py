"""A library as a database for other tools, such as Datasette: its captions, and what they mean as rows."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Any

from sqlite_utils import Database
from sqlite_utils.db import Table

from marie.errors import MarieError
from marie.meaning import Meaning
from marie.parsing.scene_graph.triples import triples
from marie.store.records import Record
from marie.words.lexicon import Lexicon
from marie.workspace import Workspace

_BATCH = 500
_CAPTION = [("caption_id", "captions", "id")]
_CONCEPT_COLUMNS: dict[str, Any] = {
    "caption_id": str,
    "concept": str,
    "word": str,
    "kind": str,
    "probability": float,
    "negated": int,
    "role": str,
    "field": str,
    "gloss": str,
}
_TRIPLE_COLUMNS: dict[str, Any] = dict.fromkeys(("caption_id", "subject", "relation", "object"), str)


def write_sqlite(workspace: Workspace, path: Path, progress: Callable[[int], None]) -> None:
    """Fill a new file with the library as it is at one moment."""
    try:
        with closing(sqlite3.connect(path)) as connection:
            connection.execute("PRAGMA journal_mode = MEMORY")  # a failed export is thrown away whole
            _fill(Database(connection, execute_plugins=False), workspace, progress)
    except sqlite3.Error as error:
        raise MarieError(
            f"Cannot write a database in {path.parent}: {error}. "
            "Check that the folder is writable and the disk has room."
        ) from error


def _fill(database: Database, workspace: Workspace, progress: Callable[[int], None]) -> None:
    captions, concepts, facts = (Table(database, name) for name in ("captions", "concepts", "triples"))
    captions.create(dict.fromkeys(Record._fields, str), pk="id", not_null=["id", "text"])
    concepts.create(_CONCEPT_COLUMNS, foreign_keys=_CAPTION)
    facts.create(_TRIPLE_COLUMNS, foreign_keys=_CAPTION)

    lexicon, contents, done = workspace.parser.lexicon, workspace.store.contents(), 0
    while meant := list(islice(contents, _BATCH)):
        with database.conn:
            _insert(captions, [record._replace(fields=record.fields or "{}") for record, _ in meant])
            _insert(concepts, [row for each in meant for row in _concept_rows(*each, lexicon)])
            _insert(facts, [row for each in meant for row in _triple_rows(*each, lexicon)])
        progress(done := done + len(meant))

    for column in ("caption_id", "concept", "word"):
        concepts.create_index([column])
    for column in _TRIPLE_COLUMNS:
        facts.create_index([column])
    captions.create_index(["date"])
    captions.enable_fts(["text", "title", "keywords"], tokenize="porter")
    database.conn.commit()


def _insert(table: Table, rows: list[Any]) -> None:
    marks = ", ".join("?" * len(table.columns))
    table.db.conn.executemany(f"INSERT INTO {table.name} VALUES ({marks})", rows)


def _concept_rows(record: Record, meaning: Meaning, lexicon: Lexicon) -> Iterator[tuple[object, ...]]:
    for node in meaning.nodes:
        for concept, probability in node.senses[:1]:
            kind, role, gloss = node.kind.name.lower(), node.role.name.lower(), lexicon.gloss(concept)
            yield (
                record.id,
                concept,
                node.word,
                kind,
                round(probability, 3),
                node.negated,
                role,
                node.field,
                gloss,
            )


def _triple_rows(record: Record, meaning: Meaning, lexicon: Lexicon) -> Iterator[tuple[str | None, ...]]:
    """Those of the caption's text, whose nodes come first. A lone thing has no relation and no object."""
    nodes = [node for node in meaning.nodes if node.field == "text"]
    links = [link for link in meaning.links if max(link.source, link.target) < len(nodes)]
    for triple in triples(record.text, Meaning(nodes, links, meaning.phrases), lexicon):
        yield (record.id, *triple, None, None)[:4]
