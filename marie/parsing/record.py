"""The meaning of a whole record: its text, with its title, keywords, date and place."""

from collections.abc import Iterator
from functools import lru_cache

from msgspec.structs import replace

from marie.caption import Caption
from marie.meaning import Kind, Meaning, Node, Role
from marie.parsing.parser import Parser
from marie.words.data import data_lines, fold

_LONGEST_PLACE = 200
_KEYWORD_DEPTH = 1


def record_meaning(caption: Caption, text_meaning: Meaning, parser: Parser) -> Meaning:
    """The text's meaning with that of the other fields. Each is parsed alone, so none links to another."""
    parts = list(_other_parts(caption, parser))
    if not parts:
        return text_meaning
    whole = Meaning(
        list(text_meaning.nodes), list(text_meaning.links), text_meaning.phrases, text_meaning.fitted
    )
    for nodes, part in parts:
        shift = len(whole.nodes)
        whole.nodes += nodes
        whole.links += [
            replace(link, source=link.source + shift, target=link.target + shift) for link in part.links
        ]
    return whole


def _other_parts(caption: Caption, parser: Parser) -> Iterator[tuple[list[Node], Meaning]]:
    """Each field's nodes as the record holds them, and the meaning that they come from."""
    if caption.title and not caption.text.startswith(caption.title):
        title = parser.field_meaning(caption.title)
        yield [replace(node, field="title") for node in title.nodes], title
    for keyword in dict.fromkeys(caption.keywords):
        part = parser.field_meaning(keyword)
        yield (
            [replace(node, field="keywords", depth=node.depth + _KEYWORD_DEPTH) for node in part.nodes],
            part,
        )
    if caption.date:
        dates = [
            node
            for node in parser.field_meaning(caption.date).nodes
            if node.value and node.value.type == "date"
        ]
        yield [replace(node, field="date", role=Role.SETTING) for node in dates], Meaning()
    for name, text in _places(caption):
        place = parser.field_meaning(text)
        roles = (Role.SETTING if node.kind in (Kind.THING, Kind.NAME) else node.role for node in place.nodes)
        yield (
            [replace(node, field=name, role=role) for node, role in zip(place.nodes, roles, strict=True)],
            place,
        )


def _places(caption: Caption) -> Iterator[tuple[str, str]]:
    for name, value in caption.fields.items():
        if _is_place_field(name):
            for text in value if isinstance(value, list | tuple) else [value]:
                if isinstance(text, str) and 0 < len(text) <= _LONGEST_PLACE:
                    yield name, text


@lru_cache(maxsize=1024)
def _is_place_field(name: str) -> bool:
    letters = "".join(filter(str.isalpha, fold(name)))
    return any(letters in line.split() for _, line in data_lines("place-fields.txt"))
