"""The noun-phrase finder with and without rule probabilities, as in Afrin's comparison of grammars.

    python benchmarks/phrases.py DATA

Simple noun phrases must match those of DATA/phrases/gold.jsonl exactly. Lone pronouns count on neither side.
"""

import argparse
from dataclasses import replace
from pathlib import Path

from samples import rows

from marie.parsing.grammar.rules import shipped_grammar
from marie.parsing.parser import Parser
from marie.parsing.statistics.shipped import Model, shipped_model

PRONOUNS = """i you he she it we they me him her us them that this these those which who whom what there
itself themselves himself""".split()  # noqa: SIM905


def models() -> dict[str, Model]:
    """A rule's probability is in its count and in the weights fitted to it, so both must go."""
    full, rules = shipped_model(), {rule.name for rule in shipped_grammar().rules}
    others = {name: weight for name, weight in full.weights.items() if name.split(" | ")[0] not in rules}
    return {
        "with rule probabilities": full,
        "without rule probabilities": replace(full, rules={}, weights=others),
        "with no statistics but the tagger's": Model(),
    }


def counted(text: str, spans: list[tuple[int, int]]) -> set[tuple[str, int, int]]:
    return {(text, start, end) for start, end in spans if text[start:end].lower() not in PRONOUNS}


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    options.add_argument("data", type=Path)
    gold = rows(options.parse_args().data / "phrases/gold.jsonl")
    wanted = set().union(*(counted(row["text"], row["spans"]) for row in gold))

    print(f"{len(gold):,} sentences, {len(wanted):,} phrases\n")
    print("| Grammar | Precision | Recall | F |\n|---|---:|---:|---:|")
    for name, model in models().items():
        parser, found = Parser(model=model), set()
        for text in (row["text"] for row in gold):
            found |= counted(
                text, [(each.start, each.end) for each in parser.parse(text).noun_phrases(simple=True)]
            )
        precision, recall = len(found & wanted) / len(found), len(found & wanted) / len(wanted)
        f = 2 * precision * recall / (precision + recall)
        print(f"| {name} | {100 * precision:.1f} | {100 * recall:.1f} | {100 * f:.1f} |", flush=True)


if __name__ == "__main__":
    main()
