"""The patterns of what a request leaves out. An exclusion is often elliptical, and borrows its noun.

bridges, but not wooden ones      wooden bridges
cars, but not red                 car that is red
dogs, but not on a lead           dog that is on a lead
planets other than Earth and Mars Earth or Mars
"""

from collections.abc import Callable, Iterator

from msgspec.structs import replace

from marie.match.keys import Keys
from marie.match.pattern import Pattern
from marie.match.query_keys import is_in
from marie.meaning import Kind, Meaning, Node
from marie.query.read.compile import compile_query
from marie.query.read.lists.headings import as_choices
from marie.query.read.request import Unwanted
from marie.query.read.word_uses import usual_use
from marie.words.data import fold
from marie.words.query_words import query_word
from marie.words.word_classes import word_classes


def exclusion_patterns(
    unwanted: Unwanted, wanted: Meaning, parse: Callable[[str], Meaning], keys: Keys
) -> list[Pattern]:
    """A caption that matches any of these is left out."""
    meanings = _completed(unwanted, _nouns(wanted), parse, keys)
    options = (option for each in meanings for option in compile_query(as_choices(each), keys).options)
    return [replace(option, said=unwanted.said) for option in options if option.slots]


def _completed(
    unwanted: Unwanted, nouns: list[Node], parse: Callable[[str], Meaning], keys: Keys
) -> Iterator[Meaning]:
    text = unwanted.text
    if unwanted.pro_form and nouns:
        start, end = unwanted.pro_form
        is_plural = fold(text[start:end]) != "one"
        agreeing = [noun for noun in nouns if noun.plural == is_plural] or nouns
        yield from (parse(text[:start] + noun.word + text[end:]) for noun in agreeing)
        return
    alone = parse(text)
    if nouns and alone.nodes and _is_predicate(text, alone, nouns[0], keys):
        alone = parse(f"{nouns[0].word} {query_word('predicate cue')} {text}")
    yield alone


def _nouns(meaning: Meaning) -> list[Node]:
    """The nouns that head a phrase, in the order of the text."""
    modifiers = {link.target for link in meaning.links if link.word == "+"}
    nouns = (node for n, node in enumerate(meaning.nodes) if node.kind == Kind.THING and n not in modifiers)
    return sorted(nouns, key=lambda node: node.start)


def _is_predicate(text: str, meaning: Meaning, subject: Node, keys: Keys) -> bool:
    """Whether the words say something of the thing wanted, rather than name another."""
    first = min(meaning.nodes, key=lambda node: node.start)
    uses = word_classes().closed.get(fold(text).partition(" ")[0], ())
    if first.start and any(use.category == "prep" for use in uses):
        return not any(node.value for node in meaning.nodes)
    if all(usual_use(fold(text[n.start : n.end]), keys.lexicon) == "adjective" for n in meaning.nodes):
        return True
    has_subject = any(link.relation == "agent" or link.word == "+" for link in meaning.links)
    return first.kind == Kind.EVENT and not has_subject and is_in("animate", subject, keys)
