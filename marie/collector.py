"""Putting off Python's cycle collector until a parse or a search is over.

Such work holds many objects until it ends. Collections in its midst would take them for long-lived, and so
bring on full ones, each of which walks all that the lexicon remembers and costs more than the work does.
"""

import gc
from contextlib import ContextDecorator
from threading import local


class _Pause(ContextDecorator, local):
    def __init__(self) -> None:
        self._was_enabled: list[bool] = []

    def __enter__(self) -> None:
        self._was_enabled.append(was_enabled := gc.isenabled())
        if was_enabled:  # else it is another's to enable, perhaps this instant
            gc.disable()

    def __exit__(self, *_: object) -> None:
        if self._was_enabled.pop():
            gc.enable()


uncollected = _Pause()
