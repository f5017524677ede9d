"""How long does `pip install git+URL` take, into a new environment?

    python benchmarks/install.py WORK [--earlier COMMIT]

This checkout's last commit is installed in WORK/install-this, and the earlier one in WORK/install-earlier.
pip's cache of downloads is used as it is. It keeps no wheel that was built from a branch or a short hash.
"""

import argparse
import os
import subprocess
import time
import venv
from pathlib import Path

from samples import print_table

ROOT = Path(__file__).resolve().parent.parent


def installed(commit: str, folder: Path) -> list[str]:
    """The seconds that it takes, by the clock and of CPU."""
    venv.create(folder, clear=True, with_pip=True)
    started, spent = time.perf_counter(), sum(os.times()[2:4])
    pip = [
        folder / "bin" / "pip",
        "install",
        "--quiet",
        f"git+{ROOT.as_uri()}@{commit}".removesuffix("@HEAD"),
    ]
    subprocess.run(
        pip, check=True, env={name: text for name, text in os.environ.items() if name != "PYTHONPATH"}
    )
    if not any(folder.glob("lib/*/site-packages/marie/*__mypyc*")):
        raise SystemExit(f"{commit} was installed as pure Python, which proves nothing.")
    return [f"{time.perf_counter() - started:.0f}", f"{sum(os.times()[2:4]) - spent:.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("work", type=Path)
    parser.add_argument("--earlier", metavar="COMMIT")
    options = parser.parse_args()
    commits = {"this": "HEAD"} | ({"earlier": options.earlier} if options.earlier else {})
    lines = ([name, *installed(commit, options.work / f"install-{name}")] for name, commit in commits.items())
    print_table("Release | Seconds | CPU seconds", lines)


if __name__ == "__main__":
    main()
