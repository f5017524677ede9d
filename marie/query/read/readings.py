"""The plausible readings of a query, best first: its parses, the senses of its homonyms, and a list."""

from collections.abc import Iterator
from functools import cached_property
from itertools import chain

from msgspec import Struct
from msgspec.structs import replace

from marie.match.keys import Keys, keys_of, name_key, proper_key
from marie.match.path_rules import link_rules
from marie.match.pattern import Pattern, Question, Slot, Tie
from marie.meaning import Kind, Meaning, Node, Senses
from marie.parsing.parser import Parser
from marie.query.read import labels
from marie.query.read.compile import compile_query
from marie.query.read.exclusions import exclusion_patterns
from marie.query.read.lists.headings import are_alternatives, as_choices, may_be_alternatives, subjects_joined
from marie.query.read.lists.word_list import Odds, WordList, read_list
from marie.query.read.parses import REPARSED_WORDS, parses
from marie.query.read.request import Request
from marie.query.read.word_uses import is_a_term, is_known_name, usual_use
from marie.query.results import Span
from marie.store.selecting.view import View
from marie.words.data import fold
from marie.words.lexicon import Lexicon
from marie.words.query_words import query_word, query_words

MOST_READINGS = 8
_KINDS = {"noun": Kind.THING, "adjective": Kind.QUALITY}
_LEAST_SHARE = 0.1  # of a word's probability, for a homonym to be taken only because it has a match


class QueryReading(Struct, dict=True):
    """One reading, ready to be matched."""

    key: str
    request: Request
    meaning: Meaning
    question: Question
    keys: Keys
    glosses: list[str] = []  # what sets it apart from its rivals
    word_list: WordList | None = None
    is_remote: bool = False  # it is offered, but not taken unasked

    @property
    def is_list(self) -> bool:
        """Whether the words are taken side by side, with no tie between them."""
        return self.word_list is not None

    @cached_property
    def label(self) -> str:
        """The reading in the user's own words."""
        wanted = self.word_list.label if self.word_list else labels.with_quotes(self.request)
        return labels.label(wanted, self.request, self.glosses)


def query_readings(request: Request, parser: Parser, view: View) -> Iterator[QueryReading]:
    """The readings that ask different things. There is always a first."""
    seen = set()
    for reading in _Reader(request, parser, view).readings():
        question = reading.question
        demands = tuple(pattern.demands for pattern in question.options + question.exclusions)
        if demands not in seen:
            seen.add(demands)
            reading.key = str(len(seen))
            yield reading
            if len(seen) == MOST_READINGS:
                return


class _Reader:
    """Makes the readings of one request."""

    def __init__(self, request: Request, parser: Parser, view: View) -> None:
        self._request = request
        self._parser = parser
        self._view = view
        self._keys = keys_of(parser.lexicon)
        self._rivals = self._parses(request.text)
        self._best = next(self._rivals)

    def readings(self) -> Iterator[QueryReading]:
        structured = chain.from_iterable(map(self._of_parse, chain([self._best], self._rivals)))
        first = next(structured)
        loose = [] if self._request.quoted else [*self._as_list(first), *self._as_heading(first)]
        yield from (reading for reading, comes_first in loose if comes_first)
        yield first
        yield from (reading for reading, comes_first in loose if not comes_first)
        yield from structured
        if len(self._request.text.split()) <= REPARSED_WORDS:
            yield from (
                _as_name(first, node) for node in first.meaning.nodes if _may_be_name(node, self._keys)
            )

    def _of_parse(self, parse: Meaning) -> Iterator[QueryReading]:
        text, lexicon = self._request.text, self._keys.lexicon
        is_rival = parse is not self._best
        apart = labels.differences(parse, self._best, text) if is_rival else []
        is_strained = is_rival and _strains_a_word(parse, self._best, text, lexicon)
        for rank, (meaning, homonyms) in enumerate(_sense_choices(parse, self._keys)):
            senses = [labels.of_word(node, labels.sense_gloss(node, lexicon), text) for node in homonyms]
            reading = self._reading(meaning, self._compiled(meaning), senses + apart)
            is_rare = any(sum(weight for _, weight in node.senses) < _LEAST_SHARE for node in homonyms)
            reading.is_remote = is_strained or (rank > 0 and (is_rival or is_rare))
            yield reading

    def _as_list(self, phrase: QueryReading) -> Iterator[tuple[QueryReading, bool]]:
        """The list that the words may be, and whether it comes before their compound."""
        text = self._request.text
        if word_list := read_list(text, self._best, self._part, self._keys):
            # A caption that has the words as one phrase has them as a list too.
            options = word_list.options(self._keys) + phrase.question.options
            reading = self._reading(word_list.meaning, Question(options), ["a list"])
            reading.word_list, reading.is_remote = word_list, word_list.odds == Odds.REMOTE
            if word_list.odds == Odds.EVEN:
                yield reading, not is_a_term(word_list.compound, self._view, self._keys.lexicon)
            else:
                yield reading, word_list.odds == Odds.LIKELY

    def _as_heading(self, both: QueryReading) -> Iterator[tuple[QueryReading, bool]]:
        """The reading in which "and" offers a choice, and whether it comes before the other."""
        text = self._request.text
        if nouns := subjects_joined(both.meaning, text):
            is_likely = are_alternatives(nouns, self._keys)
            meaning = as_choices(both.meaning)
            gloss = "either" if len(nouns) == 2 else "any of them"
            reading = self._reading(meaning, self._compiled(meaning), [*both.glosses, gloss])
            reading.is_remote = not (is_likely or may_be_alternatives(nouns))
            yield reading, is_likely

    def _compiled(self, meaning: Meaning) -> Question:
        request = self._request
        return compile_query(meaning, self._keys, stated=request.states_denial, quoted=request.quoted)

    def _reading(self, meaning: Meaning, question: Question, glosses: list[str]) -> QueryReading:
        question.text = self._request.text
        question.exclusions += self._exclusions
        question.quotations = self._request.quotations
        question.unwanted_quotations = self._request.unwanted_quotations
        return QueryReading("", self._request, meaning, question, self._keys, glosses)

    @cached_property
    def _exclusions(self) -> list[Pattern]:
        def parse(text: str) -> Meaning:
            return next(_sense_choices(next(self._parses(text)), self._keys))[0]

        unwanted = self._request.unwanted
        return [p for each in unwanted for p in exclusion_patterns(each, self._best, parse, self._keys)]

    def _parses(self, text: str) -> Iterator[Meaning]:
        """A preposition that opens "before 1950" or "from above" needs a noun, or the parse would lose it."""
        first, _, rest = fold(text).partition(" ")
        is_dated = any(map(str.isdigit, rest))
        if not rest or first not in query_words("dangling with a date" if is_dated else "dangling"):
            return parses(text, self._parser, self._view)
        cue = query_word("head cue") + " "
        return (_moved(each, -len(cue)) for each in parses(cue + text, self._parser, self._view))

    def _part(self, span: Span) -> Meaning:
        return _moved(next(self._parses(self._request.text[slice(*span)])), span[0])


