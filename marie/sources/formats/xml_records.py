"""XML: by a known format if one fits, and else as JSON of the same shape would be read."""

import re
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from marie.errors import MarieError
from marie.sources.common.options import Options
from marie.sources.common.streams import Text, too_long
from marie.sources.formats.notation import Format, known_formats
from marie.sources.formats.recognise import SAMPLE, Record, as_chosen, table_of
from marie.sources.formats.tree import Node, is_mixed, members, plain
from marie.sources.formats.xml_stream import elements, events
from marie.sources.tables.envelopes import by_picture, has_words, is_list_name, is_record_name, records_path
from marie.sources.tables.json_documents import record_row
from marie.sources.tables.table import Row, Skipped, Table

_START = re.compile(r"\s*(?:```\w*\s+)?<(?:[?!]|([^\W\d][\w:.-]*)(?:\s+[\w:.-]+\s*=|\s*/?>))")
_TAG_OF_TEXT = re.compile(r"(?i)\s*<(?:(?:p|b|i|em|strong|span|br)[\s/>]|a\s+href)")
_PAGE = re.compile(
    r"(?is)\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype\s+html|html|head|body|table\b[^>]*>\s*<t[rhb])\b"
)
_SAMPLE_CHUNKS = 16
_LABELS = ("name", "key", "element")  # as in <field name="title">


def looks_like_xml(text: Text, *, named: bool) -> bool:
    """`named` is for a file whose name says that it is XML."""
    start = next(text.chunks())
    found = _START.match(start)
    if found and found[1] and not named:  # a caption too may start with <b> or <unknown>
        return not _TAG_OF_TEXT.match(start) and ("</" in start or "/>" in start)
    return bool(found)


def first_elements(text: Text) -> Node:
    """The root, with as much below it as shows the document's shape."""
    if _PAGE.match(next(text.chunks())):
        raise MarieError("it is a web page. If it holds a table, open it in a spreadsheet and save it as CSV")
    top = Node("", markup=True)
    try:
        deque(elements(events(islice(_chunks(text), _SAMPLE_CHUNKS)), lambda _: False, top), maxlen=0)
    except MarieError:  # it is told when the records before it have been read
        if not top.children:
            raise
    if not top.children:
        raise MarieError("its XML has no elements")
    if top.children[0].local_name in ("xmpmeta", "xapmeta"):
        raise MarieError("it is an XMP sidecar. Give its photo")
    return top.children[0]


def _chunks(text: Text) -> Iterator[str]:
    return (re.sub(r"(?m)^```\w*$", "", chunk) if "```" in chunk else chunk for chunk in text.chunks())


def known_record(root: Node, file: str) -> tuple[Format, Node] | None:
    """The outermost element that is a record of some format."""
    formats = [format for format in known_formats() if format.xml]
    waiting, seen = deque([root]), Counter[tuple[str, ...]]()
    while waiting:
        node = waiting.popleft()
        seen[place := _place(node)] += 1
        if seen[place] <= SAMPLE * 10:
            for format in formats:
                if format.xml and format.xml.admits(node.name) and format.fits(node, file):
                    return format, node
            waiting += node.elements
    return None


def xml_table(text: Text, root: Node, file: str, options: Options) -> Table:
    if not options.table and (found := known_record(root, file)):
        known, first = found
        wanted = _at(_place(first))
        if "nested" in known.traits and (step := known.xml):
            wanted = lambda node: step.admits(node.name)  # noqa: E731
        sample = list(islice(filter(wanted, root.descend()), SAMPLE))
        if format := as_chosen(known, sample, options.columns):
            return table_of(format, _records(text, wanted), file)._replace(markup=True)
    elif options.table:
        wanted = _at(_place(_named(root, options.table)))
    else:
        wanted = _at(_guessed_place(root))
    return Table(by_picture(map(_row, _records(text, wanted))), markup=True)


def _place(node: Node | None) -> tuple[str, ...]:
    """The names that lead to an element."""
    return (*_place(node.parent), node.local_name) if node and node.parent else ()


def _at(place: tuple[str, ...]) -> Callable[[Node], bool]:
    return lambda node: node.name.endswith(place[-1]) and _place(node) == place


def _records(text: Text, wanted: Callable[[Node], bool]) -> Iterator[Record | Skipped]:
    for node, line, whole in elements(events(_chunks(text)), wanted):
        yield Record(f"line {line}", node) if whole else Skipped(f"line {line}", too_long())


def _named(root: Node, name: str) -> Node:
    nodes = [node for node in root.descend() if node.name[0] != "@"]
    with suppress(StopIteration):
        return next(node for node in nodes if name.lower() in (node.name.lower(), node.local_name.lower()))
    names = ", ".join(islice(dict.fromkeys(node.local_name for node in nodes), 50))
    raise MarieError(f"it has no element {name!r} for --table. Its elements are: {names}")


def _guessed_place(node: Node) -> tuple[str, ...]:
    while len(kinds := _by_name(node)) == 1 and not is_mixed(node) and not has_words(_attributes(node)):
        first, *others = next(iter(kinds.values()))
        if others and not _label(first) and not (is_record_name(node.local_name) and not first.children):
            return _place(first)
        if others or not first.children:
            break
        node = first
    return _place(node) + (records_path(_outline(node)) or ())


def _by_name(node: Node) -> dict[str, list[Node]]:
    kinds = defaultdict(list)
    for child in node.elements:
        kinds[child.local_name].append(child)
    return kinds


def _attributes(node: Node) -> dict[str, Any]:
    return {child.local_name: child.value for child in node.children if child.name[0] == "@"}


def _outline(node: Node) -> dict[str, Any]:
    """An element as an outline of JSON. One <photo> may be a list that happens to have one item."""
    outline = _attributes(node)
    for name, nodes in _by_name(node).items():
        if is_mixed(nodes[0]) and not (len(nodes) > 1 and is_list_name(name) and nodes[0].children):
            outline[_label(nodes[0]) or name] = plain(nodes[0])
        elif len(nodes) > 1 or is_list_name(name):
            outline[name] = [_values(each) for each in nodes[:SAMPLE]]
        else:
            outline[name] = _outline(nodes[0])
    return outline


def _label(node: Node) -> str:
    """The name that an element gives to its value."""
    holds_value = not node.elements or node.local_name in ("arr", "field")
    general = node.local_name.lower() in (
        "field",
        "column",
        "col",
        "property",
        "str",
        "int",
        "arr",
        "date",
        "meta",
    )
    return next(filter(None, map(node.attribute, _LABELS)), "") if holds_value and general else ""


def _values(node: Node) -> dict[str, Any]:
    if is_mixed(node):
        return _attributes(node) | {"text": plain(node)}
    values = members(node)
    for child in node.elements:
        if label := _label(child):
            values.pop(child.local_name, None)
            value = (
                [plain(item) for item in child.elements] or child.value.strip() or child.attribute("value")
            )
            values[label] = [values[label], value] if label in values else value
        elif is_mixed(child):  # as in <image src="a.jpg">A barn</image>
            qualities = _attributes(child).items()
            values |= {f"{child.local_name} {name}": value for name, value in qualities if name != "lang"}
    return values


def _row(record: Record | Skipped) -> Row | Skipped:
    return record if isinstance(record, Skipped) else record_row(record.place, _values(record.tree))
