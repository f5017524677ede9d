"""The cost of building a library, and of syncing it with its table again, as whole processes.

    python benchmarks/indexing.py build WORK CAPTIONS... [--earlier MARIE] [--cores 2]
    python benchmarks/indexing.py sync WORK CAPTIONS... [--earlier MARIE]
    python benchmarks/indexing.py add WORK CAPTIONS...

CAPTIONS are files of JSON Lines, perhaps gzipped. `build` unpacks NAME.jsonl.gz into WORK, and indexes it as
WORK/NAME, in place of any library there. The others use that library. --earlier names the command of
an earlier release, which is timed in the same run on WORK/NAME-earlier. Limiting the cores needs Linux.
"""

import argparse
import gzip
import json
import os
import re
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from statistics import median
from typing import NamedTuple

import psutil
from samples import print_table, rows

MARIE = Path(sys.executable).with_name("marie")
SAMPLES = Path(__file__).parent.parent / "captions" / "captions.jsonl"
_SUMMARY = re.compile(r"([\d,]+) added, ([\d,]+) changed, ([\d,]+) unchanged")
_WATCH_SECONDS = 0.25
_SYNC_ROUNDS = 3

Installs = dict[str, tuple[Path, str]]  # each release's command, and the suffix of its libraries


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


def built(table: Path, installs: Installs, cores: int) -> Iterator[list[str]]:
    for release, (marie, suffix) in installs.items():
        folder = table.with_name(table.stem + suffix)
        shutil.rmtree(folder, ignore_errors=True)
        run = build(table, folder, cores, marie)
        each = [1e3 * seconds / run.added for seconds in (run.cpu_seconds, run.writer_seconds)]
        yield [
            *(f"{run.added:,} {table.stem}", release, f"{run.seconds:.1f}", f"{run.rate:,.0f}"),
            *(f"{each[0]:.2f}", f"{each[1]:.2f}", f"{run.peak / 1e6:.0f}", f"{run.size / run.added:,.0f}"),
        ]


def synced(table: Path, installs: Installs, cores: int) -> Iterator[list[str]]:
    """The table as it is, written afresh, and with one row changed. The releases take turns."""
    whole = table.read_bytes()
    lines = whole.splitlines(keepends=True)
    edited = json.loads(lines[len(lines) // 2])
    edited["text" if "text" in edited else "caption"] += " It is dusk."
    lines[len(lines) // 2] = json.dumps(edited).encode() + b"\n"

    def turn(marie: Path, suffix: str) -> list[float]:
        seconds = []
        for content, changed in (None, 0), (whole, 0), (b"".join(lines), 1), (whole, 1):
            if content:
                table.write_bytes(content)
            run = build(table, table.with_name(table.stem + suffix), cores, marie)
            if (run.added, run.changed) != (0, changed):
                raise SystemExit(f"{marie} added {run.added} and changed {run.changed}.")
            seconds.append(run.seconds)
        return seconds[:3]

    rounds = [[turn(*install) for install in installs.values()] for _ in range(_SYNC_ROUNDS)]
    for release, turns in zip(installs, zip(*rounds, strict=True), strict=True):
        medians = [f"{median(seconds):.2f}" for seconds in zip(*turns, strict=True)]
        yield [f"{len(lines):,} {table.stem}", release, *medians]


def added(table: Path, count: int = 50) -> list[str]:
    """One caption at a time, in a warm process. They are removed again afterwards."""
    from marie import Caption, Library

    captions = [Caption(f"benchmark/{n}", row["text"]) for n, row in enumerate(rows(SAMPLES)[:count])]
    times = []
    with Library(table.with_suffix(""), create=False) as library:
        for caption in captions:
            started = time.perf_counter()
            library.add([caption])
            times.append(1e3 * (time.perf_counter() - started))
        library.remove(caption.id for caption in captions)
        return [f"{len(library):,} {table.stem}", f"{median(times[1:]):.0f}", f"{max(times[1:]):.0f}"]


def unpacked(captions: Path, work: Path) -> Path:
    table = work / captions.name.removesuffix(".gz")
    if not table.exists():
        work.mkdir(parents=True, exist_ok=True)
        with (gzip.open if captions.suffix == ".gz" else open)(captions, "rb") as file:
            table.write_bytes(file.read())
    return table


def _environment(marie: Path) -> dict[str, str]:
    """Another release must not find this checkout's code."""
    return {name: value for name, value in os.environ.items() if marie == MARIE or name != "PYTHONPATH"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("measure", choices=["build", "sync", "add"])
    parser.add_argument("work", type=Path)
    parser.add_argument("captions", type=Path, nargs="+")
    parser.add_argument("--earlier", type=Path, metavar="MARIE")
    parser.add_argument("--cores", type=int, default=2)
    options = parser.parse_args()
    tables = [unpacked(each, options.work) for each in options.captions]
    installs = {"this": (MARIE, "")} | ({"earlier": (options.earlier, "-earlier")} if options.earlier else {})
    if options.measure == "add":
        print_table("Adding one caption to | Median, ms | Slowest, ms", map(added, tables))
        return
    measure, heading = {
        "build": (built, "Seconds | A second | CPU, ms each | The writer's | Peak, MB | Bytes each"),
        "sync": (synced, "Unchanged, s | Written afresh, s | One row changed, s"),
    }[options.measure]
    lines = (line for table in tables for line in measure(table, installs, options.cores))
    print_table(f"Captions | Release | {heading}", lines, labels=2)


if __name__ == "__main__":
    main()
