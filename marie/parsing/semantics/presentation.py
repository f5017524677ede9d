"""In "the image shows a dog", the caption's subject is the dog, and the image recedes."""

from marie.meaning import Node
from marie.words.word_lists import word_list


def presents(subject: Node, verb: Node) -> bool:
    """Whether a clause only says that the picture holds what follows its verb."""
    return subject.word in word_list("picture") and verb.word in word_list("presenting") and not verb.negated


def bring_forward(subject: list[Node], predicate: list[Node], depth: int) -> None:
    """Let the nodes of the subject and the verb change places with what is presented."""
    for node in subject:
        node.depth += 1
    for node in predicate:
        node.depth += 1 if node.depth == depth else -1
