import shlex

import pytest
from click.testing import CliRunner

from marie.cli import main


@pytest.fixture
def command(sample_library):
    """Runs a command line, on the sample unless given a library, and checks its exit code."""

    def run(line, library=sample_library, *, code=0, input=None):
        arguments = ["--library", str(getattr(library, "folder", library)), *shlex.split(line)]
        result = CliRunner().invoke(main, arguments, input=input, catch_exceptions=False)
        assert result.exit_code == code, result.output
        return result

    return run
