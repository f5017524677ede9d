"""SQLite, opened read-only: a table, a query, or a catalogue whose query is in catalogues/."""

import json
import os
import re
import shutil
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any, NamedTuple
from urllib.parse import parse_qs

from sqlite_utils import Database

from marie import limits
from marie.errors import MarieError
from marie.sources.common.encodings import decode
from marie.sources.common.options import Options
from marie.sources.common.streams import head
from marie.sources.containers.blobs import blob_text
from marie.sources.containers.sheets import names_captions
from marie.sources.photos import xmp
from marie.sources.tables import column_names
from marie.sources.tables.json_documents import record_row
from marie.sources.tables.table import Row, Skipped, Table

_DECLARED = re.compile(r"^-- (needs|may have) (\w+)\((.*)\)$", re.MULTILINE)
_INDEXES = re.compile(r"sqlite_.*|.*_fts(?:_\w+)?|_counts")
_WRITE_AHEAD = b"\x02"  # at byte 18 of the header


class _Catalogue(NamedTuple):
    name: str
    query: str


def database_tables(stream: IO[bytes], path: str, options: Options) -> Iterator[Table]:
    with ExitStack() as stack:
        with _explained(options):
            connection = stack.enter_context(closing(_connect(stream, path, stack)))
            database = Database(connection, execute_plugins=False)
            catalogue = None if options.query or options.table else _catalogue(database)
            if catalogue:
                _prepare(database, catalogue)
            table = "" if catalogue or options.query else _choose(database, options)
            connection.execute("PRAGMA query_only = ON")
            connection.set_authorizer(_authorise)
        rows = _rows(
            database,
            catalogue.query if catalogue else options.query or f"SELECT * FROM {_quoted(table)}",
            options,
        )
        if catalogue:
            yield Table(rows, format="" if options.columns else catalogue.name)
        else:
            yield Table(rows, f"table {table}" if table else "", name=table)


def _connect(stream: IO[bytes], path: str, stack: ExitStack) -> sqlite3.Connection:
    if getattr(stream, "name", None) != path or not os.path.isfile(path):  # it was piped or packed
        path = os.path.join(stack.enter_context(TemporaryDirectory()), "copy")
        with open(path, "wb") as copy:
            shutil.copyfileobj(stream, copy)
    header = head(stream, 100)
    if os.path.getsize(path) % (int.from_bytes(header[16:18], "big") or 1):  # the size of a page
        raise MarieError("it is a database that is cut short. Copy it again")
    # Even a reader leaves files beside a database with a write-ahead log, unless it is known to be at rest.
    at_rest = header[18:19] == _WRITE_AHEAD and not os.path.exists(f"{os.path.realpath(path)}-wal")
    address = Path(path).absolute().as_uri().replace("file://", "file:////", path.startswith("\\\\"))
    connection = sqlite3.connect(f"{address}?mode=ro&immutable={int(at_rest)}", uri=True)
    connection.text_factory = decode
    return connection


def _authorise(action: int, *_: str | None) -> int:
    """ATTACH, and VACUUM INTO by way of it, can make a file even on a read-only connection."""
    return sqlite3.SQLITE_DENY if action == sqlite3.SQLITE_ATTACH else sqlite3.SQLITE_OK


@contextmanager
def _explained(options: Options) -> Iterator[None]:
    try:
        yield
    except (sqlite3.Error, sqlite3.Warning) as error:
        if "locked" in str(error):
            raise MarieError("it is in use. Close the program that has it open") from error
        if options.query and type(error) is not sqlite3.DatabaseError:
            raise MarieError(f"--query failed ({error}). Give one SELECT statement") from error
        raise MarieError(f"SQLite cannot read it ({error}). Check it, or give another --query") from error


