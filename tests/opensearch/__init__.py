"""Real OpenSearch nodes on loopback, for tests and benchmarks. Only Java and Maven need be installed.

    with Cluster(3, settings={"thread_pool.write.queue_size": 1}) as cluster:
        cluster.url                 # of the first node that is running
        cluster.nodes[1].kill()     # SIGKILL
        cluster.wait("yellow")      # until the others have noticed
        cluster.nodes[1].start()
        cluster.wait()              # until it has joined, and every shard has its replicas

The nodes have the core server, HTTP and the common analysers: no security, scripting or reindex module.
A script imports this package as `tests.opensearch`, with the checkout's root on `sys.path`.
"""

from .cluster import Cluster
from .java import ClusterError, missing_tools
from .node import Node

__all__ = ["Cluster", "ClusterError", "Node", "missing_tools"]
