"""What a library has been taught: words, accepted readings, counts, a tagger and stock sentences."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Sequence
from contextlib import AbstractContextManager
from typing import Literal, NamedTuple, TypeVar

from msgspec import DecodeError, Struct, msgpack

from marie.meaning import Meaning
from marie.store.encoding import decode_meaning, encode_meaning
from marie.store.records import storable
from marie.store.selecting.rows import Rows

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


class Pinned(NamedTuple):
    """An accepted reading as it is stored."""

    text: str
    meaning: bytes
    counts: bytes


class LessonLog(ABC):
    """Reads what has been taught."""

    def statements(self, statuses: Collection[Status] | None = None) -> list[Statement]:
        """In the order in which they were made."""
        return [each for each in self._statements() if statuses is None or each.status in statuses]

    def accepted(self, texts: Collection[str] | None = None) -> list[Accepted]:
        """All the accepted readings, or those of some texts. The latest is last."""
        return [
            Accepted(text, decode_meaning(meaning), self._decode(counts, list[CountRow]))
            for text, meaning, counts in self._accepted()
            if texts is None or text in texts
        ]

    @abstractmethod
    def pinned(self, texts: Sequence[str]) -> dict[str, bytes]:
        """The encoded meanings that were accepted for any of the texts."""

    def adapted_counts(self) -> list[CountRow]:
        """The counts learned with no one at the keyboard."""
        return self._learned("counts", list[CountRow]) or []

    def stock(self) -> frozenset[str]:
        """The keys of the sentences that the captions repeat."""
        return self._learned("stock", frozenset[str]) or frozenset()

    def dialect(self, *, adapted: bool = True) -> Dialect:
        """What a person has accepted of a word's senses takes the place of what was guessed."""
        with self._reading():
            counts = [row for each in self._accepted() for row in self._decode(each.counts, list[CountRow])]
            judged = set(map(_word, counts)) - {""}
            counts += [row for row in self.adapted_counts() if _word(row) not in judged] if adapted else []
            lines = [statement.line for statement in self.statements(IN_FORCE)]
            return Dialect(lines, counts, self._learned("tagger", str) or "")

    def _learned(self, name: str, kind: type[T]) -> T | None:
        stored = self._value(name)
        return None if stored is None else self._decode(stored, kind)

    def _decode(self, stored: bytes, kind: type[T]) -> T:
        try:
            return msgpack.decode(stored, type=kind)
        except (DecodeError, TypeError, UnicodeDecodeError) as error:
            raise self._damaged("what it has learned cannot be read") from error

    @abstractmethod
    def _statements(self) -> list[Statement]: ...

    @abstractmethod
    def _accepted(self) -> list[Pinned]: ...

    @abstractmethod
    def _value(self, name: str) -> bytes | None: ...

    @abstractmethod
    def _reading(self) -> AbstractContextManager[object]: ...

    @abstractmethod
    def _damaged(self, how: str) -> Exception: ...


class Lesson(ABC):
    """Teaches, within one change, and notes which captions must be parsed again."""

    def define(self, line: str, status: Status = "user", note: str = "") -> None:
        """Add a statement, or change its standing. Say with `touch` which captions it bears on."""
        self._define(Statement(storable(line), status, storable(note)))

    @abstractmethod
    def undefine(self, line: str) -> bool: ...

    def accept(self, text: str, meaning: Meaning, counts: Iterable[CountRow] = ()) -> None:
        """Pin the meaning of every caption with this text, now and later."""
        self._accept(Pinned(storable(text), encode_meaning(meaning), msgpack.encode(list(counts))))

    @abstractmethod
    def undo(self, text: str) -> bool:
        """Withdraw an accepted reading, and its counts with it, and touch the captions with its text."""

    def adapt(self, counts: Iterable[CountRow]) -> None:
        """Replace the counts that were learned with no one at the keyboard."""
        self._learn("counts", msgpack.encode(list(counts)))

    def set_stock(self, keys: Iterable[str]) -> None:
        """Replace the keys of the stock sentences. Say with `touch` which captions hold the new ones."""
        self._learn("stock", msgpack.encode(sorted(keys)))

    def set_tagger(self, dialect: str) -> None:
        """Replace the tagger's extra words and rules; "" brings back the shipped tagger."""
        self._learn("tagger", msgpack.encode(dialect))
        self.touch_all()

    @abstractmethod
    def touch(self, rows: Rows) -> None:
        """Have these captions parsed again."""

    @abstractmethod
    def touch_all(self) -> None: ...

    @abstractmethod
    def _define(self, statement: Statement) -> None: ...

    @abstractmethod
    def _accept(self, reading: Pinned) -> None:
        """Store it as the latest, and touch the captions with its text."""

    @abstractmethod
    def _learn(self, name: str, value: bytes) -> None: ...


def _word(row: CountRow) -> str:
    table, key, _ = row
    return key.partition("\t")[0] if table == "senses" else ""
