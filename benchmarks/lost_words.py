"""Parse whole collections: count exceptions, fitted captions, and content words that no node covers.

    python benchmarks/lost_words.py DATA [-v]

A content word is a run of letters or digits that is not in lexicon/closed-words.txt. A number that has
become a node's count, and a word of a closed phrase ("in front of"), are not lost.
"""

import argparse
import re
from collections import Counter
from pathlib import Path

from samples import distinct_texts

import marie
from marie.words.word_classes import word_classes

COLLECTIONS = ["archive/captions.jsonl", "bulk/nasa.jsonl.gz", "bulk/wartime.jsonl.gz"]
MARKUP = re.compile(r"</?[a-zA-Z][^<>]*>|&#?\w+;")
WORD = re.compile(r"[^\W_]+")


def lost_words(analysis: marie.Analysis) -> tuple[list[str], int]:
    """The content words that left no trace in the meaning, and how many words there are."""
    text, nodes = analysis.text, analysis.meaning.nodes
    kept = {offset for node in nodes for offset in range(node.start, node.end)}
    counts = {node.count for node in nodes}
    for word in (edge.head for edge in analysis.edges() if edge.left is None):
        token = word.token
        counted = token.value is not None and counts.intersection(token.value.numbers)
        if counted or token.word in word_classes().closed:
            kept.update(range(token.start, token.end))
    words = list(WORD.finditer(MARKUP.sub(lambda markup: " " * len(markup[0]), text)))
    return [word[0] for word in words if kept.isdisjoint(range(*word.span()))], len(words)


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    options.add_argument("data", type=Path)
    options.add_argument("-v", "--verbose", action="store_true", help="show each loss")
    args = options.parse_args()
    print("| Collection | Distinct captions | Words | Lost | Fitted |\n|---|---|---|---|---|")
    for file in COLLECTIONS:
        texts, total = distinct_texts(args.data / file, 10**9), Counter()
        for analysis in map(marie.parse, texts):
            lost, words = lost_words(analysis)
            total.update(words=words, lost=len(lost), fitted=analysis.fitted)
            if lost and args.verbose:
                print(lost, analysis.text)
        share = total["fitted"] / len(texts)
        print(f"| {file} | {len(texts):,} | {total['words']:,} | {total['lost']} | {share:.1%} |", flush=True)


if __name__ == "__main__":
    main()
