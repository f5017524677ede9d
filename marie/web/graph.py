"""Where to draw a meaning list: each connected part is a tree that grows rightwards from its subject.

    man --wears--> hat --property--> red
       <--agent--- sit --on--------> bench

An arrow keeps its link's direction. A link that closes a cycle is drawn as an arc.
"""

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass

from marie.meaning import Kind, Link, Meaning, Node

WIDTH, HEIGHT = 128, 44  # of a box
COLUMN, ROW = 220, 54
MARGIN = 24
MOST_NODES = 60
LETTERS = 17  # that fit in a box

Point = tuple[float, float]
End = tuple[int, int, bool]  # of an arrow: the node here, the node at its other end, and whether it leaves


@dataclass(frozen=True)
class Box:
    x: float
    y: float  # of its middle
    word: str
    concept: str
    style: str
    width: int = WIDTH
    height: int = HEIGHT


@dataclass(frozen=True)
class Arrow:
    path: str
    label: str
    x: float  # of the label
    y: float


@dataclass(frozen=True)
class Drawing:
    boxes: list[Box]
    arrows: list[Arrow]
    width: float
    height: float
    left_out: int


def lay_out(meaning: Meaning, matched: Sequence[tuple[int, int]]) -> Drawing:
    """Nodes in the `matched` spans of the text are marked. Of a long caption, those near them are drawn."""
    marks = [_is_matched(node, matched) for node in meaning.nodes]
    first_match = marks.index(True) if any(marks) else 0
    first = max(0, min(first_match - MOST_NODES // 4, len(marks) - MOST_NODES))
    nodes = meaning.nodes[first : first + MOST_NODES]
    labels = _labels(meaning, range(first, first + len(nodes)))
    places = _places(nodes, list(labels))
    boxes = [_box(node, *places[number], marks[first + number]) for number, node in enumerate(nodes)]
    ports = _ports(boxes, list(labels))
    arrows = [
        _arrow(ports[source, target, True], ports[target, source, False], ", ".join(words))
        for (source, target), words in labels.items()
    ]
    width = max((box.x for box in boxes), default=0) + WIDTH + MARGIN
    width = max([width, *(arrow.x + MARGIN for arrow in arrows)])
    height = max((box.y for box in boxes), default=0) + HEIGHT / 2 + MARGIN
    return Drawing(boxes, arrows, width, height, len(meaning.nodes) - len(nodes))


def _is_matched(node: Node, matched: Sequence[tuple[int, int]]) -> bool:
    return node.field == "text" and any(start < node.end and node.start < end for start, end in matched)


def _labels(meaning: Meaning, drawn: range) -> dict[tuple[int, int], list[str]]:
    """The relations between each pair of nodes. That of a repeated noun would tangle the sentences."""
    labels = defaultdict(list)
    for link in meaning.links:
        repeats = (
            link.relation == "same" and meaning.nodes[link.source].word == meaning.nodes[link.target].word
        )
        if link.weight == 1 and not repeats and link.source in drawn and link.target in drawn:
            labels[link.source - drawn.start, link.target - drawn.start].append(_label(link))
    return labels


def _places(nodes: list[Node], pairs: list[tuple[int, int]]) -> dict[int, tuple[int, float]]:
    """Each node's column and row. A leaf takes the next row, and a parent one near its first child's."""
    roots, children = _forest(nodes, pairs)
    places: dict[int, tuple[int, float]] = {}
    free_rows = iter(range(len(nodes)))

    def place(node: int, column: int) -> float:
        rows = [place(child, column + 1) for child in children[node]] or [next(free_rows)]
        places[node] = column, min((rows[0] + rows[-1]) / 2, rows[0] + 1)
        return places[node][1]

    for root in roots:
        place(root, 0)
    return places


def _forest(nodes: list[Node], pairs: list[tuple[int, int]]) -> tuple[list[int], dict[int, list[int]]]:
    """Spanning trees, breadth first from the most central things, whichever way the links point."""
    neighbours = defaultdict(set)
    for source, target in pairs:
        neighbours[source].add(target)
        neighbours[target].add(source)
    roots: list[int] = []
    children: dict[int, list[int]] = {}
    order = sorted(range(len(nodes)), key=lambda n: (nodes[n].field != "text", nodes[n].kind, nodes[n].depth))
    for root in order:
        if root in children:
            continue
        roots.append(root)
        children[root] = []
        queue = deque([root])
        while queue:
            parent = queue.popleft()
            children[parent] = sorted(neighbours[parent] - children.keys())
            children.update((child, []) for child in children[parent])
            queue.extend(children[parent])
    return roots, children


def _box(node: Node, column: int, row: float, matched: bool) -> Box:
    word = node.value.text if node.value else node.word
    if node.count is not None:
        word = f"{node.count} \N{MULTIPLICATION SIGN} {word}"
    if node.negated:
        word = f"{'no' if node.kind == Kind.THING else 'not'} {word}"
    concept = node.concept if node.senses else node.value.type if node.value else node.kind.name.lower()
    style = node.kind.name.lower() + (" matched" if matched else "")
    x, y = MARGIN + column * COLUMN, MARGIN + HEIGHT / 2 + row * ROW
    return Box(x, y, _clipped(word, LETTERS - 2), _clipped(concept, LETTERS), style)


def _clipped(text: str, letters: int) -> str:
    return text if len(text) <= letters else text[: letters - 1] + "…"


def _label(link: Link) -> str:
    return ("not " if link.negated else "") + link.relation.replace("_", " ")


def _ports(boxes: list[Box], pairs: list[tuple[int, int]]) -> dict[End, Point]:
    """Where each arrow meets its boxes. Those on one side are spread out, so that each tip can be seen."""
    sides: defaultdict[tuple[int, bool], list[End]] = defaultdict(list)
    for source, target in pairs:
        for here, there, leaves in (source, target, True), (target, source, False):
            sides[here, boxes[here].x <= boxes[there].x].append((here, there, leaves))
    ports = {}
    for (here, on_right), ends in sides.items():
        box = boxes[here]
        for place, end in enumerate(sorted(ends, key=lambda end: boxes[end[1]].y), 1):
            ports[end] = box.x + WIDTH * on_right, box.y + HEIGHT * (place / (len(ends) + 1) - 0.5)
    return ports


def _arrow(start: Point, end: Point, label: str) -> Arrow:
    (x1, y1), (x2, y2) = start, end
    bend = x1 + 56 if x1 == x2 else (x1 + x2) / 2
    path = f"M{x1:g} {y1:g}C{bend:g} {y1:g} {bend:g} {y2:g} {x2:g} {y2:g}"
    return Arrow(path, label, (x1 + x2 + 6 * bend) / 8, (y1 + y2) / 2)
