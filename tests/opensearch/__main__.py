"""Run a throwaway OpenSearch cluster on loopback until interrupted."""

import argparse
import signal
import sys
import time
from typing import NoReturn

from . import Cluster, ClusterError


def main() -> int:
    parser = argparse.ArgumentParser(prog="opensearch", description=__doc__)
    parser.add_argument("--port", type=int, default=9200, help="the first node's; the others get free ports")
    parser.add_argument("--nodes", type=int, default=3)
    parser.add_argument("--heap", default="512m", help="of each node (default: %(default)s)")
    parser.add_argument("--folder", help="keep the data here, for the next run")
    parser.add_argument("--full-speed", action="store_true", help="use the normal JIT compiler and collector")
    options = parser.parse_args()

    interrupt_once()
    try:
        with Cluster(
            options.nodes,
            ports=[options.port],
            heap=options.heap,
            folder=options.folder,
            full_speed=options.full_speed,
        ) as cluster:
            for node in cluster.nodes:
                print(f"{node.name}  {node.url}  pid {node.pid}  log {node.log}")
            print(f"OpenSearch is ready at {cluster.url}. Ctrl-C stops it.", flush=True)
            watch(cluster)
    except ClusterError as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 0


def watch(cluster: Cluster) -> NoReturn:
    """Report each node that ends, and go on while any is left: it may have been killed as an experiment."""
    while cluster.running:
        time.sleep(0.5)
        for node in cluster.running:
            try:
                node.raise_if_ended()
            except ClusterError as error:
                print(error, file=sys.stderr)
                node.kill()
    raise ClusterError("Every node has ended.")


def interrupt_once() -> None:
    """Make any request to stop a KeyboardInterrupt, and let no second one cut the tidying short."""
    requests = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as under nohup
        requests.append(signal.SIGHUP)

    def interrupt(*_: object) -> None:
        for request in requests:
            signal.signal(request, lambda *_: None)
        raise KeyboardInterrupt

    for request in requests:
        signal.signal(request, interrupt)


if __name__ == "__main__":
    sys.exit(main())
