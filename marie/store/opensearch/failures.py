"""What the engine's errors mean to a user, and which of them may pass."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from marie.errors import MarieError
from marie.store.opensearch.address import PASSWORD, TOKEN, USER, Address
from marie.store.store import Forbidden, NoRoom, Unavailable

_LONGEST_REASON = 300
_SAFE = "All that was written before is safe."


class Passing(Unavailable):
    """A failure that is worth another try."""


class Partial(Passing):
    """Some shard did not answer."""


class Failure(NamedTuple):
    """The error in a reply, or in one item of it."""

    status: int
    kinds: frozenset[str]  # of the exception and all its causes
    reason: str

    @classmethod
    def of(cls, status: int, error: Any) -> "Failure":
        causes = list(_causes(error))
        reasons = dict.fromkeys(each["reason"] for each in causes if isinstance(each.get("reason"), str))
        return cls(status, frozenset(str(each["type"]) for each in causes), "; ".join(reasons))

    def __str__(self) -> str:
        return " ".join(self.reason.split())[:_LONGEST_REASON] or f"status {self.status}"

    def explained(self, address: Address) -> MarieError:
        """What a server says of a user is never repeated, as it names the user."""
        status, kinds, cluster = self.status, self.kinds, f"The cluster at {address.cluster}"
        if status == 401:
            return Forbidden(
                f"{cluster} wants other credentials (401). Set {USER} and {PASSWORD}, or {TOKEN}, here and "
                "for any Dask workers."
            )
        if "cluster_block_exception" in kinds and status in (403, 429):
            if status == 429:
                return NoRoom(f"{cluster} has a full disk. {_SAFE} Make room, then run the command again.")
            return Forbidden(f"{cluster} blocks this use of {address.name}: {self}. Lift the block.")
        if status == 403:
            action = re.search(r"no permissions for \[([\w:/*]+)", self.reason)
            return Forbidden(
                f"{cluster} does not let this user do that (403{f', {action[1]}' if action else ''}). "
                f"Ask for access to the indices {address.name} and {address.name}.*"
            )
        if "index_not_found_exception" in kinds:
            return Unavailable(f"The library {address} has been deleted. Restore it, or index it again.")
        if "index_closed_exception" in kinds:
            return Unavailable(f"An index of the library {address} is closed. Open it in OpenSearch.")
        if kinds & {"too_many_clauses", "too_many_nested_clauses"}:
            return MarieError(
                f"{cluster} takes fewer clauses in a query than it does as shipped. "
                "Raise indices.query.bool.max_clause_count to 1024."
            )
        if status == 413:
            return MarieError(f"{cluster} takes only small requests (413). Let it take 20 MB.")
        if status == 429:
            return Passing(f"{cluster} is overloaded: {self}. Try again later, or with fewer workers.")
        if kinds and (status >= 500 or "search_context_missing_exception" in kinds):
            return incomplete(address, str(self))
        if status in (502, 503, 504):
            return Passing(f"{cluster} is out of service ({status}). Check that its nodes run.")
        if kinds:
            return MarieError(f"{cluster} refused a request: {self}. Check its settings and its log.")
        return foreign(address, f"it answers with status {status}")


def incomplete(address: Address, how: str) -> Partial:
    return Partial(
        f"Part of the library {address} is out of reach ({how}). Check the cluster's health, bring back any "
        "node that is down, and try again."
    )


def foreign(address: Address, how: str) -> Unavailable:
    return Unavailable(
        f"The server at {address.cluster} is not OpenSearch 2.4 or later: {how}. Check the host and the port."
    )


def _causes(error: Any) -> Iterator[dict[str, Any]]:
    if isinstance(error, dict) and "type" in error:
        yield error
    for inner in error.values() if isinstance(error, dict) else error if isinstance(error, list) else ():
        yield from _causes(inner)
