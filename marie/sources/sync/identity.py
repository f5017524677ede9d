"""Gives each row an id that is its own, and that is the same the next time."""

import os
import sqlite3
from collections.abc import Iterator
from dataclasses import replace
from enum import Enum, auto
from hashlib import sha256
from typing import NamedTuple

from marie.caption import Caption
from marie.errors import MarieError
from marie.sources.common.cells import as_keywords
from marie.sources.common.streams import STANDARD_INPUT
from marie.sources.common.text import tidy
from marie.sources.sync.listings import Listings
from marie.store.records import Record, storable
from marie.store.store import Origin, Store

SPARED = "spared"  # the fingerprint of a row that has gone but is kept; any other's is its table's name


def digest(*parts: object, length: int = 12) -> str:
    return sha256(ascii(parts).encode()).hexdigest()[:length]


def content_id(caption: Caption) -> str:
    """An id made of what the caption says, so that it does not depend on the row's place."""
    return digest(caption.text, caption.title, caption.date, caption.image, tuple(caption.keywords))


def typed_caption(
    text: str, id: str = "", title: str = "", keywords: str = "", date: str = "", image: str = ""
) -> Caption:
    """A caption given by hand. Without an id, the same words get the same one."""
    if not tidy(text):
        raise MarieError("The caption is empty. Type its words.")
    path = os.path.abspath(image) if os.path.isfile(image) else image
    caption = Caption(id, tidy(text), title or None, as_keywords(keywords), date or None, path or None)
    return replace(caption, id=id or content_id(caption))


def is_of_another_table(origin: Origin | None, table: str) -> bool:
    """Whether a caption is from one table of a database, and this is another."""
    return bool(table and origin and origin.fingerprint not in ("", SPARED, table))


class Verdict(Enum):
    OWN = auto()  # the id is free
    KNOWN = auto()  # the id is this file's already
    COPY = auto()  # an earlier row has the same id and says the same
    SHARED = auto()  # another file has the same id and says the same
    NUMBERED = auto()  # an earlier row of this file has the id, so this one is "id#2"
    APART = auto()  # another file keeps the id, so this one is "id@3fa2c1"
    REPLACES = auto()  # it takes the place of a record from elsewhere


class Claim(NamedTuple):
    id: str
    outcome: Verdict
    rival: str = ""  # the other file, if there is one


class Ledger:
    """The ids that one command has given out. It is kept on disk, so that memory does not grow."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._db = sqlite3.connect("")  # a temporary file
        self._db.executescript("""
            CREATE TABLE asked (source, id, content, count, PRIMARY KEY (source, id)) WITHOUT ROWID;
            CREATE TABLE given (id PRIMARY KEY, source, content) WITHOUT ROWID;
            CREATE TABLE fresh (source, id, PRIMARY KEY (source, id)) WITHOUT ROWID;
            CREATE TABLE images (path PRIMARY KEY) WITHOUT ROWID;
        """)
        self._sources: dict[str, int] = {}
        self.listings = Listings()

    def close(self) -> None:
        self._db.close()

    def __contains__(self, id: str) -> bool:
        return self._given(id) is not None

    def fresh(self, source: str) -> Iterator[str]:
        """The ids that a file has given for the first time."""
        found = self._db.execute("SELECT id FROM fresh WHERE source = ?", (self._sources.get(source),))
        return (id for (id,) in found)

    def note_image(self, path: str) -> None:
        self._db.execute("INSERT OR IGNORE INTO images VALUES (?)", (storable(path),))

    def has_image(self, path: str) -> bool:
        """Whether a row has given this photo a caption."""
        return bool(self._db.execute("SELECT 1 FROM images WHERE path = ?", (storable(path),)).fetchone())

    def claim(self, record: Record, source: str, *, made_up: bool, table: str = "") -> Claim:
        """The id for a row. One that MARIE `made_up` never replaces another file's record."""
        number = self._sources.setdefault(source, len(self._sources))
        content, id, outcome = hash(record[1:]), record.id, Verdict.OWN
        while earlier := self._ask(number, id, content):
            if earlier[0] == content and not made_up:
                return Claim(id, Verdict.COPY)
            id, outcome = f"{id}#{earlier[1] + 1}", Verdict.OWN if made_up else Verdict.NUMBERED
        claim = self._among_files(record._replace(id=id), source, table, content, made_up)
        self._db.execute("INSERT OR IGNORE INTO given VALUES (?, ?, ?)", (claim.id, number, content))
        if claim.outcome is not Verdict.KNOWN:
            self._db.execute("INSERT OR IGNORE INTO fresh VALUES (?, ?)", (number, claim.id))
        return claim._replace(outcome=outcome) if claim.outcome is Verdict.OWN else claim

    def _ask(self, source: int, id: str, content: int) -> tuple[int, int] | None:
        """Count one more row with this id. Returns the first one's content and the count before."""
        key, where = (source, id), "WHERE source = ? AND id = ?"
        if self._db.execute("INSERT OR IGNORE INTO asked VALUES (?, ?, ?, 1)", (*key, content)).rowcount:
            return None
        first, count = self._db.execute(f"SELECT content, count FROM asked {where}", key).fetchone()
        self._db.execute(f"UPDATE asked SET count = count + 1 {where}", key)
        return first, count

    def _given(self, id: str) -> tuple[int, int] | None:
        found = self._db.execute("SELECT source, content FROM given WHERE id = ?", (id,)).fetchone()
        return (found[0], found[1]) if found else None

    def _among_files(self, record: Record, source: str, table: str, content: int, made_up: bool) -> Claim:
        id, given, origin = record.id, self._given(record.id), self._store.origin(record.id)
        owner = origin.source if origin else ""
        if not given and owner == source != STANDARD_INPUT and not is_of_another_table(origin, table):
            return Claim(id, Verdict.KNOWN)
        apart = f"{id}@{digest(source, length=6)}"
        if self._store.origin(apart):  # once apart, always apart
            return Claim(apart, Verdict.KNOWN)
        if given:
            owner, same = list(self._sources)[given[0]], given[1] == content
        elif before := self._store.record(id):
            same = before == record
        else:
            return Claim(id, Verdict.OWN)
        lives = bool(given) or (owner != STANDARD_INPUT and self.listings.has(owner))
        if made_up and lives and not (same and source == STANDARD_INPUT):
            return Claim(apart, Verdict.OWN)
        if same:
            return Claim(id, Verdict.SHARED if lives else Verdict.OWN, owner)
        return Claim(apart, Verdict.APART, owner) if given else Claim(id, Verdict.REPLACES, owner)
