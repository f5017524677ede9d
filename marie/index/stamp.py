"""Fingerprints of the code and data that decide a caption's meaning, and of those that decide its terms.

They are hashes of the files, so there is no version number to forget to raise. Comments, docstrings
and blank lines are left out. A release that changes only the second fingerprint posts stored meanings again,
and parses nothing. The build writes the stamp, so that an installed MARIE only reads it.
"""

import os
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from marie.words.data import data_path, significant_lines

_PACKAGE = Path(__file__).resolve().parent.parent
BUILT = _PACKAGE / "index" / "stamp.txt"

# Paths in marie/ and in lexicon/. Whatever is not named as deciding the terms, or nothing, decides meanings.
_CODE = ("meaning.py", "words", "parsing", "match", "index/identifiers.py", "index/terms.py")
DECIDING_TERMS = ("match", "index", "words/written_words.py", "inference")
DECIDING_NOTHING = (
    "match/pattern.py",
    "match/query_keys.py",
    "match/unify.py",
    "parsing/scene_graph",
    "parsing/trees.py",
    "words/query_words.py",
    "counts/conventions.tsv",
    "english.txt",
    "examples",
    "likely",
    "query",
    "samples",
)

_PYTHON = re.compile(
    r'(?P<idle>^\s*"""(?s:.*?)"""$|[ ]*#.*)|"""(?s:.*?)"""|"(?:\\.|[^"\\\n])*"|\'(?:\\.|[^\'\\\n])*\'',
    re.MULTILINE,
)


@cache
def stamp() -> str:
    """Both fingerprints, that of meanings first. It is the same for one release on every machine."""
    return BUILT.read_text(encoding="ascii") if BUILT.exists() else _worked_out()


def same_meanings(earlier: str) -> bool:
    """Whether the release with that stamp gave every text the meaning that this one does."""
    return earlier.partition("-")[0] == stamp().partition("-")[0]


def keeping_meanings() -> bool:
    """MARIE_KEEP_MEANINGS spares those who work on the parser a new parse of a library at every edit."""
    return bool(os.environ.get("MARIE_KEEP_MEANINGS"))


def fingerprint(files: Iterable[Path]) -> str:
    from hashlib import sha256  # slow to import, and an install never comes here

    digest = sha256()
    for file in files:
        digest.update(b"%s\0%s\0" % (os.fsencode(file.name), _substance(file)))
    return digest.hexdigest()[:16]


def _worked_out() -> str:
    code, data = _files(_PACKAGE, "*.py"), _files(data_path(""), "[!.]*.*")
    files = [*((name, file) for name, file in code if name.startswith(_CODE)), *data]
    files = [(name, file) for name, file in files if not name.startswith(DECIDING_NOTHING)]
    meanings = fingerprint(file for name, file in files if not name.startswith(DECIDING_TERMS))
    return f"{meanings}-{fingerprint(file for name, file in files if name.startswith(DECIDING_TERMS))}"


def _files(folder: Path, pattern: str) -> list[tuple[str, Path]]:
    return sorted((file.relative_to(folder).as_posix(), file) for file in folder.rglob(pattern))


def _substance(file: Path) -> bytes:
    if file.suffix not in (".py", ".txt", ".tsv"):
        return file.read_bytes()
    text = file.read_text(encoding="utf-8")
    if file.suffix == ".py":
        code = _PYTHON.sub(lambda piece: "" if piece["idle"] else piece[0], text)
        text = "\n".join(filter(str.strip, code.split("\n")))
    elif file.suffix == ".txt":
        text = "\n".join(line for _, line in significant_lines(text))
    return text.encode()


def write_stamp() -> None:
    BUILT.write_text(_worked_out(), encoding="ascii")
