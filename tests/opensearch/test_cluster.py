"""The throwaway cluster is real, stays on loopback, and leaves nothing behind."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

from . import Cluster, ClusterError, missing_tools

needs_java = pytest.mark.skipif(bool(missing_tools()), reason=f"no cluster was started: {missing_tools()}")


@contextmanager
def command(*arguments, **environment):
    """What `make opensearch` runs."""
    with subprocess.Popen(
        [sys.executable, "-m", "opensearch", *arguments],
        env={**os.environ, "PYTHONPATH": str(Path(__file__).parent.parent), **environment},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def nodes_when_ready(process):
    assert any("is ready" in line for line in process.stdout), process.stderr.read()
    return psutil.Process(process.pid).children()


@needs_java
def test_three_nodes_on_loopback_outlive_the_loss_of_one():
    with Cluster(settings={"thread_pool.write.queue_size": 7}, heap="200m") as cluster:
        assert cluster.request("GET", "/")[1]["version"]["number"] == "2.19.6"
        _, nodes = cluster.request("GET", "/_cat/thread_pool/write?format=json&h=queue_size")
        assert nodes == [{"queue_size": "7"}] * 3
        processes = [psutil.Process(node.pid) for node in cluster.nodes]
        assert {link.laddr.ip for process in processes for link in process.net_connections()} == {"127.0.0.1"}

        cluster.request("PUT", "/photos", {"settings": {"number_of_shards": 3}})
        cluster.wait()
        lines = [line for number in range(30) for line in ({"index": {"_id": number}}, {"text": "a dog"})]
        assert not cluster.request("POST", "/photos/_bulk?refresh", lines)[1]["errors"]

        victim = cluster.nodes[0]
        victim.kill()
        cluster.wait("yellow")
        assert cluster.url == cluster.nodes[1].url
        assert cluster.request("GET", "/photos/_count")[1]["count"] == 30
        with pytest.raises(ClusterError, match="not green after"):
            cluster.wait(seconds=0)

        victim.start()
        cluster.wait()
        assert victim.request("GET", "/photos/_count")[1]["count"] == 30
        processes.append(psutil.Process(victim.pid))
    assert not any(process.is_running() for process in processes)
    assert not victim.home.parent.exists()


@needs_java
def test_a_given_folder_keeps_its_data(tmp_path):
    with Cluster(1, folder=tmp_path / "my data") as cluster:
        cluster.request("PUT", "/photos", {"settings": {"number_of_replicas": 0}})
        cluster.request("PUT", "/photos/_doc/7", {"text": "a dog"})
    with Cluster(1, folder=tmp_path / "my data") as cluster:
        assert cluster.request("GET", "/photos/_source/7") == (200, {"text": "a dog"})


@needs_java
def test_a_node_that_cannot_start_says_why():
    cluster = Cluster(1, settings={"thread_pool.wirte.size": 1})
    with pytest.raises(ClusterError, match=r"unknown setting \[thread_pool.wirte.size\]"):
        cluster.start()
    assert not cluster.nodes[0].home.parent.exists()


@needs_java
def test_an_interrupted_command_leaves_nothing(tmp_path):
    with command("--nodes=1", "--port=0", TMPDIR=str(tmp_path)) as process:
        [node] = nodes_when_ready(process)
        assert list(tmp_path.iterdir())
        process.send_signal(signal.SIGINT)
        process.terminate()
        assert process.wait(60) == 0
    assert not node.is_running()
    assert not list(tmp_path.iterdir())


@needs_java
def test_nodes_end_with_an_owner_that_is_killed(tmp_path):
    with command("--nodes=1", "--port=0", TMPDIR=str(tmp_path)) as process:
        [node] = nodes_when_ready(process)
        process.kill()
    # An orphan stays a zombie where nothing reaps it, as in some containers.
    with suppress(psutil.NoSuchProcess):
        deadline = time.monotonic() + 60
        while node.status() != psutil.STATUS_ZOMBIE:
            assert time.monotonic() < deadline, "the node is still running"
            time.sleep(0.05)


def test_a_port_in_use_is_named():
    with socket.create_server(("127.0.0.1", 0)) as server:
        port = server.getsockname()[1]
        with command(f"--port={port}") as process:
            assert process.wait(60) == 2
            assert process.stderr.read().startswith(f"Port {port} cannot be used: Address already in use")


@pytest.mark.parametrize(("present", "message"), [(["java", "mvn"], "no JDK"), (["java", "javac"], "no mvn")])
def test_a_missing_tool_is_named(tmp_path, monkeypatch, present, message):
    for name in present:
        (tmp_path / name).touch(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("JAVA_HOME", raising=False)
    with pytest.raises(ClusterError, match=message):
        Cluster().start()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"size": 0}, "at least one node"),
        ({"size": 1, "ports": [0, 70000]}, "at most one port"),
        ({"ports": [70000]}, "Ports end at 65535"),
        ({"settings": {"http.bind_host": "127.0.0.1"}}, "sets http.bind_host itself"),
        ({"settings": {"discovery.seed_hosts": []}}, "sets discovery.seed_hosts itself"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(ClusterError, match=message):
        Cluster(**options).start()
