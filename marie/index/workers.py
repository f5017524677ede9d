"""Where `derive` runs: in this process, in local worker processes, or on a Dask cluster.

The local workers are plain child processes on pipes. multiprocessing would either fork, which is unsafe
among threads, or import the user's script again, which needs a `__main__` guard.
"""

import gc
import mmap
import os
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import IO, Protocol

from marie.errors import MarieError

Answer = Callable[[], bytes]  # waits for a task's answer

_MOST_WORKERS = 6  # by default, for the sake of memory
_SHARED_BYTES = 960_000_000  # resident, between the writer and any two workers
_LEAST_BYTES = 300_000_000  # for a worker, however large the program that it serves
_BYTES_AN_OBJECT = 135
_TRIES = 3
_SERVE = "import sys; sys.path[:] = sys.argv[1:]; from marie.index.workers import serve; serve()"


class WorkerDied(MarieError):
    """Each worker that was given a task died before it answered."""


class Workers(Protocol):
    batches_ahead: int  # enough under way to keep them busy while the writer studies a window

    def submit(self, dialect: bytes, task: bytes, *, urgent: bool = False) -> Answer:
        """Start `derive` on a task. An urgent one goes before those that wait."""

    def close(self) -> None:
        """Stop at once, dropping unfinished tasks."""


def local_worker_count() -> int:
    """MARIE_WORKERS, else a worker for each core that this process may use."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    asked = os.environ.get("MARIE_WORKERS", "").strip()
    if asked and not (asked.isdecimal() and int(asked)):
        raise MarieError(f"MARIE_WORKERS must be a whole number, 1 or more, not {asked!r}.")
    if not sys.executable or getattr(sys, "frozen", False):
        return 1  # there is no interpreter to start
    return int(asked) if asked else min(cores, _MOST_WORKERS)


class Here:
    """No workers: a task is done in this process, when its answer is asked for."""

    batches_ahead = 1

    def submit(self, dialect: bytes, task: bytes, *, urgent: bool = False) -> Answer:
        from marie.index.derive import derive  # a sync that finds nothing new never loads the parser

        return partial(derive, dialect, task)

    def close(self) -> None:
        pass


class Pool:
    """A thread for each worker process feeds it tasks, and replaces it if it dies."""

    def __init__(self, count: int) -> None:
        self.batches_ahead = count + 1
        self._threads = ThreadPoolExecutor(count, "marie-worker")
        self._processes: dict[int, _Process] = {}
        self._waiting: deque[tuple[bytes, bytes, Future[bytes]]] = deque()
        self._starting = threading.Lock()
        self._closed = False

    def submit(self, dialect: bytes, task: bytes, *, urgent: bool = False) -> Answer:
        answer: Future[bytes] = Future()
        (self._waiting.appendleft if urgent else self._waiting.append)((dialect, task, answer))
        self._threads.submit(self._run_next)
        return answer.result

    def close(self) -> None:
        with self._starting:
            self._closed = True
            for process in list(self._processes.values()):
                process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._processes.values():
            process.bury()

    def _run_next(self) -> None:
        dialect, task, answer = self._waiting.popleft()
        try:
            answer.set_result(self._run(dialect, task))
        except Exception as error:
            answer.set_exception(error)

    def _run(self, dialect: bytes, task: bytes) -> bytes:
        for _ in range(_TRIES):
            process = self._own_process()
            if process.is_spent(dialect):  # a process starts sooner than its caches could be freed
                self._processes.pop(threading.get_ident()).bury()
                process = self._own_process()
            try:
                return process.ask(dialect, task)
            except (EOFError, OSError):
                self._processes.pop(threading.get_ident()).bury()
        raise WorkerDied(
            f"A parsing process died {_TRIES} times, last with status {process.returncode}. What was "
            "committed is safe. If memory is short, set MARIE_WORKERS=1 and run the command again."
        )

    def _own_process(self) -> "_Process":
        with self._starting:
            if self._closed:
                raise MarieError("The workers have been stopped.")
            if threading.get_ident() not in self._processes:
                self._processes[threading.get_ident()] = _Process()
            return self._processes[threading.get_ident()]


class _Process(subprocess.Popen[bytes]):
    stdin: IO[bytes]
    stdout: IO[bytes]

    def __init__(self) -> None:
        command = [sys.executable, "-c", _SERVE, *map(str, sys.path)]
        try:
            # In its own session, or group on Windows, it never hears Ctrl-C: its parent does, and ends it.
            super().__init__(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as error:
            raise MarieError(
                f"Cannot start a parsing process: {error.strerror}. Set MARIE_WORKERS=1 to do without."
            ) from error
        self._dialect = b""
        self._answers = self._resident = 0

    def ask(self, dialect: bytes, task: bytes) -> bytes:
        _send(self.stdin, b"" if dialect == self._dialect else dialect)
        self._dialect = dialect
        _send(self.stdin, task)
        self._answers += 1
        self._resident = int(_receive(self.stdout))
        return _receive(self.stdout)

    def is_spent(self, dialect: bytes) -> bool:
        """Whether its caches have outgrown its share of memory, or were filled for other words."""
        if self._answers > 1 and dialect != self._dialect:
            from marie.index.dialect import core_of

            if core_of(dialect) != core_of(self._dialect):
                return True
        return self._resident > max((_SHARED_BYTES - _resident()) // 2, _LEAST_BYTES)

    def bury(self) -> None:
        self.kill()
        self.wait()
        self.stdout.close()
        with suppress(OSError):
            self.stdin.close()


def serve() -> None:
    """A worker's life: answer tasks until orphaned. Before each comes the dialect, if it is new."""
    gc.disable()  # deriving makes no cycles, and the caches are millions of objects to look through
    from marie.index.derive import derive

    tasks, answers = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr  # a stray print must not land among the answers
    with suppress(EOFError, OSError):  # on Windows a closed pipe is no BrokenPipeError
        dialect = b""
        while True:
            dialect = _receive(tasks) or dialect
            answer = derive(dialect, _receive(tasks))
            _send(answers, b"%d" % _resident())
            _send(answers, answer)
    os._exit(0)  # nothing is worth flushing to a closed pipe


def _resident() -> int:
    """This process's bytes in memory, estimated where the system is not Linux."""
    try:
        with open("/proc/self/statm", "rb") as pages:
            return int(pages.read().split()[1]) * mmap.PAGESIZE
    except OSError:
        return sys.getallocatedblocks() * _BYTES_AN_OBJECT


def _send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(8, "big") + message)
    pipe.flush()


def _receive(pipe: IO[bytes]) -> bytes:
    def exactly(size: int) -> bytes:
        if len(data := pipe.read(size)) < size:
            raise EOFError
        return data

    return exactly(int.from_bytes(exactly(8), "big"))
