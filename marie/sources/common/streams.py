"""A file or standard input, unpacked and decoded, which can be read from its start more than once."""

import codecs
import gzip
import io
import re
import shutil
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from tempfile import TemporaryFile
from typing import IO, cast

from marie import limits
from marie.errors import MarieError
from marie.sources.common.encodings import STRAYS, Encoding, narrow_encoding, wide_encoding

STANDARD_INPUT = "-"
_CHUNK = 1 << 16
_FENCE = re.compile(r"```\w*\s*")  # around text that was copied from a page of Markdown


@contextmanager
def open_bytes(path: str) -> Iterator[IO[bytes]]:
    """The contents, seekable: a pipe is first copied to a temporary file."""
    with ExitStack() as stack:
        stream: IO[bytes]
        stream = sys.stdin.buffer if path == STANDARD_INPUT else stack.enter_context(open(path, "rb"))
        if path == STANDARD_INPUT or not stream.seekable():
            pipe, stream = stream, stack.enter_context(TemporaryFile())
            shutil.copyfileobj(pipe, stream)
        if head(stream, 2) == b"\x1f\x8b":
            stream = cast(IO[bytes], stack.enter_context(_Unpacked(stream)))
        yield stream


def head(stream: IO[bytes], size: int) -> bytes:
    stream.seek(0)
    start = stream.read(size)
    stream.seek(0)
    return start


def check_unpacked(size: int, packed: int) -> None:
    if size > (most := max(limits.DECOMPRESSED_BYTES, packed * limits.DECOMPRESSED_RATIO)):
        raise MarieError(f"it unpacks to more than the limit of {most:,} bytes. If it is sound, unpack it")


def unpacked_size(stream: IO[bytes]) -> int:
    """That of a gzip file; 0 for any other."""
    return stream.size if isinstance(stream, _Unpacked) else 0


class _Unpacked(io.BufferedReader):
    """A gzip file that has been measured. If it is damaged, reading fails when it reaches the damage."""

    def __init__(self, packed: IO[bytes]) -> None:
        size = packed.seek(0, io.SEEK_END)
        packed.seek(0)
        super().__init__(_Gzip(gzip.GzipFile(fileobj=packed, mode="rb")))
        self.size = 0
        for chunk in _sound_chunks(self):
            self.size += len(chunk)
            check_unpacked(self.size, size)


class _Gzip(io.RawIOBase):
    def __init__(self, file: gzip.GzipFile) -> None:
        self._file = file

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return self._file.seek(offset, whence)

    def readinto(self, buffer: "memoryview") -> int:  # type: ignore[override]
        try:
            return self._file.readinto1(buffer)
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise MarieError("its compressed data is damaged or cut short. Copy it again") from error


def _sound_chunks(stream: IO[bytes]) -> Iterator[bytes]:
    stream.seek(0)
    with suppress(MarieError):
        while chunk := cast(io.BufferedReader, stream).read1(_CHUNK):
            yield chunk


class Text:
    """The characters of a stream. Only one pass over them may be under way at a time."""

    def __init__(self, stream: IO[bytes], encoding: str | None = None, declared: str | None = None) -> None:
        """An encoding that is only `declared` yields to UTF-8, in which such files are often saved again."""
        start = next(_sound_chunks(stream), b"")[:4096]
        wide = wide_encoding(start)
        if not wide and _is_binary(start):
            raise MarieError("it is neither text, a workbook nor a photo that MARIE can read")
        if start.startswith(b"\xef\xbb\xbf"):
            encoding = "utf-8"
        named = wide or encoding
        self.encoding = Encoding(named) if named else narrow_encoding(_sound_chunks(stream))
        if declared and self.encoding.doubt and self.encoding.name != "utf-8":
            with suppress(LookupError):
                b" ".decode(declared, "replace")
                western = codecs.lookup(declared).name in ("iso8859-1", "ascii")  # as browsers take them
                self.encoding = Encoding("cp1252" if western else declared)
        self._reader = io.TextIOWrapper(stream, self.encoding.name, STRAYS, newline="")

    def chunks(self) -> Iterator[str]:
        self._reader.seek(0)
        yield self._reader.read(_CHUNK).lstrip("\ufeff")
        while chunk := self._reader.read(_CHUNK):
            yield chunk

    def lines(self) -> Iterator[tuple[int, str | None]]:
        """Numbered lines with their ends. One that is past the limit is None."""
        longest = limits.ROW_CHARACTERS
        self._reader.seek(0)
        number, empty, fenced = 0, 0, False
        while line := self._reader.readline(longest):
            number += 1
            if (empty := empty + 1 if line.isspace() else 0) > limits.EMPTY_LINES:
                raise MarieError(f"it has more empty lines together than the limit of {limits.EMPTY_LINES:,}")
            if len(line) == longest and line[-1] not in "\r\n":
                yield number, None
                while (rest := self._reader.readline(longest)) and rest[-1] not in "\r\n":
                    pass
                continue
            line = line.lstrip("\ufeff") if number == 1 else line
            if (number == 1 or fenced) and _FENCE.fullmatch(line):
                fenced = True
            elif line != "\x1a":  # DOS's end of file
                yield number, line


def _is_binary(start: bytes) -> bool:
    """Many control codes, and no first line of text to show that they are only padding."""
    controls = len(re.findall(rb"[\0-\x08\x0e-\x19]", start))
    return controls > max(4, len(start) / 25) and not re.match(rb"(?:\xef\xbb\xbf)?[\t -~]{6,}[\r\n]", start)


def too_long() -> str:
    return f"it is longer than the limit of {limits.ROW_CHARACTERS:,} characters"
