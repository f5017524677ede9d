"""Input past each limit is refused alone, by a real process under a cap on memory and time."""

import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's caps")
def test_what_is_past_a_limit_is_refused_under_a_cap():
    script = Path(__file__).parents[2] / "benchmarks" / "limits.py"
    run = subprocess.run([sys.executable, script, "past"], capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
