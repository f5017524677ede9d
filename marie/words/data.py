"""The data files of lexicon/, and the one spelling in which words are compared."""

import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import Final

_PACKAGE: Final = Path(__file__).resolve().parent.parent
# A wheel holds the folder inside the package; a checkout holds it beside the package.
CHECKOUT: Final = None if (_PACKAGE / "lexicon").is_dir() else _PACKAGE.parent
_FOLDER: Final = (CHECKOUT or _PACKAGE) / "lexicon"
# Paths are found here, as a compiled module does not know where its file is.
WORDNET_FILE: Final = _PACKAGE / "words" / "wordnet.db"
GAZETTEER_FILE: Final = _PACKAGE / "words" / "gazetteer.db"
PREPARED_FOLDER: Final = _PACKAGE / "words" / "tables"
SENSES_FILE: Final = PREPARED_FOLDER / "senses.db"

# What Unicode's decomposition leaves alone: curly quotes, hyphens, and letters with a stroke or ligature.
_PLAIN: Final = str.maketrans(
    dict.fromkeys("\u2018\u2019\u201a\u201b\u02bc\u00b4", "'")
    | dict.fromkeys("\u201c\u201d\u201e\u201f", '"')
    | dict.fromkeys("\u2010\u2011\u2212", "-")
    | dict.fromkeys("\u02bb\u02be\u02bf", "")  # the okina of Hawaiian, and the half rings of Arabic
    | dict.fromkeys("\u00ad\u200b\u200c\u200d\ufeff", "")
    | {"æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "\u0131": "i", "\u2044": "/"}
)


def data_path(name: str) -> Path:
    """A file or folder of lexicon/."""
    return _FOLDER / name


def data_lines(name: str) -> Iterator[tuple[int, str]]:
    """The numbered lines of a file of lexicon/, without blank lines and comments."""
    return significant_lines(data_path(name).read_text(encoding="utf-8"))


def significant_lines(text: str) -> Iterator[tuple[int, str]]:
    """Numbered lines without comments: a `#` that opens a line, or that stands between spaces."""
    for number, line in enumerate(text.split("\n"), 1):
        if "#" in line:
            line = f" {line} ".replace("\t#", " #").partition(" # ")[0]
        line = line.strip()
        if line and line[0] != "#":
            yield number, line


def fold(text: str) -> str:
    """Lower case, no accents, straight quotes."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.translate(_PLAIN)).casefold().translate(_PLAIN)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def data_sections(name: str) -> dict[str, list[str]]:
    """The lines of a file of lexicon/, under their headings in square brackets."""
    sections: dict[str, list[str]] = {}
    lines: list[str] = []
    for _, line in data_lines(name):
        if line[0] == "[" and line[-1] == "]":
            lines = sections.setdefault(line[1:-1], [])
        else:
            lines.append(line)
    return sections
