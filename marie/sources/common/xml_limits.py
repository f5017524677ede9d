"""The check that XML passes before a tree is built of it."""

from collections.abc import Callable
from typing import IO, NoReturn
from xml.parsers import expat

from marie import limits
from marie.errors import MarieError


def check_xml(
    stream: IO[bytes],
    on_start: Callable[[str, dict[str, str]], None] | None = None,
    on_text: Callable[[str], None] | None = None,
) -> None:
    """Refuse XML that is malformed, is nested too deep, or defines entities, which can multiply."""
    depth = 0

    def enter(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > limits.NESTING:
            raise MarieError(f"its XML is nested deeper than the limit of {limits.NESTING}")
        if on_start:
            on_start(name, attributes)

    def leave(_: str) -> None:
        nonlocal depth
        depth -= 1

    def refuse(*_: object) -> NoReturn:
        raise MarieError("its XML defines entities, which MARIE does not expand")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler, parser.EntityDeclHandler = enter, leave, refuse
    parser.CharacterDataHandler = on_text
    try:
        while chunk := stream.read(1 << 20):
            parser.Parse(chunk)
        parser.Parse(b"", True)
    except (expat.ExpatError, ValueError, LookupError) as error:  # the last two for its encoding
        raise MarieError(f"its XML is damaged ({error})") from error
