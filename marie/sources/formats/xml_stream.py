"""Walks through XML of any size, holding one record at a time. It reads nothing that the XML links to."""

import html
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple
from xml.parsers import expat

from marie import limits
from marie.errors import MarieError
from marie.sources.common.streams import too_long
from marie.sources.formats.tree import Node

_CONTROLS = re.compile(rb"[\0-\x08\x0b\x0c\x0e-\x1f]|\xef\xbb\xbf")
_BARE_AMPERSAND = re.compile(r"&(?![^\W\d][\w.:-]{0,60};|#\d{1,10};|#x[0-9a-fA-F]{1,10};)")
_VERBATIM = {"<![CDATA[": "]]>", "<!--": "-->"}
_OPENS_VERBATIM = re.compile("|".join(map(re.escape, _VERBATIM)))
_UNFINISHED = re.compile(r"(?:&[#\w.:-]{0,61}|<[!\[A-Z-]{0,8}|[\]-]{1,2})\Z")
_PLUMBING = ("xmlns", "xsi:", "xml:space")
_ANOTHER_DOCUMENT = expat.errors.codes[expat.errors.XML_ERROR_JUNK_AFTER_DOC_ELEMENT]
_ENTITY_CHARACTERS = 200  # enough for an address, and too few to multiply
_NODE_CHARACTERS = 20  # what an element counts for, besides its text


class Start(NamedTuple):
    name: str
    attributes: dict[str, str]
    line: int


Event = Start | str | None  # an element's start, some text, or an element's end


class Element(NamedTuple):
    node: Node
    line: int
    whole: bool  # or else it was past the limit, and has been emptied


def events(chunks: Iterable[str]) -> Iterator[Event]:
    """Documents may follow one another, as the pages of a harvest do. Damage is raised when it is reached."""
    reader = _Reader(first_line=1)
    for chunk in escape_ampersands(chunks):
        data = _CONTROLS.sub(b"", chunk.encode(errors="replace"))
        while True:
            try:
                data = reader.feed(data)
            finally:
                yield from reader.take()
            if not data:
                break
            reader = _Reader(reader.line)
    try:
        reader.feed(b"", last=True)
    finally:
        yield from reader.take()


def escape_ampersands(chunks: Iterable[str]) -> Iterator[str]:
    """XML that was typed, or written by a template, has "Smith & Sons" and addresses with a bare &."""
    closer, held = "", ""
    for chunk in chunks:
        text, at, parts = held + chunk, 0, []
        while True:
            if closer and (end := text.find(closer, at)) >= 0:
                parts.append(text[at : (at := end + len(closer))])
                closer = ""
            elif not closer and (opener := _OPENS_VERBATIM.search(text, at)):
                parts.append(_BARE_AMPERSAND.sub("&amp;", text[at : (at := opener.end())]))
                closer = _VERBATIM[opener[0]]
            else:
                break
        unfinished = _UNFINISHED.search(text, max(at, len(text) - 62))
        cut = unfinished.start() if unfinished else len(text)
        rest, held = text[at:cut], text[cut:]
        yield "".join(parts) + (rest if closer else _BARE_AMPERSAND.sub("&amp;", rest))
    yield held


