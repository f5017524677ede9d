"""What holds of a caption's people: who has which title, who is named again, and who is a child."""

from typing import Final

from marie.meaning import Concept, Kind, Link, Node, Role
from marie.parsing.semantics.builder import MeaningBuilder
from marie.parsing.tokens.token import Token
from marie.words.concept_names import part_of_speech
from marie.words.names.gazetteer import gazetteer
from marie.words.names.lists import name_lists
from marie.words.word_lists import named_sense

_YEARS_IN: Final = {"year old": 1.0, "month old": 1 / 12}
_GROWN: Final = 18  # years


def describe_people(builder: MeaningBuilder) -> None:
    tokens = [word.token for word in builder.words]
    things = [number for number, node in enumerate(builder.nodes) if node.kind is Kind.THING]
    people = [number for number in things if tokens[number].form == "person"]
    if people:
        _link_titles(builder, things, people)
        _link_namesakes(builder, people)
    for link in list(builder.meaning.links):
        if link.relation in ("in", "property"):
            _reread_modifier(builder, link)
        age = builder.nodes[link.target].value
        if age is not None and age.unit in _YEARS_IN and age.numbers and builder.is_a(link.source, "person"):
            _add_age_group(builder, link.source, link.target, age.numbers[0] * _YEARS_IN[age.unit])


def _reread_modifier(builder: MeaningBuilder, link: Link) -> None:
    """U.S. soldiers are from that country, wherever they are, and a person who is old is elderly."""
    modifier = builder.nodes[link.target]
    if not (builder.is_a(link.source, "person") or builder.is_a(link.source, "organization")):
        return
    if link.word == "+" and link.relation == "in" and gazetteer().demonyms(modifier.concept):
        link.relation = "from"
    elif modifier.concept == named_sense("old") and builder.is_a(link.source, "person"):
        modifier.senses = ((modifier.concept, 0.5), (named_sense("elderly"), 0.5))


def _link_titles(builder: MeaningBuilder, things: list[int], people: list[int]) -> None:
    """A title and the name after it are one person, however the parser took them."""
    starts = {builder.nodes[number].start: number for number in people}
    for number in things:
        token = builder.words[number].token
        if token.form == "name" and token.head in name_lists().titles and token.end + 1 in starts:
            _unite(builder, starts[token.end + 1], number)


def _link_namesakes(builder: MeaningBuilder, people: list[int]) -> None:
    """A part of a name stands for the one person who was named in full before it."""
    named: list[int] = []
    for number in sorted(people, key=lambda number: builder.nodes[number].start):
        if builder.nodes[number].role is Role.ASIDE:
            continue
        token = builder.words[number].token
        earlier = [other for other in named if _may_stand_for(token, builder.words[other].token)]
        if len(earlier) == 1:
            _unite(builder, number, earlier[0])
        elif not earlier:
            named.append(number)


def _may_stand_for(short: Token, full: Token) -> bool:
    sexes = {short.senses[0][0], full.senses[0][0]} - {named_sense("anyone")}
    return len(sexes) < 2 and {name[0] for name in short.names} <= {name[0] for name in full.names}


def _unite(builder: MeaningBuilder, first: int, second: int) -> None:
    links = builder.meaning.links
    if not any(link.relation == "same" and {link.source, link.target} == {first, second} for link in links):
        builder.link("same", first, second)


def _add_age_group(builder: MeaningBuilder, person: int, age: int, years: float) -> None:
    """Someone of 8 is a child, and no man or woman whatever their name; someone of 86 is elderly."""
    lists, nodes = name_lists(), builder.nodes
    hosts = [link for link in builder.meaning.links if link.target == person and link.word == ","]
    for link in hosts if nodes[person].start == nodes[age].start else ():
        if link.relation == "and":  # her son, aged 3
            link.relation = "same"
    for number in [person, *[link.source for link in hosts if link.relation == "same"]]:
        if years < _GROWN and builder.words[number].token.form == "person":
            nodes[number].senses = ((lists.juniors.get(nodes[number].concept, nodes[number].concept), 1.0),)
    for group in lists.age_groups:
        if group.youngest <= years < group.oldest + 1:
            _imply(builder, person, age, group.word, group.concept)


def _imply(builder: MeaningBuilder, person: int, age: int, word: str, concept: Concept) -> None:
    """A node that no word states, in the place of the age from which it follows."""
    kind = Kind.THING if part_of_speech(concept) == "n" else Kind.QUALITY
    stated = builder.nodes[age]
    builder.nodes.append(
        Node(kind, word, ((concept, 1.0),), stated.start, stated.end, depth=stated.depth, role=stated.role)
    )
    builder.words.append(builder.words[age])
    builder.lexemes.append(builder.lexemes[person])
    relation = "same" if kind is Kind.THING else "property"
    builder.meaning.links.append(Link(relation, person, len(builder.nodes) - 1))
