"""What does this sentence mean? Tokens, tags, the chart, semantics, fragments and fitting.

Called as `marie.parse(text)`, it returns the text's Analysis.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from marie.parse.analysis import Analysis


class _CallablePackage(ModuleType):
    """Importing this package binds the name `marie.parse` to it, so it must be the public function too."""

    def __call__(self, text: str) -> "Analysis":
        from marie.parse.parser import shipped_parser

        return shipped_parser().parse(text)

    def __reduce__(self) -> tuple[object, tuple[str]]:
        return import_module, (__name__,)  # like any function, it can be handed to a process pool


sys.modules[__name__].__class__ = _CallablePackage
