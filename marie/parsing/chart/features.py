"""What the ranker notices about a step of a parse. Each name is a line of lexicon/counts/weights.tsv."""

from typing import Final

from marie.parsing.chart.edges import Edge, Gap, Lexeme, Word
from marie.parsing.grammar.cases import Attachment
from marie.parsing.grammar.rules import Rule
from marie.words.word_classes import PLURAL

DISTANCES: Final = (0, 1, 2, 3, 4, 4, 5, 5, 5, 6, 6, 6, 6, 7)
ALIKE_MATTERS: Final = frozenset(["and", "or", "comma", "same"])


def of_context(word: Word) -> list[str]:
    """A word's category, beside what the tagger said of it and of its neighbours."""
    category, before, after = word.choice.category.name, word.before.left, word.after.right
    return [
        f"{category} | tagged {word.before.right}",
        f"{category} | after {before}",
        f"{category} | before {after}",
        f"{category} | between {before} {after}",
        f"{category} | written {'Capital' if word.capital else 'small'}",
    ]


def of_gap(rule: Rule, where: str, gap: Gap) -> list[str]:
    """The tags on either side of the place where a phrase starts, is joined or ends."""
    return [f"{rule.name} | {where} {gap.left} ^", f"{rule.name} | {where} ^ {gap.right}"]


def of_lift(rule: Rule, child: Edge) -> list[str]:
    lexeme = child.head.lexeme
    return [
        rule.name,
        f"{rule.name} | {lexeme.tag}",
        f"{rule.name} | {lexeme.family}",
        f"{rule.name} | over {child.rule.name}",
        f"{rule.parent.name.partition('.')[0]} alone | {lexeme.lemma}",
    ]


def of_sorts(rule: Rule, role: Attachment, label: str, anchor: Lexeme, filler: Lexeme) -> list[str]:
    """The two heads' tags and families."""
    kind = f"{rule.semantics} {label}"
    names = [
        f"{rule.name} | as {role.name}",
        f"{rule.name} | {anchor.tag} + {filler.tag}",
        f"{kind} | {anchor.family} +",
        f"{kind} | + {filler.family}",
        f"{kind} | {anchor.family} + {filler.family}",
    ]
    if anchor.family == filler.family:
        names.append(f"{kind} | alike")
    elif role.name in ALIKE_MATTERS:
        names += [f"{role.name} | {anchor.family} + unlike", f"{role.name} | unlike + {filler.family}"]
    return names


def of_anchor(rule: Rule, role: Attachment, anchor: Lexeme) -> str:
    return f"{rule.semantics} {role.name} | {anchor.lemma} +"


def of_filler(rule: Rule, role: Attachment, filler: Lexeme) -> str:
    return f"{rule.semantics} {role.name} | + {filler.lemma}"


def of_kinship(role: Attachment, anchor: Lexeme, filler: Lexeme) -> str:
    """Conjuncts and appositives tend to be near each other in the hierarchy."""
    if role.name not in ALIKE_MATTERS or not anchor.ancestors:
        return ""
    return f"{role.name} | {min(len(anchor.ancestors & filler.ancestors), 9)} ancestors shared"


def of_shape(rule: Rule, left: Edge, right: Edge) -> list[str]:
    return [
        rule.name,
        f"{rule.name} | {reach_left(left)} before",
        f"{rule.name} | {reach_right(right)} after",
        f"{rule.name} | left {left.rule.name}",
        f"{rule.name} | right {right.rule.name}",
    ]


def of_agreement(rule: Rule, left: Edge, right: Edge) -> str:
    """A subject and its verb, or a determiner and its noun, that differ in number."""
    if rule.semantics == "subject":
        one, other = plurality(left), right.first.lexeme.plurality
    else:
        value = left.head.token.value
        one = PLURAL if value is not None and value.text != "1" else left.head.lexeme.plurality
        other = right.head.lexeme.plurality
    return (
        f"{rule.semantics} | disagree after {left.rule.semantics}" if one and other and one != other else ""
    )


def plurality(phrase: Edge) -> int:
    below: Edge | None = phrase
    while below is not None:
        if below.rule.semantics in ("conjoin", "appose"):
            return PLURAL if below.rule.semantics == "conjoin" else 0
        below = below.left if below.rule.head_left else below.right
    return phrase.head.lexeme.plurality


def reach_left(left: Edge) -> int:
    """How far the head is from where two phrases meet, roughly."""
    return DISTANCES[min(left.end - 1 - left.head.place, 13)]


def reach_right(right: Edge) -> int:
    return DISTANCES[min(right.head.place - right.start, 13)]
