"""A library's two indices: making them, and telling them from anybody else's.

Each is used through an alias. A write can insist on an alias, and so never makes a deleted index anew.
"""

from contextlib import closing, suppress
from typing import Any

from marie import log
from marie.errors import Damaged, MarieError
from marie.store.opensearch.address import Address
from marie.store.opensearch.client import Client
from marie.store.opensearch.documents import MAPPINGS
from marie.store.opensearch.failures import foreign
from marie.store.store import Forbidden

FORMAT = 1  # raise it when the mappings, the documents or the state change
SHARDS = 3

_OLDEST_SERVER = [2, 4]  # the first with points in time
_CAPTIONS_SETTINGS = {
    "refresh_interval": "30s",  # whoever needs a write sooner asks for a refresh
    "gc_deletes": "10m",  # for so long, a late copy of an older write cannot bring back a removed caption
}


def exists(place: str) -> bool:
    with closing(Client(Address.read(place))) as client:
        return _aliases(client.address)[0] in _own_indices(client)


def prepare(client: Client, *, create: bool) -> None:
    """See that the library is there. The captions' index is made last, so a kill leaves no half library."""
    address = client.address
    captions, state = _aliases(address)
    found = _own_indices(client)
    if captions in found and state not in found:
        raise Damaged(
            f"The library {address} has lost its index {_index(state)}, which holds its words and its state. "
            "Restore that from a snapshot."
        )
    if captions in found:
        _note_options(address, found[captions]["settings"]["index"])
        return
    if not create:
        raise MarieError(f"There is no library in {address} yet. Make one with: marie index PATH")
    options = dict(address.options)
    copies: dict[str, object] = {"auto_expand_replicas": "0-1"}
    if "replicas" in options:
        copies = {"number_of_replicas": options["replicas"]}
    _create(client, state, {"number_of_shards": 1, **copies}, {"enabled": False})
    settings = {"number_of_shards": options.get("shards", SHARDS), **copies, **_CAPTIONS_SETTINGS}
    _create(client, captions, settings, MAPPINGS)


def _aliases(address: Address) -> tuple[str, str]:
    return address.name, address.state


def _index(alias: str) -> str:
    return f"{alias}.marie"


def _own_indices(client: Client) -> dict[str, Any]:
    """Those of the library's indices that exist, by alias. Anything else under their names is refused."""
    address, found = client.address, {}
    names = {_index(alias): alias for alias in _aliases(address)}
    path = "/" + ",".join([*names, *names.values()])
    for index, about in client.call("GET", path, params={"ignore_unavailable": "true"}).items():
        if not isinstance(about, dict) or "settings" not in about:
            raise foreign(address, "its answer is not the engine's")
        written = about.get("mappings", {}).get("_meta", {}).get("marie")
        if index not in names or not isinstance(written, int):
            raise _taken(address, index)
        if written > FORMAT:
            raise MarieError(
                f"The library {address} has format {written}, from a newer release of MARIE; "
                f"this one reads format {FORMAT}. Upgrade MARIE to open it."
            )
        if names[index] not in about["aliases"]:
            raise Damaged(
                f"The index {index} has lost its alias, {names[index]}. Add it again in OpenSearch."
            )
        found[names[index]] = about
    if not found:
        _check_server(client)
    return found


def _check_server(client: Client) -> None:
    with suppress(Forbidden):  # a user may be confined to some indices
        version = client.call("GET", "/").get("version")
        if not isinstance(version, dict) or version.get("distribution") != "opensearch":
            raise foreign(client.address, "it does not call itself so")
        number = [int(part) for part in str(version.get("number")).split(".")[:2] if part.isdecimal()]
        if number < _OLDEST_SERVER:
            raise foreign(client.address, "it is older")


def _create(client: Client, alias: str, settings: dict[str, object], mappings: dict[str, Any]) -> None:
    body = {
        "aliases": {alias: {}},
        "settings": settings,
        "mappings": {"_meta": {"marie": FORMAT}, **mappings},
    }
    clashes = (
        "resource_already_exists_exception",
        "invalid_alias_name_exception",
        "invalid_index_name_exception",
    )
    if not client.call("PUT", f"/{_index(alias)}", body, unless=clashes) and alias not in _own_indices(
        client
    ):
        raise _taken(client.address, alias)


def _taken(address: Address, index: str) -> MarieError:
    return MarieError(
        f"The name {address.name} is in use at {address.cluster}: {index} is not an open index of such a "
        "MARIE library, and has been left as it is. Choose another name."
    )


def _note_options(address: Address, settings: dict[str, str]) -> None:
    for name, wanted in address.options:
        if (actual := settings.get(f"number_of_{name}")) != str(wanted):
            log.warning(
                "The library has %s=%s. The address's %s counts only when one is made.", name, actual, wanted
            )
