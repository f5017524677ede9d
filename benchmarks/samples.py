"""Repeatable samples of the data that the parser's benchmarks read."""

import gzip
import json
import random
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
