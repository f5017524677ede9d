"""Bytes in a table."""

import re
from contextlib import suppress


def blob_text(data: bytes) -> str | None:
    """Some programs store text as bytes. Any other bytes, such as a thumbnail's, are left out."""
    with suppress(UnicodeError):
        if not re.search(rb"[\0-\x08]", data):
            return data.decode()
    return None
