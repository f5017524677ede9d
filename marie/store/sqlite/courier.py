"""SQLite has one writer, so its workers invert their terms and send them back."""

from collections.abc import Sequence

from msgspec import Struct, msgpack

from marie.store.courier import Delivery, Derived

try:
    from marie.store.sqlite.inverted._runs import invert
except ImportError:
    from marie.store.sqlite.inverted.runs import invert


class Parcel(Struct, array_like=True, gc=False):
    """A task's share of a batch, ready to be written."""

    meanings: list[tuple[int, bytes]]  # by place
    run: bytes


def bring_back(derived: Sequence[Derived]) -> Delivery:
    meanings = [(each.place, each.meaning) for each in derived]
    run = invert((each.place, each.terms) for each in derived)
    return Delivery(msgpack.encode(Parcel(meanings, run)), {})
