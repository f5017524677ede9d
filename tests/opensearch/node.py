"""One OpenSearch node: its process, its folder and its HTTP port."""

import json
import re
import subprocess
from contextlib import closing, suppress
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

from .java import ClusterError

HOST = "127.0.0.1"
SECONDS_TO_STOP = 60


class Node:
    def __init__(self, home: Path, command: list[str], settings: dict[str, Any]) -> None:
        self.home = home
        self.name: str = settings["node.name"]
        self.port: int = settings["http.port"]
        self.url = f"http://{HOST}:{self.port}"
        self.log = home / "node.log"
        self.settings = settings  # read again at each start
        self.process: subprocess.Popen[bytes] | None = None  # None after `kill` or `stop`
        self._command = command

    @property
    def pid(self) -> int | None:
        return self.process.pid if self.process else None

    def start(self) -> None:
        """Start on the same ports and data as before. `Cluster.wait` waits until the node has joined."""
        if self.process:
            raise ClusterError(f"{self.name} has been started already. Kill or stop it first.")
        (self.home / "config").mkdir(parents=True, exist_ok=True)
        (self.home / "config" / "opensearch.yml").write_text(json.dumps(self.settings, indent=2))
        with self.log.open("ab") as log:
            # In a session of its own, so that Ctrl-C reaches only the owner, which then tidies up.
            self.process = subprocess.Popen(
                self._command,
                cwd=self.home,
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def kill(self) -> None:
        """End the node with SIGKILL, as a crash would."""
        if self.process:
            with self.process:
                self.process.kill()
            self.process = None

    def stop(self) -> None:
        """Let the node close its shards and end."""
        if self.process:
            self.process.terminate()
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(SECONDS_TO_STOP)
        self.kill()

    def request(self, method: str, path: str, body: Any = None, timeout: float = 60) -> tuple[int, Any]:
        """The status and the JSON of a reply. A list is sent as JSON Lines, for `_bulk` and `_msearch`."""
        lines = [] if body is None else body if isinstance(body, list) else [body]
        payload = "".join(f"{json.dumps(line)}\n" for line in lines)
        with closing(HTTPConnection(HOST, self.port, timeout=timeout)) as connection:
            connection.request(method, path, payload, {"Content-Type": "application/json"})
            reply = connection.getresponse()
            return reply.status, json.loads(reply.read() or "null")

    def raise_if_ended(self) -> None:
        """Report a node that has ended unasked."""
        if self.process and (status := self.process.poll()) is not None:
            raise ClusterError(f"{self.name} ended with status {status}. Its log ends:\n{self.last_words()}")

    def last_words(self) -> str:
        """The end of the log, without stack frames."""
        lines = self.log.read_text(encoding="utf-8", errors="replace").splitlines()
        return "\n".join([line for line in lines if not re.match(r"\s+(at |\.\.\. )", line)][-6:])
