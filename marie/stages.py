"""Doing many jobs in step: the first stage of them all, then the second, and so on.

One caption runs through more code and more tables than a processor's caches hold, so each finds them cold.
A stage fits, and a hundred captions in step take about three quarters of the time that they take in turn.
A job is a generator that yields between its stages, and returns its result.
"""

from collections.abc import Generator, Iterable
from typing import TypeVar

T = TypeVar("T")
Stages = Generator[None, None, T]


def finished(job: Stages[T]) -> T:
    """The result of one job by itself."""
    try:
        while True:
            next(job)
    except StopIteration as end:
        result: T = end.value
        return result


def in_step(jobs: Iterable[Stages[T]]) -> list[T | Exception]:
    """The result of each job, or the error that ended it."""
    running = list(enumerate(jobs))
    results: dict[int, T | Exception] = {}
    while running:
        for number, job in running:
            try:
                next(job)
            except StopIteration as end:
                results[number] = end.value
            except Exception as error:
                results[number] = error.with_traceback(None)  # which would hold this frame, in a cycle
        running = [(number, job) for number, job in running if number not in results]
    return [results[number] for number in range(len(results))]
