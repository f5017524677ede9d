"""What a worker hands to `store.deliver`, and what comes of it."""

from collections.abc import Collection
from typing import NamedTuple

from marie.store.records import Record


class Derived(NamedTuple):
    """A record with its encoded meaning and its terms."""

    place: int  # in its batch
    record: Record
    meaning: bytes
    terms: Collection[str]


class Delivery(NamedTuple):
    parcel: bytes  # for `Change.put`
    rejected: dict[int, str]  # why the store would not take some of the records, by place
