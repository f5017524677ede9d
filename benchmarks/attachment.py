"""How are long captions parsed? The share that is fitted, and agreement with spaCy's small English model.

    python benchmarks/attachment.py DATA/wild/forces/captions.jsonl DATA/wild/generated/captions.jsonl

With --data DATA, any sentence that is also among the silver data is left out of the agreement.
spaCy errs too, so agreement is a guide and no accuracy. Attachments are those of nouns and verbs.
"""

import argparse
import json
from collections import Counter
from pathlib import Path

from marie.learn.parser import silver
from marie.learn.parser.agreement import DependencyTree
from marie.meaning import Kind
from marie.parsing.parser import Parser, parse_clause


def agreement(tree: DependencyTree, parser: Parser) -> Counter[str]:
    counts: Counter[str] = Counter()
    for part in parser.prepare(tree.text):
        parse = parse_clause(*part, parser.chooser)
        for edge in (edge for piece in parse.pieces for edge in piece.walk()):
            if edge.left is None and edge.head.choice.entry and edge.category.kind != Kind.QUALITY:
                theirs, is_verb = tree.tag(edge.head.token, ""), edge.category.kind == Kind.EVENT
                if theirs.startswith(("NN", "VB")):
                    counts.update(words=1, confused=is_verb != theirs.startswith("VB"))
            elif edge.left and edge.right:
                below = (edge.right if edge.rule.head_left else edge.left).head
                if below.choice.senses and below.choice.category.kind != Kind.QUALITY:
                    counts.update(links=1, agreed=tree.link(edge.head, below) == 1)
        counts.update(links=len(parse.pieces) - 1)
    return counts


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    options.add_argument("captions", type=Path, nargs="+")
    options.add_argument("--data", type=Path)
    args = options.parse_args()
    collections = silver.COLLECTIONS.items() if args.data else ()
    seen = {text for name, size in collections for text in silver.sample(args.data / name, size)}
    print("| Captions | Fitted | Sentences | Attachments agreed | Noun for verb, or verb for noun |")
    print("|---|---:|---:|---:|---:|")
    for file in args.captions:
        texts = [json.loads(line)["text"] for line in file.read_text(encoding="utf-8").splitlines()]
        parser = Parser()
        fitted = sum(parser.parse(text).fitted for text in texts) / len(texts)
        unseen = sorted({sentence for text in texts for sentence in silver.prose(text)} - seen)
        counts = sum(
            (agreement(DependencyTree(record), parser) for record in silver.parsed(unseen)), Counter()
        )
        agreed, confused = counts["agreed"] / counts["links"], counts["confused"] / counts["words"]
        name = f"{len(texts)} {file.parent.name}"
        print(f"| {name} | {fitted:.1%} | {len(unseen)} | {agreed:.1%} | {confused:.1%} |")


if __name__ == "__main__":
    main()
