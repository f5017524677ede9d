"""Workers on a Dask cluster."""

import logging
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from marie.errors import MarieError
from marie.index.derive import derive
from marie.index.workers import Answer, WorkerDied

CONNECT_SECONDS = 10
WORKER_SECONDS = 120  # how long to wait on a scheduler that has no workers
T = TypeVar("T")


class Cluster:
    """Dask runs a lost task again on another worker, so a death costs only time."""

    batches_ahead = 12

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError as error:
            raise MarieError("Parsing on a cluster needs Dask: pip install 'marie[cluster]'") from error
        self._address = address
        try:
            self._client: Any = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
        except (OSError, ValueError) as error:
            raise self._failure(f"cannot be reached ({error}). Check its address") from error
        self._dialects: dict[bytes, Any] = {}

    def submit(self, dialect: bytes, task: bytes, *, urgent: bool = False) -> Answer:
        submit = partial(self._client.submit, pure=False, priority=int(urgent))
        if dialect not in self._dialects:
            # As a task's result, not as scattered data, it is made again if the worker that holds it dies.
            self._dialects = {dialect: self._ask(lambda: submit(bytes, dialect))}
        return partial(self._wait, self._ask(lambda: submit(derive, self._dialects[dialect], task)))

    def close(self) -> None:
        log = logging.getLogger("distributed.client")
        was_disabled, log.disabled = log.disabled, True  # it logs a traceback if it was trying to reconnect
        try:
            self._client.close()
        finally:
            log.disabled = was_disabled

    def _wait(self, future: Any) -> bytes:
        from distributed import KilledWorker
        from distributed import TimeoutError as Timeout

        def poll() -> bytes | None:
            try:
                answer: bytes = future.result(timeout=WORKER_SECONDS)
            except Timeout:
                return None
            except KilledWorker as error:
                raise WorkerDied(str(self._failure("keeps losing workers. Read their logs"))) from error
            return answer

        while (answer := self._ask(poll)) is None:
            if not self._ask(self._client.nthreads):
                raise self._failure("has no workers. Start some with `dask worker`")
        return answer

    def _ask(self, question: Callable[[], T]) -> T:
        try:
            return question()
        except MarieError:
            raise
        except Exception as error:  # Dask passes on whatever a worker, the scheduler or the network raised
            said = f"{type(error).__name__}: {error}".splitlines()[0]
            raise self._failure(
                f"failed ({said}). Check that it runs, and that every machine of the cluster has this "
                "release of MARIE"
            ) from error

    def _failure(self, what: str) -> MarieError:
        return MarieError(f"The Dask scheduler at {self._address} {what}, then run the command again.")
