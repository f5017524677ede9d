"""Repeatable samples of the data that the benchmarks read, and the tables that they print."""

import gzip
import json
import random
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any


def rows(path: Path) -> list[dict[str, Any]]:
    """The records of a JSON Lines file, perhaps gzipped."""
    data = path.read_bytes()
    return [
        json.loads(line) for line in (gzip.decompress(data) if path.suffix == ".gz" else data).splitlines()
    ]


def distinct_texts(path: Path, count: int) -> list[str]:
    """So many different captions of a file, drawn at random, the same each time."""
    texts = sorted({row.get("text") or row["caption"] for row in rows(path)})
    return random.Random(0).sample(texts, min(count, len(texts)))


def print_table(heading: str, lines: Iterable[Sequence[object]], labels: int = 1) -> None:
    """Markdown, as docs/figures.md has it. All but the first `labels` columns are numbers."""
    print(f"\n| {heading} |\n|{'---|' * labels}{'---:|' * (heading.count('|') + 1 - labels)}")
    for cells in lines:
        print("|", " | ".join(map(str, cells)), "|", flush=True)


def percent(share: float) -> str:
    return f"{100 * share:.1f}"
