"""Whom the server answers, and what it lets a browser do."""

import re
from dataclasses import dataclass
from ipaddress import ip_address

_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+))(?::\d{1,5})?")


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


@dataclass(frozen=True)
class Hosts:
    """The Host headers to accept besides loopback.

    Another site can point its own name at this machine and then read the answers. It cannot do that with
    a numeric address, so a server that listens on the network may accept `any_address`.
    """

    names: frozenset[str] = frozenset()
    any_address: bool = False

    def accept(self, header: str) -> bool:
        if not (match := _HOST.fullmatch(header.lower())):
            return False
        host = match[1] or match[2]
        named = host in map(str.lower, self.names)
        return named or is_loopback(host) or (self.any_address and _is_address(host))


def _is_address(host: str) -> bool:
    try:
        ip_address(host)
    except ValueError:
        return False
    return True


def security_headers(remote_pictures: bool) -> dict[str, str]:
    images = "'self' https: http:" if remote_pictures else "'self'"
    return {
        "Content-Security-Policy": (
            f"default-src 'none'; img-src {images}; style-src 'self'; script-src 'self'; "
            "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
        ),
        "Cross-Origin-Resource-Policy": "same-origin",
        "Referrer-Policy": "no-referrer",
        "X-Content-Type-Options": "nosniff",
    }
