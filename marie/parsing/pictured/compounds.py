"""The evidence for whether a compound's modifier is shown with its head: a horse race, a horse trailer."""

from typing import Final

from marie.meaning import Kind, Node
from marie.parsing.semantics.builder import MeaningBuilder
from marie.words.lexicon import Lexicon

_GENERALITY: Final = 9  # how many of a compound's head's and modifier's kinds are features


def compounds(builder: MeaningBuilder) -> list[tuple[int, list[str]]]:
    """Each common noun that modifies another, with the evidence that it is shown with its head."""
    nodes, found = builder.nodes, {}
    for link in builder.meaning.links:
        if link.word == "+" and link.weight == 1 and link.relation != "same":
            first, last = sorted((link.source, link.target), key=lambda number: nodes[number].start)
            if _is_common_noun(first, builder) and _is_common_noun(last, builder):
                words = builder.words[first], builder.words[last]
                if words[0].place and words[0].token.text.istitle() and words[1].token.text.islower():
                    continue  # its capital makes it a name: a Mirage fighter
                found[first] = _of_compound(nodes[first], nodes[last], link.relation, builder.chooser.lexicon)
    return list(found.items())


def _is_common_noun(number: int, builder: MeaningBuilder) -> bool:
    """Not a name or a designation: both words of "C-130 Hercules" stand for one aircraft."""
    node, word = builder.nodes[number], builder.words[number]
    if node.kind != Kind.THING or not node.senses or node.guessed or word.token.form:
        return False
    return not builder.chooser.lexicon.is_instance(node.concept)


def _of_compound(modifier: Node, head: Node, relation: str, lexicon: Lexicon) -> list[str]:
    family, head_family = lexicon.category(modifier.concept), lexicon.category(head.concept)
    return [
        "compound",
        f"compound relation {relation}",
        f"compound {family} {head_family}",
        f"compound {family} {head.word}",
        f"compound {modifier.word} {head.word}",
        f"compound head {head.word}",
        f"compound modifier {modifier.word}",
        f"compound modifier {family}",
        *[f"compound head {kind}" for kind in lexicon.lineage(head.concept)[:_GENERALITY]],
        *[f"compound modifier {kind}" for kind in lexicon.lineage(modifier.concept)[:_GENERALITY]],
    ]
