"""What does the library hold? store.py is the interface, and sqlite/ and opensearch/ implement it.

This module alone chooses between the two, and imports only the one that it chooses.
"""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Sequence

    from marie.store.courier import Delivery, Derived
    from marie.store.store import Store

Place = Path | str  # a library's folder, or its address in a cluster

STORE, LOCK = "library.db", "writer.lock"  # the files of a library's folder


def locate(given: str | os.PathLike[str]) -> Place:
    """The place that a user has named. An address that is returned holds no secret, and may be shown."""
    text = os.fspath(given)
    if ":" in text and re.match(r"(?i)\s*(opensearch(\+\w*)?:|https?:/|[a-z][\w+.-]+://)", text):
        from marie.store.opensearch.address import Address

        return Address.read(text).in_full
    return Path(text).expanduser()


def has_library(place: Place) -> bool:
    if isinstance(place, Path):
        return (place / STORE).exists()
    from marie.store.opensearch.indices import exists

    return exists(place)


def open_store(place: Place, *, create: bool) -> Store:
    if isinstance(place, Path):
        from marie.store.sqlite.store import FolderStore

        return FolderStore(place.absolute(), create=create)
    from marie.store.opensearch.store import ClusterStore

    return ClusterStore(place, create=create)


def deliver(waybill: bytes, derived: Sequence[Derived]) -> Delivery:
    """Run by a worker: take derived records where the waybill says. With none, they go back to the writer."""
    if not waybill:
        from marie.store.sqlite.courier import bring_back

        return bring_back(derived)
    from marie.store.opensearch.writing.courier import upload

    return upload(waybill, derived)
