"""A fingerprint of all the code and data that a caption's meaning and terms depend on.

It is a hash of the files themselves, so there is no version number to forget to raise. Imports point one way,
so nothing outside these folders can bear on what is derived.
"""

import os
from functools import cache
from hashlib import sha256
from pathlib import Path

from marie.words.data import data_path

_PACKAGE = Path(__file__).resolve().parent.parent
_CODE = ("words", "parse", "index")


@cache
def stamp() -> str:
    """The same for one release on every machine."""
    files = [_PACKAGE / "meaning.py", *_files(data_path(""), "")]
    for package in _CODE:
        files += _files(_PACKAGE / package, ".py")
    return fingerprint(files)


def keeping_meanings() -> bool:
    """MARIE_KEEP_MEANINGS spares those who work on the parser a new parse of a library at every edit."""
    return bool(os.environ.get("MARIE_KEEP_MEANINGS"))


def fingerprint(files: list[Path]) -> str:
    digest = sha256()
    for file in files:
        digest.update(b"%s\0%s\0" % (os.fsencode(file.name), file.read_bytes()))
    return digest.hexdigest()[:16]


def _files(folder: Path, suffix: str) -> list[Path]:
    found = (Path(parent, name) for parent, _, names in os.walk(folder) for name in names)
    return sorted(
        (file for file in found if file.name.endswith(suffix) and file.name[0] != "."), key=Path.as_posix
    )
