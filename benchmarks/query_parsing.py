"""How many queries are parsed wholly as marked, with and without the priors of queries.

    python benchmarks/query_parsing.py DATA

A fifth of lexicon/examples/queries/ is held out, and priors are learned afresh from the rest.
The queries and their marks are model-labelled.
"""

import argparse
from pathlib import Path

from marie.learn import queries
from marie.learn.parser.agreement import Annotation, examples, is_held_out, training_queries
from marie.parsing.parser import Parser, parse_clause


def is_right(query: Annotation, parser: Parser) -> bool:
    parses = [parse_clause(*part, parser.chooser) for part in parser.prepare(query.text)]
    return all(not p.fitted and query.enough(query.of(p.pieces[0]), p.chart.size) for p in parses)


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    options.add_argument("data", type=Path)
    options.add_argument("--errors", action="store_true", help="list the queries that the priors get wrong")
    args = options.parse_args()
    held_out = list(filter(is_held_out, examples("queries")))
    plain = Parser()
    adapted = plain.adapted(queries.learn(training_queries(), queries.whole_captions(args.data), plain))
    for name, parser in (("As captions", plain), ("With the priors", adapted)):
        wrong = [query.text for query in held_out if not is_right(query, parser)]
        print(f"{name}: {1 - len(wrong) / len(held_out):.1%} of {len(held_out)} held-out queries")
    if args.errors:
        print(*wrong, sep="\n")


if __name__ == "__main__":
    main()
