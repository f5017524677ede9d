"""Tables that are worked out from lexicon/ once, and mapped into memory at every later start.

The build makes them. A checkout makes one again when any of its sources is newer.
"""

import mmap
import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from marie.words.data import CHECKOUT, PREPARED_FOLDER


def prepared(name: str, make: Callable[[], bytes], *sources: str) -> mmap.mmap | bytes:
    """The bytes that `make` gives. `sources` are the files and folders of the checkout that decide them."""
    path = PREPARED_FOLDER / f"{name}.db"
    with suppress(OSError, ValueError), path.open("rb") as file:
        if _newest(sources) <= os.fstat(file.fileno()).st_mtime:
            return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    made = make()
    with suppress(OSError):  # a folder that cannot be written costs only time
        write_whole(path, made)
    return made


def write_whole(path: Path, content: bytes) -> None:
    """Replace the file at a stroke, so that running readers keep the old one."""
    path.parent.mkdir(exist_ok=True)
    draft = path.with_suffix(f".{os.urandom(4).hex()}.tmp")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _newest(sources: tuple[str, ...]) -> float:
    if CHECKOUT is None:
        return 0.0
    return max(changed for source in sources for changed in _times(str(CHECKOUT / source)))


def _times(path: str) -> Iterator[float]:
    if not os.path.isdir(path):
        yield os.stat(path).st_mtime
        return
    for entry in os.scandir(path):
        if not entry.name.endswith(("__pycache__", ".db", ".so", ".pyd", ".tmp")):
            yield from _times(entry.path)
