"""The check that XML passes before a tree is built of it."""

from typing import IO, NoReturn
from xml.parsers import expat

from marie import limits
from marie.errors import MarieError


def check_xml(stream: IO[bytes]) -> None:
    """Refuse XML that is malformed, is nested too deep, or defines entities, which can multiply."""
    depth = 0

    def enter(*_: object) -> None:
        nonlocal depth
        depth += 1
        if depth > limits.NESTING:
            raise MarieError(f"its XML is nested deeper than the limit of {limits.NESTING}")

    def leave(_: str) -> None:
        nonlocal depth
        depth -= 1

    def refuse(*_: object) -> NoReturn:
        raise MarieError("its XML defines entities, which MARIE does not expand")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler, parser.EntityDeclHandler = enter, leave, refuse
    try:
        while chunk := stream.read(1 << 20):
            parser.Parse(chunk)
        parser.Parse(b"", True)
    except (expat.ExpatError, ValueError, LookupError) as error:  # the last two for its encoding
        raise MarieError(f"its XML is damaged ({error})") from error
