"""Requests to a cluster, with the credentials of this process's own environment.

opensearch-py makes the connections. Its retries do not pause and leave out 429, so they are made here.
"""

import os
import random
import ssl
import time
from base64 import b64encode
from collections.abc import Callable, Collection, Mapping
from typing import Any, TypeVar

from msgspec import DecodeError, json

from marie import log
from marie.errors import MarieError
from marie.store.opensearch.address import CA, CERTIFICATE, KEY, PASSWORD, TOKEN, USER, Address
from marie.store.opensearch.failures import Failure, Passing, foreign
from marie.store.store import Unavailable

T = TypeVar("T")

# Seconds for which a failure that may pass is tried again. A replica takes over from a dead node in a few.
READER_PATIENCE = 10.0
WRITER_PATIENCE = 120.0

_CONNECT_SECONDS, _FIRST_REPLY_SECONDS, _REPLY_SECONDS = 5, 15, 120
_FIRST_PAUSE, _LONGEST_PAUSE = 0.05, 4.0
_SILENCE = 3.0  # seconds of waiting before the user is told
_ANY_STATUS = range(600)
_CONNECTIONS = 16  # kept open to a node


class Client:
    """Threads may share one. It stays with one node until that fails to answer."""

    def __init__(self, address: Address, *, is_worker: bool = False) -> None:
        self.address = address
        self.is_writing = is_worker
        self._has_answered = is_worker  # until it has, the address is more likely wrong than the cluster down
        self._node = random.randrange(len(address.hosts))
        self._process = os.getpid()
        self._connections = _connect(address)

    def close(self) -> None:
        """A later request connects again."""
        for connection in self._connections:
            connection.close()

    def call(self, method: str, path: str, body: Any = None, **options: Any) -> Any:
        """As `once`, patiently. The request must do no harm if it is made twice."""
        return self.patiently(lambda: self.once(method, path, body, **options))

    def patiently(self, attempt: Callable[[], T]) -> T:
        """Try until a failure passes, with exponential back-off and jitter."""
        pause, first_failure, has_told = _FIRST_PAUSE, 0.0, False
        while True:
            try:
                return attempt()
            except Passing:
                first_failure = first_failure or time.monotonic()
                waited = time.monotonic() - first_failure
                if waited >= (WRITER_PATIENCE if self.is_writing else READER_PATIENCE):
                    raise
                if waited > _SILENCE and not has_told:
                    log.warning("Waiting for the cluster at %s.", self.address.cluster)
                    has_told = True
            time.sleep(random.uniform(pause / 2, pause))
            pause = min(2 * pause, _LONGEST_PAUSE)

    def once(
        self,
        method: str,
        path: str,
        body: Any = None,
        *,
        params: Mapping[str, object] | None = None,
        unless: Collection[str] = (),
        seconds: float | None = None,
    ) -> Any:
        """The reply's JSON, or None for an error of a kind in `unless`. A body of bytes is JSON Lines."""
        kind = "application/x-ndjson" if isinstance(body, bytes) else "application/json"
        payload = body if body is None or isinstance(body, bytes) else json.encode(body)
        seconds = seconds or (_REPLY_SECONDS if self._has_answered else _FIRST_REPLY_SECONDS)
        status, text = self._send(method, path, params, payload, {"content-type": kind}, seconds)
        try:
            reply = json.decode(text)
        except (DecodeError, UnicodeError, RecursionError):
            reply = None
        is_json = isinstance(reply, dict)
        if is_json and "error" not in reply and (status < 300 or (status == 404 and "_index" in reply)):
            self._has_answered = True
            return reply
        if status < 300:
            raise foreign(self.address, "its answer is not the engine's JSON")
        failure = Failure.of(status, reply.get("error") if is_json else None)
        if failure.kinds.isdisjoint(unless):
            raise failure.explained(self.address)
        return None

    def _send(
        self, method: str, path: str, params: Any, body: bytes | None, headers: dict[str, str], seconds: float
    ) -> tuple[int, str]:
        from opensearchpy import ConnectionError, SSLError
        from urllib3 import Timeout

        if self._process != os.getpid():  # a child must not talk on its parent's sockets
            self._process, self._connections = os.getpid(), _connect(self.address)
        timeout, first = Timeout(connect=min(seconds, _CONNECT_SECONDS), read=seconds), self._node
        for node in (*range(first, len(self._connections)), *range(first)):
            try:
                status, _, text = self._connections[node].perform_request(
                    method, path, params, body, timeout, _ANY_STATUS, headers
                )
            except ConnectionError as error:
                fault, is_tls = _innermost(error.info), isinstance(error, SSLError)
            else:
                self._node = (node + (status in (502, 503, 504))) % len(self._connections)
                return status, text
        raise self._unreachable(fault, is_tls)

    def _unreachable(self, fault: BaseException, is_tls: bool) -> MarieError:
        cluster = self.address.cluster
        if isinstance(fault, ssl.SSLCertVerificationError):
            return Unavailable(
                f"The certificate of {cluster} is not trusted: {fault.verify_message.rstrip('.')}. Use the "
                f"host name that it bears, and set {CA} to the file of the authority that signed it."
            )
        if isinstance(fault, UnicodeDecodeError):
            return foreign(self.address, "its answer is not text")
        if isinstance(fault, ssl.SSLError) or is_tls:
            how = f"TLS failed ({getattr(fault, 'reason', None) or 'no handshake'})"
            remedy = f"If it speaks plain HTTP, write opensearch+http. If it wants one, set {CERTIFICATE}."
        else:
            how = (
                "it timed out" if isinstance(fault, TimeoutError) else getattr(fault, "strerror", None) or ""
            )
            remedy = "Check that OpenSearch runs there, and whether it speaks https or http."
        message = f"Cannot reach {cluster}: {how or 'it gave no answer in HTTP'}. {remedy}"
        return Passing(message) if self._has_answered else Unavailable(message)


