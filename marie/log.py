"""What a user should hear as work goes on, such as that a command waits for another writer.

It goes to the logger "marie", unless a front listens. `logging` is slow to load, so it waits till then.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

Listener = Callable[[str, bool], None]  # is told a message, and whether it is a warning

_listeners: list[Listener] = []


def warning(message: str, *values: object) -> None:
    _say(message, values, is_warning=True)


def info(message: str, *values: object) -> None:
    _say(message, values, is_warning=False)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


def _say(message: str, values: tuple[object, ...], *, is_warning: bool) -> None:
    if _listeners:
        _listeners[-1](message % values if values else message, is_warning)
    else:
        import logging

        logging.getLogger("marie").log(logging.WARNING if is_warning else logging.INFO, message, *values)
