"""SQLite has one writer, so its workers invert their terms and send them back."""

from collections.abc import Collection, Iterable, Iterator

from msgspec import Struct, msgpack

from marie.store.courier import Bundle, Delivery, Derived

try:
    from marie.store.sqlite.inverted._runs import invert
except ImportError:
    from marie.store.sqlite.inverted.runs import invert


class Parcel(Struct, array_like=True, gc=False):
    """A task's share of a batch, ready to be written."""

    meanings: list[tuple[int, bytes]]  # by place
    run: bytes


def bring_back(derived: Iterable[Derived]) -> Delivery:
    meanings = []

    def posted() -> Iterator[tuple[int, Collection[Bundle]]]:
        for each in derived:  # as each comes, while its terms are still in the processor's cache
            meanings.append((each.place, each.meaning))
            yield each.place, each.terms

    run = invert(posted())
    return Delivery(msgpack.encode(Parcel(meanings, run)), {})
