"""Remembering the answers of a function of one word.

`lru_cache` reorders a linked list at every hit. With tens of thousands of words, that costs two more
misses of the processor's cache than the look-up does.
"""

from collections.abc import Callable
from typing import Any, TypeVar

Key = TypeVar("Key")
Answer = TypeVar("Answer")


class _Memo(dict[Any, Any]):
    def __init__(self, function: Callable[[Any], Any], most: int) -> None:
        self._function = function
        self._most = most

    def __missing__(self, key: Any) -> Any:
        if len(self) >= self._most:
            self.clear()
        answer = self[key] = self._function(key)
        return answer


def remembered(function: Callable[[Key], Answer], most: int = 1 << 16) -> Callable[[Key], Answer]:
    """The function with a memory, which is emptied when it holds `most` answers."""
    return _Memo(function, most).__getitem__
