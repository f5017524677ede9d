"""The cost of building, syncing, growing and opening a library.

    python benchmarks/indexing.py build CAPTIONS LIBRARY --cores 2       speed, memory and disk
    python benchmarks/indexing.py sync CAPTIONS LIBRARY                  the same table again
    python benchmarks/indexing.py cores CAPTIONS --captions 20000        one core against two
    python benchmarks/indexing.py add LIBRARY                            adding one caption
    python benchmarks/indexing.py start LIBRARY                          whole processes

CAPTIONS is a file of JSON Lines, perhaps gzipped. All but `add` run the command that --marie names, so they
can time another release. Limiting the cores needs Linux. Each measuring function returns its figures.
"""

import argparse
import gzip
import json
import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from itertools import islice
from pathlib import Path
from statistics import median
from typing import NamedTuple

import psutil

MARIE = Path(sys.executable).with_name("marie")
SAMPLES = Path(__file__).parent.parent / "captions" / "captions.jsonl"
QUERIES = ("dog on grass", "man in a red hat", "child riding a bicycle", "people near water", "snow cabin")
_SUMMARY = re.compile(r"([\d,]+) added, ([\d,]+) changed, ([\d,]+) unchanged")
_WATCH_SECONDS = 0.25


class Run(NamedTuple):
    """One `marie index`, as a whole process."""

    added: int
    changed: int
    unchanged: int
    seconds: float
    cpu_seconds: float  # with its workers'
    writer_seconds: float  # of CPU, in the main process when it was last looked at
    memory: list[int]  # bytes resident, with its workers', at even intervals
    size: int  # of the library afterwards

    @property
    def rate(self) -> float:
        return (self.added + self.changed + self.unchanged) / self.seconds

    @property
    def peak(self) -> int:
        return max(self.memory)

    def __str__(self) -> str:
        count, fifth = self.added + self.changed + self.unchanged, -(-len(self.memory) // 5)
        peaks = [f"{max(self.memory[at : at + fifth]) / 1e6:.0f}" for at in range(0, len(self.memory), fifth)]
        return (
            f"{count:,} captions in {self.seconds:.2f} s, {self.rate:,.0f} a second; "
            f"{self.cpu_seconds / count * 1e3:.3f} ms of CPU a caption, "
            f"{self.writer_seconds / count * 1e3:.3f} of it in the main process; "
            f"at most {', '.join(peaks)} MB resident in each fifth of the run; "
            f"{self.size / count:,.0f} bytes a caption"
        )


class Times(NamedTuple):
    """Seconds."""

    first: float
    median: float
    slowest: float

    @classmethod
    def of(cls, seconds: list[float]) -> "Times":
        return cls(seconds[0], median(seconds), max(seconds))

    def __str__(self) -> str:
        return f"the first {self.first:.3f} s, median {self.median:.3f} s, slowest {self.slowest:.3f} s"


def build(captions: Path, folder: Path, cores: int = 2, marie: Path = MARIE) -> Run:
    """Run `marie index`, watching it and its workers."""
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    memory, writer_seconds, ended = [0], [0.0], threading.Event()

    def watch() -> None:
        while not ended.wait(_WATCH_SECONDS):
            with suppress(psutil.Error):
                memory.append(sum(each.memory_info().rss for each in [process, *process.children()]))
                writer_seconds.append(sum(process.cpu_times()[:2]))

    started, spent = time.perf_counter(), sum(os.times()[2:4])
    process = psutil.Popen(
        [marie, "index", captions, "--library", folder],
        env=_environment(marie) | {"MARIE_WORKERS": str(cores)},
        preexec_fn=lambda: os.sched_setaffinity(0, allowed),
        stderr=subprocess.PIPE,
        text=True,
    )
    threading.Thread(target=watch, daemon=True).start()
    said = process.communicate()[1]
    seconds, cpu_seconds = time.perf_counter() - started, sum(os.times()[2:4]) - spent
    ended.set()
    if process.returncode or not (summary := _SUMMARY.search(said)):
        raise SystemExit(f"{marie} index failed:\n{said}")
    added, changed, unchanged = (int(count.replace(",", "")) for count in summary.groups())
    size = sum(file.stat().st_size for file in folder.glob("library.db*"))
    return Run(added, changed, unchanged, seconds, cpu_seconds, writer_seconds[-1], memory, size)


def sync(captions: Path, folder: Path, cores: int = 2, marie: Path = MARIE) -> dict[str, Run]:
    """Index a table again: as it is, written afresh, and with one row changed.

    The table is a copy beside the folder. The library is "built" from it first, and is left equal to it.
    """
    lines, table = _lines(captions), folder.with_name(f"{folder.name}.jsonl")
    edited = json.loads(lines[len(lines) // 2])
    edited["text" if "text" in edited else "caption"] += " It is dusk."
    changed = [*lines[: len(lines) // 2], json.dumps(edited).encode() + b"\n", *lines[len(lines) // 2 + 1 :]]
    runs = {}
    steps = {
        "built": lines,
        "unchanged": None,
        "rewritten": lines,
        "one row changed": changed,
        "put back": lines,
    }
    for name, content in steps.items():
        if content:
            table.write_bytes(b"".join(content))
        run = runs[name] = build(table, folder, cores, marie)
        if name != "built" and (run.added, run.changed) != (0, name in ("one row changed", "put back")):
            raise SystemExit(f"{name}: {run.added} added and {run.changed} changed")
    return runs


def compare_cores(captions: Path, count: int, marie: Path = MARIE) -> tuple[Run, Run]:
    """The first captions of a file, on one core and on two."""
    with tempfile.TemporaryDirectory() as scratch:
        part = Path(scratch, "captions.jsonl")
        part.write_bytes(b"".join(_lines(captions, count)))
        return build(part, Path(scratch, "one"), 1, marie), build(part, Path(scratch, "two"), 2, marie)


def add_singly(folder: Path, count: int = 50) -> Times:
    """The captions are removed again afterwards."""
    from marie import Caption, Library

    texts = [json.loads(line)["text"] for line in _lines(SAMPLES, count)]
    captions = [Caption(f"benchmark/{number}", text) for number, text in enumerate(texts)]
    seconds = []
    with Library(folder, create=False) as library:
        library.search(QUERIES[0])  # loads the parser
        for caption in captions:
            started = time.perf_counter()
            library.add([caption])
            seconds.append(time.perf_counter() - started)
        library.remove(caption.id for caption in captions)
    return Times.of(seconds)


def start_up(folder: Path, rounds: int = 3, marie: Path = MARIE) -> dict[str, Times]:
    """Whole processes of `marie --help` and `marie search`."""

    def timed(*arguments: str | Path) -> float:
        started = time.perf_counter()
        if subprocess.run([marie, *arguments], capture_output=True, env=_environment(marie)).returncode > 1:
            raise SystemExit(f"{marie} {arguments[0]} failed")
        return time.perf_counter() - started

    searches = [("search", query, "--library", folder) for query in QUERIES]
    timed(*searches[0])  # so that the files are in the system's cache
    kinds = {"--help": [("--help",)] * len(QUERIES), "search": searches}
    return {name: Times.of([timed(*each) for each in commands * rounds]) for name, commands in kinds.items()}


def _environment(marie: Path) -> dict[str, str]:
    """Another release must not find this checkout's code."""
    return {name: value for name, value in os.environ.items() if marie == MARIE or name != "PYTHONPATH"}


def _lines(captions: Path, count: int | None = None) -> list[bytes]:
    with (gzip.open if captions.suffix == ".gz" else open)(captions, "rb") as lines:
        return list(islice(lines, count))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("measure", choices=["build", "sync", "cores", "add", "start"])
    parser.add_argument("paths", type=Path, nargs="+")
    parser.add_argument("--marie", type=Path, default=MARIE, help="the command to time")
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--captions", type=int, default=20_000)
    options = parser.parse_args()
    paths, marie = options.paths, options.marie
    if len(paths) != (2 if options.measure in ("build", "sync") else 1):
        parser.error("build and sync take two paths, and the others one")
    figures: dict[str, object] = {}
    match options.measure:
        case "build":
            figures["built"] = build(paths[0], paths[1], options.cores, marie)
        case "sync":
            figures |= sync(paths[0], paths[1], options.cores, marie)
        case "cores":
            one, two = compare_cores(paths[0], options.captions, marie)
            figures = {"one core": one, "two cores": two, "gain": f"{two.rate / one.rate:.2f} times"}
        case "add":
            figures["adding one caption"] = add_singly(paths[0])
        case "start":
            figures |= start_up(paths[0], marie=marie)
    for name, figure in figures.items():
        print(f"{name}: {figure}")


if __name__ == "__main__":
    main()
