"""What holds between sentences: pronouns, repeated nouns, and the place and date of the whole photo."""

from typing import Final

from marie.meaning import Kind, Role
from marie.parsing.chart.edges import Word
from marie.parsing.semantics.builder import MeaningBuilder
from marie.words.word_lists import word_list

RECALL: Final = 30  # how many noun phrases back a word can refer

_REFERRING: Final = frozenset(["male", "female", "neuter", "plural"])


def antecedents(builder: MeaningBuilder, pronoun: Word) -> list[int]:
    """The nodes that a pronoun stands for: the most prominent earlier ones that agree with it."""
    traits = pronoun.choice.traits
    if traits.isdisjoint(_REFERRING) or "reciprocal" in traits:
        return []
    earlier = [node for node in builder.mentions[-RECALL:] if builder.nodes[node].end <= pronoun.token.start]
    agreeing = [node for node in earlier if _agrees(builder, node, traits)]
    if _is_object(pronoun) and earlier and agreeing[-1:] == earlier[-1:]:
        agreeing.pop()  # "a man watches him" is about two men
    if not agreeing:
        return _conjuncts(builder, earlier) if "plural" in traits else []
    nodes, start = builder.nodes, builder.clause_start
    return [min(agreeing, key=lambda node: (node < start, nodes[node].depth, -node))]


def _is_object(pronoun: Word) -> bool:
    choice = pronoun.choice
    plain = choice.category.name == "pron" and choice.lemma not in word_list("reflexive")
    return plain and pronoun.before.left.startswith(("VB", "IN"))


def _agrees(builder: MeaningBuilder, number: int, traits: frozenset[str]) -> bool:
    node = builder.nodes[number]
    if node.kind is not Kind.THING or node.negated or node.role is not Role.SHOWN:
        return False
    several = node.plural or (node.count or 1) > 1 or builder.is_a(number, "group")
    if "plural" in traits:
        return several
    if "neuter" in traits:
        return not node.plural and not builder.is_a(number, "person")
    other = "female" if "male" in traits else "male"
    return not several and builder.is_a(number, "animate") and not builder.is_a(number, other)


def _conjuncts(builder: MeaningBuilder, earlier: list[int]) -> list[int]:
    """ "A man and a woman ... their"."""
    for link in builder.meaning.links[-RECALL:]:
        if link.relation == "and" and link.source in earlier and link.target in earlier:
            return [link.source, link.target]
    return []


def link_repetitions(builder: MeaningBuilder, first_mention: int) -> None:
    """Make each noun of the clause in hand the same as an earlier one that it repeats or generalises."""
    earlier = builder.mentions[max(0, first_mention - RECALL) : first_mention]
    for number in builder.mentions[first_mention:]:
        node = builder.nodes[number]
        if number < builder.clause_start or number in builder.introduced or node.kind is not Kind.THING:
            continue
        if builder.words[number].token.form == "person":
            continue  # people.py knows them by their names
        if node.negated or node.count is not None or builder.words[number].choice.traits:
            continue
        concept = builder.lexemes[number].concept
        named = bool(builder.words[number].token.form)
        for other in reversed(earlier):
            before = builder.nodes[other]
            general = not named and concept in builder.lexemes[other].ancestors and before.role is Role.SHOWN
            if (before.word == node.word or general) and before.plural == node.plural and not before.negated:
                builder.link("same", number, other)
                break


def mark_setting(builder: MeaningBuilder) -> None:
    """An address holds for the whole photo, and so does a clause that only says where or when."""
    numbers = range(builder.clause_start, len(builder.nodes))
    for number in numbers:
        node, setting = builder.nodes[number], builder.words[number].token.setting
        if setting is not None and node.kind is Kind.THING and node.role is not Role.ASIDE:
            node.role = Role.SETTING if setting else Role.SHOWN
    if all(builder.words[number].token.form in ("place", "date") for number in numbers):
        for number in numbers:
            if builder.nodes[number].role is Role.SHOWN:
                builder.nodes[number].role = Role.SETTING
