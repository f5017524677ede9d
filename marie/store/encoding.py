"""Meanings and bitmaps as bytes. Both forms are plain data: reading them runs nothing."""

from msgspec import DecodeError, msgpack
from pyroaring import AbstractBitMap, BitMap

from marie.errors import Damaged
from marie.meaning import Meaning

_MEANING = msgpack.Decoder(Meaning)


def encode_meaning(meaning: Meaning) -> bytes:
    return msgpack.encode(meaning)


def decode_meaning(stored: bytes) -> Meaning:
    try:
        return _MEANING.decode(stored)
    except (DecodeError, TypeError, UnicodeDecodeError) as error:
        raise damaged_index("a stored meaning cannot be read") from error


def encode_rows(rows: AbstractBitMap) -> bytes:
    rows.run_optimize()
    return rows.serialize()


def decode_rows(stored: bytes) -> BitMap:
    try:
        return BitMap.deserialize(stored)
    except (ValueError, TypeError, IndexError) as error:
        raise damaged_index("a list of rows cannot be read") from error


def damaged_index(how: str) -> Damaged:
    return Damaged(f"The library's index is damaged: {how}. The captions are safe; run `marie reindex`.")
