"""What a worker does with what it has derived. The store decides, and sends its courier with each task."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from msgspec import Struct, msgpack

from marie.store.records import Record

try:
    from marie.store.inverted._runs import invert
except ImportError:
    from marie.store.inverted.runs import invert


class Derived(NamedTuple):
    """A record with its encoded meaning and its terms."""

    place: int  # in its batch
    record: Record
    meaning: bytes
    terms: Collection[str]


class Parcel(Struct, array_like=True, gc=False):
    """A task's share of a batch, ready to be written."""

    meanings: list[tuple[int, bytes]]  # by place
    run: bytes


class Courier(Struct, frozen=True, tag=True):
    """SQLite has one writer, so its workers invert their terms and send them back."""

    def deliver(self, derived: Iterable[Derived]) -> bytes:
        """What `Change.put` is to be given for these records."""
        meanings = []

        def posted() -> Iterator[tuple[int, Collection[str]]]:
            for each in derived:  # as each comes, while its terms are still in the processor's cache
                meanings.append((each.place, each.meaning))
                yield each.place, each.terms

        run = invert(posted())
        return msgpack.encode(Parcel(meanings, run))
