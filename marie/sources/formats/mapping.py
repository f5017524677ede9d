"""From a record of a known format to a row for each of its pictures."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Any

from marie.sources.common.cells import as_text
from marie.sources.common.dates import AS_WRITTEN
from marie.sources.common.description import CAPTION_FROM
from marie.sources.common.text import prose, without_tags
from marie.sources.formats.notation import ROLES, Format, Selector
from marie.sources.formats.paths import all_hold, follow
from marie.sources.formats.tree import Node, in_english, members, wordings

_HEADING_BREAK = re.compile(r";|\s*--\s*|\n")


@dataclass
class _Description:
    roles: dict[str, list[str]] = field(default_factory=dict)
    fields: dict[str, Any] = field(default_factory=dict)

    def all(self, role: str) -> list[str]:
        return self.roles.get(role, [])

    def first(self, role: str) -> str:
        return next(iter(self.all(role)), "")


def mapped(format: Format, record: Node, pictures: Iterable[Node] | None = None) -> Iterator[dict[str, Any]]:
    """Each picture's values, under the names of the roles and of fields. Changes the record's tree.

    `pictures` are given where they are too many to be held in the record.
    """
    if _is_no_photo(format, record):
        return
    if pictures is None:
        pictures = [picture for path in format.pictures for picture in follow(path, record)]
        _detach(pictures)
    groups = _groups(format, record)
    whole, inner = _describe(format, record), format.picture_format or format
    rest = (picture for picture in pictures if not _is_no_photo(inner, picture))
    start = list(islice(rest, 2))
    if not start:
        yield _values(whole, _Description(), number=0)
    for number, picture in enumerate(chain(start, rest), len(start) - 1):
        if len(start) > 1 and (group := groups.get(picture.attribute("id") or _member(picture, "id"))):
            picture.children.append(Node("group", picture, children=group.children))
        yield _values(whole, _describe(inner, picture), number)


def _is_no_photo(format: Format, record: Node) -> bool:
    return any(all_hold(tests, record) for tests in format.unless)


def _member(node: Node, name: str) -> str:
    return next((str(child.value) for child in node.children if child.name == name), "")


def _detach(nodes: list[Node]) -> None:
    leaving = set(nodes)
    for parent in {node.parent for node in nodes if node.parent}:
        parent.children = [child for child in parent.children if child not in leaving]


def _groups(format: Format, record: Node) -> dict[str, Node]:
    """For each picture's id, the smallest group that has it, such as a range of IIIF."""
    if not format.groups:
        return {}
    to_groups, *to_members = format.groups
    listed = [
        (group, [text for path in to_members for node in follow(path, group) for _, text in wordings(node)])
        for group in follow(to_groups, record)
    ]
    listed.sort(key=lambda entry: -len(entry[1]))
    return {id.partition("#")[0]: group for group, ids in listed for id in ids}


def _values(whole: _Description, own: _Description, number: int) -> dict[str, Any]:
    """`number` counts a record's pictures from 1, and is 0 for its only one."""
    id, title, own_title = whole.first("id"), whole.first("title"), own.first("title")
    captions, fields = own.all("caption") + whole.all("caption"), whole.fields | own.fields
    if number:
        id = own.first("id") or (f"{id}/{number}" if id and number > 1 else id)
        if whole.first("id") and id != whole.first("id"):
            fields["part of"] = whole.first("id")
        if own.all("caption"):
            captions = own.all("caption")
            if whole.all("caption"):
                fields["description of the whole"] = "\n".join(whole.all("caption"))
        elif own_title and own_title != title:
            captions, own_title = [own_title, *(text for text in captions if text != title)], ""
    if own.first("date") and AS_WRITTEN not in own.fields:
        fields.pop(AS_WRITTEN, None)
    if title not in own_title:
        joint = " " if title.endswith((".", "!", "?")) else ": "
        own_title = title if own_title in title else title + joint + own_title
    return fields | {
        "id": id,
        "caption": "\n".join(dict.fromkeys(captions)),
        "title": own_title,
        "keywords": own.all("keywords") + whole.all("keywords"),
        "date": own.first("date") or whole.first("date"),
        "image": own.first("image") or whole.first("image"),
    }


