"""A library's address: opensearch+https://HOST:PORT,HOST:PORT/NAME?shards=6&replicas=1

No message quotes an address that could not be read, since any part of it might be a password.
"""

import re
from typing import NamedTuple

from marie.errors import MarieError

USER, PASSWORD, TOKEN, CA, CERTIFICATE, KEY = (
    f"MARIE_OPENSEARCH_{name}" for name in ("USER", "PASSWORD", "TOKEN", "CA", "CERTIFICATE", "KEY")
)

_PORT = 9200
_ADDRESS = re.compile(r"opensearch\+(https?)://([^/?#]*)(?:/([^?#]*?)/?)?(?:\?(.*))?", re.IGNORECASE)
_HOST = re.compile(r"([\w.-]+|\[[0-9a-f:.]+\])(?::(\d{1,5}))?", re.ASCII)
# No dot, which parts a library's name from its indices' endings, and nothing that the engine would expand.
_NAME = re.compile(r"[a-z0-9][a-z0-9_-]{0,199}")
_OPTIONS = {"shards": range(1, 1025), "replicas": range(33)}


class Address(NamedTuple):
    scheme: str
    hosts: tuple[tuple[str, int], ...]  # nodes of one cluster, any of which may be asked
    name: str
    options: tuple[tuple[str, int], ...] = ()  # for a library that is yet to be made

    @classmethod
    def read(cls, text: str) -> "Address":
        if "@" in text:
            raise MarieError(
                "A library's address must not hold a user's name or a password, which would end up in "
                f"logs. Set {USER} and {PASSWORD} instead."
            )
        if not (parts := _ADDRESS.fullmatch(text.strip())):
            raise _malformed("it must start with opensearch+https:// or opensearch+http://")
        scheme, hosts, name, options = parts.groups("")
        if not _NAME.fullmatch(name):
            raise _malformed(
                "it must end in a name of up to 200 lower-case letters, digits, hyphens and underscores, "
                "the first a letter or a digit"
            )
        chosen = dict(map(_option, options.split("&"))) if options else {}
        return cls(scheme.lower(), tuple(map(_host, hosts.lower().split(","))), name, tuple(chosen.items()))

    @property
    def cluster(self) -> str:
        return f"{self.scheme}://{','.join(f'{host}:{port}' for host, port in self.hosts)}"

    @property
    def state(self) -> str:
        """The alias of the small index. That of the captions is `name`."""
        return f"{self.name}.state"

    @property
    def in_full(self) -> str:
        options = "&".join(f"{name}={value}" for name, value in self.options)
        return f"{self}?{options}" if options else str(self)

    def __str__(self) -> str:
        return f"opensearch+{self.cluster}/{self.name}"


def _host(text: str) -> tuple[str, int]:
    if not (parts := _HOST.fullmatch(text)) or not 0 < (port := int(parts[2] or _PORT)) < 65536:
        raise _malformed("it must name a host and a port from 1 to 65535, or several with commas between")
    return parts[1], port


def _option(text: str) -> tuple[str, int]:
    name, _, value = text.partition("=")
    if not re.fullmatch("[0-9]{1,4}", value) or int(value) not in _OPTIONS.get(name, ()):
        raise _malformed("its only options are shards, from 1 to 1024, and replicas, from 0 to 32")
    return name, int(value)


def _malformed(fault: str) -> MarieError:
    example = "opensearch+https://localhost:9200/photos?shards=3"
    return MarieError(f"Cannot read the library's address: {fault}. A well-formed one: {example}")