class _Reader:
    """One document's parser. Namespaces are not resolved: exports often leave prefixes undeclared."""

    def __init__(self, first_line: int) -> None:
        self._first_line = first_line
        self._events: list[Event] = []
        self._unparsed = b""  # the end of what has been fed, from the start of an unfinished tag
        self._fed = 0
        parser = self._parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.UseForeignDTD(True)  # so that &eacute; is an entity that was skipped, and no error
        parser.StartElementHandler = lambda name, given: self._events.append(Start(name, given, self.line))
        parser.EndElementHandler = lambda _: self._events.append(None)
        parser.CharacterDataHandler = self._events.append
        parser.SkippedEntityHandler = lambda name, _: self._events.append(html.unescape(f"&{name};"))
        parser.EntityDeclHandler = _check_entity

    @property
    def line(self) -> int:
        return self._first_line + self._parser.CurrentLineNumber - 1

    def take(self) -> list[Event]:
        taken = self._events.copy()
        self._events.clear()
        return taken

    def feed(self, data: bytes, *, last: bool = False) -> bytes:
        """Returns what belongs to the next document."""
        if not self._fed:
            self._first_line += data.count(b"\n", 0, len(data) - len(data := data.lstrip()))
        self._fed += len(data)
        pending = self._unparsed + data
        try:
            self._parser.Parse(data, last)
        except expat.ExpatError as error:
            if error.code == _ANOTHER_DOCUMENT and not last:
                return pending[self._parser.ErrorByteIndex - self._fed :]
            why = "it ends too soon" if last else expat.ErrorString(error.code)
            raise MarieError(
                f"its XML is damaged at line {self.line} ({why}). Mend it, or export it again"
            ) from error
        behind = self._fed - self._parser.CurrentByteIndex
        if behind > 4 * limits.ROW_CHARACTERS:
            raise MarieError(f"its XML has a tag at line {self.line}, and {too_long()}")
        self._unparsed = pending[-behind:] if behind > 0 else b""
        return b""


def _check_entity(_: str, __: bool, value: str | None, *___: Any) -> None:
    if value and (len(value) > _ENTITY_CHARACTERS or re.search(r"[&%][^\W\d][\w.-]*;", value)):
        raise MarieError("its XML defines entities that are long or nested, which MARIE does not expand")


@dataclass(slots=True)
class _Open:
    node: Node
    line: int = 0
    size: int = 0
    whole: bool = True
    trace: Node | None = None  # what is left of the latest record within it


def elements(
    stream: Iterable[Event], wanted: Callable[[Node], bool], top: Node | None = None
) -> Iterator[Element]:
    """Each wanted element as it ends. Its ancestors have what came before it, but only a trace of records.

    `top` is to keep the whole tree of a short stream.
    """
    stack = [_Open(top or Node("", markup=True))]
    for event in stream:
        inner = stack[-1]
        if isinstance(event, Start):
            if len(stack) > limits.NESTING:
                raise MarieError(f"its XML is nested deeper than the limit of {limits.NESTING}")
            stack.append(_opened(event, inner.node))
        elif event is not None:
            _add_text(inner, event)
        else:
            stack.pop()
            if is_wanted := wanted(inner.node):
                yield Element(inner.node, inner.line, inner.whole)
            if is_wanted or inner.trace:
                _leave_trace(inner, stack[-1])
            else:
                stack[-1].size += inner.size
                stack[-1].whole &= inner.whole
        if not top and (inner := stack[-1]).size > limits.ROW_CHARACTERS:
            inner.node.children, inner.node.value, inner.size, inner.whole = [], "", 0, False


def _opened(start: Start, parent: Node) -> _Open:
    opened = _Open(parent.add(Node(start.name, markup=True)), start.line, _NODE_CHARACTERS)
    for name, value in start.attributes.items():
        if not name.startswith(_PLUMBING):
            opened.node.add(Node(f"@{name}", value=value, markup=True))
            opened.size += _NODE_CHARACTERS + len(value)
    return opened


def _add_text(inner: _Open, text: str) -> None:
    last = inner.node.children[-1] if inner.node.children else None
    if last is None or last.name[0] == "@":
        inner.node.value += text
    elif last is not inner.trace:
        last.tail += text
    else:
        return
    inner.size += len(text)


def _leave_trace(inner: _Open, outer: _Open) -> None:
    """Keep one empty element, to show that there were records here."""
    inner.node.children, inner.node.value = [inner.trace] if inner.trace else [], ""
    if outer.trace in outer.node.children[-2:]:
        outer.node.children.remove(outer.trace)
    else:
        outer.size += _NODE_CHARACTERS
    outer.trace = inner.node