def _describe(format: Format, record: Node) -> _Description:
    used = _reshape(format, record)
    found = _Description()
    for key, selectors in format.selectors.items():
        texts, nodes = _choose(key, selectors, record)
        if key == "caption" and nodes and "layered" in format.traits:
            found.fields[CAPTION_FROM] = nodes[0].name
        if key == "date" and nodes and (written := as_text(nodes[0].value)) not in "".join(texts):
            found.fields[AS_WRITTEN], nodes = written, nodes[:1]  # the others only helped to read it
        used.update(nodes)
        if key in ROLES:
            found.roles[key] = texts
        elif texts:
            found.fields[key[1:].replace("_", " ")] = texts if len(texts) > 1 else texts[0]
    for name, value in members(record, used).items():
        name = name.lower()
        if isinstance(value, str) and any(value in texts for texts in found.roles.values()):
            continue  # such as the caption again, in another standard's field
        found.fields.setdefault(
            f"other {name}" if name in ROLES or name in found.fields else name, _clean(value)
        )
    return found


def _reshape(format: Format, record: Node) -> set[Node]:
    """Bring a record's values to its top, under their own names. Returns the nodes not worth keeping."""
    for path in format.lifts:
        _detach(wrappers := [node for node in follow(path, record) if node.children])
        for wrapper in wrappers:
            for child in wrapper.elements:
                record.add(child)
    unwanted = {node for path in format.drops for node in follow(path, record)}
    for pairs in format.pairs:
        for entry in follow(pairs.entries, record):
            label = next((text for _, text in _select(pairs.label, entry)), "").replace(":", " ").strip(" @")
            for value in follow(pairs.value, entry) if label else ():
                if value is entry:
                    entry.name = label
                else:
                    unwanted.add(entry)
                    record.add(Node(label, None, value.value, value.markup, value.children))
    return unwanted


def _choose(key: str, selectors: Iterable[Selector], record: Node) -> tuple[list[str], list[Node]]:
    """The texts of the first selector that has any; for keywords, of all. And the nodes that they use up."""
    texts: list[str] = []
    used: list[Node] = []
    for selector in selectors:
        found = _select(selector, record)
        for nodes, text in islice(found, 1 if key in ("id", "title", "date", "image") else None):
            used += nodes
            texts += map(str.strip, _HEADING_BREAK.split(text)) if key in ("keywords", "+place") else [text]
        if texts and key != "keywords":
            break
    return list(dict.fromkeys(filter(None, texts))), used


def _select(selector: Selector, start: Node) -> Iterator[tuple[list[Node], str]]:
    """Each text, with the nodes that it was made of."""
    for node in in_english(follow(selector.path, start)):
        found = [_joined(selector, node)] if selector.parts else [([at], text) for at, text in wordings(node)]
        for nodes, text in found:
            texts = [_clean(text)] if text else []
            for apply in selector.filters:
                texts = [result for text in texts for given in apply(text) if (result := given.strip())]
            yield from ((nodes, text) for text in texts if text)


def _joined(selector: Selector, node: Node) -> tuple[list[Node], str]:
    nodes, whole = [], ""
    for joint, path in selector.parts:
        for at, text in (found for part in follow(path, node) for found in wordings(part)):
            nodes.append(at)
            if text != whole or joint != "-":  # a span of one year is that year
                whole += (joint if whole else "") + text
    return nodes, whole


def _clean(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _clean(member) for name, member in value.items()}
    if isinstance(value, list):
        return list(map(_clean, value))
    if isinstance(value, str) and "://" in value and " " not in value:
        return value  # its & starts no reference
    return prose(without_tags(value)) if isinstance(value, str) else value
