"""Gives each row an id that is its own, and that is the same the next time."""

import os
import sqlite3
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import Enum, auto
from hashlib import sha256
from itertools import repeat

from msgspec import Struct

from marie.caption import Caption
from marie.errors import MarieError
from marie.sources.common.cells import as_keywords
from marie.sources.common.streams import STANDARD_INPUT
from marie.sources.common.text import tidy
from marie.sources.sync.listings import Listings
from marie.sources.sync.spilling import SpillingLists, SpillingMap
from marie.store.records import Origin, Record, storable
from marie.store.store import Held, Store

SPARED = "spared"  # the fingerprint of a row that has gone but is kept; any other's is its table's name
MADE_UP_LENGTH = 12


def digest(*parts: object, length: int = MADE_UP_LENGTH) -> str:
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


class Claim(Struct, gc=False):
    id: str
    outcome: Verdict
    rival: str = ""  # the other file, if there is one


class Ledger:
    """The ids that one command has given out. Most of it goes to disk, so that memory does not grow."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self._file = sqlite3.connect("")  # a temporary one
        self._asked = SpillingMap(
            self._file, "asked"
        )  # of the file in hand: the first's content, and a count
        self._given = SpillingMap(self._file, "given")  # the source's number, and the content
        self._images = SpillingMap(self._file, "images")
        self._fresh = SpillingLists(self._file, "fresh")
        self._sources: list[str] = []
        self._numbers: dict[str, int] = {}
        self._apart = ""  # what the file in hand adds to an id that another keeps
        self._awaited: Counter[str] = Counter()  # by file: its captions that it has not given again
        self.listings = Listings()

    def close(self) -> None:
        self._file.close()

    def __contains__(self, id: str) -> bool:
        return self._given.get(id) is not None

    def begin(self, source: str) -> None:
        """The claims that follow are this file's."""
        self._numbers[source] = len(self._sources)
        self._sources.append(source)
        self._apart = f"@{digest(source, length=6)}"
        self._awaited[source] = self.store.count_from(source)
        self._asked.clear()

    def has_all_of(self, source: str) -> bool:
        """Whether a file is known to have given again every id that it gave before."""
        return source in self._numbers and not self._awaited[source]

    def fresh(self, source: str) -> Iterator[str]:
        """The ids that a file has given for the first time."""
        return self._fresh.get(self._numbers[source])

    def note_image(self, path: str) -> None:
        self._images.recent[storable(path)] = 0, 0

    def has_image(self, path: str) -> bool:
        """Whether a row has given this photo a caption."""
        return self._images.get(storable(path)) is not None

    def claim(self, rows: Sequence[tuple[Record, bool]], table: str, held: dict[str, Held]) -> list[Claim]:
        """The ids for some rows, each a record and whether MARIE made its id up.

        `held` has captions that the caller has looked up, and is given the others that bear on the claims.
        """
        for each in self._asked, self._given, self._images:
            each.spill()
        ids, contents = [record.id for record, _ in rows], [hash(record[1:]) for record, _ in rows]
        source, number = self._sources[-1], len(self._sources) - 1
        if not self._are_all_known(ids, table, held):
            return self._claim_each(rows, contents, table, held)
        self._asked.recent.update(zip(ids, zip(contents, repeat(1)), strict=True))
        self._given.recent.update(zip(ids, zip(repeat(number), contents), strict=True))
        self._awaited[source] -= len(ids)
        return list(map(Claim, ids, repeat(Verdict.KNOWN)))

    def _are_all_known(self, ids: list[str], table: str, held: dict[str, Held]) -> bool:
        """The usual case of a sync, in which no row needs a thought of its own."""
        if len(held) != len(ids) or held.keys() != set(ids) or self._sources[-1] == STANDARD_INPUT:
            return False
        origins = {each.origin and each.origin[:2] for each in held.values()}
        return (
            origins == {(self._sources[-1], table)}
            and self._asked.lacks_all(ids)
            and self._given.lacks_all(ids)
        )

    def _claim_each(
        self, rows: Sequence[tuple[Record, bool]], contents: list[int], table: str, held: dict[str, Held]
    ) -> list[Claim]:
        asked = [
            self._number(row[0].id, content, row[1]) for row, content in zip(rows, contents, strict=True)
        ]
        held |= self.store.held([id for id, _ in asked if id not in held])
        source, number = self._sources[-1], len(self._sources) - 1
        foreign = {id for id, _ in asked if not self._is_known(id, source, table, held)}
        held |= self.store.held([id + self._apart for id in foreign])
        claims, fresh = [], []
        for (record, made_up), content, (id, outcome) in zip(rows, contents, asked, strict=True):
            if outcome is Verdict.COPY:
                claims.append(Claim(id, outcome))
                continue
            if id in foreign or id in self:
                claim = self._among_files(id, record, content, made_up, held)
                if claim.id not in self:
                    self._given.recent[claim.id] = number, content
                if claim.outcome is not Verdict.KNOWN:
                    fresh.append(claim.id)
                claims.append(Claim(claim.id, outcome) if claim.outcome is Verdict.OWN else claim)
            else:
                self._given.recent[id] = number, content
                self._awaited[source] -= 1
                claims.append(Claim(id, Verdict.KNOWN))
        self._fresh.extend(number, fresh)
        return claims

    def _number(self, id: str, content: int, made_up: bool) -> tuple[str, Verdict]:
        """An id that no earlier row of the file has."""
        outcome = Verdict.OWN
        while earlier := self._asked.get(id):
            first, count = earlier
            self._asked.recent[id] = first, count + 1
            if first == content and not made_up:
                return id, Verdict.COPY
            id, outcome = f"{id}#{count + 1}", Verdict.OWN if made_up else Verdict.NUMBERED
        self._asked.recent[id] = content, 1
        return id, outcome

    def _is_known(self, id: str, source: str, table: str, held: dict[str, Held]) -> bool:
        origin = held[id].origin if id in held else None
        if not origin or origin.source != source or source == STANDARD_INPUT:
            return False
        return not (table and is_of_another_table(origin, table)) and id not in self

    def _among_files(
        self, id: str, record: Record, content: int, made_up: bool, held: dict[str, Held]
    ) -> Claim:
        """The claim to an id that is not the file's already. One that is made up replaces no other file's."""
        source, apart = self._sources[-1], id + self._apart
        if apart in held and held[apart].origin:  # once apart, always apart
            return Claim(apart, Verdict.KNOWN)
        if given := self._given.get(id):
            owner, same = self._sources[given[0]], given[1] == content
        elif before := held.get(id):
            owner, same = before.origin.source if before.origin else "", before.record[1:] == record[1:]
        else:
            return Claim(id, Verdict.OWN)
        lives = bool(given) or (owner != STANDARD_INPUT and self.listings.has(owner))
        if made_up and lives and not (same and source == STANDARD_INPUT):
            return Claim(apart, Verdict.OWN)
        if same:
            return Claim(id, Verdict.SHARED if lives else Verdict.OWN, owner)
        return Claim(apart, Verdict.APART, owner) if given else Claim(id, Verdict.REPLACES, owner)
