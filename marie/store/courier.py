"""What a worker hands to `store.deliver`, and what comes of it."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from marie.store.records import Record

# Terms that differ only in their middles: ("s:", ["dog", "pet"], "@t0") is s:dog@t0 and s:pet@t0.
# Most of a caption's terms are a few sets of keys in several such frames, and need never be spelled.
Bundle = tuple[str, Collection[str], str]


def spelled(bundles: Iterable[Bundle]) -> set[str]:
    return {before + middle + after for before, middles, after in bundles for middle in middles}


class Derived(NamedTuple):
    """A record with its encoded meaning and its terms."""

    place: int  # in its batch
    record: Record
    meaning: bytes
    terms: Collection[Bundle]


class Delivery(NamedTuple):
    parcel: bytes  # for `Change.put`
    rejected: dict[int, str]  # why the store would not take some of the records, by place
