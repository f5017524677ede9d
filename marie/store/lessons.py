"""What a library has been taught: words, accepted readings, counts, a tagger and stock sentences."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from sqlite3 import DatabaseError
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeVar

from msgspec import DecodeError, Struct, msgpack

from marie.meaning import Meaning
from marie.store.connections import among
from marie.store.encoding import decode_meaning, encode_meaning
from marie.store.records import storable
from marie.store.store import Store

if TYPE_CHECKING:
    from marie.store.change import Change

Status = Literal["user", "discovered", "doubtful", "rejected"]
CountRow = tuple[str, str, float]
IN_FORCE: tuple[Status, ...] = ("user", "discovered")
T = TypeVar("T")


class Statement(NamedTuple):
    """One line of a lexicon file, with its standing and a remark, such as the evidence for it."""

    line: str
    status: Status = "user"
    note: str = ""


class Accepted(NamedTuple):
    """A reading that the user has accepted for a text, and the counts that it teaches."""

    text: str
    meaning: Meaning
    counts: list[CountRow]


class Dialect(Struct, frozen=True):
    """All that sets a library's parser apart from the shipped one, as data that can be sent to a worker."""

    definitions: list[str]
    counts: list[CountRow]
    tagger: str


class LessonLog:
    """Reads what has been taught."""

    def __init__(self, store: Store) -> None:
        self._database = store.database

    def statements(self, statuses: Collection[Status] | None = None) -> list[Statement]:
        """In the order in which they were made."""
        with self._database.reading() as connection:
            found = connection.execute("SELECT line, status, note FROM definitions ORDER BY rowid")
            return [Statement(*row) for row in found if statuses is None or row[1] in statuses]

    def accepted(self, texts: Collection[str] | None = None) -> list[Accepted]:
        """All the accepted readings, or those of some texts. The latest is last."""
        with self._database.reading() as connection:
            found = connection.execute("SELECT text, meaning, counts FROM accepted ORDER BY rowid")
            return [
                Accepted(text, decode_meaning(meaning), _decode(counts, list[CountRow]))
                for text, meaning, counts in found
                if texts is None or text in texts
            ]

    def pinned(self, texts: Sequence[str]) -> dict[str, bytes]:
        """The encoded meanings that were accepted for any of the texts."""
        with self._database.reading() as connection:
            return dict(among(connection, "SELECT text, meaning FROM accepted WHERE text IN ({})", texts))

    def adapted_counts(self) -> list[CountRow]:
        """The counts learned with no one at the keyboard."""
        return self._learned("counts", list[CountRow]) or []

    def stock(self) -> frozenset[str]:
        """The keys of the sentences that the captions repeat."""
        return self._learned("stock", frozenset[str]) or frozenset()

    def dialect(self, *, adapted: bool = True) -> Dialect:
        """What a person has accepted of a word's senses takes the place of what was guessed."""
        with self._database.reading() as connection:
            stored = connection.execute("SELECT counts FROM accepted ORDER BY rowid")
            counts = [row for (taught,) in stored for row in _decode(taught, list[CountRow])]
            judged = set(map(_word, counts)) - {""}
            counts += [row for row in self.adapted_counts() if _word(row) not in judged] if adapted else []
            lines = [statement.line for statement in self.statements(IN_FORCE)]
            return Dialect(lines, counts, self._learned("tagger", str) or "")

    def _learned(self, name: str, kind: type[T]) -> T | None:
        with self._database.reading() as connection:
            found = connection.execute("SELECT value FROM learned WHERE name = ?", (name,)).fetchone()
            return _decode(found[0], kind) if found else None


class Lesson:
    """Teaches, within one transaction, and notes which captions must be parsed again."""

    def __init__(self, store: Store, change: Change) -> None:
        self._store = store
        self._change = change
        self._execute = change.connection.execute
        change.state.lessons = change.state.version

    def define(self, line: str, status: Status = "user", note: str = "") -> None:
        """Add a statement, or change its standing. Say with `touch` which captions it bears on."""
        self._execute(
            "INSERT INTO definitions (line, status, note) VALUES (?1, ?2, ?3) "
            "ON CONFLICT (line) DO UPDATE SET status = ?2, note = ?3",
            (storable(line), status, storable(note)),
        )

    def undefine(self, line: str) -> bool:
        return bool(self._execute("DELETE FROM definitions WHERE line = ?", (storable(line),)).rowcount)

    def accept(self, text: str, meaning: Meaning, counts: Iterable[CountRow] = ()) -> None:
        """Pin the meaning of every caption with this text, now and later."""
        self._execute(
            "INSERT OR REPLACE INTO accepted (text, meaning, counts) VALUES (?, ?, ?)",
            (storable(text), encode_meaning(meaning), msgpack.encode(list(counts))),
        )
        self.touch(self._store.rows_with_text(text))

    def undo(self, text: str) -> bool:
        """Withdraw an accepted reading, and its counts with it."""
        self.touch(self._store.rows_with_text(text))
        return bool(self._execute("DELETE FROM accepted WHERE text = ?", (storable(text),)).rowcount)

    def adapt(self, counts: Iterable[CountRow]) -> None:
        """Replace the counts that were learned with no one at the keyboard."""
        self._execute("INSERT OR REPLACE INTO learned VALUES ('counts', ?)", (msgpack.encode(list(counts)),))

    def set_stock(self, keys: Iterable[str]) -> None:
        """Replace the keys of the stock sentences. Say with `touch` which captions hold the new ones."""
        self._execute("INSERT OR REPLACE INTO learned VALUES ('stock', ?)", (msgpack.encode(sorted(keys)),))

    def set_tagger(self, dialect: str) -> None:
        """Replace the tagger's extra words and rules; "" brings back the shipped tagger."""
        self._execute("INSERT OR REPLACE INTO learned VALUES ('tagger', ?)", (msgpack.encode(dialect),))
        self.touch_all()

    def touch(self, rows: Iterable[int]) -> None:
        """Have these captions parsed again."""
        self._change.outdate(rows)

    def touch_all(self) -> None:
        self._change.start_afresh(self._change.state.stamp)


def _word(row: CountRow) -> str:
    table, key, _ = row
    return key.partition("\t")[0] if table == "senses" else ""


def _decode(stored: bytes, kind: type[T]) -> T:
    try:
        return msgpack.decode(stored, type=kind)
    except (DecodeError, TypeError, UnicodeDecodeError) as error:
        raise DatabaseError("what it has learned cannot be read") from error
