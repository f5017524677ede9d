"""A library on a cluster of this module's own, whose nodes are killed."""

import threading

import pytest

from marie import Library, MarieError
from marie.index import indexer
from marie.store.opensearch import client

from . import Cluster

pytestmark = pytest.mark.opensearch


@pytest.fixture(scope="module")
def cluster():
    with Cluster(3) as cluster:
        yield cluster


def opened(cluster, name, replicas):
    hosts = ",".join(node.url.removeprefix("http://") for node in cluster.nodes)
    library = Library(f"opensearch+http://{hosts}/{name}?shards=3&replicas={replicas}")
    cluster.wait()
    return library


def holder_of_captions(cluster, name):
    """A node that has a shard of the captions, and none of the state."""
    nodes = [
        {each["node"] for each in cluster.request("GET", f"/_cat/shards/{index}?format=json")[1]}
        for index in (name, f"{name}.state")
    ]
    return next(node for node in cluster.nodes if node.name in nodes[0] - nodes[1])


def test_with_replicas_a_job_and_a_search_outlive_a_node(cluster, many, found, monkeypatch):
    monkeypatch.setattr(indexer, "BATCH_WORK", 500)
    with opened(cluster, "copied", 1) as library, opened(cluster, "other", 1) as other:
        other.add(many(20))
        begun = other.search("animal in barn", limit=1)
        assert library.add(many(60), progress=lambda done: done == 20 and cluster.nodes[0].kill()).added == 60
        assert (len(found(library, "animal")), library.check(), begun.total) == (60, [], 5)
    cluster.nodes[0].start()
    cluster.wait()


def test_a_missing_shard_is_an_error_and_never_a_shorter_set(cluster, many, found, monkeypatch):
    with opened(cluster, "single", 0) as library:
        library.add(many(60))
        begun, node = library.search("animal in barn", limit=1), holder_of_captions(cluster, "single")
        node.kill()
        with monkeypatch.context() as patch:
            patch.setattr(client, "READER_PATIENCE", 0.2)
            for _ in "before the cluster notices", "and after":
                for ask in (
                    lambda: begun.total,
                    lambda: found(library, "dog"),
                    lambda: library.search("dogs", "keyword"),
                    lambda: list(library),
                    lambda: [library.get(str(n)) for n in range(60)],
                    lambda: len(Library(library.folder)),
                ):
                    with pytest.raises(MarieError, match="out of reach"):
                        ask()
                cluster.wait("red")
        node.start()
        cluster.wait()
        assert (begun.total, len(found(library, "dog"))) == (15, 12)


def test_an_overloaded_cluster_is_waited_for(many, monkeypatch):
    """It has one node, as the breaker would also keep the nodes from telling each other to lift it."""
    monkeypatch.setattr(client, "WRITER_PATIENCE", 8)

    def limit(size):
        settings = {"transient": {"indices.breaker.total.limit": size}}
        status, reply = cluster.request("PUT", "/_cluster/settings", settings)
        assert status == 200, reply

    def captions():
        yield from many(5)
        limit("1kb")
        assert cluster.request("POST", "/busy/_mget", {"ids": ["x"] * 500})[0] == 429
        threading.Timer(0.5, limit, ["70%"]).start()

    with Cluster(1) as cluster, opened(cluster, "busy", 0) as library:
        assert (library.add(captions()).added, len(library)) == (5, 5)
