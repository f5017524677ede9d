"""What passes between the writer and a worker, as MessagePack."""

from typing import Any

from msgspec import Struct


class Group(Struct, array_like=True, gc=False):
    """The records of a batch that share a text, and what spares parsing it."""

    places: list[int]  # in the batch
    records: list[tuple[Any, ...]]
    accepted: bytes | None = None  # the encoded meaning that the user accepted for the text
    twin: bytes | None = None  # that of a caption of the library with the same text
    kept: list[bytes] = []  # that of each whole record, where only the terms are outdated
    stock: list[tuple[int, int]] = []  # where the text holds sentences that the library repeats


class Task(Struct, array_like=True, gc=False):
    stamp: str  # of the writer, which a worker must share; "" if any will do
    waybill: bytes  # from `Store.consign`: where to deliver
    groups: list[Group]


class Outcome(Struct, array_like=True, gc=False):
    parcel: bytes = b""  # what `store.deliver` made of the groups that did not fail
    failures: dict[int, str] = {}  # why each of the others did, by its place in the task
    rejected: dict[int, str] = {}  # why the store would not take some records, by their places in the batch
    error: str = ""  # what kept the worker from doing the task, and ends the job
    lacks_room: bool = False  # it was a full disk
