"""Which encoding is this? A byte-order mark says; else UTF-8 if it fits; else the likeliest code page."""

import codecs
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

STRAYS = "marie.strays"  # an error handler: a byte that does not fit is read as Windows-1252

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16's, with which it starts
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LATIN = ("cp1252", "mac_roman", "cp1250", "cp850")  # the commonest first, since it wins a tie
_OTHERS = ("cp1251", "cp949", "gbk", "cp932", "big5")
_RARER = ("cp1253", "cp1255", "cp1256", "cp874", "koi8_r", "cp866", "euc_jp")
# A script's everyday characters lie together in its code page.
_EVERYDAY = {
    "cp949": re.compile(rb"(?:[\xa1\xb0-\xc8][\xa1-\xfe])+"),
    "gbk": re.compile(rb"(?:[\xa1\xa3\xb0-\xd7][\xa1-\xfe])+"),
    "cp932": re.compile(rb"(?:[\x81-\x83\x88-\x98].)+", re.DOTALL),
    "big5": re.compile(rb"(?:[\xa1\xa4-\xc6].)+", re.DOTALL),
}
_WORD = re.compile(rb"[@-~\x80-\xff]+")
_ESCAPED = re.compile("[\udc80-\udcff]")
_OPENERS, _CLOSERS = "“‘«„¿¡£€©§±•·–—…\xa0", "”’“»°€©®™²³½¼¾ºª×•·–—…\xa0"  # noqa: RUF001
_JOINERS = re.compile("[’–—…°×\xa0]|[@\\[-`{-~]")  # noqa: RUF001
_SAMPLE_WORDS = 2_000
_ENOUGH_BYTES = 200  # for letter frequencies to tell scripts apart


class Encoding(NamedTuple):
    name: str
    doubt: str = ""  # what the user should know, if it is a guess


def _stray(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    if error.encoding.startswith(("utf-16", "utf-32")):
        return "\ufffd", error.end
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(STRAYS, _stray)


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, by the mark, or by the zero in every other byte of Latin text."""
    for mark, name in _MARKS.items():
        if head.startswith(mark):
            return name
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def narrow_encoding(chunks: Iterable[bytes]) -> Encoding:
    """Judged on the whole file, whose first accent may be on its last line."""
    decoder = codecs.getincrementaldecoder("utf-8")("surrogateescape")
    fitting = stray = 0
    words: list[bytes] = []
    for chunk in chunks:
        if (text := decoder.decode(chunk)).isascii():
            continue
        misfits = len(_ESCAPED.findall(text))
        stray += misfits
        fitting += len(text) - len(text.encode("ascii", "ignore")) - misfits
        if misfits and len(words) < _SAMPLE_WORDS:
            words += [word for word in _WORD.findall(chunk) if not word.isascii()][:_SAMPLE_WORDS]
    if not stray:
        return Encoding("utf-8")
    name = _code_page(words)
    # Western bytes almost never form UTF-8 by chance; those of two-byte scripts often do.
    if fitting >= stray or (fitting and name in _LATIN and _mixed(words)):
        return Encoding("utf-8", "is UTF-8 but for some bytes, which were read as cp1252")
    return Encoding(name, f"is not UTF-8, and was read as {name}")


def decode(data: bytes, otherwise: str | None = None) -> str:
    """A short text: by its mark, else as UTF-8, else as `otherwise` or Windows-1252."""
    if data.startswith(tuple(_MARKS)):
        return decode_document(data)
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode(otherwise or "cp1252", "replace")


def decode_document(data: bytes, declared: str | None = None) -> str:
    """A whole small file: by its mark, else as declared, else as seems likeliest."""
    with suppress(LookupError, ValueError):
        if name := wide_encoding(data[:4096]) or declared:
            return data.decode(name, STRAYS)
    return data.decode(narrow_encoding([data]).name, STRAYS)


def _mixed(words: list[bytes]) -> bool:
    return any(not _ESCAPED.search(word.decode("utf-8", "surrogateescape")) for word in words)


def _code_page(words: list[bytes]) -> str:
    shares = {name: sum(_plausible(word, name) for word in words) / len(words) for name in _LATIN + _OTHERS}
    shares["cp1252"] += 0.1  # another has to be clearly better
    if len(b"".join(words)) >= 8 * len(words):
        shares["cp949"] -= 0.05  # Korean shares its bytes with Chinese, but has spaces between short words
    best = max(shares, key=shares.__getitem__)
    sample = b" ".join(words)
    if (best not in _LATIN or shares[best] < 0.5) and len(sample) >= _ENOUGH_BYTES:
        from charset_normalizer import from_bytes

        match = from_bytes(sample, cp_isolation=[*_OTHERS, *_RARER]).best()
        if match and match.coherence > 0.2 and (shares[best] < 0.9 or best == "cp1251"):
            return match.encoding
    return best


def _plausible(word: bytes, encoding: str) -> bool:
    """Whether the bytes, so decoded, are something that a person would write."""
    with suppress(UnicodeError):
        text = word.decode(encoding)
        if everyday := _EVERYDAY.get(encoding):
            return bool(everyday.fullmatch("".join(c for c in text if not c.isascii()).encode(encoding)))
        parts = _JOINERS.split(text.lstrip(_OPENERS).rstrip(_CLOSERS))
        return all(_is_word(part, latin=encoding in _LATIN) for part in parts if not part.isascii())
    return False


def _is_word(word: str, *, latin: bool) -> bool:
    if not word.isalpha() or not (word.islower() or word.isupper() or word.istitle()):
        return False
    foreign = [letter for letter in word if not letter.isascii()]
    if not latin:
        return len(foreign) == len(word)
    accented = all(unicodedata.name(letter).startswith(("LATIN", "MICRO")) for letter in foreign)
    return accented and (len(word) == 1 or len(foreign) <= len(word) * 0.7) and not {"ƒ", "ÿ"} & set(word)
