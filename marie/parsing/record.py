"""The meaning of a whole record: its text, with its title, keywords, date, places and people."""

from collections.abc import Iterator

from msgspec.structs import replace

from marie.caption import Caption
from marie.meaning import Kind, Meaning, Node, Role
from marie.parsing.parser import Parser
from marie.words.fields import PEOPLE, PLACE, searched_fields
from marie.words.formats.dates import read_dates
from marie.words.names.headings import in_direct_order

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
        part = parser.field_meaning(in_direct_order(keyword))
        yield (
            [replace(node, field="keywords", depth=node.depth + _KEYWORD_DEPTH) for node in part.nodes],
            part,
        )
    if date := caption.date:
        dates = [
            Node(Kind.VALUE, value.text, (), 0, len(date), value=value, role=Role.SETTING, field="date")
            for value in read_dates(date)
        ]
        yield dates, Meaning()
    for name, kind, text in searched_fields(caption):
        part = parser.field_meaning(in_direct_order(text) if kind == PEOPLE else text)
        nodes = [replace(node, field=name) for node in part.nodes]
        for node in nodes:
            if kind == PLACE and node.kind in (Kind.THING, Kind.NAME):
                node.role = Role.SETTING
            elif kind == PEOPLE:
                node.depth += _KEYWORD_DEPTH
        yield nodes, part
