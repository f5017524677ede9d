"""MARIE-2's experiment (its section 8): what the pair counts and the sense counts are each worth.

    python benchmarks/experiment.py DATA

The captions are those of DATA/graphs/gold.jsonl, from which nothing was learned. A simulated trainer rules
out one error a try, as the paper's author did, until the best reading is on offer: one that agrees with the
scene graph as well as any that the grammar allows, and has the senses of noun-senses.tsv, if that lists it.
"""

import argparse
import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from statistics import mean
from zlib import crc32

from samples import rows

from marie.learn.dialect.review import Review, stated_links
from marie.learn.parser.agreement import GraphAnnotation, Pull
from marie.learn.parser.weights import TOWARDS
from marie.meaning import Kind, Link, Meaning, Node, Senses
from marie.parsing.analysis import Analysis
from marie.parsing.chart.bans import Ban
from marie.parsing.parser import Parser, analyse, parse_clause
from marie.parsing.senses.model import SenseModel
from marie.parsing.statistics.shipped import shipped_model
from marie.words.lexicon import Entry

MOST_TRIES = 30


class EqualSenses(SenseModel):
    """All of a word's senses are as likely. Ties fall at random, as WordNet's order is itself a count."""

    def prior(self, entry: Entry) -> Senses:
        concepts = [sense.concept for sense in entry.senses] if super().prior(entry) else []
        return tuple(
            (concept, 1 / len(concepts)) for concept in sorted(concepts, key=lambda c: crc32(c.encode()))
        )

    def in_context(self, entries: Sequence[Entry]) -> list[Senses]:
        return [self.prior(entry) for entry in entries]


def parsers() -> dict[str, Parser]:
    no_senses = Parser()
    no_senses.chooser.senses = EqualSenses(no_senses.lexicon)
    no_pairs = Parser(model=replace(shipped_model(), pairs={}))
    return {"all": Parser(), "no pair counts": no_pairs, "no sense counts": no_senses}


class Judge:
    """Knows one caption's best reading."""

    def __init__(self, record: dict, senses: dict[str, list[str]], parser: Parser) -> None:
        self.graph, self.senses = GraphAnnotation(record), senses
        self.text, chooser, pull = record["text"], parser.chooser, Pull(self.graph, TOWARDS)
        parses = [parse_clause(*part, chooser, guide=pull) for part in parser.prepare(self.text)]
        self.best = analyse(self.text, parses, chooser)

    def agreement(self, reading: Analysis) -> float:
        words = [self.graph.word(edge.head) for edge in reading.edges() if edge.left is None]
        return sum(words) + sum(self.graph.join(e.rule, e.left, e.right) for e in reading.edges() if e.right)

    def wrong_senses(self, meaning: Meaning) -> list[Node]:
        nouns = [node for node in meaning.nodes if node.kind == Kind.THING and node.word in self.senses]
        return [node for node in nouns if node.concept not in self.senses[node.word]]

    def train(self, parser: Parser) -> int | None:
        """The tries to the best reading, or None if it is not reached."""
        review = Review(self.text, parser)
        while review.tries <= MOST_TRIES:
            if self.agreement(review.reading) < self.agreement(self.best):
                moved = self._mend_structure(review)
            elif wrong := self.wrong_senses(review.meaning):
                moved = review.rule_out([Ban.sense(wrong[0])])
            else:
                return review.tries
            if not moved:
                break
        return None

    def _mend_structure(self, review: Review) -> bool:
        offered, best = review.meaning, self.best.meaning
        kinds = {(node.start, node.kind) for node in best.nodes}
        for node in offered.nodes:
            if (node.start, node.kind) not in kinds and review.rule_out_class(node):
                return True
        wanted = {_ends(link, best) for link in stated_links(best)}
        wrong = [ends for link in stated_links(offered) if (ends := _ends(link, offered)) not in wanted]
        return review.rule_out([Ban(words=wrong[0])]) if wrong else review.next()


def _ends(link: Link, meaning: Meaning) -> frozenset[int]:
    return frozenset(meaning.nodes[end].start for end in (link.source, link.target))


def report(title: str, judges: list[Judge]) -> None:
    print(f"\n{title}: {len(judges):,} captions\n")
    print("| Statistics | Right at once | Right within 3 tries | Reached | Mean tries | CPU ms, all tries |")
    print("|---|---|---|---|---|---|")
    for name, parser in parsers().items():
        for judge in judges:
            parser.parse(judge.text)  # so that no row pays for looking the words up
        started = time.process_time()
        reached = [tries for judge in judges if (tries := judge.train(parser))]
        milliseconds = 1000 * (time.process_time() - started) / len(judges)
        shares = [f"{sum(n <= most for n in reached) / len(judges):.1%}" for most in (1, 3, MOST_TRIES)]
        print(f"| {name} | {' | '.join(shares)} | {mean(reached):.2f} | {milliseconds:.1f} |", flush=True)


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    options.add_argument("data", type=Path)
    options.add_argument("--captions", type=int, help="how many to judge for structure; by default all")
    args = options.parse_args()

    senses: dict[str, dict[str, list[str]]] = defaultdict(dict)
    for line in Path(__file__).with_name("noun-senses.tsv").read_text(encoding="utf-8").splitlines():
        if line and not line.startswith("#"):
            id, word, concepts = line.split("\t")
            senses[id][word] = concepts.split()
    records, parser = rows(args.data / "graphs/gold.jsonl"), Parser()
    report("Structure and senses", [Judge(r, senses[r["id"]], parser) for r in records if r["id"] in senses])
    report("Structure alone", [Judge(record, {}, parser) for record in records[: args.captions]])


if __name__ == "__main__":
    main()
