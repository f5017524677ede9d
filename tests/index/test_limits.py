"""Input past each limit is refused alone, by a real process under a cap on memory and time."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from marie import limits

ROOT = Path(__file__).parents[2]


def test_every_limit_is_stated():
    table = (ROOT / "docs" / "library.md").read_text(encoding="utf-8").partition("## Limits")[2]
    stated = re.findall(r"\d[\d,]*\d", table.partition("\n## ")[0])
    assert sorted(stated) == sorted(f"{value:,}" for name, value in vars(limits).items() if name.isupper())


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's caps")
def test_what_is_past_a_limit_is_refused_under_a_cap():
    script = ROOT / "benchmarks" / "limits.py"
    run = subprocess.run([sys.executable, script, "past"], capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
