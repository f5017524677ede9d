"""Walks through JSON of any size, holding one record at a time."""

import json
import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from marie import limits
from marie.errors import MarieError
from marie.sources.common.streams import too_long

_STRING = r'"[^"\\]*(?:\\.[^"\\]*)*(?:"|\\?\Z)'
_COMMENT = r"//[^\r\n]*|/\*.*?(?:\*/|\Z)"
_TOKEN = re.compile(rf"{_STRING}|{_COMMENT}|[\[\]{{}}]", re.DOTALL)
_CLOSED_STRING = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"', re.DOTALL)
_SCALAR = re.compile(rf"{_STRING}|.[^\s,:\[\]{{}}]*", re.DOTALL)
_GAP = re.compile(rf"[\s,:\ufeff]+|```\w*|{_COMMENT}", re.DOTALL)
_LAXITY = re.compile(rf"({_STRING})|{_COMMENT}|,(?=\s*[\]}}])", re.DOTALL)
_PIECEWISE = 4  # levels of objects
_DECODER = json.JSONDecoder(strict=False, parse_constant=lambda _: None)


Steps = Sequence[Callable[[str], bool]]  # for each level of a document, which members to step into


class Malformed(MarieError):
    """One value cannot be read, but those after it can."""


def loads(text: str) -> Any:
    """As json.loads, within the limit on nesting, and forgiving comments and trailing commas."""
    if len(text) > limits.NESTING and text.count("[") + text.count("{") > limits.NESTING:
        depth = 0
        for token in _TOKEN.finditer(text):
            depth += (token[0] in "[{") - (token[0] in "]}")
            if depth > limits.NESTING:
                raise Malformed(_too_deep())
    try:
        try:
            value, end = _DECODER.raw_decode(text)  # quicker, where there is no space around the value
            if end == len(text):
                return value
        except json.JSONDecodeError:
            pass
        try:
            return _DECODER.decode(text)
        except json.JSONDecodeError:
            return _DECODER.decode(_LAXITY.sub(lambda part: part[1] or "", text))
    except ValueError as error:
        why = getattr(error, "msg", "a number is too long").removesuffix(" at").removesuffix(" starting")
        raise Malformed(f"it is not valid JSON ({why})") from error


def _too_deep() -> str:
    return f"it is nested deeper than the limit of {limits.NESTING}"


class JsonStream:
    """A position in a JSON text. Commas and colons are passed over like spaces."""

    def __init__(self, chunks: Iterator[str]) -> None:
        self._chunks = chunks
        self._text = ""
        self._at = 0

    def peek(self) -> str:
        """The first character of what comes next; "" at the end."""
        while True:
            gap = _GAP.match(self._text, self._at)
            if len(self._text) - (gap.end() if gap else self._at) < 3 and self._more():
                self._text = self._text.lstrip()
            elif gap:
                self._at = gap.end()
            else:
                return self._text[self._at : self._at + 1]

    def value(self) -> Any:
        """Read the next value whole."""
        if not self.peek():
            raise _cut_short()
        try:
            value, end = _DECODER.raw_decode(self._text, self._at)
            brackets = self._text.count("[", self._at, end) + self._text.count("{", self._at, end)
            if end < len(self._text) and brackets <= limits.NESTING and isinstance(value, dict | list | str):
                self._at = end
                return value
        except (ValueError, RecursionError):
            pass  # it may only reach beyond the text in hand
        return loads(self._cut_out())

    def items(self) -> Iterator[None]:
        """Step into an array, and stop before each item, which the caller must read."""
        self.peek()
        self._at += 1
        while (next := self.peek()) not in ("]", "}"):
            if not next:
                raise _cut_short()
            yield
        self._at += 1

    def members(self) -> Iterator[str]:
        """Step into an object, and stop after each name. The caller must read its value."""
        for _ in self.items():
            yield str(self.value())

    def skip(self, depth: int = _PIECEWISE) -> None:
        """Move past the next value, whose outer levels may be of any size."""
        if depth and (opening := self.peek()) in ("[", "{"):
            for _ in self.items() if opening == "[" else self.members():
                self.skip(0 if opening == "[" else depth - 1)
        else:
            with suppress(Malformed):
                self.value()

    def walk(self, steps: Steps) -> Iterator[Any]:
        """The values that the steps lead to, through any arrays. A faulty one is given as its error."""
        for _ in self.items() if self.peek() == "[" else [None]:
            if not steps:
                try:
                    yield self.value()
                except Malformed as error:
                    yield error
            elif self.peek() != "{":
                self.skip()
            else:
                for name in self.members():
                    if steps[0](name):
                        yield from self.walk(steps[1:])
                    else:
                        self.skip()

    def without(self, steps: Steps) -> Any:
        """The next object, less the members that the steps start with."""
        kept: dict[str, Any] = {}
        for name in self.members():
            if steps[0](name):
                deque(self.walk(steps[1:]), maxlen=0)  # to pass them in little memory
            elif len(kept) < limits.COLUMNS:
                kept[name] = self.value()
            else:
                raise MarieError(f"it has more members than the limit of {limits.COLUMNS:,}")
        return kept

    def _cut_out(self) -> str:
        """Move past the next value by its brackets and quotation marks alone, and return its text."""
        tokens = _TOKEN if self.peek() in "[{" else _SCALAR
        depth, length, excess = 0, 0, False
        while True:
            token = tokens.search(self._text, self._at + length)
            if not token or token.end() == len(self._text):  # it may go on in the next chunk
                if len(self._text) - self._at > limits.ROW_CHARACTERS:
                    self._text, self._at, length, excess = _stub(token[0]) if token else "", 0, 0, True
                if self._more():
                    continue
                if not (token := tokens.search(self._text, self._at + length)):
                    raise _cut_short()
            length = token.end() - self._at
            depth += (token[0] in "[{") - (token[0] in "]}")
            if depth > limits.ROW_CHARACTERS // 2:  # too long as well, so its end is not worth finding
                raise MarieError(_too_deep())
            if depth <= 0:
                self._at += length
                if excess or length > limits.ROW_CHARACTERS:
                    raise Malformed(too_long())
                return self._text[self._at - length : self._at]

    def _more(self) -> bool:
        """Drop what has been read, and at least double the rest, so that a long value costs linear time."""
        parts = [self._text[self._at :]]
        wanted = max(len(parts[0]), 1)
        while wanted > 0 and (chunk := next(self._chunks, None)) is not None:
            parts.append(chunk)
            wanted -= len(chunk)
        if len(parts) > 1:
            self._text, self._at = "".join(parts), 0
        return len(parts) > 1


def _stub(token: str) -> str:
    """A short token that goes on as this long one would."""
    if not token.startswith('"'):
        return token[:2]
    if _CLOSED_STRING.fullmatch(token):
        return '""'
    return '"' + "\\" * ((len(token) - len(token.rstrip("\\"))) % 2)


def _cut_short() -> MarieError:
    return MarieError("its JSON ends too soon: it is cut short, or a bracket or quotation mark is missing")