def _connect(address: Address) -> list[Any]:
    try:
        from opensearchpy import Urllib3HttpConnection
    except ImportError as error:
        raise MarieError(
            "A library in OpenSearch needs its client, here and for any Dask workers: "
            "pip install 'marie[opensearch]'"
        ) from error

    class Connection(Urllib3HttpConnection):
        def log_request_success(self, *_: Any, **__: Any) -> None:
            """It would log whole replies, which may name the user, and a traceback for each retry."""

        log_request_fail = log_request_success

    tls, headers = _tls() if address.scheme == "https" else None, _authorisation()
    return [
        Connection(
            host.strip("[]"),
            port,
            use_ssl=bool(tls),
            ssl_context=tls,
            headers=headers,
            pool_maxsize=_CONNECTIONS,
        )
        for host, port in address.hosts
    ]


def _authorisation() -> dict[str, str]:
    user, password, token = (os.environ.get(name, "") for name in (USER, PASSWORD, TOKEN))
    if token := token.strip():
        if user or not (token.isascii() and token.isprintable()):
            raise MarieError(f"{TOKEN} must be one line of ASCII, and does not go with {USER}.")
        return {"authorization": f"Bearer {token}"}
    if bool(user) != bool(password):
        raise MarieError(f"Set both {USER} and {PASSWORD}, or neither.")
    pair = f"{user}:{password}".encode(errors="surrogateescape")
    return {"authorization": f"Basic {b64encode(pair).decode()}"} if user else {}


def _tls() -> ssl.SSLContext:
    """It verifies the chain and the host's name, and nothing turns that off."""
    authority, certificate, key = (os.environ.get(name) or None for name in (CA, CERTIFICATE, KEY))
    try:
        context = ssl.create_default_context(cafile=authority)
    except OSError as error:
        raise MarieError(f"{CA} must name a readable file of certificates, in PEM form.") from error
    try:
        if certificate:
            context.load_cert_chain(certificate, key, password="")
    except OSError as error:
        raise MarieError(
            f"{CERTIFICATE} and {KEY} must name a certificate and its unencrypted key, in PEM form."
        ) from error
    return context


def _innermost(error: Any) -> BaseException:
    """What the system said, from under urllib3's wrappings."""
    while not isinstance(error, OSError) and (
        inner := error.__cause__ or next((e for e in error.args if isinstance(e, BaseException)), None)
    ):
        error = inner
    found: BaseException = error
    return found
