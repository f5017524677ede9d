"""Try the stated limits from both sides, each as a `marie` process under a cap on memory and time.

    python benchmarks/limits.py [past | within | part of a trial's name]

Past a limit, the item must be refused by a message that names the limit, and its neighbours indexed.
Just within one, the worst input that we know must be handled. It needs Linux.
"""

import gzip
import json
import os
import random
import resource
import string
import struct
import subprocess
import sys
import tempfile
import zlib
from collections.abc import Callable, Iterator
from math import isqrt
from pathlib import Path
from typing import NamedTuple

from PIL import Image

from marie import Caption, Library, limits

MEMORY_CAP = 1 << 30  # of address space
SECONDS_CAP = 60  # of CPU
MARIE = [sys.executable, "-c", "from marie.cli import main; main()"]
PREVIEW = """
import sys
from marie.display.thumbnails import thumbnail
from marie.sources.common.pictures import open_picture

with open_picture(sys.argv[1]):
    assert thumbnail(sys.argv[1])
"""
REPETITIVE = "a dog near " * 300 + "a cat"


class Trial(NamedTuple):
    """Index a file beside a sound one, or with no file, search a library of repetitive captions."""

    name: str
    content: Callable[[], bytes] | list[str]
    file: str = ""


def rows(*middle: str) -> bytes:
    return "\n".join([*middle, '{"id": "after", "text": "a hen"}']).encode()


def row(text: str = "a dog", **more: object) -> bytes:
    return rows(json.dumps({"id": "tried", "text": text, **more}))


def nested_row(depth: int) -> bytes:
    return rows('{"id": "tried", "text": "a dog", "more": ' + "[" * depth + "]" * depth + "}")


def nested_sidecar(depth: int) -> bytes:
    return f'<x:xmpmeta xmlns:x="adobe:ns:meta/">{"<a>" * depth}{"</a>" * depth}</x:xmpmeta>'.encode()


