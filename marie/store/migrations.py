"""Bringing a library of an older format up to the present one. Only such a library imports this module.

To change the format, edit schema.sql, raise FORMAT, and add the step that makes the same change to an
existing file. A read-only library is never migrated, so what a search reads must cope with every format.
"""

from collections.abc import Callable
from sqlite3 import Connection

from sqlite_utils import Database
from sqlite_utils.db import Table

from marie.store.folder import FORMAT


def _to_format_2(database: Database) -> None:
    Table(database, "sources").add_column("options", str)
    Table(database, "state").add_column("meanings_kept", int, not_null_default=0)


STEPS: dict[int, Callable[[Database], None]] = {2: _to_format_2}  # by the format that each leads to


def migrate(connection: Connection) -> None:
    """Take every step that is due, inside the caller's transaction. A step must not commit."""
    database = Database(connection, recursive_triggers=False, execute_plugins=False)
    (found,) = database.execute("PRAGMA user_version").fetchone()
    for target in range(found + 1, FORMAT + 1):
        STEPS[target](database)
        database.execute(f"PRAGMA user_version = {target}")
