"""The cost of building, growing and opening a library.

    python benchmarks/indexing.py build CAPTIONS LIBRARY --cores 2       speed, memory and disk
    python benchmarks/indexing.py cores CAPTIONS --captions 20000        one core against two
    python benchmarks/indexing.py add LIBRARY                            adding one caption
    python benchmarks/indexing.py start LIBRARY                          whole processes

CAPTIONS is a file of JSON Lines, perhaps gzipped. Limiting the cores needs Linux.
"""

import argparse
import gzip
import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from itertools import islice
from pathlib import Path
from statistics import median

import psutil

from marie import Caption, Library

MARIE = str(Path(sys.executable).with_name("marie"))
SAMPLES = Path(__file__).parent.parent / "captions" / "captions.jsonl"
QUERIES = ("dog on grass", "man in a red hat", "child riding a bicycle", "people near water", "snow cabin")


def build(captions: Path, folder: Path, cores: int) -> float:
    """Run `marie index`, watching it and its workers. Returns the seconds that it took."""
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    with Library(folder) as library:
        before, empty = len(library), library.stats()["bytes"]
    started, memory, writer_seconds = time.monotonic(), [0], 0.0
    process = psutil.Popen(
        [MARIE, "index", captions, "--library", folder],
        env=os.environ | {"MARIE_WORKERS": str(cores)},
        preexec_fn=lambda: os.sched_setaffinity(0, allowed),
        stdout=subprocess.DEVNULL,
    )
    while process.poll() is None:
        with suppress(psutil.Error):
            memory.append(sum(each.memory_info().rss for each in [process, *process.children()]))
            writer_seconds = sum(process.cpu_times()[:2])
        time.sleep(0.1)
    seconds = time.monotonic() - started
    if process.returncode:
        raise SystemExit("marie index failed")
    with Library(folder, create=False) as library:
        count, size = len(library) - before, library.stats()["bytes"] - empty
    fifth = -(-len(memory) // 5)
    peaks = [f"{max(memory[at : at + fifth]) / 1e6:.0f}" for at in range(0, len(memory), fifth)]
    print(
        f"{count:,} captions, cores {cores}: {seconds:.1f} s, {count / seconds:,.0f} a second; "
        f"at most {', '.join(peaks)} MB resident in each fifth of the run, workers included; "
        f"{size / count:,.0f} bytes a caption; "
        f"the main process took {writer_seconds / count * 1e3:.2f} ms of CPU a caption"
    )
    return seconds


def compare_cores(captions: Path, count: int) -> None:
    opener = gzip.open if captions.suffix == ".gz" else open
    with tempfile.TemporaryDirectory() as scratch, opener(captions, "rb") as lines:
        part = Path(scratch, "captions.jsonl")
        part.write_bytes(b"".join(islice(lines, count)))
        one, two = (build(part, Path(scratch, str(cores)), cores) for cores in (1, 2))
    print(f"two cores are {one / two:.2f} times as fast as one")


def add_singly(folder: Path, count: int = 50) -> None:
    """The captions are removed again afterwards."""
    texts = [json.loads(line)["text"] for line in SAMPLES.read_text(encoding="utf-8").splitlines()[:count]]
    captions = [Caption(f"benchmark/{number}", text) for number, text in enumerate(texts)]
    seconds = []
    with Library(folder, create=False) as library:
        library.search(QUERIES[0])  # loads the parser
        for caption in captions:
            started = time.perf_counter()
            library.add([caption])
            seconds.append(time.perf_counter() - started)
        library.remove(caption.id for caption in captions)
        print(
            f"adding one caption to {len(library):,}, {count} times: the first {seconds[0]:.3f} s, "
            f"median {median(seconds):.3f} s, slowest {max(seconds):.3f} s"
        )


def start_up(folder: Path, rounds: int = 3) -> None:
    def timed(*arguments: str | Path) -> float:
        started = time.perf_counter()
        if subprocess.run([MARIE, *arguments], capture_output=True).returncode > 1:
            raise SystemExit(f"marie {arguments[0]} failed")
        return time.perf_counter() - started

    searches = [("search", query, "--library", folder) for query in QUERIES]
    timed(*searches[0])  # so that the files are in the system's cache
    for name, commands in (("--help", [("--help",)] * len(QUERIES)), ("search", searches)):
        seconds = [timed(*command) for command in commands * rounds]
        print(
            f"marie {name}, {len(seconds)} runs: median {median(seconds):.3f} s, slowest {max(seconds):.3f} s"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("measure", choices=["build", "cores", "add", "start"])
    parser.add_argument("paths", type=Path, nargs="+")
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--captions", type=int, default=20_000)
    options = parser.parse_args()
    if len(options.paths) != (2 if options.measure == "build" else 1):
        parser.error("build takes two paths, and the others one")
    match options.measure:
        case "build":
            build(options.paths[0], options.paths[1], options.cores)
        case "cores":
            compare_cores(options.paths[0], options.captions)
        case "add":
            add_singly(options.paths[0])
        case "start":
            start_up(options.paths[0])


if __name__ == "__main__":
    main()
