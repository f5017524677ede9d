"""The plausible readings of a query, best first: each a choice of parse, and of sense for real homonyms."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from msgspec.structs import replace

from marie.index.keys import Keys, keys_of
from marie.meaning import Kind, Meaning, Node, Senses
from marie.parse.english import english
from marie.parse.parser import Parser
from marie.query.compile import compile_query
from marie.query.pattern import Question
from marie.query.request import Request

MOST_READINGS = 8
_MOST_PARSES = 4
_PARSE_MARGIN = 3.0  # the log weight by which a plausible parse may trail the best
_REPARSED_WORDS = 6  # a longer query keeps its best parse: its runners-up would only loosen it


@dataclass
class Interpretation:
    """One reading, ready to be matched."""

    key: str
    request: Request
    meaning: Meaning
    question: Question
    homonyms: list[Node]  # the words whose sense is a choice
    keys: Keys

    @cached_property
    def label(self) -> str:
        """The reading in plain English, with the sense taken for each homonym."""
        request = self.request
        parts = [english(self.meaning, self.keys.lexicon)] if not request.quoted else [_with_quotes(request)]
        parts += [f"-{word}" for word in request.unwanted]
        parts += ['-"{}"'.format(" ".join(words)) for words in request.unwanted_quotations]
        if senses := "; ".join(f"{node.word}: {self._sense(node)}" for node in self.homonyms):
            parts.append(f"({senses})")
        return " ".join(filter(None, parts))

    def _sense(self, node: Node) -> str:
        """A synonym or a parent that tells the sense from the word's others."""
        lexicon = self.keys.lexicon
        above = (word for parent in lexicon.parents(node.concept) for word in lexicon.synonyms(parent))
        return next((word for word in above if word != node.word), node.concept)


def _with_quotes(request: Request) -> str:
    text = request.text
    for start, end in reversed(request.quoted):
        text = f'{text[:start]}"{text[start:end]}"{text[end:]}'
    return " ".join(text.split())


def interpretations(request: Request, parser: Parser) -> Iterator[Interpretation]:
    """The readings that ask different things. There is always a first."""
    keys = keys_of(parser.lexicon)
    unwanted = [next(_sense_choices(parser.parse(word).meaning, keys))[0] for word in request.unwanted]
    exclusions = [option for each in unwanted for option in compile_query(each, keys).options if option.slots]
    seen = set()
    for parse in _parses(request.text, parser):
        for meaning, homonyms in _sense_choices(parse, keys):
            question = compile_query(meaning, keys, stated=request.states_denial, quoted=request.quoted)
            question.exclusions += exclusions
            question.quotations = request.quotations
            question.unwanted_quotations = request.unwanted_quotations
            demands = tuple(pattern.demands for pattern in question.options + question.exclusions)
            if demands not in seen:
                seen.add(demands)
                yield Interpretation(str(len(seen)), request, meaning, question, homonyms, keys)
                if len(seen) == MOST_READINGS:
                    return


def _parses(text: str, parser: Parser) -> Iterator[Meaning]:
    best = parser.parse(text)
    yield best.meaning
    if len(text.split()) > _REPARSED_WORDS:
        return
    for other in islice(parser.readings(text), 1, _MOST_PARSES):
        if other.score < best.score - _PARSE_MARGIN:
            return
        if _asks_as_much(other.meaning, best.meaning):
            yield other.meaning


def _asks_as_much(other: Meaning, best: Meaning) -> bool:
    """A parse that loses a word, a link or a denial would match only by asking less."""

    def size(meaning: Meaning) -> tuple[int, int]:
        links = sum(link.weight == 1 for link in meaning.links)
        return links - len(meaning.nodes), sum(part.negated for part in [*meaning.nodes, *meaning.links])

    return len(other.nodes) >= len(best.nodes) and all(map(int.__ge__, size(other), size(best)))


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
    for sense in node.senses:
        homonym = keys.homonym(sense[0])
        groups[homonym] = (*groups.get(homonym, ()), sense)
    return list(groups.values())
