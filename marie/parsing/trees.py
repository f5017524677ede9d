"""Parse trees as nltk's, and three ways to write one. Only a request for a tree imports this module.

A leaf is a word as written. The label above it is its category and, if it has one, its sense: `noun/hat-1`.
"""

import re
from collections.abc import Iterator

from nltk import Tree
from nltk.tree import TreePrettyPrinter

from marie.parsing.chart.edges import Edge
from marie.parsing.semantics.assemble import Parse

_BRACKETS = str.maketrans({"(": "-LRB-", ")": "-RRB-", "\\": "-BSL-"})


def tree_of(parse: Parse) -> Tree:
    """A clause's tree. The pieces of a fitted parse hang from a root named `fitted`."""
    pieces = [_subtree(piece) for piece in parse.pieces]
    return Tree("fitted", pieces) if parse.fitted else pieces[0]


def bracketed(tree: Tree | str) -> str:
    """One line of Penn Treebank notation, which `nltk.Tree.fromstring` reads back."""
    if isinstance(tree, str):
        return re.sub(r"\s+", "_", tree).translate(_BRACKETS)
    return f"({' '.join(map(bracketed, [tree.label(), *tree]))})"


def drawn(tree: Tree, width: int) -> list[str]:
    """The tree with its words along the bottom, or as an outline if that would be wider than `width`."""
    if sum(len(word) + 1 for word in tree.leaves()) <= width:  # spares laying out a long sentence
        lines = [
            line.rstrip() for line in TreePrettyPrinter(tree).text(unicodelines=True, maxwidth=0).split("\n")
        ]
        if max(map(len, lines)) <= width:
            return list(filter(None, lines))
    return list(outline(tree))


def outline(tree: Tree, lead: str = "", indent: str = "") -> Iterator[str]:
    """A line for each branch. A run of unary rules shares a line."""
    labels = [tree.label()]
    while len(tree) == 1 and isinstance(tree[0], Tree):
        tree = tree[0]
        labels.append(tree.label())
    line = lead + " > ".join(label.replace("/", " ", 1) for label in labels)
    if len(tree) == 1:
        yield f'{line}  "{tree[0]}"'
        return
    yield line
    for number, child in enumerate(tree, 1):
        branch, trunk = ("└─ ", "   ") if number == len(tree) else ("├─ ", "│  ")
        yield from outline(child, indent + branch, indent + trunk)


def _subtree(edge: Edge) -> Tree:
    name, concept = edge.category.name, edge.head.lexeme.concept
    if edge.left is None:
        return Tree(f"{name}/{concept}" if concept else name, [edge.head.token.text])
    return Tree(name, [_subtree(child) for child in (edge.left, edge.right) if child])
