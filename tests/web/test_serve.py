import socket

import pytest
from click.testing import CliRunner

from marie.cli import main


@pytest.fixture
def serve(sample_library, monkeypatch):
    """Starts the server and stops it at once."""
    monkeypatch.setattr("waitress.server.BaseWSGIServer.run", lambda server: server.close())
    return lambda *flags: CliRunner().invoke(main, ["serve", *flags, "--library", str(sample_library.folder)])


def test_it_warns_only_beyond_loopback(serve, monkeypatch):
    quiet = serve("--port", "0").stderr
    assert "http://127.0.0.1:" in quiet and "Warning" not in quiet
    monkeypatch.setattr("marie.cli.commands.serve._listen", lambda *_: socket.create_server(("127.0.0.1", 0)))
    assert "Anyone who can reach it" in serve("--host", "0.0.0.0").stderr


def test_a_port_in_use_is_reported(serve):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = serve("--port", str(taken.getsockname()[1]))
    assert result.exit_code == 2 and "another --port" in result.stderr
