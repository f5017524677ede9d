"""The one parser, for captions, queries and the noun-phrase finder alike."""

import heapq
import itertools
import math
from collections.abc import Collection, Iterator
from copy import copy
from functools import cache, cached_property, lru_cache
from typing import Final

from marie import limits
from marie.collector import uncollected
from marie.errors import MarieError
from marie.meaning import Meaning, plausible
from marie.parsing.analysis import Analysis
from marie.parsing.chart.bans import Ban, Bans
from marie.parsing.chart.chart import BEAM, Guide
from marie.parsing.chart.edges import Word
from marie.parsing.chart.engine import Engine, PlainEngine
from marie.parsing.chart.fitting import fit
from marie.parsing.chart.lattice import Position, positions, settle_senses, stand_ins, words
from marie.parsing.chart.lookup import RARE, Chooser
from marie.parsing.chart.scorer import Ranker, checked_role, sides
from marie.parsing.grammar.cases import NO_ATTACHMENT
from marie.parsing.grammar.rules import shipped_grammar
from marie.parsing.pictured.model import mark_pictured
from marie.parsing.semantics.assemble import Parse, interpret
from marie.parsing.senses.model import SenseModel
from marie.parsing.statistics.counts import Counts
from marie.parsing.statistics.priors import Priors, query_rules
from marie.parsing.statistics.shipped import Model, shipped_model
from marie.parsing.tagging.tagger import Tagger, shipped_tagger
from marie.parsing.tokens.sentences import Clause, clauses, tokenised, with_names
from marie.stages import Stages, finished
from marie.words.lexicon import Lexicon, shipped

VOCABULARY: Final = 50_000  # words and senses remembered, at a few KB each, before all are forgotten
PATIENCE: Final = 200  # parses spent in search of one more reading
_FIELDS: Final = 4096  # meanings remembered: keywords, dates and places repeat

Prepared = list[tuple[Clause, list[Position]]]


class Parser:
    """`counts` and `tagger` are a library's own. `model` replaces the shipped statistics."""

    def __init__(
        self,
        lexicon: Lexicon | None = None,
        counts: Counts | None = None,
        tagger: Tagger | None = None,
        model: Model | Engine | None = None,
        rare: float = RARE,
    ) -> None:
        self.lexicon = lexicon or shipped()
        self._counts = counts or Counts()
        self.senses = SenseModel(self.lexicon, self._counts.senses)
        self.tagger = tagger or shipped_tagger()
        self._engine = PlainEngine(model) if isinstance(model, Model) else model or _fastest_engine()
        self._rare = rare
        self._chooser = cache(self._new_chooser)
        self.field_meaning = lru_cache(_FIELDS)(self._meaning)

    @property
    def chooser(self) -> Chooser:
        return self._chooser()

    def parse(self, text: str) -> Analysis:
        """The best reading."""
        with uncollected:
            return finished(self.parsing(text))

    def parsing(self, text: str) -> Stages[Analysis]:
        """The same, a stage at a time."""
        chooser = self.current_chooser()
        prepared = yield from self._preparing(text, chooser)
        yield
        entered = [(clause, words(found, chooser, None)) for clause, found in prepared]
        yield
        parses = [_parsed(clause, senses, chooser, BEAM) for clause, senses in entered]
        yield
        return (yield from _analysing(text, parses, chooser, None))

    def prepare(self, text: str, chooser: Chooser | None = None) -> Prepared:
        """A text's clauses, their words tagged, looked up and weighed in context."""
        return finished(self._preparing(text, chooser or self.chooser))

    def readings(self, text: str, bans: Collection[Ban] = ()) -> Iterator[Analysis]:
        """The distinct readings that keep the bans, best first.

        Any next-best reading differs from one already given in some sense or link. So each of those is
        ruled out in turn, and the results wait in a queue by score (Lawler's method).
        """
        chooser = self.chooser
        prepared = self.prepare(text, chooser)
        asked = Bans(bans, chooser.ranker)
        order = itertools.count()
        parses = [parse_clause(*part, chooser, asked, asked) for part in prepared]
        queue = [(0.0, next(order), frozenset(bans), parses)]
        tried: set[frozenset[Ban]] = set()
        given: set[str] = set()
        allowance = PATIENCE
        while queue:
            _, _, in_force, parses = heapq.heappop(queue)
            analysis = analyse(text, parses, chooser, Bans(in_force, chooser.ranker))
            if (predicates := str(analysis.meaning)) not in given and asked.allow(analysis.meaning):
                given.add(predicates)
                allowance = len(tried) + PATIENCE
                yield analysis
            for number, parse in enumerate(parses):
                for stricter in (in_force | {ban} for ban in _choices_made(parse, in_force, chooser.ranker)):
                    if stricter in tried or len(tried) >= allowance:
                        continue
                    tried.add(stricter)
                    guide = Bans(stricter, chooser.ranker)
                    other = parse_clause(*prepared[number], chooser, guide, guide)
                    if parse.fitted or not other.fitted:
                        changed = [*parses[:number], other, *parses[number + 1 :]]
                        heapq.heappush(queue, (-_score(changed), next(order), stricter, changed))

    @cached_property
    def for_queries(self) -> "Parser":
        """This parser with the priors of queries."""
        return self._for_short_texts(self.tagger.with_rules(query_rules()), self._engine.for_queries())

    def adapted(self, priors: Priors) -> "Parser":
        """This parser with priors added."""
        tagger = self.tagger.with_rules(priors.rules)
        return self._for_short_texts(tagger, self._engine.adjusted(priors.weights))

    def rewriting(self, lexicon: Lexicon) -> "Parser":
        """This parser for a lexicon whose core is its own. The two share all that they remember of words."""
        parser = copy(self)
        parser.lexicon, parser.field_meaning = lexicon, lru_cache(_FIELDS)(parser._meaning)
        vars(parser).pop("for_queries", None)
        return parser

    def current_chooser(self) -> Chooser:
        """The chooser, or a fresh one if that has come to remember too much."""
        if self.chooser.size() > VOCABULARY:
            self._chooser.cache_clear()
        return self.chooser

    def _preparing(self, text: str, chooser: Chooser) -> Stages[Prepared]:
        if not isinstance(text, str):
            raise MarieError(f"Only text can be parsed, and this is {type(text).__name__}. Give a string.")
        if len(text) > (limit := limits.CAPTION_CHARACTERS):
            raise MarieError(
                f"The text has {len(text):,} characters, over the limit of {limit:,}. Shorten it."
            )
        sentences = tokenised(text, self.lexicon)
        yield
        parts = clauses(with_names(sentences, self.lexicon))
        yield
        tags = [self.tagger.tag(stand_ins(clause.tokens)) for clause in parts]
        yield
        prepared = [(each, positions(each.tokens, tags[n], chooser)) for n, each in enumerate(parts)]
        yield
        settle_senses([place for _, found in prepared for place in found], chooser)
        return prepared

    def _for_short_texts(self, tagger: Tagger, engine: Engine) -> "Parser":
        """It tries every category of a word."""
        return Parser(self.lexicon, self._counts, tagger, engine, 0.0)

    def _new_chooser(self) -> Chooser:
        return Chooser(
            shipped_grammar(), self.lexicon, self.senses, self.tagger, self._engine, self._counts, self._rare
        )

    def _meaning(self, text: str) -> Meaning:
        return self.parse(text).meaning


