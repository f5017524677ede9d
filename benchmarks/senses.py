"""How often a noun's first sense, and any sense that it keeps, is right by noun-senses.tsv.

python benchmarks/senses.py DATA
"""

import json
import sys
from collections import Counter
from pathlib import Path

import marie
from marie.words.data import significant_lines
from marie.words.lexicon import shipped


def main(data: Path) -> None:
    with (data / "graphs/gold.jsonl").open(encoding="utf-8") as file:
        texts = {row["id"]: row["text"] for row in map(json.loads, file)}
    labels = Path(__file__).with_name("noun-senses.tsv").read_text(encoding="utf-8")
    totals: Counter[str] = Counter()
    for _, line in significant_lines(labels):
        caption, word, listed = line.split("\t")
        right = set(listed.split())
        nodes = [node for node in marie.parse(texts[caption]).meaning.nodes if node.word == word]
        kept = [concept for node in nodes[:1] for concept, _ in node.senses]
        first = next(entry for entry in shipped().entries(word) if entry.pos == "n").senses[0].concept
        totals["nouns"] += 1
        totals["first sense right"] += bool(right.intersection(kept[:1]))
        totals["a kept sense right"] += bool(right.intersection(kept))
        totals["WordNet's first sense right"] += first in right
        totals["senses kept"] += len(kept)
    nouns = totals.pop("nouns")
    print(f"{nouns} nouns, {totals.pop('senses kept') / nouns:.2f} senses kept for each")
    for name, count in totals.items():
        print(f"{name}: {count / nouns:.1%}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