def gzip_bomb() -> bytes:
    return gzip.compress(b" " * 10_000_000) * (limits.DECOMPRESSED_BYTES // 1_000_000)


def filled(unit: str) -> Callable[[], bytes]:
    return lambda: row(unit * (limits.CAPTION_CHARACTERS // len(unit)))


def noise(alphabet: str) -> Callable[[], bytes]:
    return lambda: row("".join(random.Random(0).choices(alphabet, k=limits.CAPTION_CHARACTERS)))


def past() -> Iterator[Trial]:
    yield Trial("caption", lambda: row("dog " * limits.CAPTION_CHARACTERS), "a.jsonl")
    yield Trial("fields", lambda: row(more="x" * 2 * limits.FIELDS_CHARACTERS), "a.jsonl")
    yield Trial("line", lambda: row("x" * 10 * limits.ROW_CHARACTERS), "a.jsonl")
    yield Trial("JSON nesting", lambda: nested_row(100_000), "a.jsonl")
    yield Trial("XML nesting", lambda: nested_sidecar(100_000), "photo.xmp")
    yield Trial("sidecar", lambda: nested_sidecar(1) + b" " * limits.METADATA_BYTES, "photo.xmp")
    yield Trial("decompressed size", gzip_bomb, "a.jsonl.gz")
    yield Trial("query length", ["dog " * limits.QUERY_CHARACTERS])
    yield Trial("query choices", [" near ".join(["a dog or a cat"] * 12)])
    yield Trial("picture", lambda: blank_picture(100_000, rows=1), "huge.png")


def within() -> Iterator[Trial]:
    for unit in (
        "dog ",
        "a dog near ",
        "dogs and ",
        "a man who saw ",
        "very ",
        "John ",
        "(",
        "1 ",
        "A. ",
        "x",
    ):
        yield Trial(f"caption of {unit!r}", filled(unit), "a.jsonl")
    yield Trial("caption of unknown words", noise(string.ascii_lowercase + " " * 4), "a.jsonl")
    yield Trial("caption of any characters", noise(string.printable), "a.jsonl")
    yield Trial("keywords", lambda: row(keywords=[f"w{n}" for n in range(8_000)]), "a.jsonl")
    yield Trial("fields", lambda: row(more=list(range(140_000))), "a.jsonl")
    yield Trial("JSON nesting", lambda: nested_row(limits.FIELDS_NESTING - 1), "a.jsonl")
    for unit in ("dog near ", "something near ", "dog ", "dog and ", "big red ", "without cat "):
        query = unit * ((limits.QUERY_WORDS - 1) // len(unit.split())) + "horse"
        yield Trial(f"query of {unit!r}", [query])
    yield Trial("query with no match", ["dog near " * 12 + "cat near cat", "--mode=exact"])
    yield Trial("query of choices", [" near ".join(["a dog or a cat"] * 5)])
    yield Trial("keyword query of wildcards", ["*a" * 60 + "*", "--mode=keyword"])
    yield Trial("picture", lambda: blank_picture(isqrt(limits.PICTURE_PIXELS)), "large.png")


def blank_picture(side: int, rows: int | None = None) -> bytes:
    """A square grey PNG, perhaps with only its first rows."""

    def chunk(kind: bytes, data: bytes) -> bytes:
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    packer = zlib.compressobj(1)
    pixels = b"".join(packer.compress(bytes(side + 1)) for _ in range(rows or side)) + packer.flush()
    header = struct.pack(">IIBBBBB", side, side, 8, 0, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", pixels) + chunk(b"IEND", b"")


def capped(command: list[str], folder: Path) -> tuple[int, str, resource.struct_rusage]:
    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
        resource.setrlimit(resource.RLIMIT_CPU, (SECONDS_CAP, SECONDS_CAP))

    settings = {"MARIE_LIBRARY": "library", "MARIE_CACHE": "cache", "MARIE_WORKERS": "1"}
    with tempfile.TemporaryFile("w+") as said:
        process = subprocess.Popen(
            command, cwd=folder, env=os.environ | settings, preexec_fn=cap, stdout=said, stderr=said
        )
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        said.seek(0)
        return process.returncode, said.read(), usage


def prepare(trial: Trial, folder: Path) -> list[str]:
    """Write the trial's input, and give its command."""
    if isinstance(trial.content, list):
        with Library(folder / "library") as library:
            library.add(Caption(str(n), REPETITIVE) for n in range(20))
            library.add([Caption("sound", "a cat and a horse")])
        return [*MARIE, "search", *trial.content]
    (given := folder / "given").mkdir()
    (given / trial.file).write_bytes(trial.content())
    if trial.file.endswith(".png"):  # indexing reads no pixels: only a preview does
        return [sys.executable, "-c", PREVIEW, f"given/{trial.file}"]
    if trial.file.endswith(".xmp"):
        Image.new("L", (1, 1)).save(given / "photo.jpg")
    (given / "sound.jsonl").write_text('{"id": "sound", "text": "a cat"}')
    return [*MARIE, "index", "given"]


def attempt(trial: Trial, side: str) -> bool:
    with tempfile.TemporaryDirectory() as scratch:
        command = prepare(trial, Path(scratch))
        status, said, usage = capped(command, Path(scratch))
        expected = {"sound"} if "index" in command else set()
        if trial.file.endswith(".jsonl"):
            expected |= {"after", "tried"} if side == "within" else {"after"}
        with Library(Path(scratch, "library")) as library:
            held = {id for id in ("sound", "after", "tried") if trial.file and id in library}
    refused = "limit" in said or "more than" in said
    passed = held == expected and status >= 0 and "fault in MARIE" not in said
    passed &= refused if side == "past" else status < 2 and "Traceback" not in said
    print(
        f"{'ok' if passed else 'FAILED':6} {side:6} {trial.name:32} "
        f"{usage.ru_utime + usage.ru_stime:5.1f} s {usage.ru_maxrss / 1000:4.0f} MB",
        flush=True,
    )
    if not passed:
        print(f"status {status}, indexed {sorted(held)}: {said[-600:]}")
    return passed


def main() -> None:
    wanted = " ".join(sys.argv[1:])
    trials = [(trial, side.__name__) for side in (past, within) for trial in side()]
    passed = [attempt(trial, side) for trial, side in trials if wanted in f"{side} {trial.name}"]
    raise SystemExit(0 if passed and all(passed) else 1)


if __name__ == "__main__":
    main()
