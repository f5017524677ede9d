"""Which training examples repeat, or nearly repeat, a text that MARIE is measured on?

    python benchmarks/overlap.py DATA

Every caption and query under DATA is compared, but those of DATA/train and DATA/bulk. An example repeats
a text if they have the same words. It nearly does if it has three content words or more, and they share
60% of the content words that either has. Only examples are printed, and then the exit status is 1.
"""

import argparse
import gzip
import json
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

from marie.learn.parser.agreement import Example
from marie.words.data import data_path, significant_lines
from marie.words.word_classes import word_classes

NEAR = 0.6
FEWEST = 3


def measured_texts(data: Path) -> Iterator[str]:
    for file in sorted(data.rglob("*.jsonl*")):
        if file.relative_to(data).parts[0] in ("train", "bulk", "files") or file.name.startswith("rest"):
            continue
        with (gzip.open if file.suffix == ".gz" else open)(file, "rt", encoding="utf-8") as lines:
            for record in map(json.loads, filter(str.strip, lines)):
                yield record.get("query") or record.get("text") or " ".join(record.get("words", []))


def words(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"\w+", text.lower()))


def content(text: tuple[str, ...]) -> set[str]:
    return set(text) - word_classes().closed.keys()


def overlapping(folders: list[Path]) -> Iterator[tuple[Path, int, str]]:
    """The file, line number and line of each such example."""
    texts = {words(text) for folder in folders for text in measured_texts(folder)}
    sizes, having = [], defaultdict(list)
    for number, found in enumerate(map(content, texts)):
        sizes.append(len(found))
        for word in found:
            having[word].append(number)
    for file in sorted(data_path("examples").rglob("*.txt")):
        for number, line in significant_lines(file.read_text(encoding="utf-8")):
            own = content(text := words(Example(line).text))
            shared = Counter(other for word in own for other in having[word]) if len(own) >= FEWEST else {}
            if text in texts or any(n >= NEAR * (len(own) + sizes[other] - n) for other, n in shared.items()):
                yield file, number, line


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    options.add_argument("data", type=Path, nargs="+")
    found = list(overlapping(options.parse_args().data))
    for file, number, line in found:
        print(f"{file.name}:{number}: {line}")
    sys.exit(bool(found))


if __name__ == "__main__":
    main()
