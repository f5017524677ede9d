"""One shape for a record of JSON or of XML, so that one notation can speak of both."""

import re
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, field
from typing import Any

from marie.sources.common.cells import as_text

# The members that hold an object's wording, the likeliest first.
_WORDINGS = ("@value", "value", "raw", "_content", "text", "displayDate", "display_title", "name", "label")
_WORDINGS_AT_LAST = ("o:label", "o:name", "title", "providedLabel", "prefLabel", "tag", "@id")
_LANGUAGE = re.compile(
    r"(?!(?:id|ur[il]|src|ref|key|tag|raw|alt|end|lat|lon|lng)$)[a-z]{2,3}(?:-\w+)*|@?none"
)
_ENGLISH = re.compile(r"eng?(?:-.*|_[a-z]{2})?", re.IGNORECASE)
_RDF_LISTS = ("Alt", "Bag", "Seq")
_LINKS = ("resource", "href")
_QUALIFIERS = {"authority", "displayLabel", "encoding", "keyDate", "lang", "point", "qualifier", "type"}
_BREAKS = {"br", "lb", "p", "li", "div"}


@dataclass(eq=False, slots=True)
class Node:
    """An element or attribute of XML, or a member of JSON. The items of an array are nodes of one name."""

    name: str  # an attribute's starts with @
    parent: "Node | None" = None
    value: Any = ""  # in XML, the text before the first child
    markup: bool = False
    children: list["Node"] = field(default_factory=list)
    tail: str = ""  # in XML, the text between this and the next

    @property
    def local_name(self) -> str:
        return self.name.rpartition(":")[2].lstrip("@")

    @property
    def elements(self) -> list["Node"]:
        return [child for child in self.children if not (self.markup and child.name[0] == "@")]

    def attribute(self, name: str) -> str:
        found = (child for child in self.children if child.name[:1] == "@" and child.local_name == name)
        return next((str(child.value) for child in found), "")

    def add(self, child: "Node") -> "Node":
        child.parent = self
        self.children.append(child)
        return child

    def descend(self) -> Iterator["Node"]:
        """This node and all below it, in the order of the document."""
        waiting = [self]
        while waiting:
            yield (node := waiting.pop())
            waiting += reversed(node.children)


def tree_of(value: Any, name: str = "", repair: Callable[[str], str] = str) -> Node:
    """A value of JSON, with each of its texts put through `repair`."""
    if not isinstance(value, dict):
        return Node(name, value=repair(value) if isinstance(value, str) else value)
    node = Node(name)
    for key, member in value.items():
        for item in list(_items(member)) or [None]:
            node.add(tree_of(item, str(key), repair))
    return node


def _items(value: Any) -> Iterator[Any]:
    if isinstance(value, dict) and "@list" in value:
        value = value["@list"]
    if isinstance(value, list | tuple):
        for item in value:
            yield from _items(item)
    else:
        yield value


def wordings(node: Node) -> list[tuple[Node, str]]:
    """What a node says, in English if there is a choice, with the node that each text uses up."""
    if node.markup and (lists := [each for each in node.elements if each.local_name in _RDF_LISTS]):
        return [found for item in in_english(lists[0].elements) for found in wordings(item)]
    if node.markup or not node.children:
        text = as_text(_inner_text(node) if node.markup else node.value)
        return [(node, text)] if text else []
    names = {child.name for child in node.children}
    if all(map(_LANGUAGE.fullmatch, names)):
        language = min(
            (child.name for child in node.children),
            key=lambda name: (not _ENGLISH.fullmatch(name), "none" not in name),
        )
        return [found for child in node.children if child.name == language for found in wordings(child)]
    for name in filter(names.__contains__, _WORDINGS + _WORDINGS_AT_LAST):
        if texts := [text for child in node.children if child.name == name for _, text in wordings(child)]:
            return [(node, text) for text in texts]
    return []


def in_english(nodes: list[Node]) -> list[Node]:
    """Without those marked as being in another language, if some are marked as English."""
    marks = [node.attribute("lang") or node.attribute("language") for node in nodes]
    if not any(map(_ENGLISH.fullmatch, marks)):
        return nodes
    return [node for node, mark in zip(nodes, marks, strict=True) if not mark or _ENGLISH.fullmatch(mark)]


def _inner_text(node: Node) -> str:
    """An element's text on one line. An empty one stands for what it links to."""
    return " ".join(_run(node).split()) or next(filter(None, map(node.attribute, _LINKS)), "")


def _run(node: Node) -> str:
    mixed, parts = is_mixed(node), [node.value]
    for child in node.elements:
        gap = "" if mixed and child.local_name not in _BREAKS else " "
        parts += (gap, _run(child), gap, child.tail)
    return "".join(parts)


def is_mixed(node: Node) -> bool:
    """Whether an element has text of its own, so that those within it only mark up that text."""
    return bool(node.value.strip() or any(child.tail.strip() for child in node.children))


def plain(node: Node, used: Container[Node] = ()) -> Any:
    """A node as a value of JSON, less what has been `used` or is empty. None if that leaves nothing."""
    if node.markup and (is_mixed(node) or not node.children):
        return _inner_text(node) or None
    if not node.children:
        return None if node.value == "" else node.value
    if not node.markup and any(
        child.name in ("@value", "_content", "property_id") for child in node.children
    ):
        return next((text for _, text in wordings(node)), None)
    found = members(node, used)
    if node.markup:
        attributes = {child.local_name for child in node.children if child.name[0] == "@"}
        if found.keys() <= (attributes if node.elements else _QUALIFIERS):
            return None  # its attributes only qualify what is not there
        if len(found) == 1 and node.elements and _is_wrapper(node.local_name, next(iter(found))):
            return next(iter(found.values()))
        if len(found) == 1 and found.keys() <= set(_LINKS):
            return _inner_text(node)
    elif len(found) == 1 and all(_ENGLISH.fullmatch(name) or name == "none" for name in found):
        return next(iter(found.values()), None)
    return found or None


def members(node: Node, used: Container[Node] = ()) -> dict[str, Any]:
    """A node's children by name. Several of one name are a list."""
    found: dict[str, list[Any]] = {}
    for child in node.children:
        if child not in used and (value := plain(child, used)) is not None:
            found.setdefault(child.local_name if child.markup else child.name, []).append(value)
    return {name: values[0] if len(values) == 1 else values for name, values in found.items()}


def _is_wrapper(outer: str, inner: str) -> bool:
    """As <tags> is of <tag>, and <categories> of <category>."""
    return inner in ("p", "item", "li", "value", "string", *_RDF_LISTS) or outer.startswith(inner[:-1])
