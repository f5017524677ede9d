"""Learning the priors of queries, on top of the parser that reads captions.

The marks of the examples teach the tagger a few more rules, and the ranker's weights are then fitted further.
What is shipped is the difference.
"""

import random
from collections.abc import Sequence
from itertools import islice
from pathlib import Path

from marie.learn.data import records
from marie.learn.parser import tables
from marie.learn.parser.agreement import Annotation, GraphAnnotation, examples
from marie.learn.parser.weights import NEGLIGIBLE, Fitter
from marie.learn.tagging.brill import Learner
from marie.learn.tagging.caption_tags import tagged_clauses
from marie.learn.tagging.tagger import CONTEXTUAL
from marie.parsing.parser import Parser
from marie.parsing.statistics.priors import RULE_FILE, WEIGHT_FILE, Priors
from marie.parsing.statistics.shipped import shipped_model
from marie.parsing.tagging.brill import Transformation
from marie.parsing.tagging.tagger import Tagger, describe, telling_case

PASSES = 4
LEAST_GAIN = 3
GRAPHS = 1000


def learn(queries: Sequence[Annotation], captions: Sequence[Annotation], parser: Parser) -> Priors:
    """The captions are there because a query may also be a whole sentence."""
    rules = _tagger_rules([*queries, *captions], parser.tagger)
    tagger = parser.tagger.with_rules(rules)
    before, model = shipped_model().weights, shipped_model().adjusted({})
    learner = Parser(parser.lexicon, tagger=tagger, model=model, rare=0.0)
    fitter, order = Fitter(model.weights), random.Random(0)
    for number in range(PASSES):
        texts = [*queries, *captions[number % 2 :: 2]]
        fitter.learn(order.sample(texts, len(texts)), learner)
    after = fitter.averaged()
    changes = {name: round(after.get(name, 0.0) - before.get(name, 0.0), 2) for name in before | after}
    return Priors(rules, {name: change for name, change in changes.items() if abs(change) >= NEGLIGIBLE})


def whole_captions(data: Path) -> list[Annotation]:
    graphs = islice(records(data / "train/graphs.jsonl.gz"), GRAPHS)
    return [*examples(), *map(GraphAnnotation, graphs)]


def rebuild(data: Path, folder: Path) -> None:
    priors = learn(examples("queries"), whole_captions(data), Parser())
    tables.write_table(
        folder / WEIGHT_FILE, "What a query adds to each of counts/weights.tsv.", priors.weights
    )
    title = "The tagger's further rules for a query. docs/senses.md explains the notation."
    tables.write_lines(folder / RULE_FILE, title, map(str, priors.rules))


def _tagger_rules(annotated: Sequence[Annotation], tagger: Tagger) -> list[Transformation]:
    learner = Learner(
        ([describe(word, tagger.counts(word)) for word in telling_case(words)], tags)
        for annotation in annotated
        for words, tags in tagged_clauses(annotation, tagger)
    )
    for rule in tagger.rules:
        learner.apply(rule)
    return learner.learn(CONTEXTUAL, LEAST_GAIN)
