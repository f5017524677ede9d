"""Nodes that know only each other, from their start to the removal of their data."""

import hashlib
import socket
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from http.client import HTTPException
from pathlib import Path
from typing import Any

from . import java
from .java import ClusterError
from .node import HOST, Node

# All else is as OpenSearch ships, so that tests meet the limits that users will.
SETTINGS = {
    "cluster.routing.allocation.disk.threshold_enabled": False,  # a nearly full disk would block writes
    "discovery.find_peers_interval": "200ms",
}
# The serial collector lets garbage fill the heap, which this breaker would answer with 429s.
QUICK_START_SETTINGS = {"indices.breaker.total.use_real_memory": False}
# These keep a cluster on loopback and to itself.
RESERVED: tuple[str, ...] = ("network.", "discovery.seed_", "cluster.name", "node.name", "path.")
RESERVED += tuple(
    f"{layer}.{name}"
    for layer in ("http", "transport")
    for name in ("host", "bind_host", "publish_", "port", "profiles")
)


class Cluster:
    """A cluster of `size` nodes. It runs from `start` to `stop`, or for a `with` block.

    ports       The HTTP ports of the first nodes. The others get free ones.
    heap        Each node's heap, as Java writes it: "256m", "4g".
    folder      Where data and logs are kept for a later cluster of this size. Without it, they are removed.
    settings    More lines for every node's opensearch.yml, with dotted names.
    full_speed  The normal JIT compiler and collector, for benchmarks. Without it, nodes start cheaply.
    """

    def __init__(
        self,
        size: int = 3,
        *,
        ports: Sequence[int] = (),
        heap: str = "256m",
        folder: Path | str | None = None,
        settings: Mapping[str, Any] | None = None,
        full_speed: bool = False,
    ) -> None:
        if size < 1:
            raise ClusterError("A cluster needs at least one node.")
        if len(ports) > size or len(set(ports)) < len(ports):
            raise ClusterError("Give each node at most one port, and no port twice.")
        if reserved := [name for name in settings or () if name.startswith(RESERVED)]:
            raise ClusterError(f"The cluster sets {reserved[0]} itself. Leave it out of the settings.")
        self.nodes: list[Node] = []
        self._ports = [*ports, *[0] * (size - len(ports))]
        self._heap = heap
        self._folder = folder
        self._settings = {**SETTINGS, **({} if full_speed else QUICK_START_SETTINGS), **(settings or {})}
        self._options = java.FULL_SPEED if full_speed else java.QUICK_START
        self._cleanup = ExitStack()

    def __enter__(self) -> "Cluster":
        self.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()

    @property
    def running(self) -> list[Node]:
        """The nodes that have not been killed or stopped."""
        return [node for node in self.nodes if node.process]

    @property
    def url(self) -> str:
        return self._first().url

    def request(self, method: str, path: str, body: Any = None) -> tuple[int, Any]:
        """Ask the first node that is running."""
        return self._first().request(method, path, body)

    def start(self) -> None:
        """Set up whatever is missing, start the nodes, and wait until the cluster is green."""
        if self.running:
            raise ClusterError("The cluster has been started already.")
        try:
            ports = [self._reserve(port) for port in self._ports]
            java.install(_rehearse)
            self._launch(ports, self._options)
        except BaseException:
            self.stop()
            raise

    def stop(self) -> None:
        """End every node, and remove the data unless a folder was given."""
        self._cleanup.close()

    def wait(self, status: str = "green", seconds: float = 180) -> None:
        """Wait until the running nodes, and no others, form a cluster whose health is at least `status`."""
        if status not in ("green", "yellow", "red"):
            raise ClusterError(f"A cluster's health is green, yellow or red, not {status}.")
        deadline = time.monotonic() + seconds
        for node in self.running:
            while not self._is_healthy(node, status):
                for other in self.running:
                    other.raise_if_ended()
                if time.monotonic() > deadline:
                    raise ClusterError(
                        f"The cluster was not {status} after {seconds:g} seconds. "
                        f"The log of {node.name} ends:\n{node.last_words()}"
                    )
                time.sleep(0.1)

    def _is_healthy(self, node: Node, status: str) -> bool:
        conditions = f"wait_for_status={status}&wait_for_nodes={len(self.running)}"
        try:
            code, health = node.request("GET", f"/_cluster/health?{conditions}&timeout=1s", timeout=5)
        except (OSError, HTTPException, ValueError):
            return False
        return code == 200 and health.get("cluster_name") == node.settings["cluster.name"]

    def _first(self) -> Node:
        if not self.running:
            raise ClusterError("No node is running.")
        return self.running[0]

    def _launch(self, ports: list[int], options: list[str]) -> None:
        temporary = self._folder is None
        folder = self._folder or self._cleanup.enter_context(
            tempfile.TemporaryDirectory(prefix="opensearch-")
        )
        folder = Path(folder).resolve()
        names = [f"node-{number}" for number in range(len(ports))]
        transport_ports = [self._reserve(0) for _ in ports]
        shared = self._settings | {
            # Nodes refuse a peer whose cluster has another name.
            "cluster.name": f"marie-{hashlib.sha256(bytes(folder)).hexdigest()[:12]}",
            "cluster.initial_cluster_manager_nodes": names,
            "discovery.seed_hosts": [f"{HOST}:{port}" for port in transport_ports],
            "network.host": HOST,
        }
        self.nodes = []
        for name, port, transport_port in zip(names, ports, transport_ports, strict=True):
            own = {"node.name": name, "http.port": port, "transport.port": transport_port}
            node = Node(folder / name, java.command(folder / name, self._heap, options), shared | own)
            self.nodes.append(node)
            self._cleanup.callback(node.kill if temporary else node.stop)
            node.start()
        self.wait()

    def _reserve(self, port: int) -> int:
        """Claim a port, or any free one for 0."""
        holder = self._cleanup.enter_context(socket.socket())
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            holder.bind((HOST, port))
        except (OSError, OverflowError) as error:
            reason = error.strerror if isinstance(error, OSError) else "Ports end at 65535"
            raise ClusterError(f"Port {port} cannot be used: {reason}. Choose another.") from None
        port = int(holder.getsockname()[1])
        # Linux lets a node listen beside this socket, which keeps the port from being handed out while the
        # node is down. Other systems do not.
        if sys.platform != "linux":
            holder.close()
        return port


def _rehearse(options: list[str]) -> None:
    """Run one node through a write and a search, so that it loads the classes that these need."""
    cluster = Cluster(1)
    try:
        cluster._launch([cluster._reserve(0)], [*java.QUICK_START, *options])
        cluster.request("PUT", "/rehearsal", {"settings": {"number_of_shards": 2}})
        cluster.request("POST", "/rehearsal/_bulk?refresh", [{"index": {}}, {"text": "a dog", "year": 1950}])
        query = {"bool": {"filter": {"range": {"year": {"gt": 0}}}, "should": {"term": {"text": "dog"}}}}
        cluster.request("POST", "/rehearsal/_search", {"query": query, "sort": ["_score", "text.keyword"]})
        cluster.nodes[0].stop()
    finally:
        cluster.stop()