def _moved(meaning: Meaning, shift: int) -> Meaning:
    nodes = [replace(n, start=max(n.start + shift, 0), end=max(n.end + shift, 0)) for n in meaning.nodes]
    return Meaning(nodes, meaning.links)


def _strains_a_word(rival: Meaning, best: Meaning, text: str, lexicon: Lexicon) -> bool:
    """Whether a parse changes a word from the class that it usually has, as by making "ruins" a verb."""
    kinds = {node.start: node.kind for node in best.nodes}
    for node in rival.nodes if len(rival.nodes) > 1 else ():
        was = kinds.get(node.start, node.kind)
        if was != node.kind and _KINDS.get(usual_use(fold(text[node.start : node.end]), lexicon)) == was:
            return True
    return False


def _may_be_name(node: Node, keys: Keys) -> bool:
    is_common = node.kind == Kind.THING and node.senses and not keys.lexicon.is_instance(node.concept)
    return bool(is_common) and not (node.guessed or node.negated or node.plural or " " in node.word)


def _as_name(reading: QueryReading, node: Node) -> QueryReading:
    """The reading in which "ford" is Ford, and no river crossing. A capital may mark part of a name."""
    is_lower = reading.request.text[node.start : node.end].islower()
    named = frozenset([proper_key(node.word)] if is_lower else [proper_key(node.word), name_key(node.word)])
    options = []
    for option in reading.question.options:
        if places := [place for place, slot in enumerate(option.slots) if slot.node.start == node.start]:
            slots = list(option.slots)
            slots[places[0]] = slots[places[0]]._replace(wants=named)
            # A hot dog offers "dog" as an inner word too, but it is no name.
            is_named = Slot(node, link_rules().classes["named"], distinct=False)
            ties = (*option.ties, Tie("phrase", places[0], len(slots)))
            options.append(replace(option, slots=(*slots, is_named), ties=ties))
    question = replace(reading.question, options=options or reading.question.options)
    gloss = labels.of_word(node, "the name", reading.request.text)
    is_remote = is_lower and not is_known_name(node.word, reading.keys.lexicon)
    return replace(reading, question=question, glosses=[gloss], is_remote=is_remote)


def _sense_choices(meaning: Meaning, keys: Keys) -> Iterator[tuple[Meaning, list[Node]]]:
    """The meaning with every word held to its likeliest homonym, then with one word at a time changed."""
    # A modifier is answered by its word in any use, so its sense is no choice to put to the user.
    modifiers = {link.target for link in meaning.links if link.word == "+"}
    options = [_homonyms(node, keys) for node in meaning.nodes]
    options = [each[:1] if number in modifiers else each for number, each in enumerate(options)]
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
