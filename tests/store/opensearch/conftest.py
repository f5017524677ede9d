"""A relay in front of the real cluster, for what that lacks: TLS, passwords, and a network that fails."""

import threading
from contextlib import closing
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

import pytest

from marie.store.opensearch import client, state


class Relay(BaseHTTPRequestHandler):
    """The server's `meddle(request, forward)` gives the status and the body, or None to hang up."""

    def relay(self):
        self.body = self.rfile.read(int(self.headers.get("content-length", 0)))
        if reply := self.server.meddle(self, self.forward):
            self.send_response(reply[0])
            self.send_header("content-length", str(len(reply[1])))
            self.end_headers()
            self.wfile.write(reply[1])

    def forward(self):
        with closing(HTTPConnection(self.server.node, timeout=60)) as node:
            node.request(self.command, self.path, self.body, {"content-type": self.headers["content-type"]})
            reply = node.getresponse()
            return reply.status, reply.read()

    do_GET = do_POST = do_PUT = do_DELETE = relay

    def log_message(self, *_):
        pass


@pytest.fixture
def relay():
    """Gives another address for a library, which leads through `meddle`."""
    servers = []

    def start(address, meddle=lambda request, forward: forward(), tls=None):
        parts, server = urlsplit(address), ThreadingHTTPServer(("127.0.0.1", 0), Relay)
        server.node, server.meddle = parts.netloc, meddle
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        servers.append(server)
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        return f"opensearch+http{'s' * bool(tls)}://127.0.0.1:{server.server_port}{parts.path}"

    yield start
    for server in servers:
        server.shutdown()
        server.server_close()


@pytest.fixture
def name(library):
    """That of the `library`, and of the alias of its captions."""
    return library.folder.rpartition("/")[2]


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(client, "READER_PATIENCE", 0.2)
    monkeypatch.setattr(client, "WRITER_PATIENCE", 0.2)


@pytest.fixture
def short_lease(monkeypatch):
    monkeypatch.setattr(state, "RENEWAL", 0.1)
    monkeypatch.setattr(state, "LEASE", 1.5)