def parse_clause(
    clause: Clause,
    found: list[Position],
    chooser: Chooser,
    bans: Bans | None = None,
    guide: Guide | None = None,
) -> Parse:
    """A clause's best tree."""
    beam = BEAM if guide is bans else math.inf  # any other guide may want what the scores would prune
    return _parsed(clause, words(found, chooser, bans), chooser, beam, guide)


def _parsed(
    clause: Clause, senses: list[list[Word]], chooser: Chooser, beam: float, guide: Guide | None = None
) -> Parse:
    """Parse it within the beam, and failing that without one. Failing that too, fit it."""
    chart = chooser.chart(senses, beam, guide)
    if (tree := chart.spanning()) is not None:
        return Parse(clause, chart, [tree], 0, fitted=False)
    if beam < math.inf:
        return _parsed(clause, senses, chooser, math.inf, guide)
    return Parse(clause, chart, *fit(chart), fitted=True)


def analyse(text: str, parses: list[Parse], chooser: Chooser, bans: Bans | None = None) -> Analysis:
    return finished(_analysing(text, parses, chooser, bans))


def _analysing(text: str, parses: list[Parse], chooser: Chooser, bans: Bans | None) -> Stages[Analysis]:
    builder = interpret(parses, chooser, bans)
    yield
    mark_pictured(text, parses, builder)
    return Analysis(text, parses, builder, _score(parses))


def _score(parses: list[Parse]) -> float:
    return sum(piece.score for parse in parses for piece in parse.pieces)


def _choices_made(parse: Parse, in_force: frozenset[Ban], ranker: Ranker) -> Iterator[Ban]:
    """A ban on each thing in a parse that could have been otherwise."""
    bans = Bans(in_force, ranker)
    for edge in (edge for piece in parse.pieces for edge in piece.walk()):
        left, right = edge.left, edge.right
        if left is None:
            if len(plausible(edge.head.senses)) > 1:
                yield Ban(concept=edge.head.lexeme.concept, words=frozenset([edge.head.token.start]))
        elif right is not None and (role := checked_role(edge.rule, left, right)) is not NO_ATTACHMENT:
            starts = left.head.token.start, right.head.token.start
            yield Ban(words=frozenset(starts))
            cases = ranker.cases(role, *sides(edge.rule, left.head.lexeme, right.head.lexeme))
            if case := bans.first_allowed(cases, *starts):
                yield Ban(relation=case.relation, words=frozenset(starts))


def _fastest_engine() -> Engine:
    try:
        from marie.parsing.chart.native.engine import shipped_engine
    except ImportError:  # there was no compiler
        return PlainEngine(shipped_model())
    return shipped_engine()


@cache
def shipped_parser() -> Parser:
    return Parser()
