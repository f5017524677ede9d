"""The plausible readings of a query, best first: each a choice of parse, and of sense for real homonyms."""

import dataclasses
from collections.abc import Iterator
from functools import cached_property

from msgspec.structs import replace

from marie.english.generator import english
from marie.match.keys import Keys, keys_of, proper_key
from marie.match.pattern import Question
from marie.meaning import Kind, Meaning, Node, Senses
from marie.parsing.parser import Parser
from marie.query.read.compile import compile_query
from marie.query.read.parses import REPARSED_WORDS, parses
from marie.query.read.request import Request
from marie.store.snapshot import Snapshot

MOST_READINGS = 8


@dataclasses.dataclass
class QueryReading:
    """One reading, ready to be matched."""

    key: str
    request: Request
    meaning: Meaning
    question: Question
    homonyms: list[Node]  # the words whose sense is a choice
    keys: Keys
    name: Node | None = None  # a common noun that this reading takes as a name

    @cached_property
    def label(self) -> str:
        """The reading in plain English, with the sense taken for each homonym."""
        request = self.request
        parts = (
            [english(self.meaning, self.keys.lexicon, request.text)]
            if not request.quoted
            else [_with_quotes(request)]
        )
        parts += [f"-{word}" for word in request.unwanted]
        parts += ['-"{}"'.format(" ".join(words)) for words in request.unwanted_quotations]
        senses = {node.word: self._sense(node) for node in self.homonyms}
        senses |= {self.name.word: "the name"} if self.name else {}
        if len(self.meaning.nodes) > 1:
            senses = {word: f"{word}: {sense}" for word, sense in senses.items()}
        if senses:
            parts.append("({})".format("; ".join(senses.values())))
        return " ".join(filter(None, parts))

    def _sense(self, node: Node) -> str:
        """The kind of thing that tells the sense from the word's others."""
        lexicon = self.keys.lexicon
        above = (word for parent in lexicon.parents(node.concept) for word in lexicon.synonyms(parent))
        return next((word for word in above if word != node.word), node.concept)


def _with_quotes(request: Request) -> str:
    text = request.text
    for start, end in reversed(request.quoted):
        text = f'{text[:start]}"{text[start:end]}"{text[end:]}'
    return " ".join(text.split())


def query_readings(request: Request, parser: Parser, snapshot: Snapshot) -> Iterator[QueryReading]:
    """The readings that ask different things. There is always a first."""
    seen = set()
    for reading in _candidates(request, parser, snapshot):
        question = reading.question
        demands = tuple(pattern.demands for pattern in question.options + question.exclusions)
        if demands not in seen:
            seen.add(demands)
            reading.key = str(len(seen))
            yield reading
            if len(seen) == MOST_READINGS:
                return


def _candidates(request: Request, parser: Parser, snapshot: Snapshot) -> Iterator[QueryReading]:
    keys = keys_of(parser.lexicon)
    unwanted = [
        next(_sense_choices(next(parses(word, parser, snapshot)), keys))[0] for word in request.unwanted
    ]
    exclusions = [option for each in unwanted for option in compile_query(each, keys).options if option.slots]

    def reading(meaning: Meaning, homonyms: list[Node]) -> QueryReading:
        question = compile_query(meaning, keys, stated=request.states_denial, quoted=request.quoted)
        question.exclusions += exclusions
        question.quotations = request.quotations
        question.unwanted_quotations = request.unwanted_quotations
        return QueryReading("", request, meaning, question, homonyms, keys)

    readings = (
        reading(*each)
        for parse in parses(request.text, parser, snapshot)
        for each in _sense_choices(parse, keys)
    )
    yield (first := next(readings))
    yield from readings
    if len(request.text.split()) <= REPARSED_WORDS:
        yield from (_as_name(first, node) for node in first.meaning.nodes if _may_be_name(node, keys))


def _may_be_name(node: Node, keys: Keys) -> bool:
    is_common = node.kind == Kind.THING and node.senses and not keys.lexicon.is_instance(node.concept)
    return bool(is_common) and not (node.guessed or node.negated or node.plural or " " in node.word)


def _as_name(reading: QueryReading, node: Node) -> QueryReading:
    """The reading in which "ford" is Ford, and no river crossing."""
    named = frozenset([proper_key(node.word)])
    options = []
    for option in reading.question.options:
        slots = tuple(slot._replace(wants=named) if slot.node == node else slot for slot in option.slots)
        options += [dataclasses.replace(option, slots=slots)] if slots != option.slots else []
    question = dataclasses.replace(reading.question, options=options or reading.question.options)
    return dataclasses.replace(reading, question=question, name=node)


def _sense_choices(meaning: Meaning, keys: Keys) -> Iterator[tuple[Meaning, list[Node]]]:
    """The meaning with every word held to its likeliest homonym, then with one word at a time changed."""
    options = [_homonyms(node, keys) for node in meaning.nodes]
    best = [replace(node, senses=each[0]) for node, each in zip(meaning.nodes, options, strict=True)]
    ambiguous = [number for number, each in enumerate(options) if len(each) > 1]
    changes = [(number, senses) for number in ambiguous for senses in options[number][1:]]
    changes.sort(key=lambda change: -change[1][0][1])
    variants = (
        [*best[:number], replace(best[number], senses=senses), *best[number + 1 :]]
        for number, senses in changes
    )
    for nodes in (best, *variants):
        yield replace(meaning, nodes=nodes), [nodes[number] for number in ambiguous]


def _homonyms(node: Node, keys: Keys) -> list[Senses]:
    if node.kind != Kind.THING or len(node.senses) < 2:
        return [node.senses]
    groups: dict[str, Senses] = {}
    for sense in node.plausible:
        homonym = keys.homonym(sense[0])
        groups[homonym] = (*groups.get(homonym, ()), sense)
    return list(groups.values())
