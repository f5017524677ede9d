"""The files that learning reads. docs/parser.md says what each holds."""

import gzip
import json
from pathlib import Path
from typing import Any

from marie.errors import MarieError


def records(path: Path) -> list[dict[str, Any]]:
    """The records of a file of JSON Lines, packed or not."""
    if not path.is_file():
        raise MarieError(f"{path} is missing. docs/parser.md lists the files that learning needs.")
    content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    return [json.loads(line) for line in content.splitlines()]


def texts_by_id(path: Path) -> dict[str, str]:
    """The captions of such a file, by id."""
    return {record["id"]: record.get("text") or record.get("caption") or "" for record in records(path)}
