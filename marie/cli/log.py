"""What the library logs, such as that it waits for another writer, is told to the user."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from marie.cli.common import tell


class _Teller(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(record.getMessage(), fg="yellow" if record.levelno >= logging.WARNING else None)


@contextmanager
def told() -> Iterator[None]:
    logger, handler = logging.getLogger("marie"), _Teller()
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
