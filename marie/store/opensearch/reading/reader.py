"""Searches of the captions' index. An answer to which some shard did not contribute is an error."""

from collections.abc import Iterator, Sequence
from typing import Any

from marie.store.opensearch.client import Client
from marie.store.opensearch.failures import Failure, incomplete
from marie.store.opensearch.reading.queries import Query

Hit = dict[str, Any]
Body = dict[str, Any]

SORT_KEYS: Body = {"stored_fields": "_none_"}  # to fetch nothing else of a hit
MOST_HITS = 10_000  # of one page
MOST_DOCUMENTS = 500  # of one page, with their sources

_GROWTH = 4  # of each page over the one before


class Reader:
    """Reads the index as it is at each request."""

    def __init__(self, client: Client) -> None:
        self.client = client

    def search(self, query: Query, body: Body, **params: str) -> Body:
        whole = {"query": query.raw, "track_total_hits": False, **body}
        params["allow_partial_search_results"] = "false"
        return self.client.patiently(lambda: self._attempt(whole, params))

    def count(self, query: Query) -> int:
        """The engine's own `_count` cannot be told to insist on every shard."""
        return int(self.search(query, {"size": 0, "track_total_hits": True})["hits"]["total"]["value"])

    def aggregate(self, query: Query, aggregation: Body) -> Any:
        return self.search(query, {"size": 0, "aggs": {"it": aggregation}})["aggregations"]["it"]

    def pages(
        self, query: Query, sort: Sequence[object], fetched: Body, first: int, most: int, **params: str
    ) -> Iterator[list[Hit]]:
        """All the hits, in ever longer pages. The last key of the order must be unique."""
        body = {"size": first, "sort": sort, **fetched}
        while True:
            hits = self.search(query, body, **params)["hits"]["hits"]
            yield hits
            if len(hits) < body["size"]:
                return
            body = {**body, "size": min(_GROWTH * len(hits), most), "search_after": hits[-1]["sort"]}

    def rows(self, query: Query, expected: int = MOST_HITS) -> Iterator[int]:
        pages = self.pages(query, ["row"], SORT_KEYS, min(expected, MOST_HITS), MOST_HITS)
        return (hit["sort"][0] for page in pages for hit in page)

    def documents(self, query: Query, order: str, fields: Sequence[str] | bool) -> Iterator[Hit]:
        pages = self.pages(query, [order], {"_source": fields}, MOST_DOCUMENTS, MOST_DOCUMENTS)
        return (hit for page in pages for hit in page)

    def values(self, query: Query, field: str, after: str | None = None) -> Iterator[tuple[str, int]]:
        """The values that the matches have in a field, in order, each with how many have it."""
        size = MOST_HITS // _GROWTH
        while True:
            listing = {"sources": [{"value": {"terms": {"field": field}}}], "size": size}
            start = {} if after is None else {"after": {"value": after}}
            buckets = self.aggregate(query, {"composite": listing | start})["buckets"]
            yield from ((each["key"]["value"], each["doc_count"]) for each in buckets)
            if len(buckets) < size:
                return
            after, size = buckets[-1]["key"]["value"], MOST_HITS

    def _attempt(self, body: Body, params: dict[str, str]) -> Body:
        return self._whole(
            self.client.once("POST", f"/{self.client.address.name}/_search", body, params=params)
        )

    def _whole(self, reply: Body) -> Body:
        """A shard that has no node counts neither as failed nor as successful."""
        shards = reply["_shards"]
        if reply.get("timed_out"):
            raise incomplete(self.client.address, "a search timed out")
        if shards["successful"] != shards["total"]:
            if failures := shards.get("failures"):
                raise Failure.of(503, failures).explained(self.client.address)
            raise incomplete(
                self.client.address, f"{shards['successful']} of {shards['total']} shards answered"
            )
        return reply