def _choose(database: Database, options: Options) -> str:
    """The table asked for; else the only one, or the only one that looks like captions."""
    tables = [name for name in database.table_names() if not _INDEXES.fullmatch(name)]
    names = tables + database.view_names()
    listing = "Its tables are: " + (", ".join(names[:100]) or "none")
    if options.table:
        for name in names:
            if name.casefold() == options.table.casefold():
                return name
        raise MarieError(f"it has no table {options.table!r}. {listing}")
    columns = {name: _columns(database, name) for name in tables}
    worded = [name for name in tables if names_captions(columns[name], options)]
    pictured = [
        name for name in worded if any(column_names.suggests(each, "image") for each in columns[name])
    ]
    captioned = [name for name in pictured or worded if names_captions(columns[name], options, ["caption"])]
    for likeliest in (tables, worded, pictured, captioned):
        if len(likeliest) == 1:
            return likeliest[0]
    raise MarieError(
        f"no one table is plainly that of the captions. Choose with --table or --query. {listing}"
    )


def _columns(database: Database, table: str) -> list[str]:
    with suppress(sqlite3.OperationalError):  # a virtual table whose module is not here
        return [column[1] for column in database.execute(f"PRAGMA main.table_info({_quoted(table)})")]
    return []


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _rows(database: Database, query: str, options: Options) -> Iterator[Row | Skipped]:
    with _explained(options):
        cursor = database.execute(query)
        if not cursor.description:
            raise MarieError("--query gives no rows. Give one SELECT statement")
        names: list[str] = []
        for at, (name, *_) in enumerate(cursor.description, 1):  # a join may have two columns of one name
            names.append(f"{name} {at}" if name in names else name)
        for number, values in enumerate(cursor, 1):
            yield record_row(f"row {number}", dict(zip(names, map(_plain, values), strict=True)))


def _plain(value: Any) -> Any:
    if isinstance(value, bytes):
        return blob_text(value)
    if isinstance(value, str) and (value == "[]" or value.startswith('["')):  # a list, as SQLite writes one
        with suppress(ValueError, RecursionError):
            return json.loads(value)
    return value


def _catalogue(database: Database) -> _Catalogue | None:
    present = {name.lower() for name in database.table_names()}
    for file in files("marie.sources.containers").joinpath("catalogues").iterdir():
        query = file.read_text(encoding="utf-8") if file.name.endswith(".sql") else ""
        needed = {table.lower() for how, table, _ in _DECLARED.findall(query) if how == "needs"}
        if needed and needed <= present:
            return _Catalogue(query.partition("\n")[0].strip("- "), query)
    return None


def _prepare(database: Database, catalogue: _Catalogue) -> None:
    """Let one query serve all versions of a program: what this one lacks is made to seem empty."""
    for _, table, columns in _DECLARED.findall(catalogue.query):
        present = {name.lower() for name in _columns(database, table)}
        if lacking := [f"NULL AS {name}" for name in columns.split(", ") if name.lower() not in present]:
            select = (
                f"*, {', '.join(lacking)} FROM main.{table}" if present else f"{', '.join(lacking)} LIMIT 0"
            )
            database.execute(f"CREATE TEMP VIEW {table} AS SELECT {select}")
    database.conn.create_function("xmp_title", 1, _xmp_title)
    database.conn.create_function("volume_path", 1, _volume_path)


def _xmp_title(packet: str | bytes | None) -> str | None:
    """Newer catalogues of Lightroom have the packet's length, and then the packet compressed."""
    with suppress(MarieError, zlib.error):
        if isinstance(packet, bytes) and packet[4:5] == b"x":
            packet = zlib.decompressobj().decompress(packet[4:], limits.METADATA_BYTES)
        data = packet.encode() if isinstance(packet, str) else packet or b""
        if b"title" in data or b"Headline" in data:
            return next(iter(xmp.describe(data).own.titles), None)
    return None


def _volume_path(identifier: str | None) -> str:
    """Where digiKam's "volumeid:?path=/photos" starts. A volume known only by its UUID is the root."""
    given = parse_qs((identifier or "").partition("?")[2].replace("+", "%2B"))
    return (given.get("path") or given.get("mountpath") or [""])[0]
