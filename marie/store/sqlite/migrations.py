"""Bringing a library of an older format up to the present one. Only such a library imports this module.

To change the format, edit schema.sql, raise FORMAT, and add the step that makes the same change to an
existing file. A read-only library is never migrated, so what a search reads must cope with every format.
"""

from collections.abc import Callable
from sqlite3 import Connection

from sqlite_utils import Database
from sqlite_utils.db import Table

from marie.store.sqlite.folder import FORMAT
from marie.store.sqlite.inverted import segments
from marie.store.sqlite.inverted.postings import CHUNK
from marie.store.sqlite.inverted.runs import END, entry

_ENTRIES_AT_ONCE = 5_000
_FORMAT_3 = (
    "ALTER TABLE postings RENAME TO chunks",
    """CREATE TABLE segments (
        segment INTEGER PRIMARY KEY, start INTEGER NOT NULL, stop INTEGER NOT NULL,
        size INTEGER NOT NULL DEFAULT 0, sealed INTEGER NOT NULL DEFAULT 0
    )""",
    """CREATE TABLE postings (
        block INTEGER PRIMARY KEY, segment INTEGER NOT NULL, last BLOB NOT NULL, entries BLOB NOT NULL
    )""",
    "CREATE INDEX postings_by_term ON postings (segment, last)",
    "CREATE INDEX captions_by_mark ON captions (mark) WHERE mark IS NOT NULL",
    """CREATE TRIGGER unmark AFTER UPDATE OF id, text, title, keywords, date, image, fields ON captions
    WHEN new.mark = old.mark AND (new.id, new.text, new.title, new.keywords, new.date, new.image, new.fields)
                          IS NOT (old.id, old.text, old.title, old.keywords, old.date, old.image, old.fields)
    BEGIN UPDATE captions SET mark = NULL WHERE position = new.position; END""",
)


def _to_format_2(database: Database) -> None:
    Table(database, "sources").add_column("options", str)
    Table(database, "state").add_column("meanings_kept", int, not_null_default=0)


def _to_format_3(database: Database) -> None:
    """Each chunk of postings becomes a segment. Its bitmaps are copied unread, so damage cannot stop this."""
    Table(database, "captions").add_column("mark", int)
    for statement in _FORMAT_3:
        database.execute(statement)
    connection = database.conn
    (next_row,) = connection.execute("SELECT coalesce(max(next_row), 0) FROM state").fetchone()
    select = "SELECT CAST(term AS BLOB), CAST(rows AS BLOB) FROM chunks WHERE chunk = ? ORDER BY term"
    for start in range(0, next_row, CHUNK):
        found, segment = connection.execute(select, (start // CHUNK,)), 0
        while some := found.fetchmany(_ENTRIES_AT_ONCE):
            segment = segment or segments.create(connection, range(start, min(start + CHUNK, next_row)))
            run = b"".join(entry(term, True, rows) for term, rows in some if END not in term)
            segments.fill(connection, segment, [run])
    segments.seal(connection)
    database.execute("DROP TABLE chunks")


# By the format that each leads to.
STEPS: dict[int, Callable[[Database], None]] = {2: _to_format_2, 3: _to_format_3}


def migrate(connection: Connection) -> None:
    """Take every step that is due, inside the caller's transaction. A step must not commit."""
    database = Database(connection, recursive_triggers=False, execute_plugins=False)
    (found,) = database.execute("PRAGMA user_version").fetchone()
    for target in range(found + 1, FORMAT + 1):
        STEPS[target](database)
        database.execute(f"PRAGMA user_version = {target}")
